package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree/market"
)

const (
	// fewestChanges is the fewest from which anything is estimated.
	fewestChanges = 12
	// dickeyFuller is the t statistic that a random walk's reversion exceeds one time in twenty.
	dickeyFuller = 2.86
	// negligibleDeviation is the standard deviation of a step that is no more than rounding.
	negligibleDeviation = 1e-12
)

// MarketOptions say which columns of a history are stock indices. A column whose header names a maturity is a yield.
type MarketOptions struct {
	// Indices names the columns that hold the levels of stock indices. If it is nil, all but the yields do.
	Indices []string
	// Dividends names the columns that hold the yearly dividends, in index points, of the first Indices in turn.
	Dividends []string
}

// MarketEstimate is the market model fitted to a history, as in section 3 of Zagst (2002).
type MarketEstimate struct {
	Config market.Config
	Sample Sample
	// Factors has the yields and then the indices.
	Factors  []FactorFit
	Warnings []string
}

// marketFitter holds an estimate while it is made.
type marketFitter struct {
	MarketEstimate
	// steps are the rows that come one step after the row before them.
	steps []int
}

// FactorFit is the regression of one yield or index, with the tests of its residuals.
type FactorFit struct {
	Name string `json:"name"`
	// LeastSquares has the coefficients of the regression itself, as Zagst gives them.
	LeastSquares Dynamics `json:"least_squares"`
	// The rest test whether the residuals are normal and independent, as the model takes them to be.
	Skewness       float64    `json:"skewness"`
	ExcessKurtosis float64    `json:"excess_kurtosis"`
	JarqueBera     Hypothesis `json:"jarque_bera"`
	// Autocorrelation is at lags 1 and 2.
	Autocorrelation [2]Hypothesis `json:"autocorrelation"`

	residuals []float64
	// weakReversion says that a random walk could well show as much mean reversion.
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

// Market estimates Vasicek yields and lognormal stock indices, and tests the fit.
func Market(ctx context.Context, h History, o MarketOptions) (*MarketEstimate, error) {
	files, err := h.reader()
	if err != nil {
		return nil, err
	}
	history, columns, err := files.readMarket(o)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	return fitMarket(history, columns)
}

// fitMarket takes a history whose yields are fractions.
func fitMarket(history *series.Series, columns marketColumns) (*MarketEstimate, error) {
	history, err := history.Complete()
	if err == nil {
		err = history.RequireSteps(fewestChanges)
	}
	if err != nil {
		return nil, err
	}
	e := &marketFitter{MarketEstimate{Sample: sampleOf(history)}, history.Steps()}
	var faults fault.List
	for _, c := range history.Columns[:columns.yields] {
		faults.Add(e.addYield(c))
	}
	for i, c := range history.Columns[columns.yields:][:columns.indices] {
		dividends := make([]float64, history.Len())
		if i < columns.dividends {
			dividends = history.Columns[columns.yields+columns.indices+i].Values
		}
		faults.Add(e.addIndex(c, dividends))
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	e.correlate()
	e.matchLevels(history, history.Columns[:columns.yields])
	e.Warnings = columns.warnings
	if _, err := market.New(e.Config); err != nil {
		return nil, fault.Errorf("the estimates are not those of a market, so check the columns and their units: %v", err)
	}
	e.addWarnings(columns.dividends)
	e.warnOfInversion(history.Columns[:columns.yields])
	return &e.MarketEstimate, nil
}

// addYield regresses the changes of a yield on its level.
func (e *marketFitter) addYield(c series.Column) error {
	name, dt := "yield_"+units.FormatTime(c.Maturity), e.Sample.Step
	if slices.ContainsFunc(e.Config.Yields, func(y market.Yield) bool { return y.Name == name }) {
		return c.Errorf("another column has the maturity %s too; choose one curve with --columns", units.FormatTime(c.Maturity))
	}
	var levels, changes []float64
	for _, row := range e.steps {
		levels, changes = append(levels, c.Values[row-1]), append(changes, c.Values[row]-c.Values[row-1])
	}
	intercept, slope := stat.LinearRegression(levels, changes, nil, false)
	if slope <= -1 {
		return c.Errorf("each value has nothing to do with the one before, as if these were changes; give the yields themselves, or a shorter --frequency")
	}
	if !(slope < 0) {
		intercept, slope = stat.Mean(changes, nil), 0
	}
	floats.AddScaled(changes, -slope, levels)
	d, err := e.addFactor(c, name, changes, Dynamics{Theta: intercept / dt, MeanReversion: math.Abs(slope) / dt})
	e.Factors[len(e.Factors)-1].weakReversion = slope == 0 || -slope*stat.StdDev(levels, nil)*math.Sqrt(float64(len(levels)-2)) < dickeyFuller*stat.StdDev(changes, nil)
	e.Config.Yields = append(e.Config.Yields, market.Yield{
		Name: name, Maturity: c.Maturity, Start: c.Values[len(c.Values)-1], Theta: d.Theta, MeanReversion: d.MeanReversion, Volatility: d.Volatility,
	})
	return err
}

// addIndex takes the mean and standard deviation of the log returns.
func (e *marketFitter) addIndex(c series.Column, dividends []float64) error {
	if least := min(slices.Min(c.Values), slices.Min(dividends)); least < 0 || slices.Min(c.Values) == 0 {
		return c.Errorf("found %g in it or its dividends; give the levels of the index, not its returns", least)
	}
	dt := e.Sample.Step
	var returns []float64
	for _, row := range e.steps {
		returns = append(returns, math.Log((c.Values[row]+dividends[row]*dt)/c.Values[row-1]))
	}
	d, err := e.addFactor(c, c.Name, returns, Dynamics{Theta: stat.Mean(returns, nil) / dt})
	e.Config.Indices = append(e.Config.Indices, market.Index{Name: c.Name, Start: c.Values[len(c.Values)-1], Theta: d.Theta, Volatility: d.Volatility})
	return err
}

// addFactor completes a regression from its residuals, which it centres, and returns the dynamics to simulate.
func (e *marketFitter) addFactor(c series.Column, name string, residuals []float64, d Dynamics) (Dynamics, error) {
	mean, deviation := stat.MeanStdDev(residuals, nil)
	floats.AddConst(-mean, residuals)
	d.Volatility = deviation / math.Sqrt(e.Sample.Step)
	fit := FactorFit{Name: name, LeastSquares: d, residuals: residuals}
	fit.testResiduals(e.steps)
	e.Factors = append(e.Factors, fit)
	if !(deviation > negligibleDeviation) {
		return d, c.Errorf("it has no random movement in this history; leave it out with --columns")
	}
	return d.exact(e.Sample.Step), nil
}

func (e *marketFitter) correlate() {
	var residuals [][]float64
	for _, f := range e.Factors {
		residuals = append(residuals, f.residuals)
	}
	// Centred residuals are each factor's loadings on the steps of the history.
	e.Config.Correlation = correlation.FromLoadings(residuals)
}

// addWarnings says where the history contradicts the model, and what follows from that.
func (e *marketFitter) addWarnings(dividends int) {
	warn := func(format string, applies func(FactorFit) bool) {
		var names []string
		for _, f := range e.Factors {
			if applies(f) {
				names = append(names, f.Name)
			}
		}
		if names != nil {
			e.Warnings = append(e.Warnings, fmt.Sprintf(format, strings.Join(names, ", ")))
		}
	}
	warn("Normality is rejected at 5%% for %s, so the model may understate extreme moves. Consider adding crashes.",
		func(f FactorFit) bool { return f.JarqueBera.Verdict != notRejected })
	warn("Independence is rejected at 5%% for %s, so the risk over years may be misstated. Averages over each period cause this: prefer closing values, or a longer --frequency.",
		func(f FactorFit) bool {
			return f.Autocorrelation[0].Verdict != notRejected || f.Autocorrelation[1].Verdict != notRejected
		})
	warn("The history cannot tell %s from a random walk, so the reversion and long-run level are poorly known. Each yield is given its mean in the history as that level.",
		func(f FactorFit) bool { return f.weakReversion })
	without := e.Config.Factors()[len(e.Config.Yields)+dividends:]
	warn("%s is taken to include its dividends. For a price index, give them with --dividends, or add their yield to theta.",
		func(f FactorFit) bool { return slices.Contains(without, f.Name) })
}
