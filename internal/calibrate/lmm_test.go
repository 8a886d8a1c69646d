package calibrate_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/calibrate"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/lmm"
)

const (
	trueShift             = 0.02
	trueEquityVolatility  = 0.18
	trueEquityCorrelation = -0.4 // with the level of rates
)

// trueLoading is a level and a slope, at right angles to each other over the resets from 1 to 9.
func trueLoading(reset float64) []float64 { return []float64{0.15, 0.015 * (reset - 5)} }

func lmmDefaults() calibrate.LMMOptions {
	return calibrate.LMMOptions{Quoting: &calibrate.Quoting{Compounding: curve.Continuous}, Tenor: 1, Factors: 2, Degree: 3}
}

// simulatedCurves returns monthly zero yields to ten years, whose displaced
// forward rates have the true loadings and revert slowly, and an equity index.
func simulatedCurves(t *testing.T, months int) (yields, equity *series.Series) {
	random := rand.New(rand.NewPCG(7, 7))
	yields = &series.Series{Frequency: series.Monthly}
	equity = &series.Series{Frequency: series.Monthly, Columns: []series.Column{{Name: "index"}}}
	var maturities []float64
	for k := 1; k <= 10; k++ {
		maturities = append(maturities, float64(k))
		yields.Columns = append(yields.Columns, series.Column{Name: fmt.Sprint(k, "y"), Maturity: float64(k)})
	}
	factors, index := []float64{0, 0}, 100.0
	for month := range months {
		forwards := make([]float64, len(maturities))
		for k := range forwards {
			forwards[k] = 0.05*math.Exp(floats.Dot(trueLoading(float64(k)), factors)) - trueShift
		}
		c, err := curve.FromForwards(maturities, forwards, curve.Simple)
		if err != nil {
			t.Fatal(err)
		}
		for k, maturity := range maturities {
			yields.Columns[k].Values = append(yields.Columns[k].Values, c.Zero(maturity, curve.Continuous))
		}
		yields.Dates = append(yields.Dates, time.Date(1800, time.Month(month+2), 0, 0, 0, 0, 0, time.UTC))
		equity.Dates, equity.Columns[0].Values = yields.Dates, append(equity.Columns[0].Values, index)

		const reversion = 0.05 / 12
		level, slope, own := random.NormFloat64()/math.Sqrt(12), random.NormFloat64()/math.Sqrt(12), random.NormFloat64()/math.Sqrt(12)
		factors[0], factors[1] = factors[0]*(1-reversion)+level, factors[1]*(1-reversion)+slope
		index *= math.Exp(trueEquityVolatility * (trueEquityCorrelation*level + math.Sqrt(1-trueEquityCorrelation*trueEquityCorrelation)*own))
	}
	return yields, equity
}

func estimateLMM(t *testing.T, yields *series.Series, o calibrate.LMMOptions) *calibrate.LMMEstimate {
	t.Helper()
	e, err := calibrate.LMM(t.Context(), yields, o)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func requireWithin(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.5g, want %.5g within %.2g", what, got, want, tolerance)
	}
}

// With 2,400 changes the standard error is 0.002 for a loading, 0.003 for the volatility and 0.02 for a correlation.
func TestLMMRecoversKnownParameters(t *testing.T) {
	o := lmmDefaults()
	var yields *series.Series
	yields, o.Equity = simulatedCurves(t, 2400)
	const oneGridStep = 0.005 + 1e-12
	requireWithin(t, "displacement", estimateLMM(t, yields, o).Config.Displacement, trueShift, oneGridStep)
	o.Displacement = new(trueShift)
	e := estimateLMM(t, yields, o)
	for _, l := range e.Config.Loadings {
		for f, want := range trueLoading(l.Reset) {
			requireWithin(t, fmt.Sprint("factor ", f+1, " at ", l.Reset), l.Factors[f], want, 0.008)
		}
	}
	slopeVariance := 0.015 * 0.015 * 60 / 9
	requireWithin(t, "explained by the level", e.Explained[0], 0.15*0.15/(0.15*0.15+slopeVariance), 0.01)
	requireWithin(t, "equity volatility", e.Config.Equity.Volatility, trueEquityVolatility, 0.01)
	requireWithin(t, "correlation with the level", e.Config.Equity.Correlations[0], trueEquityCorrelation, 0.06)
	requireWithin(t, "correlation with the slope", e.Config.Equity.Correlations[1], 0, 0.06)
}

