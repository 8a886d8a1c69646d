package lmm_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/lmm"
)

func Example() {
	today, _ := curve.FromZeros([]float64{30}, []float64{0.04}, curve.Annual)
	model, err := lmm.New(lmm.Config{
		Curve: today, Horizon: 5, PriceOfRisk: 0.2,
		Loadings: []lmm.Loading{{Reset: 1, Factors: []float64{0.15}}},
		Instruments: []lmm.Instrument{
			{Name: "bonds", Kind: lmm.RolledBond, Term: 10},
			{Name: "5y5y", Kind: lmm.ReceiverSwaption, Expiry: 5, Term: 5},
		},
	})
	if err != nil {
		panic(err)
	}
	scenarios, err := tree.Generator{Process: model, Dates: []float64{1, 5}, Paths: 1000}.Generate(context.Background())
	if err != nil {
		panic(err)
	}
	fmt.Printf("%d scenarios from prices %.2f\n", scenarios.Scenarios(), scenarios.Prices(0))
	// Output: 1000 scenarios from prices [100.00 1.95]
}

// Over a year, a zero-coupon bond earns the price of risk times a volatility that each method defines.
func TestBondPremiumOfEachMethod(t *testing.T) {
	c := thesis(t, lmm.Instrument{Name: "zero", Kind: lmm.Bond, Term: 3, Coupon: new(0.0)})
	c.Equity = nil
	c.Loadings = []lmm.Loading{{Reset: 1, Factors: []float64{0.12, 0.09}}, {Reset: 2, Factors: []float64{0.12, -0.09}}}
	weight := func(k float64) float64 { return 1 - c.Curve.Discount(k+1)/c.Curve.Discount(k) }
	sum, difference := weight(1)+weight(2), weight(1)-weight(2)
	for method, volatility := range map[lmm.Method]float64{
		lmm.ByForwards: 0.15 * sum,
		lmm.ByBonds:    math.Hypot(0.12*sum, 0.09*difference),
		lmm.ByLevel:    0.12 * sum,
	} {
		c.RealWorld = method
		m := newModel(t, c)
		lone := generate(t, tree.Generator{Process: m, Dates: []float64{1}, Branching: []tree.Branching{{Economic: 1, Credit: 1}}})
		premium := math.Log(lone.Prices(1)[0] / lone.CashGrowth(1) / lone.Prices(0)[0])
		const secondOrder = 0.02 // the rates, and so the bond's volatility, drift down during the year
		near(t, string(method), premium, 0.2*volatility, secondOrder*premium)
	}
}

func TestEquityHasItsVolatilityPremiumAndCorrelation(t *testing.T) {
	c := negativeRates(t, lmm.Instrument{Name: "equity", Kind: lmm.Equity})
	scenarios := generate(t, tree.Generator{Process: newModel(t, c), Dates: []float64{0.5}, Branching: []tree.Branching{{Economic: 4000, Credit: 1}}})
	var excess, products []float64
	for node := 1; node < scenarios.Len(); node++ {
		excess = append(excess, math.Log(scenarios.Prices(node)[0]/scenarios.CashGrowth(node)/100))
	}
	returns := risk.Sample{Values: excess}
	mean := returns.Mean().Value
	for i, x := range excess {
		products = append(products, (x-mean)*math.Log(scenarios.FactorValues(i + 1)[0]+c.Displacement))
	}
	near(t, "mean", mean, (0.2*0.15-0.15*0.15/2)/2, 1e-4)
	near(t, "deviation", returns.StandardDeviation().Value, 0.15/math.Sqrt2, 1e-9)
	b := c.Loadings[0].Factors
	near(t, "covariance with the short rate", risk.Sample{Values: products}.Mean().Value, 0.15*(0.15*b[0]-0.30*b[1]+0.15*b[2])/2, 1e-5)
}

// A matched tree has the means of a large plain sample, from the root and from a later node, with few children.
func TestMatchedTreesHaveTheModelsMeans(t *testing.T) {
	m := newModel(t, thesis(t, everyKind()...))
	dates := []float64{2, 6}
	plain := generate(t, tree.Generator{Process: m, Dates: dates, Paths: 40_000, Antithetic: true, Seed: 5})
	for stage, branching := range [][]tree.Branching{{{Economic: 3, Credit: 1}}, {{Economic: 400, Credit: 1}, {Economic: 8, Credit: 1}}} {
		matched := generate(t, tree.Generator{Process: m, Dates: dates[:stage+1], Branching: branching, Seed: 6})
		for asset, p := range m.Prices() {
			want, got := discountedGain(plain, stage+1, asset), discountedGain(matched, stage+1, asset)
			// Matching is of prices, not of discounted ones, and the second stage rests on the sample of the first.
			const slack = 0.015
			near(t, fmt.Sprint(p.Name, " at stage ", stage+1), got.Value, want.Value, standardErrors*want.StandardError+slack*want.Value)
		}
	}
}

