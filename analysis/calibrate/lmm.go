package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/lmm"
)

// LMMOptions say how a LIBOR market model is estimated. The zero value gives the defaults.
type LMMOptions struct {
	// Quoting may be nil if the columns have a publisher's codes.
	Quoting *Quoting
	// Tenor is the period of a forward rate, and divides a year. 0 means a year.
	Tenor float64
	// Factors is the number of principal components to keep. 0 means three, or as many as the curve has.
	Factors int
	// Displacement is added to each rate to make it lognormal. If it is nil, it is estimated.
	Displacement *float64
	// Degree is that of the polynomials that smooth the loadings. Nil means 3, and 0 leaves them as they are.
	Degree *int
	// Index names the column that holds the levels of a stock index. It is looked for in IndexFile,
	// or without one in the files of the history. An IndexFile of one column needs no Index.
	Index, IndexFile string
	// Swaptions, if there are any, set the level of the volatilities. SwaptionFile names a table of more.
	Swaptions    []SwaptionQuote
	SwaptionFile string
}

const defaultFactors, defaultDegree = 3, 3

// LMMEstimate is an estimated model, with what shows how well it fits.
type LMMEstimate struct {
	// Config has the last date's curve, and no horizon or instruments. With ten years of history or more,
	// its PriceOfRisk and RealWorld make it expect the history's mean short rate in 20 years.
	Config lmm.Config
	Sample Sample
	// Options are those that were given, with Tenor, Factors and Degree as they were used.
	Options LMMOptions
	// Quotes are the yields from which Config.Curve was built, and Today is their date.
	Quotes Quotes
	Today  time.Time
	// Explained is each factor's share of the variance of the changes in forward rates.
	Explained []float64
	Swaptions []SwaptionFit
	Warnings  []string
}

// LMM estimates a LIBOR market model from a history with a column of yields for each maturity.
func LMM(ctx context.Context, h History, o LMMOptions) (*LMMEstimate, error) {
	in, err := readLMM(h, o)
	if err != nil {
		return nil, err
	}
	return fitLMM(ctx, in)
}

func fitLMM(ctx context.Context, in lmmInput) (*LMMEstimate, error) {
	in.Tenor, in.Degree = cmp.Or(in.Tenor, 1), cmp.Or(in.Degree, new(defaultDegree))
	e := &LMMEstimate{Config: lmm.Config{Tenor: in.Tenor}, Options: in.LMMOptions, Warnings: in.warnings}
	history, err := e.chooseRows(in)
	if err != nil {
		return nil, err
	}
	moves, err := newForwardMoves(ctx, history, e.Config.Curve, in)
	if err != nil {
		return nil, err
	}
	if e.Config.Displacement, err = moves.displacement(in.Displacement); err != nil {
		return nil, err
	}
	components, err := principalComponents(moves.logChanges(e.Config.Displacement), in.Factors)
	if err != nil {
		return nil, err
	}
	e.Sample, e.Explained, e.Options.Factors = sampleOf(history), components.explained, len(components.explained)
	e.Config.Loadings = components.yearlyLoadings(in.Tenor, history.Step(), *in.Degree)
	if in.index != nil {
		if e.Config.Equity, err = estimateEquity(history, components); err != nil {
			return nil, err
		}
	}
	if len(in.Swaptions) > 0 {
		historical := e.Config.Loadings
		if e.Config.Loadings, e.Swaptions, err = fitSwaptions(ctx, e.Config, in.Swaptions); err != nil {
			return nil, err
		}
		if err := e.compareWith(historical); err != nil {
			return nil, err
		}
	}
	if err := e.matchLevel(ctx, history, in); err != nil {
		return nil, err
	}
	e.addWarnings()
	return e, nil
}

