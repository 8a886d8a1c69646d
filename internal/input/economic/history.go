// Package economic gathers the history of an economy from files that cover different years:
// nominal, real and corporate yields, a price index, and indices of shares or property.
package economic

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
)

// History has a row for each period in the span of the default-free yields. A column is NaN where its file has no figure.
type History struct {
	// Series has the last figures of each period. Yields are fractions.
	*series.Series
	// Alike is the same, but if any column is of monthly averages then so are those of daily files.
	// A spread or a correlation between an average and a month's end would be an artefact.
	Alike *series.Series
	// Nominal, Real and Rated are the curves. Real may have no columns.
	Nominal, Real Curve
	Rated         []Curve
	// Prices is the column of the price index, or -1.
	Prices  int
	Indices []IndexColumns
	// averaged marks the columns of Alike that are monthly averages.
	averaged []bool
}

// Curve is a curve whose values are those of some columns of a history.
type Curve struct {
	kind    quoted.Curve
	columns []int
}

// IndexColumns are the columns of an index's level, and of its yearly dividend or else -1.
type IndexColumns struct {
	Name            string
	Level, Dividend int
}

// In returns the curve with the values of the history's Series, or of Alike.
func (c Curve) In(s *series.Series) quoted.Curve {
	q := c.kind
	q.Columns = make([]series.Column, len(c.columns))
	for i, j := range c.columns {
		q.Columns[i] = s.Columns[j]
	}
	return q
}

// First returns the column of the shortest maturity.
func (c Curve) First() int { return c.columns[0] }

// Slice keeps the rows from first up to but not including end.
func (h History) Slice(first, end int) *History {
	h.Series, h.Alike = h.Series.Slice(first, end), h.Alike.Slice(first, end)
	return &h
}

// IsAveraged reports whether a column of Alike has monthly averages.
func (h *History) IsAveraged(column int) bool { return h.averaged[column] }

// Growth returns what 1 in an index became from the row before to a row of s, with its dividends. It is NaN if a figure is missing.
func (x IndexColumns) Growth(s *series.Series, row int) float64 {
	level, dividend := s.Columns[x.Level].Values, 0.0
	if x.Dividend >= 0 {
		dividend = s.Columns[x.Dividend].Values[row] * s.Step()
	}
	return (level[row] + dividend) / level[row-1]
}

// End returns the number of rows up to where the first file of yields stops, and that file. With levels, the price index
// and the indices count too. A file with nothing in these rows does not count.
func (h *History) End(levels bool) (rows int, file string) {
	last := map[string]int{}
	for _, c := range append([]Curve{h.Nominal, h.Real}, h.Rated...) {
		for _, j := range c.columns {
			last[h.Columns[j].File] = max(last[h.Columns[j].File], filled(h.Columns[j]))
		}
	}
	rows = h.Len()
	for j, c := range h.Columns {
		end := last[c.File]
		if levels && (j == h.Prices || slices.ContainsFunc(h.Indices, func(x IndexColumns) bool { return j == x.Level || j == x.Dividend })) {
			end = filled(c)
		}
		if end > 0 && end < rows {
			rows, file = end, c.File
		}
	}
	return rows, file
}

// filled returns the number of rows up to a column's last value.
func filled(c series.Column) int {
	end := len(c.Values)
	for end > 0 && math.IsNaN(c.Values[end-1]) {
		end--
	}
	return end
}

// Gather lines up files, as they were read, at a frequency or else the lowest among them.
func Gather(files []*series.Series, roles Roles, frequency series.Frequency) (*History, error) {
	chosen, notes, err := roles.choose(files)
	if err != nil {
		return nil, err
	}
	h := &History{Prices: -1}
	if err := h.join(chosen, frequency); err != nil {
		return nil, err
	}
	h.Notes = append(notes, h.Notes...)
	if err := h.place(chosen, roles.Roles); err != nil {
		return nil, err
	}
	first, end := h.Len(), 0
	for _, c := range h.Nominal.In(h.Series).Columns {
		if row := slices.IndexFunc(c.Values, func(x float64) bool { return !math.IsNaN(x) }); row >= 0 {
			first, end = min(first, row), max(end, filled(c))
		}
	}
	if first >= end {
		return nil, fault.Errorf("the default-free yields cover no whole period; give a longer history")
	}
	return h.Slice(first, end), nil
}

func (h *History) join(chosen []column, frequency series.Frequency) (err error) {
	anyAveraged := slices.ContainsFunc(chosen, func(c column) bool { return c.averaged })
	var ends, alike []*series.Series
	for _, c := range chosen {
		s := c.alone()
		ends = append(ends, s)
		averages := anyAveraged && (s.Frequency == series.Daily || s.Frequency == series.Weekly)
		if averages {
			s = s.MonthToDate()
		}
		alike, h.averaged = append(alike, s), append(h.averaged, averages || c.averaged)
	}
	if h.Series, err = series.Union(frequency, ends...); err == nil {
		h.Alike, err = series.Union(frequency, alike...)
		h.Notes = slices.Compact(h.Notes) // each column of a file has the same
	}
	return err
}

// place finds the curves and the indices among the joined columns.
func (h *History) place(chosen []column, roles quoted.Roles) error {
	var yields, indexed series.Series
	for j, c := range chosen {
		switch c.role {
		case nominalOrRated:
			yields.Columns = append(yields.Columns, h.Columns[j])
		case realYield:
			indexed.Columns = append(indexed.Columns, h.Columns[j])
		case priceIndex:
			h.Prices = j
		case indexLevel:
			h.Indices = append(h.Indices, IndexColumns{c.index, j, -1})
		case indexDividend: // it comes straight after its index
			h.Indices[len(h.Indices)-1].Dividend = j
		}
	}
	if yields.Columns == nil {
		return fault.Errorf("no column has nominal yields, on which the rest is built; add a file of them, with headers such as 10y or DGS10")
	}
	curves, err := roles.Curves(&yields)
	if err != nil {
		return err
	}
	h.Nominal = h.curveOf(curves[0])
	for _, c := range curves[1:] {
		h.Rated = append(h.Rated, h.curveOf(c))
	}
	realCurve, err := quoted.OneCurve(indexed.Columns, nil, quoted.ByFlags)
	if err != nil && roles.Convention != nil { // a publisher's code comes before what is said of the nominal yields
		realCurve, err = quoted.OneCurve(indexed.Columns, roles.Convention, quoted.ByFlags)
	}
	h.Real = h.curveOf(realCurve)
	return err
}

func (h *History) curveOf(q quoted.Curve) Curve {
	c := Curve{kind: q}
	for _, column := range q.Columns {
		c.columns = append(c.columns, slices.Index(h.Names(), column.Name))
	}
	return c
}

// WithoutInflation leaves out the price index and the real curve.
func (h History) WithoutInflation() *History {
	h.Prices, h.Real = -1, Curve{}
	return &h
}
