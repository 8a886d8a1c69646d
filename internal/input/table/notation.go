package table

import (
	"errors"

	"github.com/recourse-alm/recourse/internal/input/units"
)

// inferNotation fills in what the options left open and the cells of rows agree on.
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
		t.Notation.Dates = agreed(orders, units.DayFirst, units.MonthFirst)
	}
	if t.Notation.Decimal != units.AnyMark {
		return
	}
	t.Notation.Decimal = agreed(marks, units.Point, units.Comma)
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

// Remedy names the setting that settles an ambiguous cell, as the end of a
// message. It is empty for other errors.
func Remedy(err error) string {
	switch {
	case errors.Is(err, units.ErrDecimalMark):
		return "; put decimal: point or decimal: comma beside this table's file: in the case"
	case errors.Is(err, units.ErrDateOrder):
		return "; put date_order: dmy or date_order: mdy beside this table's file: in the case"
	}
	return ""
}
