package calibrate

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/lmm"
)

// LMMOptions say how a LIBOR market model is estimated.
type LMMOptions struct {
	// Quoting may be nil if the columns have a publisher's codes.
	Quoting *Quoting
	// Tenor divides a year.
	Tenor   float64
	Factors int
	// OrFewer lets a curve that moves in fewer ways than Factors have that many.
	OrFewer bool
	// Displacement is nil to have it estimated.
	Displacement *float64
	// Degree is that of the polynomials that smooth the loadings; 0 leaves them as they are.
	Degree int
	// KeepFrequency stops a long daily or weekly history from being made monthly.
	KeepFrequency bool
	// Equity, if not nil, has one column: the level of an equity index.
	Equity *series.Series
	// Swaptions, if any, set the level of the volatilities.
	Swaptions []SwaptionQuote
}

// LMMEstimate is an estimated model, with what shows how well it fits.
type LMMEstimate struct {
	// Config has the last date's curve, and no horizon, instruments or prices of risk.
	Config lmm.Config
	// Changes is the number of moves of the curve that the estimate rests on.
	Changes int
	// Explained is each factor's share of the variance of those moves.
	Explained []float64
	Fits      []SwaptionFit
	Warnings  []string

	// latest is the complete rows of yields, whose last gives the curve, and
	// history what is left of them once thinned and joined with any equity.
	latest, history *series.Series
	yields          termStructure
	options         LMMOptions
}

// LMM estimates the model from a history with a column of yields for each maturity.
func LMM(ctx context.Context, yields *series.Series, o LMMOptions) (*LMMEstimate, error) {
	e := &LMMEstimate{Config: lmm.Config{Tenor: o.Tenor}, options: o}
	if err := e.arrange(yields, o); err != nil {
		return nil, err
	}
	moves, err := newForwardMoves(ctx, e.history, e.Config.Curve, o)
	if err != nil {
		return nil, err
	}
	if e.Config.Displacement, err = moves.displacement(o.Displacement); err != nil {
		return nil, err
	}
	components, err := principalComponents(moves.logChanges(e.Config.Displacement), o)
	if err != nil {
		return nil, err
	}
	e.Changes, e.Explained = len(moves.rows), components.explained
	e.Config.Loadings = components.yearlyLoadings(o.Tenor, e.history.Step(), o.Degree)
	if o.Equity != nil {
		if e.Config.Equity, err = estimateEquity(e.history, moves.rows, components); err != nil {
			return nil, err
		}
	}
	if len(o.Swaptions) > 0 {
		historical := e.Config.Loadings
		if e.Config.Loadings, e.Fits, err = fitSwaptions(ctx, e.Config, o.Swaptions); err != nil {
			return nil, err
		}
		e.compareWith(historical)
	}
	e.doubt()
	return e, nil
}

// arrange finds today's curve, and the rows to estimate from.
func (e *LMMEstimate) arrange(yields *series.Series, o LMMOptions) (err error) {
	const leastCoverage = 0.8 // of the rows, for a maturity to be kept
	if e.latest, err = yields.DropSparse(leastCoverage).Complete(); err != nil {
		return err
	}
	if e.history, err = o.sampled(e.latest); err != nil {
		return err
	}
	if err := o.validate(e.history); err != nil {
		return err
	}
	if e.yields, err = oneCurve(e.latest.Columns, o.Quoting, flagRemedies); err != nil {
		return err
	}
	e.Config.Curve, err = e.yields.curveOn(e.latest, e.latest.Len()-1)
	return err
}

// sampled makes a long history monthly, since a forward rate magnifies the
// rounding of yields, which would pass for daily volatility. Any equity index
// becomes the last column.
func (o LMMOptions) sampled(s *series.Series) (_ *series.Series, err error) {
	const leastYears = 3
	if !o.KeepFrequency && s.Frequency < series.Monthly && float64(s.Len())*s.Step() >= leastYears {
		s, err = s.Resample(series.Monthly)
	}
	if err == nil && o.Equity != nil {
		s, err = series.Join(s, o.Equity)
	}
	if err != nil {
		return nil, err
	}
	return s.Complete()
}

func (o LMMOptions) validate(history *series.Series) error {
	const mostPeriods, highestDegree, rounding = 12, 8, 1e-6
	var faults fault.List
	periods := 1 / o.Tenor
	if faults.Require(periods >= 1 && periods <= mostPeriods+rounding && math.Abs(periods-math.Round(periods)) < rounding, "--tenor", "found %g years; give 1y, 6m, 3m or 1m", o.Tenor) {
		faults.Require(history.Step() <= o.Tenor+rounding, "--tenor", "it is shorter than the step of a %s history; give a longer tenor, or more frequent data", history.Frequency)
	}
	faults.Require(history.Step() > 0, "", "the history has no regular dates, so its volatility cannot be put in years; give a date for each row")
	faults.Require(o.Factors >= 1, "--factors", "found %d; give 1 or more", o.Factors)
	faults.Require(o.Degree >= 0 && o.Degree <= highestDegree, "--smooth", "found %d; give a degree up to %d, or 0 for no smoothing", o.Degree, highestDegree)
	return faults.Err()
}

// compareWith warns if quotes have taken a volatility far from history's, as those in the wrong unit do.
func (e *LMMEstimate) compareWith(historical []lmm.Loading) {
	const plausible = 3
	for k, l := range e.Config.Loadings {
		if ratio := floats.Norm(l.Factors, 2) / floats.Norm(historical[k].Factors, 2); ratio > plausible || ratio*plausible < 1 {
			e.warnf("The quotes make the volatility at %s %.2g times history's; check that they are Black volatilities, not normal ones, or prices for a principal of 100.", units.FormatTime(l.Reset), ratio)
			return
		}
	}
}

// doubt adds a warning for each weakness of the estimate.
func (e *LMMEstimate) doubt() {
	const fewChanges, littleExplained, poorFit = 36, 0.75, 0.10
	if e.Changes < fewChanges {
		e.warnf("There are only %d changes, so each volatility is uncertain by about %.0f%% of itself.", e.Changes, 100/math.Sqrt(2*float64(e.Changes)))
	}
	if explained := floats.Sum(e.Explained); explained < littleExplained {
		e.warnf("The factors explain only %.0f%% of the variance, so the model's rates are more correlated than history's; use more factors or a longer tenor.", 100*explained)
	}
	for _, fit := range e.Fits {
		if math.Abs(fit.Price/fit.QuotedPrice-1) > poorFit {
			e.warnf("The model misses the price of the %s swaption by %.0f%%; check that quote, and that all are of the history's last date.", fit.Name, 100*(fit.Price/fit.QuotedPrice-1))
		}
	}
}

func (e *LMMEstimate) warnf(format string, args ...any) {
	e.Warnings = append(e.Warnings, fmt.Sprintf(format, args...))
}
