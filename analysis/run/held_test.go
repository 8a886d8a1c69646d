package run_test

import (
	"math"
	"testing"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/internal/testsupport/casetest"
)

func TestAHeldPlanIsTriedOnFreshPaths(t *testing.T) {
	t.Parallel()
	tried := func(options run.Options, overrides ...string) *analysis.OutOfSample {
		result, err := run.Case(t.Context(), casetest.Load(t, casetest.Stock(t), overrides...), options)
		if err != nil {
			t.Fatal(err)
		}
		return result.OutOfSample
	}
	// All is held in the stock. The mean of the worst 1% of a lognormal is its mean times N(z - sigma) / 1%.
	const z, sigma = -2.3263478740408408, 0.25
	cvar, want := tried(run.Options{}).Risks[0].CVaR, 1-1.2*math.Erfc(-(z-sigma)/math.Sqrt2)/2/0.01
	if math.Abs(cvar.Mean-want) > 3.5*cvar.StandardError || cvar.StandardError > 0.01 {
		t.Errorf("the CVaR is %+v, want %v", cvar, want)
	}
	if got := tried(run.Options{}, "scenarios.branching=[2, 2]", "alm.benchmark.cvar_limit=20%").Risks[0]; got.Finding != analysis.Broken {
		t.Errorf("a limit that rests on four scenarios is %+v, want it broken", got)
	}
	if tried(run.Options{SkipFresh: true}) != nil || tried(run.Options{}, "alm.rebalance=all") != nil {
		t.Error("a plan was tried that rebalances, or whose trial was to be skipped")
	}
}

// All is held in the stock, and sold at the horizon at a cost of 1%, so the cash lacking for 50 follows from the benchmark's CVaR.
func TestAHeldPlanMaySellAtTheHorizon(t *testing.T) {
	t.Parallel()
	c := casetest.Load(t, casetest.Stock(t), "alm.rebalance=[1y]", "alm.transaction_cost=1%",
		"alm.liabilities={treatment: reserve, schedule: {1y: 50}, confidence: 99%, cvar_limit: 0}")
	result, err := run.Case(t.Context(), c, run.Options{})
	if err != nil || result.OutOfSample == nil {
		t.Fatalf("got %+v and %v, want a trial on fresh paths", result, err)
	}
	lacking, shortfall := result.OutOfSample.Risks[0].CVaR.Mean, result.OutOfSample.Risks[1].CVaR.Mean
	if want := 50 - 0.99*100*(1-shortfall); math.Abs(lacking-want) > 1e-6 {
		t.Errorf("the CVaR of the cash lacking is %v, want %v", lacking, want)
	}
}
