package economyfit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/numeric/reversion"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
)

const (
	// assumedIndexVolatility is about that of US consumer prices, for a history that has real yields and no price index.
	assumedIndexVolatility = 0.01
	// usualReversion is where the search for that of expected inflation starts, and stays if the history says nothing.
	usualReversion = 0.3
	// leastSpans is the number of times that a span must fit into a history for its changes to have a variance.
	leastSpans = 4
)

// fitInflation estimates expected inflation and the price index's own shock, from that index, from breakeven rates or from both.
func (e *Fit) fitInflation() error {
	h, f := e.history, e.Config.Inflation
	if f == nil && len(h.Real.In(h.Series).Columns) > 0 {
		e.warnf("There are no real yields on %s, so none is used.", h.Label(h.Len()-1))
	}
	switch {
	case h.Prices >= 0:
		return e.fitPrices()
	case f == nil:
		return nil
	}
	fitted, err := e.fitCurve("inflation", e.breakeven, 1)
	if err != nil {
		return err
	}
	f.Dynamics, f.IndexVolatility, e.shocks = fitted[0], assumedIndexVolatility, append(e.shocks, shock{})
	e.warnf("Without a price index, inflation is estimated from breakeven rates alone, which move less than it does, and index_volatility is assumed. Add a history of the price index.")
	return nil
}

// priceMoves is the variance of the changes in the logarithm of the price index over each of some spans, in a history of some years.
type priceMoves struct {
	spans, variances []float64
	years            float64
}

func (e *Fit) fitPrices() error {
	h := e.history
	prices, year := h.Columns[h.Prices], int(math.Round(1/h.Step()))
	moves := e.priceMoves()
	if !slices.ContainsFunc(moves.spans, func(span float64) bool { return span > 0.9 }) {
		return prices.Errorf("from %s to %s it has under %d years of figures, which cannot show how inflation moves; choose other dates, or leave it out", h.Label(0), h.Label(h.Len()-1), leastSpans)
	}
	yearly := e.priceChanges(year)
	e.inflation = present(yearly)
	breakevens := e.movesOf(e.breakeven, 1)
	f := moves.fit(breakevens)
	e.Methods["inflation"] = fmt.Sprintf("Fitted to the variance of the price index's changes over up to %.0f years, in %.0f years of history", slices.Max(moves.spans), moves.years)
	expected := shock{missing(h.Len()), year}
	if given := e.Config.Inflation; given != nil {
		f.Breakeven = given.Breakeven
	} else {
		var err error
		if f.Breakeven, err = curve.FromZeros([]float64{Horizon}, []float64{stat.Mean(e.inflation, nil)}, curve.Continuous); err != nil {
			return prices.Errorf("it is not the level of a price index: %v", err)
		}
		e.warnf("Without real yields, the breakeven rate is the history's mean inflation, and not the market's. Put in today's before you value anything that is indexed.")
	}
	if breakevens.count() >= fewestChanges {
		expected = breakevens.shocks([]float64{f.MeanReversion}, h.Len())[0]
		e.Methods["inflation"] += ", and to the volatility of breakeven rates in " + e.span(expected.values)
	} else { // the inflation of the year around a date stands for that expected then
		for row := year; row+year/2 < h.Len(); row++ {
			expected.values[row] = yearly[row+year/2] - yearly[row+year/2-year]
		}
	}
	e.Methods["inflation"] += "."
	e.Config.Inflation, e.shocks = f, append(e.shocks, expected, shock{})
	return nil
}

// priceChanges returns the change in the logarithm of the price index over the lag rows that end at each row.
func (e *Fit) priceChanges(lag int) []float64 {
	h := e.history
	changes, levels, unbroken := missing(h.Len()), h.Columns[h.Prices].Values, 0
	for row := range changes {
		if unbroken++; !h.Follows(row) {
			unbroken = 0
		}
		if unbroken >= lag {
			changes[row] = math.Log(levels[row] / levels[row-lag])
		}
	}
	return changes
}

func (e *Fit) priceMoves() (m priceMoves) {
	h := e.history
	m.years = float64(len(present(h.Columns[h.Prices].Values))) * h.Step()
	for _, span := range []float64{0.25, 0.5, 1, 2, 5, 10} {
		lag := int(math.Round(span / h.Step()))
		if span < h.Step() || span*leastSpans > m.years {
			continue
		}
		seasons := make([][]float64, 12) // a change over part of a year is measured against its season's mean
		for row, change := range e.priceChanges(lag) {
			if season := int(h.Dates[row].Month()) - 1; !math.IsNaN(change) {
				if span >= 1 {
					season = 0
				}
				seasons[season] = append(seasons[season], change)
			}
		}
		squares, freedom := 0.0, 0.0
		for _, changes := range seasons {
			if n := float64(len(changes) - 1); n > 0 {
				squares, freedom = squares+n*stat.Variance(changes, nil), freedom+n
			}
		}
		if freedom > 0 {
			m.spans, m.variances = append(m.spans, float64(lag)*h.Step()), append(m.variances, squares/freedom)
		}
	}
	return m
}

// fit finds the dynamics whose standard deviations are nearest to those of the price index and of breakeven rates.
func (m priceMoves) fit(breakevens *curveMoves) *credit.Inflation {
	// A history has few swings of the level, so that counts for less. The prior only settles what nothing else does.
	const levelWeight, priorWeight = 0.1, 1e-4
	size := math.Sqrt(m.variances[0] / m.spans[0])
	at := func(logs []float64) *credit.Inflation {
		return &credit.Inflation{
			Dynamics:        credit.Dynamics{MeanReversion: min(usualReversion*math.Exp(logs[0]), fastestReversion), Volatility: size * math.Exp(logs[1])},
			IndexVolatility: size * math.Exp(logs[2]),
		}
	}
	volatilities := breakevens.volatilities()
	return at(minimize([][]float64{{0, 0, 0}, {0, 0, -1}, {0, -1, 0}, {-1, -0.5, -0.3}, {-2, -1, -0.3}}, func(logs []float64) float64 {
		f := at(logs)
		a := f.MeanReversion
		variance := func(span float64) float64 {
			return f.Volatility*f.Volatility*reversion.DurationIntegral(a, span)/a + f.IndexVolatility*f.IndexVolatility*span
		}
		var prices, rates, deviations []float64
		for i, span := range m.spans { // changes are measured from the history's own mean, which takes some of their variance
			prices = append(prices, math.Sqrt((variance(span)-variance(m.years)*span*span/(m.years*m.years))/m.variances[i]))
		}
		for j, volatility := range volatilities {
			rates = append(rates, f.Volatility*loading(a, breakevens.maturities[j])/volatility)
		}
		for j, deviation := range breakevens.deviations {
			deviations = append(deviations, f.Volatility*loading(a, breakevens.maturities[j])*math.Sqrt(reversion.Duration(2*a, breakevens.horizon))/deviation)
		}
		return meanSquaredLog(prices) + meanSquaredLog(rates) + levelWeight*meanSquaredLog(deviations) + priorWeight*(logs[0]*logs[0]+logs[1]*logs[1]+logs[2]*logs[2])
	}))
}
