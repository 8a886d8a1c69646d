package workbook

import (
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/report/internal/document"
)

// An extent is the place of a table's rows on one sheet.
type extent struct {
	sheet  *sheet
	header int // its row on the sheet
	rows   int
	edges  []int
}

// cells returns the address of count cells of a column, from the given row of
// the table. Row -1 is the header.
func (e extent) cells(column, row, count int) string {
	name := columnName(e.sheet.column(e.edges[column]))
	first := e.header + 1 + row
	if count == 1 {
		return fmt.Sprintf("$%s$%d", name, first)
	}
	return fmt.Sprintf("$%s$%d:$%s$%d", name, first, name, first+count-1)
}

// columnName returns the letters of a column. One beyond Excel's last has none,
// but writeSheet refuses such a sheet.
func columnName(column int) string {
	name, _ := excelize.ColumnNumberToName(column)
	return name
}

// prefix returns what goes before an address on this sheet.
func (s *sheet) prefix() string { return "'" + strings.ReplaceAll(s.name, "'", "''") + "'!" }

// A tableView makes the rows of a table as one sheet shows it.
type tableView struct {
	extent
	table     *document.Table
	notations []document.Notation
	numeric   []bool
}

// addTable adds a table's heading, header, rows, totals and note.
func (b *book) addTable(s *sheet, e document.Excerpt, edges []int) {
	t := e.Table
	above := s.heading(t.Title)
	view := tableView{table: t, notations: t.Notations()}
	view.extent = extent{sheet: s, header: s.rows + len(above) + 1, rows: e.Shown(), edges: edges}
	if s.loneTable() != nil {
		view.rows = min(view.rows-s.skip, b.rowsPerSheet)
	}
	for j := range t.Columns {
		view.numeric = append(view.numeric, t.Numeric(j))
	}
	above = append(above, view.headerRow())
	if s.tables++; s.tables == 1 {
		s.header = view.header
	}
	if isWhole(e) {
		b.settle(t, view.extent)
	}
	below := b.rowsBelow(view, e)
	s.addSection(len(above)+view.rows+len(below), func(i int) row {
		switch body := i - len(above); {
		case body < 0:
			return above[i]
		case body < view.rows:
			return view.bodyRow(s.skip + body)
		default:
			return below[body-view.rows]()
		}
	})
}

// settle records where a table stands. Of two places the later is its home,
// which prefers a sheet of detail to the summary.
func (b *book) settle(t *document.Table, e extent) {
	if e.sheet.skip == 0 {
		b.homes[t] = nil
	}
	b.homes[t] = append(b.homes[t], e)
}

// rowsBelow returns what follows the body. These rows may refer to sheets that
// are not laid out yet, so they are made later.
func (b *book) rowsBelow(v tableView, e document.Excerpt) []func() row {
	t, s := v.table, v.sheet
	var rows []func() row
	remark := func(text string) { rows = append(rows, func() row { return s.prose(text, noteStyle) }) }
	switch {
	case len(t.Rows) == 0:
		remark("None")
	case !isWhole(e):
		rows = append(rows, func() row {
			home := b.homes[t][0].sheet
			r := s.prose(e.Remainder(home.name), style{size: noteStyle.size, colour: blue})
			r.cells[0].link = home.prefix() + "A1"
			return r
		})
	case s.skip+v.rows < len(t.Rows):
		remark("Continued on the next sheet")
		return rows
	}
	if t.HasTotals() {
		rows = append(rows, func() row {
			if isWhole(e) && s.skip == 0 {
				return v.totalRow([]extent{v.extent})
			}
			return v.totalRow(b.homes[t])
		})
	}
	if t.Note != "" {
		remark(t.Note)
	}
	return rows
}

func (v tableView) row(look style, at func(column int, look style) cell) row {
	cells := make([]cell, len(v.numeric))
	for j := range cells {
		look.right, look.setOff = v.numeric[j], j > 0 && v.numeric[j-1] && !v.numeric[j]
		cells[j] = at(j, look).between(v.edges[j], v.edges[j+1])
	}
	return row{cells: cells, least: rowHeight}
}

func (v tableView) headerRow() row {
	return v.row(headerStyle, func(j int, look style) cell { return textCell(v.table.Columns[j].Header, look) })
}

func (v tableView) bodyRow(i int) row {
	look := rowStyle
	if v.table.Highlighted(i) {
		look = chosenStyle
	}
	return v.row(look, func(j int, look style) cell {
		c := v.table.At(i, j)
		return valueCell(c, c.Notation(v.notations[j]), look)
	})
}

// totalRow returns formulas that sum the table where it stands.
func (v tableView) totalRow(parts []extent) row {
	return v.row(totalStyle, func(j int, look style) cell {
		c := valueCell(v.table.Footer(j), v.notations[j], look)
		if !c.isNumber {
			return c
		}
		ranges := make([]string, len(parts))
		for k, part := range parts {
			ranges[k] = strings.ReplaceAll(part.cells(j, 0, part.rows), "$", "")
			if part.sheet != v.sheet {
				ranges[k] = part.sheet.prefix() + ranges[k]
			}
		}
		c.formula = "SUM(" + strings.Join(ranges, ",") + ")"
		return c
	})
}
