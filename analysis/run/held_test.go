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
