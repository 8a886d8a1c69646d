package economyfit

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/analysis/internal/creditfit"
	"github.com/recourse-alm/recourse/internal/input/economic"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
)

// yields is the history of a curve, or of a spread, as zero yields that compound continuously.
type yields struct {
	name       string
	maturities []float64
	// values has a path for each maturity, which is NaN where that was not quoted.
	values [][]float64
	// kept is the share of the variance of changes that averaging has left.
	kept float64
}

// CurvesOn returns the date, the default-free curve and the spreads of a row, and the breakeven curve if it has real yields.
func CurvesOn(h *economic.History, row int) (c credit.Config, err error) {
	c.Today = h.Dates[row]
	on := func(s *series.Series, others ...economic.Curve) (*curve.Curve, error) {
		found, err := curveOn(h, s, row, others...)
		if found == nil && err == nil {
			q := append([]economic.Curve{h.Nominal}, others...)[len(others)].In(s)
			err = fault.Place{File: q.Columns[0].File}.Errorf("%s has no yield on %s; choose dates that it covers", q.Name(), h.Label(row))
		}
		return found, err
	}
	if c.Curve, err = on(h.Series); err != nil {
		return c, err
	}
	for _, rated := range h.Rated {
		spread, err := on(h.Alike, rated)
		if err != nil {
			return c, err
		}
		c.Ratings = append(c.Ratings, credit.Rating{Name: rated.In(h.Series).Rating, Spread: spread})
	}
	over, err := curveOn(h, h.Series, row, h.Real)
	if over == nil {
		return c, err
	}
	var breakevens []float64
	for _, t := range over.Maturities() {
		breakevens = append(breakevens, -over.Zero(t, curve.Continuous))
	}
	c.Inflation = new(credit.Inflation)
	c.Inflation.Breakeven, err = curve.FromZeros(over.Maturities(), breakevens, curve.Continuous)
	return c, err
}

// curveOn returns the default-free curve in a row of s or, given another curve, its spread over that. It is nil if either has no quote.
func curveOn(h *economic.History, s *series.Series, row int, other ...economic.Curve) (*curve.Curve, error) {
	var all []quoted.Curve
	for _, c := range append([]economic.Curve{h.Nominal}, other...) {
		q := c.In(s)
		if maturities, _ := q.Row(row); maturities == nil {
			return nil, nil
		}
		all = append(all, q)
	}
	curves, err := creditfit.CurvesOn(all, row, h.Dates[row])
	if err != nil {
		return nil, err
	}
	return curves[len(other)], nil
}

// readCurves turns each row's quotes into zero yields.
func (e *Fit) readCurves() (err error) {
	h := e.history
	if e.nominal, err = e.read(h.Nominal); err != nil {
		return err
	}
	for _, rated := range h.Rated {
		y, err := e.read(rated, rated)
		if err != nil {
			return err
		}
		if q := rated.In(h.Series); !q.Spreads {
			y = y.within(e.nominal.maturities[0], slices.Max(e.nominal.maturities)) // beyond, its moves are partly those of an extrapolation
			if h.IsAveraged(rated.First()) != h.IsAveraged(h.Nominal.First()) {
				e.warnf("Of %s and the default-free curve, one has monthly averages and the other may not, which would overstate the spread's volatility. Daily default-free yields avoid that.", q.Name())
			}
		}
		e.spreads = append(e.spreads, y)
	}
	if e.Config.Inflation == nil {
		return nil
	}
	if e.breakeven, err = e.read(h.Real, h.Real); err != nil {
		return err
	}
	e.breakeven.name, e.real = "the real curve", e.breakeven
	e.real.values = make([][]float64, len(e.breakeven.values))
	for row := range h.Len() {
		nominal, _ := curveOn(h, h.Alike, row) // it has been built once already
		for j, t := range e.real.maturities {
			over, yield := e.breakeven.values[j][row], math.NaN()
			if nominal != nil {
				yield = nominal.Zero(t, curve.Continuous) + over
			}
			e.breakeven.values[j][row], e.real.values[j] = -over, append(e.real.values[j], yield)
		}
	}
	return nil
}

// read returns the history of the default-free curve, or of the spread over it, at the maturities of c.
func (e *Fit) read(c economic.Curve, spread ...economic.Curve) (yields, error) {
	h := e.history
	q := c.In(h.Alike)
	y := yields{name: q.Name(), kept: e.keptVariance(c.First())}
	q.Columns = slices.DeleteFunc(q.Columns, func(c series.Column) bool { return len(present(c.Values)) == 0 })
	for _, column := range q.Columns {
		y.maturities, y.values = append(y.maturities, column.Maturity), append(y.values, missing(h.Len()))
	}
	for row := range h.Len() {
		found, err := curveOn(h, h.Alike, row, spread...)
		if err != nil {
			return y, err
		}
		for j, column := range q.Columns {
			if found != nil && !math.IsNaN(column.Values[row]) {
				y.values[j][row] = found.Zero(cmp.Or(column.Maturity, 1), curve.Continuous)
			}
		}
	}
	return y, nil
}

// within keeps the maturities in a range, unless there are none.
func (y yields) within(shortest, longest float64) yields {
	first, _ := slices.BinarySearch(y.maturities, shortest)
	end, _ := slices.BinarySearch(y.maturities, math.Nextafter(longest, math.Inf(1)))
	if first < end {
		y.maturities, y.values = y.maturities[first:end], y.values[first:end]
	}
	return y
}

// priced leaves out money-market yields, which follow policy rather than the curve and carry little price risk.
func (y yields) priced() yields { return y.within(0.5, math.Inf(1)) }

// width returns the number of maturities that have enough figures to estimate from.
func (y yields) width() (count int) {
	for _, path := range y.values {
		if len(present(path)) > fewestChanges {
			count++
		}
	}
	return count
}

// shortest returns the yield of the shortest maturity that a row has.
func (y yields) shortest(row int) float64 {
	for _, path := range y.values {
		if !math.IsNaN(path[row]) {
			return path[row]
		}
	}
	return math.NaN()
}

// nearest returns the maturity nearest to one that is wanted, among those quoted almost throughout, and its figures.
func (y yields) nearest(wanted float64) (maturity float64, values []float64) {
	const leastCoverage = 0.9
	most, distance := 0, math.Inf(1)
	for _, path := range y.values {
		most = max(most, len(present(path)))
	}
	for j, t := range y.maturities {
		if known := present(y.values[j]); float64(len(known)) >= leastCoverage*float64(most) && math.Abs(t-wanted) < distance {
			maturity, values, distance = t, known, math.Abs(t-wanted)
		}
	}
	return maturity, values
}
