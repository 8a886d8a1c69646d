// Package table reads CSV files and sheets of workbooks as spreadsheets save them, and writes both. It
// infers the encoding, the separator, the decimal mark and the order of dates from the file. Where the
// file does not show them, a cell that could be read in two ways is refused.
package table

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/unicode/norm"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// Options say how to read a file. Whatever is left at its zero value is inferred from the file.
type Options struct {
	Sheet string // of a workbook
	// Fallback is the sheet to read if Sheet is empty and the workbook has several.
	Fallback string
	Encoding string // of a text file, such as windows-1250
	Notation units.Notation
	// FirstRow and LastRow, counted from 1, bound the rows read; 0 is no bound.
	FirstRow, LastRow int
	Skip              []Lines
	// Block picks one of several tables that stand below one another: by its number from 1, by words of
	// its title, or "all" to join them.
	Block   string
	Filters []Filter
	// CellLimit lowers the limit on cells. CellBytes and RowBytes are the memory that the caller will need for each of those.
	CellLimit, CellBytes, RowBytes int
}

// Table holds the rows of a file that are not empty. They all have the same width.
type Table struct {
	File     string
	Sheet    string // empty for a text file
	Rows     []Row
	Notation units.Notation
	Warnings []string
	// Blocks lists the file's tables, if it has several and the first was taken for want of a choice.
	// Continued says that the second may be more rows of the first.
	Blocks    string
	Continued bool

	separator byte // of a text file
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
	source, err := open(context.Background(), path, options, sizeLimit)
	if err != nil {
		return nil, err
	}
	if err := source.readAll(); err != nil {
		return nil, err
	}
	return source.Table, nil
}

// Sheets returns the visible sheets of a workbook that hold figures, or one empty name for any other file.
func Sheets(path string) ([]string, error) {
	data, err := ReadFile(path, sizeLimit)
	if err != nil || !isArchive(data) {
		return []string{""}, err
	}
	book, err := openWorkbook(data, sizeLimit)
	if err != nil {
		return nil, fault.Place{File: path}.Errorf("%v", err)
	}
	var names []string
	for _, sheet := range book.sheets {
		if !book.lacksTable(sheet) {
			names = append(names, sheet.Name)
		}
	}
	return names, nil
}

// Place returns the place of a cell, whose column counts from 0.
func (t *Table) Place(line, column int) fault.Place {
	letters, _ := excelize.ColumnNumberToName(column + 1) // It is empty beyond the last column of a spreadsheet.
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

// LooksNumeric reports whether text is more like a mistyped number or date than like a word.
func LooksNumeric(text string) bool {
	surplus := 0
	for _, r := range text {
		if unicode.IsDigit(r) {
			surplus++
		} else if unicode.IsLetter(r) {
			surplus--
		}
	}
	return surplus >= 0 && strings.ContainsAny(text, "0123456789")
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

func (t *Table) warn(place fault.Place, format string, args ...any) {
	t.Warnings = append(t.Warnings, place.Errorf(format, args...).Error())
}

// Clean normalises text, so that names that look the same compare equal. It composes accents, drops
// invisible characters, turns each kind of space or line break into a plain space, and trims the ends.
func Clean(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return strings.TrimSpace(text)
	}
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r) || r == '\ufeff' || r == '\u200b' || unicode.Is(unicode.Bidi_Control, r):
			return -1
		}
		return r
	}, norm.NFC.String(text)))
}

// IsError reports whether text is a spreadsheet's error value, such as #REF!.
func IsError(text string) bool {
	return text == "#N/A" || strings.HasPrefix(text, "#") && strings.ContainsAny(text[len(text)-1:], "!?") && text == strings.ToUpper(text)
}

// IsMissing reports whether text is empty, or one of the usual marks for no value.
func IsMissing(text string) bool {
	switch strings.ToLower(text) {
	case "", ".", "..", "-", "--", "–", "—", "nd", "nc", "na", "n/a", "n.a.", "#n/a", "#n/a n/a", "nan", "null", "none":
		return true
	}
	return false
}
