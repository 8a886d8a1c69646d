package document

import (
	"math"
	"time"
)

// A Format says what a number means, and so how it is shown.
type Format uint8

// The formats. Where decimals fit the size, a column's largest number sets them.
const (
	General     Format = iota // text, or a number whose decimals fit its size
	Money                     // 100.00 or 1,250,000,000
	Units                     // a quantity of an asset: 0.3712 or 12,500
	Percent                   // a fraction, 0.042, shown as 4.20%
	BasisPoints               // a fraction, 0.0012, shown as 12.0 bp
	Integer                   // a count: 1,000
	Years                     // a time: 0.25
	Decimal                   // an estimate of a count, or a score: 0.6
	Date                      // cells made by Day: 2001-06-29
)

// A CellKind says what a cell holds.
type CellKind uint8

// The kinds of cell.
const (
	EmptyCell CellKind = iota
	TextCell
	NumberCell // also a date
	PassCell
	WarnCell
	FailCell
)

// A Cell is one value in a table or a fact. The zero Cell is empty.
type Cell struct {
	text      string
	number    float64
	kind      CellKind
	format    Format
	ownFormat bool
}

// Str returns a cell of text.
func Str(text string) Cell { return Cell{kind: TextCell, text: text} }

// Num returns a number in the format of its column. NaN and the infinities are
// shown as a dash.
func Num(v float64) Cell { return Cell{kind: NumberCell, number: v} }

// Nums returns a Num for each value.
func Nums(values ...float64) []Cell {
	cells := make([]Cell, len(values))
	for i, v := range values {
		cells[i] = Num(v)
	}
	return cells
}

// Of returns a number in this format, whatever its column's.
func (f Format) Of(v float64) Cell {
	return Cell{kind: NumberCell, number: v, format: f, ownFormat: true}
}

// Int returns a count.
func Int(n int) Cell { return Integer.Of(float64(n)) }

const (
	secondsPerDay = 24 * 60 * 60
	unixEpochDay  = 25569 // 1 January 1970, as spreadsheets number the days
)

// Day returns a date. The time of day is dropped. One before March 1900 is text, since
// Excel has no number for it, or counts a 29 February that never was.
func Day(t time.Time) Cell {
	year, month, day := t.Date()
	midnight := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if midnight.Before(time.Date(1900, time.March, 1, 0, 0, 0, 0, time.UTC)) {
		return Str(midnight.Format(time.DateOnly))
	}
	return Date.Of(float64(midnight.Unix()/secondsPerDay + unixEpochDay))
}

// Pass returns text marked as good news, such as "Holds".
func Pass(text string) Cell { return Cell{kind: PassCell, text: text} }

// Warn returns text marked as needing attention, such as "At the limit".
func Warn(text string) Cell { return Cell{kind: WarnCell, text: text} }

// Fail returns text marked as bad news, such as "Breached".
func Fail(text string) Cell { return Cell{kind: FailCell, text: text} }

// Mark returns Pass(text) if ok, and Fail(text) if not.
func Mark(ok bool, text string) Cell {
	if ok {
		return Pass(text)
	}
	return Fail(text)
}

// Kind returns what the cell holds.
func (c Cell) Kind() CellKind { return c.kind }

// Value returns the cell's number, or NaN if it shows none. A date is its
// number in a spreadsheet.
func (c Cell) Value() float64 {
	if c.kind != NumberCell || math.IsInf(c.number, 0) {
		return math.NaN()
	}
	return c.number
}