func TestMatchedRiskNeutralTreesGiveEveryAssetTheCashRate(t *testing.T) {
	m := newModel(t, thesis(t, everyKind()...))
	scenarios := generate(t, tree.Generator{
		Process: m.RiskNeutral(), Dates: []float64{1, 2, 3, 4}, Branching: slices.Repeat([]tree.Branching{{Economic: 3, Credit: 1}}, 4),
	})
	for asset, p := range m.Prices() {
		near(t, p.Name, discountedGain(scenarios, 4, asset).Value, p.Model, 1e-10*p.Model)
	}
}

func TestARolledOnePeriodBondIsTheBankAccount(t *testing.T) {
	m := newModel(t, negativeRates(t, lmm.Instrument{Name: "bills", Kind: lmm.RolledBond, Term: 0.5}))
	scenarios := generate(t, tree.Generator{Process: m, Dates: []float64{12}, Paths: 20})
	for node := 1; node < scenarios.Len(); node++ {
		near(t, "value", scenarios.Prices(node)[0], 100*scenarios.CashGrowth(node), 1e-10)
	}
}

func TestBadSettingsNameTheirKey(t *testing.T) {
	for key, spoil := range map[string]func(c *lmm.Config){
		"curve":                    func(c *lmm.Config) { c.Curve = nil },
		"tenor":                    func(c *lmm.Config) { c.Tenor = math.NaN() },
		"dates":                    func(c *lmm.Config) { c.Horizon = 2.5 },
		"displacement":             func(c *lmm.Config) { c.Curve = negativeRates(t).Curve },
		"real_world":               func(c *lmm.Config) { c.RealWorld = "guess" },
		"price_of_risk":            func(c *lmm.Config) { c.PriceOfRisk = 20 },
		"loadings":                 func(c *lmm.Config) { c.Loadings = nil },
		"loadings.1":               func(c *lmm.Config) { c.Loadings[1].Factors = []float64{0.1} },
		"loadings.2":               func(c *lmm.Config) { c.Loadings[2].Factors[0] = 12 },
		"equity.correlations":      func(c *lmm.Config) { c.Equity.Correlations = []float64{0.8, 0.8, 0} },
		"instruments.3.kind":       func(c *lmm.Config) { c.Equity = nil },
		"instruments.1.name":       func(c *lmm.Config) { c.Instruments[1].Name = "zero" },
		"instruments.1.frequency":  func(c *lmm.Config) { c.Instruments[1].Frequency = 2 },
		"instruments.2.term":       func(c *lmm.Config) { c.Instruments[2].Term = 0 },
		"instruments.3.strike":     func(c *lmm.Config) { c.Instruments[3].Strike = new(100.0) },
		"instruments.4.expiry":     func(c *lmm.Config) { c.Instruments[4].Expiry = 1e300 },
		"instruments.6.none_above": func(c *lmm.Config) { c.Instruments[6].NoneAbove = 0.01 },
		"instruments.7.strike":     func(c *lmm.Config) { c.Instruments[7].Strike = new(5.0) },
	} {
		c := thesis(t, everyKind()...)
		spoil(&c)
		if _, err := lmm.New(c); !fault.Is(err) || !strings.HasPrefix(err.Error(), key+": ") {
			t.Errorf("%s: got %v", key, err)
		}
	}
}

func TestDatesOffTheModelsAreRefused(t *testing.T) {
	m := newModel(t, thesis(t, everyKind()...))
	for _, dates := range [][]float64{{0.5, 1}, {1, 13}, {1, 1.0001}} {
		if _, err := (tree.Generator{Process: m, Dates: dates, Paths: 2}).Generate(t.Context()); !fault.Is(err) {
			t.Errorf("dates %v: got %v, want a fault", dates, err)
		}
	}
}

// BenchmarkPaths draws paths of 20 yearly rates on 3 factors for 19 years, on one thread.
func BenchmarkPaths(b *testing.B) {
	const paths = 20_000
	c := thesis(b, lmm.Instrument{Name: "zero", Kind: lmm.Bond, Term: 20, Coupon: new(0.0)})
	c.Horizon, c.Equity = 19, nil
	g := tree.Generator{Process: newModel(b, c).RiskNeutral(), Dates: []float64{19}, Paths: paths, Threads: 1}
	for b.Loop() {
		generate(b, g)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*paths), "ns/path")
}
