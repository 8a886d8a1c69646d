package document

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// A Table is rows of cells under column headers.
type Table struct {
	Title   string
	Note    string // shown below the table
	Columns []Column
	Rows    [][]Cell // a row may stop short of the last column

	highlighted map[int]bool
}

// A Column heads one column of a table.
type Column struct {
	Header string
	Format Format // of the numbers that have no format of their own
	Total  bool   // sum the column in a last row
}

// Col returns a column with no total.
func Col(header string, format Format) Column { return Column{Header: header, Format: format} }

// Total returns a column that is summed in a last row.
func Total(header string, format Format) Column {
	return Column{Header: header, Format: format, Total: true}
}

// NewTable returns a table with no rows yet.
func NewTable(title string, columns ...Column) *Table {
	return &Table{Title: title, Columns: columns}
}

// Add appends a row.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, cells) }

// Highlight makes the row added last stand out, in the table and in a scatter
// or frontier chart of it.
func (t *Table) Highlight() {
	if t.highlighted == nil {
		t.highlighted = map[int]bool{}
	}
	t.highlighted[len(t.Rows)-1] = true
}

// Highlighted reports whether a row stands out.
func (t *Table) Highlighted(row int) bool { return t.highlighted[row] }

// At returns a cell, which is empty where its row stops short.
func (t *Table) At(row, column int) Cell {
	if column >= len(t.Rows[row]) {
		return Cell{}
	}
	return t.Rows[row][column]
}

// Sum adds up the numbers of a column as a spreadsheet would, passing over
// cells that show none.
func (t *Table) Sum(column int) float64 {
	sum := 0.0
	for row := range t.Rows {
		if v := t.At(row, column).Value(); !math.IsNaN(v) {
			sum += v
		}
	}
	return sum
}

// Numeric reports whether a column holds numbers, and so is aligned right.
func (t *Table) Numeric(column int) bool {
	if t.Columns[column].Format == Date {
		return false
	}
	for row := range t.Rows {
		if cell := t.At(row, column); cell.kind == NumberCell {
			return cell.format != Date
		}
	}
	return t.Columns[column].Format != General
}

// HasTotals reports whether the table ends in a row of totals.
func (t *Table) HasTotals() bool {
	for _, column := range t.Columns {
		if column.Total {
			return len(t.Rows) > 0
		}
	}
	return false
}

// Footer returns a column's cell in the row of totals.
func (t *Table) Footer(column int) Cell {
	switch {
	case t.Columns[column].Total:
		return Num(t.Sum(column))
	case column == 0:
		return Str("Total")
	}
	return Cell{}
}

// Equal reports whether two tables show the same.
func (t *Table) Equal(other *Table) bool {
	sameCell := func(a, b Cell) bool {
		if math.IsNaN(a.number) && math.IsNaN(b.number) {
			a.number, b.number = 0, 0
		}
		return a == b
	}
	sameRow := func(a, b []Cell) bool { return slices.EqualFunc(a, b, sameCell) }
	return t.Title == other.Title && t.Note == other.Note && slices.Equal(t.Columns, other.Columns) &&
		maps.Equal(t.highlighted, other.highlighted) && slices.EqualFunc(t.Rows, other.Rows, sameRow)
}

// An Excerpt shows the first rows of a table, and says on which sheet the rest
// are. Its totals are those of the whole table.
type Excerpt struct {
	Table *Table
	Rows  int
}

// Top returns a block that shows at most the first n rows.
func (t *Table) Top(n int) Excerpt {
	return Excerpt{Table: t, Rows: n}
}

// Shown returns how many rows the excerpt shows.
func (e Excerpt) Shown() int { return max(0, min(e.Rows, len(e.Table.Rows))) }

// Remainder says how many rows are left out and, unless sheet is empty, where
// they are. It is empty when all are shown.
func (e Excerpt) Remainder(sheet string) string {
	more := len(e.Table.Rows) - e.Shown()
	if more == 0 {
		return ""
	}
	text := fmt.Sprintf("and %d more", more)
	if sheet != "" {
		text += ": see sheet " + sheet
	}
	return text
}
