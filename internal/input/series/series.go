// Package series reads histories of yields, prices and returns as their
// publishers issue them, and lines them up by date. Each step returns a new
// Series whose Notes say what was dropped and why:
//
//	s, err := series.Read(path, series.Options{Columns: names})
//	s, err = s.Yields()                   // as fractions, whatever the file has
//	s, err = series.Join(s, spreads)
//	s, err = s.Resample(series.Monthly)
//	s, err = s.Between(from, to).Complete()
package series

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// Series is some columns of figures, oldest first. Its slices may be shared
// with the series that it came from, and must not be changed.
type Series struct {
	// Dates is nil for a table without dates, whose rows are in file order.
	Dates []time.Time
	// Frequency is Unknown without dates, or if they are irregular.
	Frequency Frequency
	Columns   []Column
	Notes     []string
}

// Column is one figure over time.
type Column struct {
	Name, File string
	// Maturity is the years that the name stands for, as in DGS10 or 3M, or else 0.
	Maturity float64
	// Values has one for each row, NaN where there is none.
	Values []float64

	// unitKnown says that a header, the cells or an option gave the unit, so that rates are fractions.
	unitKnown bool
	// isReturn says that each value is the simple return of its period.
	isReturn bool
	// summary is that of the whole column in the file.
	summary *summary
}

// Len returns the number of rows.
func (s *Series) Len() int { return len(s.Columns[0].Values) }

// Names returns the names of the columns.
func (s *Series) Names() []string {
	names := make([]string, len(s.Columns))
	for i, c := range s.Columns {
		names[i] = c.Name
	}
	return names
}

// Row returns a copy of each column's value in a row.
func (s *Series) Row(i int) []float64 {
	row := make([]float64, len(s.Columns))
	for j, c := range s.Columns {
		row[j] = c.Values[i]
	}
	return row
}

// Label names a row by its date, or else by its number.
func (s *Series) Label(row int) string {
	if s.Dates == nil {
		return fmt.Sprint("row ", row+1)
	}
	return units.FormatDate(s.Dates[row])
}

// Select keeps the named columns, in the order given. A name matches whatever
// its case or spacing, and a maturity such as 10y matches DGS10.
func (s *Series) Select(names ...string) (*Series, error) {
	if len(names) == 0 {
		return s, nil
	}
	var faults fault.List
	chosen := s.with(nil)
	for _, name := range names {
		switch matches := s.matching(name); len(matches) {
		case 0:
			faults.Add(s.errorf("there is no column %s; the columns are %s", units.Quote(name), listed(s.Names())))
		case 1:
			chosen.Columns = append(chosen.Columns, matches[0])
		default:
			faults.Add(s.errorf("%s may be any of %s; give the full name", units.Quote(name), listed(s.with(matches).Names())))
		}
	}
	return chosen, faults.Err()
}

func (s *Series) matching(name string) []Column {
	years, isTenor := units.Tenor(name)
	for _, same := range []func(Column) bool{
		func(c Column) bool { return c.Name == name },
		func(c Column) bool { return table.Fold(c.Name) == table.Fold(name) },
		func(c Column) bool { return table.Fold(table.ParseHeading(c.Name).Name) == table.Fold(name) },
		func(c Column) bool { return isTenor && c.Maturity == years },
	} {
		if found := slices.DeleteFunc(slices.Clone(s.Columns), func(c Column) bool { return !same(c) }); len(found) > 0 {
			return found
		}
	}
	return nil
}

// Slice keeps the rows from first up to but not including end.
func (s *Series) Slice(first, end int) *Series {
	part := s.with(slices.Clone(s.Columns))
	if s.Dates != nil {
		part.Dates = s.Dates[first:end:end]
	}
	for i, c := range s.Columns {
		part.Columns[i].Values = c.Values[first:end:end]
	}
	return part
}

