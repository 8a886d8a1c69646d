// Package economyfit estimates the economy generator from a history that is
// already in memory. A calibration does that once, and a backtest on each date.
package economyfit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/input/economic"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/credit"
)

const (
	// usualFactors are the level, the slope and the curvature.
	usualFactors = 3
	// MostFactors is the most rate factors that a history can tell apart.
	MostFactors = 5
	// fewestChanges is the fewest from which anything is estimated.
	fewestChanges = 10
	// enoughChanges gives a volatility a standard error of a tenth of itself.
	enoughChanges = 50
)

// Fit is the economy as a history shows it on its last date.
type Fit struct {
	// Config has Today, the curves, the dynamics, Indices and Correlation. The prices of risk are 0.
	Config credit.Config
	// Methods says how the estimates were made, under rate, each rating, inflation and each index.
	Methods  map[string]string
	Warnings []string

	history *economic.History
	// These are the histories of the curves. Real and breakeven may be empty.
	nominal, real, breakeven yields
	spreads                  []yields
	// shocks has those of each of the Config's factors.
	shocks []shock
	// inflation has that of each year in the history, and excess each index's returns over cash, row by row. Both are logarithms.
	inflation []float64
	excess    [][]float64
}

// New estimates the economy on the last row of a history, with some rate factors. At 0 it has three, or as many as the curve shows.
func New(h *economic.History, factors int) (*Fit, error) {
	if err := h.RequireSteps(fewestChanges); err != nil {
		return nil, err
	}
	e := &Fit{history: h, Methods: map[string]string{}}
	var err error
	if e.Config, err = CurvesOn(h, h.Len()-1); err != nil {
		return nil, err
	}
	for _, fit := range []func() error{e.readCurves, func() error { return e.fitRates(factors) }, e.fitSpreads, e.fitInflation, e.fitIndices} {
		if err := fit(); err != nil {
			return nil, err
		}
	}
	e.Config.Correlation = correlate(e.shocks, 1+len(e.Config.MoreRates))
	return e, nil
}

func (e *Fit) fitRates(factors int) error {
	y := e.nominal.priced()
	most := max(y.width()-1, 1) // one more maturity than factors shows their mean reversions
	if factors == 0 {
		factors = min(usualFactors, most)
	} else if factors > min(most, MostFactors) {
		return fault.Errorf("%d rate factors are more than the history's %d maturities can show; use at most %d", factors, y.width(), min(most, MostFactors))
	}
	if rating := e.history.Nominal.In(e.history.Series).Rating; rating != "" {
		e.warnf("The only yields are those of %s, so they are taken as default-free. For a spread, add a file of government yields.", rating)
	}
	fitted, err := e.fitCurve("rate", y, factors)
	if err == nil {
		e.Config.Rate, e.Config.MoreRates = fitted[0], fitted[1:]
	}
	return err
}

func (e *Fit) fitSpreads() error {
	for k, y := range e.spreads {
		r := &e.Config.Ratings[k]
		fitted, err := e.fitCurve(r.Name, y.priced(), 1)
		if err != nil {
			return err
		}
		r.Dynamics = fitted[0]
		if slices.ContainsFunc(r.Spread.Maturities(), func(t float64) bool { return r.Spread.Discount(t) > 1 }) {
			e.warnf("Today's spread of %s is negative at some maturity. Check whether its columns hold yields or spreads, and how they are quoted.", r.Name)
		}
	}
	return nil
}

// fitIndices takes each index's return over the shortest yield, which stands for cash.
func (e *Fit) fitIndices() error {
	h := e.history
	dt := h.Step()
	for _, x := range h.Indices {
		if slices.Contains(e.Config.Factors(), x.Name) {
			return h.Columns[x.Level].Errorf("%s already names a factor of the economy; rename the column", x.Name)
		}
		excess := missing(h.Len())
		for _, row := range h.Steps() {
			excess[row] = math.Log(x.Growth(h.Alike, row)) - e.nominal.shortest(row-1)*dt
		}
		known := present(excess)
		if len(known) < fewestChanges {
			return e.tooShort(h.Columns[x.Level].Name)
		}
		mean, variance := stat.MeanVariance(known, nil)
		volatility := math.Sqrt(variance / dt / e.keptVariance(x.Level))
		e.Config.Indices = append(e.Config.Indices, credit.Index{Name: x.Name, ExcessReturn: mean/dt + volatility*volatility/2, Volatility: volatility})
		e.Methods[x.Name] = fmt.Sprintf("%s: from %s, over the shortest yield. The excess return has a standard error of %.1f%%.",
			x.Name, e.span(excess), 100*volatility/math.Sqrt(float64(len(known))*dt))
		e.shocks, e.excess = append(e.shocks, shock{excess, 1}), append(e.excess, excess)
	}
	if shortest := e.nominal.maturities[0]; shortest > 1 && len(h.Indices) > 0 {
		e.warnf("The shortest yield is that of %s, which is usually above cash, so the excess returns are understated.", units.FormatTime(shortest))
	}
	return nil
}

// keptVariance returns the share of the variance of a column's changes that is left by monthly averaging (Working, 1960).
func (e *Fit) keptVariance(column int) float64 {
	if e.history.IsAveraged(column) {
		return 1 - 1/(3*12*e.history.Step())
	}
	return 1
}

// span says which rows have a change.
func (e *Fit) span(changes []float64) string {
	var rows []int
	for row, x := range changes {
		if !math.IsNaN(x) {
			rows = append(rows, row)
		}
	}
	return fmt.Sprintf("%d changes up to %s", len(rows), e.history.Label(rows[len(rows)-1]))
}

func (e *Fit) tooShort(what string) error {
	h := e.history
	return fault.Errorf("%s has too few figures from %s to %s to estimate anything; choose dates that it covers, or leave it out", what, h.Label(0), h.Label(h.Len()-1))
}

func (e *Fit) warnf(format string, args ...any) {
	e.Warnings = append(e.Warnings, fmt.Sprintf(format, args...))
}

func missing(rows int) []float64 { return slices.Repeat([]float64{math.NaN()}, rows) }

func present(values []float64) []float64 { return slices.DeleteFunc(slices.Clone(values), math.IsNaN) }
