package table

import (
	"errors"

	"github.com/recourse-alm/recourse/internal/input/units"
)

// inferNotation sets the decimal mark and the order of dates from the cells, where the options do not
// give them and the cells agree.
func (t *Table) inferNotation(rows []Row) {
	marks, orders := map[units.Mark]bool{}, map[units.Order]bool{}
	for _, row := range rows {
		for _, c := range row.Cells {
			if !c.Stored {
				marks[t.markOf(c.Text)] = true
				orders[units.OrderOf(c.Text)] = true
			}
		}
	}
	if t.Notation.Dates == units.AnyOrder {
		t.Notation.Dates = unanimous(orders, units.DayFirst, units.MonthFirst)
	}
	if t.Notation.Decimal != units.AnyMark {
		return
	}
	t.Notation.Decimal = unanimous(marks, units.Point, units.Comma)
	if t.separator == ',' && !marks[units.Point] && !marks[units.Comma] {
		t.Notation.Decimal = units.Point
		t.warnOfThousands(rows)
	}
}

// markOf is units.MarkOf, except that 1.234 shows a decimal point in a file
// separated by commas: spreadsheets use semicolons where the comma is decimal.
func (t *Table) markOf(text string) units.Mark {
	mark := units.MarkOf(text)
	if mark == units.AnyMark && t.separator == ',' && units.Typed(text).Decimal == units.Point && isAmbiguous(text) {
		return units.Point
	}
	return mark
}

func (t *Table) warnOfThousands(rows []Row) {
	for _, row := range rows {
		for i, c := range row.Cells {
			if isAmbiguous(c.Text) {
				t.warn(t.Place(row.Line, i), "the comma in %s is read as separating thousands, as the file is separated by commas%s",
					units.Quote(c.Text), Remedy(units.ErrDecimalMark))
				return
			}
		}
	}
}

func isAmbiguous(text string) bool {
	if !units.IsNumber(text) {
		return false
	}
	_, _, err := units.Notation{}.Rate(text, units.Bare)
	return errors.Is(err, units.ErrDecimalMark)
}

// unanimous returns a or b if only that one of the two was seen, and otherwise the zero value.
func unanimous[T comparable](seen map[T]bool, a, b T) (one T) {
	switch {
	case seen[a] && !seen[b]:
		return a
	case seen[b] && !seen[a]:
		return b
	}
	return one
}

// Remedy names the setting that settles an ambiguous cell, as the end of a
// message. It is empty for other errors.
func Remedy(err error) string {
	switch {
	case errors.Is(err, units.ErrDecimalMark):
		return "; in the case, name this table as {file: NAME, decimal: point} or {file: NAME, decimal: comma}"
	case errors.Is(err, units.ErrDateOrder):
		return "; in the case, name this table as {file: NAME, date_order: dmy} or {file: NAME, date_order: mdy}"
	}
	return ""
}
