package calibrate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree/market"
)

const (
	// leastMarketSteps is the fewest changes from which anything is estimated.
	leastMarketSteps = 12
	// dickeyFuller is the t statistic that a random walk's reversion exceeds one time in twenty.
	dickeyFuller = 2.86
	// stillSeries is the standard deviation of a step that is no more than rounding.
	stillSeries = 1e-12
)

// MarketColumns counts the columns of a history: first the yields, then the
// levels of the stock indices, then the yearly dividends of the first indices.
type MarketColumns struct{ Yields, Indices, Dividends int }

// MarketEstimate is the market model fitted to a history, as in section 3 of Zagst (2002).
type MarketEstimate struct {
	Config market.Config
	// Factors has the yields and then the indices.
	Factors []FactorFit

	history   *series.Series
	dividends int
	// steps are the rows that come one step after the row before them.
	steps    []int
	warnings []string
}

// FactorFit is the regression of one yield or index, with the tests of its residuals.
type FactorFit struct {
	Name string `json:"name"`
	// LeastSquares has the coefficients of the regression itself, as Zagst gives them.
	LeastSquares Dynamics `json:"least_squares"`
	ResidualTests
	residuals []float64
	// weakReversion says that a random walk could well show as much.
	weakReversion bool
}

// Dynamics are the coefficients of dY = (Theta - MeanReversion Y) dt + Volatility dW.
type Dynamics struct {
	Theta         float64 `json:"theta"`
	MeanReversion float64 `json:"mean_reversion"`
	Volatility    float64 `json:"volatility"`
}

// exact returns the dynamics whose exact step of dt is the Euler step of d.
// They differ by a share of about MeanReversion dt / 2.
func (d Dynamics) exact(dt float64) Dynamics {
	if d.MeanReversion == 0 {
		return d
	}
	kept := 1 - d.MeanReversion*dt
	a := -math.Log(kept) / dt
	return Dynamics{d.Theta * a / d.MeanReversion, a, d.Volatility * math.Sqrt(2*a*dt/(1-kept*kept))}
}

// Market estimates the model from a history whose yields are fractions.
func Market(history *series.Series, columns MarketColumns) (*MarketEstimate, error) {
	history, err := history.Complete()
	if err != nil {
		return nil, err
	}
	e := &MarketEstimate{history: history, dividends: columns.Dividends}
	if history.Step() == 0 {
		return nil, fault.Errorf("the history has no regular dates; give it a column of dates, or choose a --frequency")
	}
	for row := 1; row < history.Len(); row++ {
		if history.Follows(row) {
			e.steps = append(e.steps, row)
		}
	}
	if len(e.steps) < leastMarketSteps {
		return nil, fault.Errorf("the history has %d changes from one row to the next; give at least %d", len(e.steps), leastMarketSteps)
	}
	var faults fault.List
	for _, c := range history.Columns[:columns.Yields] {
		faults.Add(e.addYield(c))
	}
	for i, c := range history.Columns[columns.Yields:][:columns.Indices] {
		dividends := make([]float64, history.Len())
		if i < columns.Dividends {
			dividends = history.Columns[columns.Yields+columns.Indices+i].Values
		}
		faults.Add(e.addIndex(c, dividends))
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	e.correlate()
	if _, err := market.New(e.Config); err != nil {
		return nil, fault.Errorf("the estimates are not those of a market, so check the columns and their units: %v", err)
	}
	return e, nil
}

func columnFault(c series.Column, format string, args ...any) error {
	return fault.Place{File: c.File, Spot: "column " + c.Name}.Errorf(format, args...)
}

// addYield regresses the changes of a yield on its level.
func (e *MarketEstimate) addYield(c series.Column) error {
	name, dt := "yield_"+units.FormatTime(c.Maturity), e.history.Step()
	if slices.ContainsFunc(e.Config.Yields, func(y market.Yield) bool { return y.Name == name }) {
		return columnFault(c, "another column has the maturity %s too; choose one curve with --columns", units.FormatTime(c.Maturity))
	}
	var levels, changes []float64
	for _, row := range e.steps {
		levels, changes = append(levels, c.Values[row-1]), append(changes, c.Values[row]-c.Values[row-1])
	}
	intercept, slope := stat.LinearRegression(levels, changes, nil, false)
	if slope <= -1 {
		return columnFault(c, "each value has nothing to do with the one before, as if these were changes; give the yields themselves, or a shorter --frequency")
	}
	if !(slope < 0) {
		intercept, slope = stat.Mean(changes, nil), 0
		e.warnings = append(e.warnings, fmt.Sprintf("%s does not revert to a mean in this history, so it is given no reversion and drifts by %.2g%% a year for ever. Use a longer history, or set its long_run and reversion.", name, 100*intercept/dt))
	}
	floats.AddScaled(changes, -slope, levels)
	d, err := e.addFactor(c, name, changes, Dynamics{Theta: intercept / dt, MeanReversion: math.Abs(slope) / dt})
	e.Factors[len(e.Factors)-1].weakReversion = slope < 0 && -slope*stat.StdDev(levels, nil)*math.Sqrt(float64(len(levels)-2)) < dickeyFuller*stat.StdDev(changes, nil)
	e.Config.Yields = append(e.Config.Yields, market.Yield{
		Name: name, Maturity: c.Maturity, Start: c.Values[len(c.Values)-1], Theta: d.Theta, MeanReversion: d.MeanReversion, Volatility: d.Volatility,
	})
	return err
}

// addIndex takes the mean and standard deviation of the log returns.
func (e *MarketEstimate) addIndex(c series.Column, dividends []float64) error {
	if least := min(slices.Min(c.Values), slices.Min(dividends)); least < 0 || slices.Min(c.Values) == 0 {
		return columnFault(c, "found %g in it or its dividends; give the levels of the index, not its returns", least)
	}
	dt := e.history.Step()
	var returns []float64
	for _, row := range e.steps {
		returns = append(returns, math.Log((c.Values[row]+dividends[row]*dt)/c.Values[row-1]))
	}
	d, err := e.addFactor(c, c.Name, returns, Dynamics{Theta: stat.Mean(returns, nil) / dt})
	e.Config.Indices = append(e.Config.Indices, market.Index{Name: c.Name, Start: c.Values[len(c.Values)-1], Theta: d.Theta, Volatility: d.Volatility})
	return err
}

// addFactor completes a regression from its residuals, which it centres, and returns the dynamics to simulate.
func (e *MarketEstimate) addFactor(c series.Column, name string, residuals []float64, d Dynamics) (Dynamics, error) {
	mean, deviation := stat.MeanStdDev(residuals, nil)
	floats.AddConst(-mean, residuals)
	d.Volatility = deviation / math.Sqrt(e.history.Step())
	e.Factors = append(e.Factors, FactorFit{Name: name, LeastSquares: d, ResidualTests: testResiduals(residuals, e.steps), residuals: residuals})
	if !(deviation > stillSeries) {
		return d, columnFault(c, "it has no random movement in this history; leave it out with --columns")
	}
	return d.exact(e.history.Step()), nil
}

func (e *MarketEstimate) correlate() {
	var residuals [][]float64
	for _, f := range e.Factors {
		residuals = append(residuals, f.residuals)
	}
	// Centred residuals are each factor's loadings on the steps of the history.
	e.Config.Correlation = correlation.FromLoadings(residuals)
}
