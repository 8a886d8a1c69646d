package calibrate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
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

func lmmDefaults() lmmInput {
	return lmmInput{LMMOptions: LMMOptions{Factors: 2}, convention: &quoted.Convention{Compounding: int(curve.Continuous)}}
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

func estimateLMM(t *testing.T, yields *series.Series, o lmmInput) *LMMEstimate {
	t.Helper()
	o.yields = yields
	e, err := fitLMM(t.Context(), o)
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
	yields, o.index = simulatedCurves(t, 2400)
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
		o.Swaptions = append(o.Swaptions, SwaptionQuote{Expiry: in.Expiry, Term: in.Term, Receiver: true, Price: model.Prices()[i].Model})
	}
	e := estimateLMM(t, yields, o)
	for _, fit := range e.Swaptions {
		requireWithin(t, fit.Name, fit.Price/fit.QuotedPrice, 1, 0.01)
	}
	for k, l := range e.Config.Loadings {
		requireWithin(t, fmt.Sprint("volatility at ", l.Reset), floats.Norm(l.Factors, 2)/floats.Norm(market.Loadings[k].Factors, 2), 1, 0.05)
	}
}

func TestLMMMeetsOneBlackVolatilityExactly(t *testing.T) {
	yields, _ := simulatedCurves(t, 60)
	o := lmmDefaults()
	o.Swaptions = []SwaptionQuote{{Expiry: 2, Term: 5, Strike: new(0.03), Volatility: 0.2, Shift: 0.01}}
	requireWithin(t, "volatility", estimateLMM(t, yields, o).Swaptions[0].Volatility, 0.2, 1e-7)
}

func TestLMMRefusesWhatItCannotEstimate(t *testing.T) {
	yields, _ := simulatedCurves(t, 60)
	for want, spoil := range map[string]func(o *lmmInput){
		"--tenor":        func(o *lmmInput) { o.Tenor = 0.7 },
		"too few for 12": func(o *lmmInput) { o.Factors = 12 },
		"--displacement": func(o *lmmInput) { o.Displacement = new(-0.5) },
		"--quotes":       func(o *lmmInput) { o.convention = nil },
		"no volatility gives": func(o *lmmInput) {
			o.Swaptions = []SwaptionQuote{{Expiry: 1, Term: 1, Price: 80}}
		},
		"times history's": func(o *lmmInput) { // a normal volatility, given as Black's
			o.Swaptions = []SwaptionQuote{{Expiry: 1, Term: 5, Volatility: 0.008}}
		},
		"tenor that divides": func(o *lmmInput) {
			o.Swaptions = []SwaptionQuote{{Expiry: 0.5, Term: 1, Volatility: 0.2}}
		},
		"the quote's shift": func(o *lmmInput) {
			o.Swaptions = []SwaptionQuote{{Expiry: 1, Term: 1, Strike: new(-0.001), Volatility: 0.2}}
		},
	} {
		o := lmmDefaults()
		o.yields = yields
		spoil(&o)
		if _, err := fitLMM(t.Context(), o); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a fault with %q", err, want)
		}
	}
}