// chooseRows sets today's curve from the last complete row of yields, and returns the rows to estimate from.
func (e *LMMEstimate) chooseRows(in lmmInput) (*series.Series, error) {
	const leastCoverage = 0.8 // of the rows, for a maturity to be kept
	complete, err := in.yields.DropSparse(leastCoverage).Complete()
	if err != nil {
		return nil, err
	}
	history, err := in.sampled(complete)
	if err != nil {
		return nil, err
	}
	if err := in.validate(history); err != nil {
		return nil, err
	}
	yields, err := quoted.OneCurve(complete.Columns, in.convention, quoted.ByFlags)
	if err != nil {
		return nil, err
	}
	last := complete.Len() - 1
	e.Quotes, e.Today = quotesIn(yields, last), complete.Dates[last]
	e.Config.Curve, err = e.Quotes.curve()
	return history, yields.Locate(e.Today, err)
}

// sampled makes a long history monthly, since a forward rate magnifies the
// rounding of yields, which would pass for daily volatility. Any stock index
// becomes the last column.
func (in lmmInput) sampled(s *series.Series) (_ *series.Series, err error) {
	const leastYears = 3
	if !in.keepFrequency && s.Frequency < series.Monthly && float64(s.Len())*s.Step() >= leastYears {
		s, err = s.Resample(series.Monthly)
	}
	if err == nil && in.index != nil {
		s, err = series.Join(s, in.index)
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
	faults.Add(history.RequireSteps(0))
	faults.Require(o.Factors >= 0, "--factors", "found %d; give 1 or more", o.Factors)
	faults.Require(*o.Degree >= 0 && *o.Degree <= highestDegree, "--smooth", "found %d; give a degree up to %d, or 0 for no smoothing", *o.Degree, highestDegree)
	return faults.Err()
}

// compareWith warns if quotes have taken a volatility far from history's, and refuses those
// that only a wrong unit explains, or that the model cannot come near.
func (e *LMMEstimate) compareWith(historical []lmm.Loading) error {
	const plausible, absurd, worstFit = 3, 10, 2
	const remedy = "check that they are Black volatilities, not normal ones, or prices for a principal of 100"
	beyond := func(ratio, factor float64) bool { return ratio > factor || ratio*factor < 1 }
	ratio, reset := 1.0, 0.0
	for k, l := range e.Config.Loadings {
		if r := floats.Norm(l.Factors, 2) / floats.Norm(historical[k].Factors, 2); beyond(r, max(ratio, 1/ratio)) {
			ratio, reset = r, l.Reset
		}
	}
	switch {
	case beyond(ratio, absurd):
		return fault.Setting("--swaptions", "the quotes make the volatility at %s %.2g times history's; %s", units.FormatTime(reset), ratio, remedy)
	case beyond(ratio, plausible):
		e.warnf("The quotes make the volatility at %s %.2g times history's; %s.", units.FormatTime(reset), ratio, remedy)
	}
	for _, fit := range e.Swaptions {
		if r := fit.Volatility / fit.QuotedVolatility; beyond(r, worstFit) {
			return fault.Setting("--swaptions", "the quotes contradict each other, as the best fit gives the %s swaption %.2g times its volatility; %s", fit.Name, r, remedy)
		}
	}
	return nil
}

// addWarnings adds a warning for each weakness of the estimate.
func (e *LMMEstimate) addWarnings() {
	const fewChanges, littleExplained, poorFit = 36, 0.75, 0.10
	if e.Sample.Changes < fewChanges {
		e.warnf("There are only %d changes, so each volatility is uncertain by about %.0f%% of itself.", e.Sample.Changes, 100/math.Sqrt(2*float64(e.Sample.Changes)))
	}
	if explained := floats.Sum(e.Explained); explained < littleExplained {
		e.warnf("The factors explain only %.0f%% of the variance, so the model's rates are more correlated than history's; use more factors or a longer tenor.", 100*explained)
	}
	for _, fit := range e.Swaptions {
		if math.Abs(fit.Price/fit.QuotedPrice-1) > poorFit {
			e.warnf("The model misses the price of the %s swaption by %.0f%%; check that quote, and that all are of the history's last date.", fit.Name, 100*(fit.Price/fit.QuotedPrice-1))
		}
	}
}

func (e *LMMEstimate) warnf(format string, args ...any) {
	e.Warnings = append(e.Warnings, fmt.Sprintf(format, args...))
}
