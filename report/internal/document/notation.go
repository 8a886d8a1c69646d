package document

import (
	"math"
	"strconv"
	"time"

	"github.com/recourse-alm/recourse/internal/wording"
)

// Dash stands for a number that does not exist.
const Dash = wording.Dash

// A Notation is a format with its decimals settled, so that every renderer
// shows the same digits.
type Notation struct {
	Format     Format
	Decimals   int
	Scientific bool // for General numbers too small or too large for decimals
}

// Fit returns the notation for numbers up to the given size.
func (f Format) Fit(size float64) Notation {
	n := Notation{Format: f}
	size = math.Abs(size)
	switch f {
	case General:
		n.Decimals = wording.Decimals(size, 5, 0, 7)
		if size >= 1e15 || (size > 0 && size < 1e-4) {
			n.Decimals, n.Scientific = 2, true
		}
	case Money:
		n.Decimals = wording.MoneyDecimals(size)
	case Units:
		n.Decimals = wording.Decimals(size, 5, 0, 4)
	case Percent:
		n.Decimals = wording.PercentDecimals(size)
	case BasisPoints, Decimal:
		n.Decimals = 1
	case Years:
		n.Decimals = wording.Decimals(size, 2, 2, 4)
	}
	return n
}

// Show writes a number in this notation.
func (n Notation) Show(v float64) string {
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return Dash
	case n.Scientific:
		return strconv.FormatFloat(v, 'E', n.Decimals, 64)
	case n.Format == Date:
		return time.Unix(int64(v-unixEpochDay)*secondsPerDay, 0).UTC().Format(time.DateOnly)
	case n.Format == Percent:
		return wording.Grouped(v*100, n.Decimals) + "%"
	case n.Format == BasisPoints:
		return wording.Grouped(v*1e4, n.Decimals) + " bp"
	}
	return wording.Grouped(v, n.Decimals)
}

// Show writes one number in this format, for use in a sentence.
func (f Format) Show(v float64) string { return f.Of(v).String() }

// Notations returns the notation of each column, fitted to its largest number.
func (t *Table) Notations() []Notation {
	notations := make([]Notation, len(t.Columns))
	for j, column := range t.Columns {
		size, whole := 0.0, true
		for i := range t.Rows {
			cell := t.At(i, j)
			if v := cell.Value(); !math.IsNaN(v) && (!cell.ownFormat || cell.format == column.Format) {
				size, whole = max(size, math.Abs(v)), whole && v == math.Trunc(v)
			}
		}
		notations[j] = column.Format.Fit(size).forWhole(whole)
	}
	return notations
}

// forWhole drops the decimals of plain numbers and years that have none.
func (n Notation) forWhole(whole bool) Notation {
	if whole && !n.Scientific && (n.Format == General || n.Format == Years) {
		n.Decimals = 0
	}
	return n
}

// Notation returns how the cell's number is shown in a column of the given
// notation.
func (c Cell) Notation(column Notation) Notation {
	if c.ownFormat && c.format != column.Format {
		return c.Alone()
	}
	// A small holding or probability must not pass for none beside large ones.
	if size := math.Abs(c.number); (column.Format == General || column.Format == Units) &&
		size > wording.Negligible && size < math.Pow10(-column.Decimals) {
		return column.Format.Fit(size)
	}
	return column
}

// Alone returns how the cell's number is shown outside any table.
func (c Cell) Alone() Notation {
	return c.format.Fit(c.number).forWhole(c.number == math.Trunc(c.number))
}

// Show writes the cell, using the notation if it is a number.
func (c Cell) Show(n Notation) string {
	if c.kind == NumberCell {
		return n.Show(c.number)
	}
	return c.text
}

// String writes the cell as it is shown outside any table.
func (c Cell) String() string { return c.Show(c.Alone()) }
