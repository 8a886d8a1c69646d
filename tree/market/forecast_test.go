package market_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/internal/testsupport/zagst"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/market"
)

const fiveYear, euroStoxx, msci = 4, 10, 11

// Over a short window, the scatter that a forecast leaves is that of Zagst's equation 11.
func TestPublishedConditionalStandardDeviations(t *testing.T) {
	const window = 1e-4
	c := zagst.Market()
	c.Forecasts = []market.Forecast{{Factor: "euro_stoxx_50", Kind: market.LogReturn, To: window}}
	tr := generate(t, c, tree.Generator{Dates: []float64{window}, Branching: branching(50)})
	for i, want := range []float64{0.7352, 0.8469, 0.8303, 0.7953, 0.7594, 0.7222, 0.6808, 0.6436, 0.6110, 0.5907, 0, 10.8924} {
		near(t, "a standard deviation", 100*stat.PopStdDev(factors(tr, 1, i), nil)/math.Sqrt(window), want, 0.006*want+1e-9)
	}
}

// overlapping has windows that overlap, nest, share an end, and open between months.
func overlapping() market.Config {
	c := zagst.Market()
	c.Forecasts = append(c.Forecasts,
		market.Forecast{Factor: "euro_stoxx_50", Kind: market.Level, To: 2, Value: 95},
		market.Forecast{Factor: "pex_5y", Kind: market.Change, From: 0.3, To: 2, Value: 0.01},
		market.Forecast{Factor: "pex_1y", Kind: market.Level, To: 3, Value: 0.03},
		market.Forecast{Factor: "msci_world_ex_emu", Kind: market.Return, From: 0.3, To: 3, Value: 0.1},
	)
	return c
}

func TestEveryScenarioMeetsEveryForecast(t *testing.T) {
	dates := []float64{0.3, 1, 2, 3}
	for _, g := range []tree.Generator{
		{Dates: dates, Paths: 20, Antithetic: true},
		{Dates: dates, Branching: branching(3, 1, 4, 2)},
		{Dates: dates, Branching: branching(3, 2, 2, 2), Plain: true},
	} {
		tr := generate(t, overlapping(), g)
		for leaf, end := tr.Stage(4); leaf < end; leaf++ {
			at2 := tr.Parent(leaf)
			at1 := tr.Parent(at2)
			early := tr.Parent(at1)
			near(t, "the log return", factor(tr, at2, euroStoxx)-factor(tr, at1, euroStoxx), -0.2, 1e-8)
			near(t, "the index level", factor(tr, at2, euroStoxx), math.Log(95), 1e-8)
			near(t, "the change of yield", factor(tr, at2, fiveYear)-factor(tr, early, fiveYear), 0.01, 1e-8)
			near(t, "the yield", factor(tr, leaf, 0), 0.03, 1e-8)
			near(t, "the return", factor(tr, leaf, msci)-factor(tr, early, msci), math.Log(1.1), 1e-8)
		}
	}
}

// The stepped law must equal the conditioning of the whole path at once,
// Y + Cov(Y,Z) Var(Z)^-1 (z - Z), before, within and after the windows.
func TestSteppingEqualsConditioningAtOnce(t *testing.T) {
	type point struct {
		factor       int
		time, weight float64
	}
	c := theorem{overlapping()}
	quantities := [][]point{
		{{euroStoxx, 2, 1}, {euroStoxx, 1, -1}}, {{euroStoxx, 2, 1}}, {{fiveYear, 2, 1}, {fiveYear, 0.3, -1}},
		{{0, 3, 1}}, {{msci, 3, 1}, {msci, 0.3, -1}},
	}
	covariance := func(a, b []point) (sum float64) {
		for _, p := range a {
			for _, q := range b {
				sum += p.weight * q.weight * c.covariance(p.factor, p.time, q.factor, q.time)
			}
		}
		return sum
	}
	gaps, variance := mat.NewVecDense(5, []float64{-0.2, math.Log(95), 0.01, 0.03, math.Log(1.1)}), mat.NewDense(5, 5, nil)
	for k, z := range quantities {
		for _, p := range z {
			gaps.SetVec(k, gaps.AtVec(k)-p.weight*c.mean(p.factor, p.time))
		}
		for l, other := range quantities {
			variance.Set(k, l, covariance(z, other))
		}
	}
	for _, at := range []float64{0.2, 1.5, 2.5, 4} {
		tr := generate(t, c.Config, tree.Generator{Dates: []float64{at}, Branching: branching(40)})
		for i := range 12 {
			y, cross := []point{{i, at, 1}}, mat.NewVecDense(5, nil)
			for k, z := range quantities {
				cross.SetVec(k, covariance(y, z))
			}
			var gain mat.VecDense
			if err := gain.SolveVec(variance, cross); err != nil {
				t.Fatal(err)
			}
			mean, scatter := stat.PopMeanVariance(factors(tr, 1, i), nil)
			near(t, "a variance", scatter, covariance(y, y)-mat.Dot(&gain, cross), 1e-11)
			if i >= euroStoxx { // it is the mean price that is matched
				prices := column(tr, 1, func(node int) float64 { return math.Exp(factor(tr, node, i)) })
				mean = math.Log(stat.Mean(prices, nil)) - scatter/2
			}
			near(t, "a mean", mean, c.mean(i, at)+mat.Dot(&gain, gaps), 1e-10)
		}
	}
}

func TestCrashHappensAsTyped(t *testing.T) {
	c := zagst.Market()
	c.Crashes = []market.Crash{{Probability: 0.02, Moves: []market.Forecast{{Factor: "euro_stoxx_50", Kind: market.Return, To: 2, Value: -0.5}}}}
	tr := generate(t, c, tree.Generator{Dates: []float64{1, 2}, Paths: 10})
	crash := tr.Len() - 1
	near(t, "its probability", tr.Probability(crash), 0.02, 1e-15)
	near(t, "the index that crashes", tr.Prices(crash)[1], 50, 1e-9)
	if other := tr.Prices(crash)[2]; other > 70 {
		t.Errorf("the correlated index stands at %g", other)
	}
}

func TestNotes(t *testing.T) {
	for want, spoil := range map[string]func(*market.Config){
		"euro_stoxx_50 has a log return of -20% from 12m to 2y": func(*market.Config) {},
		"repaired": func(c *market.Config) { c.Correlation, c.RepairCorrelation = correlation.Uniform(12, -0.1), true },
		"12.7 standard deviations from what the model expects, so": func(c *market.Config) { c.Forecasts[0].Value = -2 },
		"taken to be flat from 10y":                                func(c *market.Config) { c.BondIndices = []market.BondIndex{{Name: "b", Maturities: []float64{30}}} },
	} {
		c := zagst.Market()
		spoil(&c)
		m, err := market.New(c)
		if err != nil {
			t.Fatal(err)
		}
		if notes := strings.Join(m.Notes(), " "); !strings.Contains(notes, want) {
			t.Errorf("want %q, got %q", want, notes)
		}
	}
}