// Between keeps the rows from one date to another, both included. A zero date
// is no bound, and a series without dates is kept whole.
func (s *Series) Between(from, to time.Time) *Series {
	if s.Dates == nil {
		return s
	}
	first, _ := slices.BinarySearchFunc(s.Dates, from, time.Time.Compare)
	end := len(s.Dates)
	if !to.IsZero() {
		end, _ = slices.BinarySearchFunc(s.Dates, to.AddDate(0, 0, 1), time.Time.Compare)
	}
	return s.Slice(first, max(first, end))
}

// DropSparse drops each column that has a value in less than a share of the
// rows of the fullest column, such as a maturity that was not issued for years.
func (s *Series) DropSparse(share float64) *Series {
	most := 0
	for _, c := range s.Columns {
		most = max(most, c.count())
	}
	dense := s.with(nil)
	for _, c := range s.Columns {
		if float64(c.count()) >= min(share, 1)*float64(most) {
			dense.Columns = append(dense.Columns, c)
		} else {
			dense.notef("dropped the column %s, which has a value on only %d of %d rows", c.Name, c.count(), most)
		}
	}
	return dense
}

// Complete drops each row that lacks a value. It is a fault if fewer than two are left.
// The rows that are left may have gaps between them: see [Series.Follows].
func (s *Series) Complete() (*Series, error) {
	complete := s.keep(func(i int) bool { return !slices.ContainsFunc(s.Row(i), math.IsNaN) })
	var lacking []string
	for _, c := range s.Columns {
		if missing := s.Len() - c.count(); missing > 0 {
			lacking = append(lacking, fmt.Sprintf("%s lacks %d", c.Name, missing))
		}
	}
	switch {
	case complete.Len() < 2 && len(lacking) > 0:
		return nil, s.errorf("only %d of %d rows have every value (%s); choose other columns or dates", complete.Len(), s.Len(), listed(lacking))
	case complete.Len() < 2:
		return nil, s.errorf("%d rows are within the dates chosen; a history needs at least two", s.Len())
	case len(lacking) > 0:
		complete.notef("dropped %d of %d rows that lack a value (%s)", s.Len()-complete.Len(), s.Len(), listed(lacking))
	}
	complete.noteGaps()
	return complete, nil
}

// Errorf returns a fault in the column.
func (c Column) Errorf(format string, args ...any) error {
	return fault.Place{File: c.File, Spot: "column " + c.Name}.Errorf(format, args...)
}

// count returns the number of rows that have a value.
func (c Column) count() int {
	n := 0
	for _, x := range c.Values {
		if !math.IsNaN(x) {
			n++
		}
	}
	return n
}

// with returns a copy of s that has other columns.
func (s *Series) with(columns []Column) *Series {
	return &Series{Dates: s.Dates, Frequency: s.Frequency, Columns: columns, Notes: slices.Clone(s.Notes)}
}

func (s *Series) keep(wanted func(row int) bool) *Series {
	var rows []int
	for i := range s.Len() {
		if wanted(i) {
			rows = append(rows, i)
		}
	}
	return s.pick(rows)
}

// pick returns the given rows, in that order.
func (s *Series) pick(rows []int) *Series {
	picked := s.with(slices.Clone(s.Columns))
	if s.Dates != nil {
		picked.Dates = elements(s.Dates, rows)
	}
	for i, c := range s.Columns {
		picked.Columns[i].Values = elements(c.Values, rows)
	}
	return picked
}

func elements[T any](all []T, at []int) []T {
	some := make([]T, len(at))
	for i, j := range at {
		some[i] = all[j]
	}
	return some
}

// files names the files that the columns came from.
func (s *Series) files() string {
	var files []string
	for _, c := range s.Columns {
		if !slices.Contains(files, c.File) {
			files = append(files, c.File)
		}
	}
	return listed(files)
}

func (s *Series) errorf(format string, args ...any) error {
	return fault.Place{File: s.files()}.Errorf(format, args...)
}

func (s *Series) notef(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

func listed(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