// The quotes are simulated prices from a model with other volatilities than history's.
func TestLMMFitsSwaptionsOfAKnownModel(t *testing.T) {
	yields, _ := simulatedCurves(t, 120)
	o := lmmDefaults()
	market := estimateLMM(t, yields, o).Config
	market.Horizon = 1
	for _, l := range market.Loadings {
		floats.Scale(1.6/math.Pow(1+l.Reset, 0.2), l.Factors)
	}
	for _, swap := range [][2]float64{{1, 1}, {1, 5}, {2, 8}, {3, 2}, {5, 5}, {8, 2}} {
		market.Instruments = append(market.Instruments, lmm.Instrument{Name: fmt.Sprint(swap), Kind: lmm.ReceiverSwaption, Expiry: swap[0], Term: swap[1]})
	}
	model, err := lmm.New(market)
	if err == nil {
		model, err = model.Simulate(t.Context(), lmm.Simulation{Paths: 100_000})
	}
	if err != nil {
		t.Fatal(err)
	}
	for i, in := range market.Instruments {
		o.Swaptions = append(o.Swaptions, calibrate.SwaptionQuote{Expiry: in.Expiry, Term: in.Term, Receiver: true, Price: model.Prices()[i].Model})
	}
	e := estimateLMM(t, yields, o)
	for _, fit := range e.Fits {
		requireWithin(t, fit.String(), fit.Price/fit.QuotedPrice, 1, 0.01)
	}
	for k, l := range e.Config.Loadings {
		requireWithin(t, fmt.Sprint("volatility at ", l.Reset), floats.Norm(l.Factors, 2)/floats.Norm(market.Loadings[k].Factors, 2), 1, 0.05)
	}
}

func TestLMMMeetsOneBlackVolatilityExactly(t *testing.T) {
	yields, _ := simulatedCurves(t, 60)
	o := lmmDefaults()
	o.Swaptions = []calibrate.SwaptionQuote{{Expiry: 2, Term: 5, Strike: new(0.03), Volatility: 0.2, Shift: 0.01}}
	requireWithin(t, "volatility", estimateLMM(t, yields, o).Fits[0].Volatility, 0.2, 1e-7)
}

func TestLMMRefusesWhatItCannotEstimate(t *testing.T) {
	yields, _ := simulatedCurves(t, 60)
	for want, spoil := range map[string]func(o *calibrate.LMMOptions){
		"--tenor":        func(o *calibrate.LMMOptions) { o.Tenor = 0.7 },
		"too few for 12": func(o *calibrate.LMMOptions) { o.Factors = 12 },
		"--displacement": func(o *calibrate.LMMOptions) { o.Displacement = new(-0.5) },
		"--quotes":       func(o *calibrate.LMMOptions) { o.Quoting = nil },
		"no volatility gives": func(o *calibrate.LMMOptions) {
			o.Swaptions = []calibrate.SwaptionQuote{{Expiry: 1, Term: 1, Price: 80}}
		},
		"tenor that divides": func(o *calibrate.LMMOptions) {
			o.Swaptions = []calibrate.SwaptionQuote{{Expiry: 0.5, Term: 1, Volatility: 0.2}}
		},
		"the quote's shift": func(o *calibrate.LMMOptions) {
			o.Swaptions = []calibrate.SwaptionQuote{{Expiry: 1, Term: 1, Strike: new(-0.001), Volatility: 0.2}}
		},
	} {
		o := lmmDefaults()
		spoil(&o)
		if _, err := calibrate.LMM(t.Context(), yields, o); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a fault with %q", err, want)
		}
	}
}

func TestLMMOnPublishedFilesWritesACaseThatRuns(t *testing.T) {
	for name, c := range map[string]struct {
		quoting *calibrate.Quoting
		to      time.Time
	}{
		"FRB_H15.csv":      {},
		"ecb-aaa-spot.csv": {&calibrate.Quoting{Compounding: curve.Continuous}, time.Date(2020, 12, 31, 0, 0, 0, 0, time.UTC)}, // every yield is below 0
	} {
		yields, err := series.Read(testenv.Shared(t, "data", "rates", name), series.Options{})
		if err == nil {
			yields, err = yields.Between(time.Date(1994, 1, 1, 0, 0, 0, 0, time.UTC), c.to).Yields()
		}
		if err != nil {
			t.Fatal(err)
		}
		o := calibrate.LMMOptions{Quoting: c.quoting, Tenor: 1, Factors: 3, Degree: 3}
		e := estimateLMM(t, yields, o)
		t.Logf("%s: %d changes, explained %.3f, displacement %g", name, e.Changes, e.Explained, e.Config.Displacement)
		requireWithin(t, name+" explained", floats.Sum(e.Explained), 0.95, 0.05)
		fiveYears := (e.Config.Curve.Forward(5, 6, curve.Simple) + e.Config.Displacement) * floats.Norm(e.Config.Loadings[4].Factors, 2)
		requireWithin(t, name+" yearly move of the rate in five years", fiveYears, 0.009, 0.004)
		requireLMMCaseRuns(t, yields, o)
	}
}

func requireLMMCaseRuns(t *testing.T, yields *series.Series, o calibrate.LMMOptions) {
	t.Helper()
	estimate, err := calibrate.LMM(t.Context(), yields, o)
	if err != nil {
		t.Fatal(err)
	}
	result, err := estimate.Result()
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	path := filepath.Join(t.TempDir(), "case.yaml")
	if err = result.Case.Write(&text); err == nil {
		err = os.WriteFile(path, []byte(text.String()), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	c, err := cases.Load(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	scenarios, err := c.Tree(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	requireWithin(t, "a par bond", scenarios.Prices(0)[0], 100, 1e-9)
}
