// Package table reads CSV files and sheets of workbooks as people really save
// them, and writes CSV. It finds the encoding, the separator, the decimal mark
// and the order of dates from the file itself; what the file leaves open stays
// open, so that the cell in question is refused rather than guessed at.
package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/internal/fault"
	"github.com/recourse-alm/recourse/internal/units"
)

// Options settle what a file leaves open. The zero value settles nothing.
type Options struct {
	Sheet string // of a workbook
	// Fallback is the sheet to read if Sheet is empty and the workbook has several.
	Fallback string
	Encoding string // of a text file, such as windows-1250
	Notation units.Notation
	// FirstRow and LastRow, counted from 1, bound the rows read; 0 is no bound.
	FirstRow, LastRow int
}

// Table is the rows of a file that are not empty, all of one width.
type Table struct {
	File     string
	Sheet    string // empty for a text file
	Rows     []Row
	Notation units.Notation
	Warnings []string
}

// Row is a row of a table, with its line in the file or its row in the sheet.
type Row struct {
	Line  int
	Cells []Cell
}

// Cell is the text of a cell, without surrounding space. A workbook's dates are
// spelt 2030-06-30, and its percentages 4%.
type Cell struct {
	Text string
	// Stored marks a workbook's number, which has a decimal point whatever the table's notation.
	Stored bool
}

// Read reads a text file, which may be gzipped, or one sheet of a workbook.
func Read(path string, options Options) (*Table, error) {
	source, err := Open(path, options, smallFileLimit)
	if err != nil {
		return nil, err
	}
	return source.Table()
}

// Place returns the place of a cell, whose column counts from 0.
func (t *Table) Place(line, column int) fault.Place {
	letters, _ := excelize.ColumnNumberToName(column + 1) // empty beyond a spreadsheet's width
	if t.Sheet == "" {
		return fault.Place{File: t.File, Spot: fmt.Sprintf("line %d, column %s", line, letters)}
	}
	return fault.Place{File: t.File, Spot: fmt.Sprintf("sheet %s, cell %s%d", t.Sheet, letters, line)}
}

// RowPlace returns the place of a whole row.
func (t *Table) RowPlace(line int) fault.Place {
	if t.Sheet == "" {
		return fault.Line(t.File, line)
	}
	return fault.Place{File: t.File, Spot: fmt.Sprintf("sheet %s, row %d", t.Sheet, line)}
}

// NotationOf returns the notation in which to read one of the table's cells.
func (t *Table) NotationOf(c Cell) units.Notation {
	notation := t.Notation
	if c.Stored {
		notation.Decimal = units.Point
	}
	return notation
}

// Filled returns the columns of the row that are not empty.
func (r Row) Filled() []int {
	var columns []int
	for i, c := range r.Cells {
		if c.Text != "" {
			columns = append(columns, i)
		}
	}
	return columns
}

// HasNumber reports whether any cell of the row is a number or a rate.
func (r Row) HasNumber() bool {
	return slices.ContainsFunc(r.Cells, func(c Cell) bool { return units.IsNumber(c.Text) })
}

// UsedColumns returns the columns in which any of the rows has a value.
func UsedColumns(rows []Row) []int {
	var columns []int
	for i := 0; len(rows) > 0 && i < len(rows[0].Cells); i++ {
		if slices.ContainsFunc(rows, func(r Row) bool { return r.Cells[i].Text != "" }) {
			columns = append(columns, i)
		}
	}
	return columns
}

// Body returns the rows without a title above them, or notes and a total below.
// The first is the header, if the table has one.
func (t *Table) Body() []Row {
	rows := t.Rows[TitleRows(t.Rows):]
	for len(rows) > 1 && isFooter(rows[len(rows)-1], rows[len(rows)-2], rows[0]) {
		last := rows[len(rows)-1]
		t.warn(t.RowPlace(last.Line), "the row %s is taken as a note or total and is not read", units.Quote(last.first()))
		rows = rows[:len(rows)-1]
	}
	return rows
}

func (t *Table) warn(place fault.Place, format string, args ...any) {
	t.Warnings = append(t.Warnings, place.Errorf(format, args...).Error())
}

func (r Row) first() string { return r.Cells[r.Filled()[0]].Text }

// longestTitle is the number of rows within which the header is looked for.
const longestTitle = 30

// TitleRows counts the rows above the header, or above the data if there is no header.
func TitleRows(rows []Row) int {
	rows = rows[:min(len(rows), longestTitle)]
	widest := 0
	for _, r := range rows {
		widest = max(widest, len(r.Filled()))
	}
	isHeader := func(r Row) bool { return 2*len(r.Filled()) > widest && !r.HasNumber() && !isRemark(r.first()) }
	for i, r := range rows {
		narrow := 2*len(r.Filled()) <= widest
		switch {
		case isHeader(r):
			return i
		case isRemark(r.first()), narrow && !units.IsNumber(r.first()):
			continue
		case i+1 < len(rows) && rows[i+1].Line > r.Line+1 && isHeader(rows[i+1]):
			continue // "Valued on, 30/06/2025", set apart from the header by an empty row
		}
		return i
	}
	return 0
}

// isRemark reports whether a row that starts with text is a comment, or a label such as "Date:".
func isRemark(text string) bool { return strings.HasPrefix(text, "# ") || strings.HasSuffix(text, ":") }

func isFooter(row, above, header Row) bool {
	name := Fold(row.first())
	if slices.Contains([]string{"total", "totals", "grandtotal", "sum"}, name) {
		return true
	}
	if len(row.Filled()) > 1 || len(header.Filled()) == 1 || row.HasNumber() {
		return false
	}
	return row.Line > above.Line+1 || isRemark(row.first()) || strings.HasPrefix(name, "source") || strings.HasPrefix(name, "note")
}

// inferNotation fills in what the options left open and the cells agree on.
func (t *Table) inferNotation() {
	marks, orders := map[units.Mark]bool{}, map[units.Order]bool{}
	for _, row := range t.Rows {
		for _, c := range row.Cells {
			if !c.Stored {
				marks[units.MarkOf(c.Text)] = true
				orders[units.OrderOf(c.Text)] = true
			}
		}
	}
	if t.Notation.Decimal == units.AnyMark {
		t.Notation.Decimal = agreed(marks, units.Point, units.Comma)
	}
	if t.Notation.Dates == units.AnyOrder {
		t.Notation.Dates = agreed(orders, units.DayFirst, units.MonthFirst)
	}
}

// agreed returns the one of a and b that was seen without the other, or else zero.
func agreed[T comparable](seen map[T]bool, a, b T) (one T) {
	switch {
	case seen[a] && !seen[b]:
		return a
	case seen[b] && !seen[a]:
		return b
	}
	return one
}
