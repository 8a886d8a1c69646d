package lmm_test

import (
	"math"
	"testing"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/lmm"
)

// thesis returns the market of Sun's chapter 6, with its loadings at fewer times to reset.
func thesis(t testing.TB, instruments ...lmm.Instrument) lmm.Config {
	t.Helper()
	swaps := []float64{4.59, 4.68, 4.72, 4.75, 4.77, 4.79, 4.81, 4.83, 4.85, 4.87, 4.90, 4.91, 4.93, 4.95, 4.96, 4.97, 4.97, 4.98, 4.99, 4.99}
	var maturities []float64
	for i := range swaps {
		maturities, swaps[i] = append(maturities, float64(i+1)), swaps[i]/100
	}
	today, err := curve.FromPar(maturities, swaps, 1)
	if err != nil {
		t.Fatal(err)
	}
	return lmm.Config{
		Curve: today, Horizon: 12, PriceOfRisk: 0.2, Instruments: instruments,
		Loadings: []lmm.Loading{
			{Reset: 1, Factors: []float64{0.10030, -0.08826, 0.01022}},
			{Reset: 3, Factors: []float64{0.12514, -0.03798, 0.00028}},
			{Reset: 6, Factors: []float64{0.12147, 0.01988, -0.02668}},
			{Reset: 11, Factors: []float64{0.09530, 0.05069, -0.04741}},
			{Reset: 19, Factors: []float64{0.07221, 0.05607, 0.05164}},
		},
		Equity: &lmm.EquityIndex{Start: 100, Volatility: 0.15, PriceOfRisk: 0.2, Correlations: []float64{0.15, -0.30, 0.15}},
	}
}

// negativeRates returns a half-yearly market whose short rates are below 0.
func negativeRates(t testing.TB, instruments ...lmm.Instrument) lmm.Config {
	t.Helper()
	c := thesis(t, instruments...)
	var err error
	if c.Curve, err = curve.FromZeros([]float64{1, 5, 30}, []float64{-0.007, -0.004, 0.006}, curve.Continuous); err != nil {
		t.Fatal(err)
	}
	c.Tenor, c.Displacement = 0.5, 0.04
	return c
}

func everyKind() []lmm.Instrument {
	return []lmm.Instrument{
		{Name: "zero", Kind: lmm.Bond, Term: 20, Coupon: new(0.0)},
		{Name: "bond", Kind: lmm.Bond, Term: 7, Coupon: new(0.05)},
		{Name: "fund", Kind: lmm.RolledBond, Term: 5},
		{Name: "equity", Kind: lmm.Equity},
		{Name: "call", Kind: lmm.Call, Expiry: 4},
		{Name: "put", Kind: lmm.Put, Expiry: 12},
		{Name: "hybrid", Kind: lmm.HybridPut, Expiry: 12, FullBelow: 0.04, NoneAbove: 0.08},
		{Name: "payer", Kind: lmm.PayerSwaption, Expiry: 10, Term: 5},
		{Name: "receiver", Kind: lmm.ReceiverSwaption, Expiry: 6, Term: 6},
	}
}

func newModel(t testing.TB, c lmm.Config) *lmm.Process {
	t.Helper()
	m, err := lmm.New(c)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func simulate(t testing.TB, c lmm.Config, paths int) *lmm.Process {
	t.Helper()
	m, err := newModel(t, c).Simulate(t.Context(), lmm.Simulation{Paths: paths, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func generate(t testing.TB, g tree.Generator) *tree.Tree {
	t.Helper()
	scenarios, err := g.Generate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return scenarios
}

// discountedGain returns the mean at a stage of an asset's price and all its flows, discounted along each path.
func discountedGain(scenarios *tree.Tree, stage, asset int) risk.Estimate {
	first, end := scenarios.Stage(stage)
	gains := make([]float64, end-first)
	for i := range gains {
		gains[i] = scenarios.Prices(first + i)[asset]
		for node := first + i; node > 0; node = scenarios.Parent(node) {
			gains[i] = (gains[i] + scenarios.Flows(node)[asset]) / scenarios.CashGrowth(node)
		}
	}
	return risk.Sample{Values: gains, Weights: scenarios.Probabilities(stage), Paired: true}.Mean()
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.8g, want %.8g within %.3g", what, got, want, tolerance)
	}
}
