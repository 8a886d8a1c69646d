package run_test

import (
	"math"
	"testing"

	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/cases"
)

// runReseeded runs an example on a few paths, with a generator that is not the one it was loaded with.
func runReseeded(t *testing.T, example string, seed uint64) *run.Result {
	t.Helper()
	c, err := cases.Load(t.Context(), exampleCase(t, example), "scenarios.paths=500")
	if err != nil {
		t.Fatal(err)
	}
	c.Generator = new(*c.Generator)
	c.Generator.Seed = seed
	result, err := run.Case(t.Context(), c, run.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestNormalScenariosFollowTheCasesGenerator(t *testing.T) {
	a, b := runReseeded(t, "allocation", 1).Allocation, runReseeded(t, "allocation", 2).Allocation
	if a.Scenarios.Forecast == nil || a.Verdicts[0].Objective == b.Verdicts[0].Objective {
		t.Errorf("both seeds give an expected return of %v", a.Verdicts[0].Objective)
	}
}

func TestTheGuaranteesMixEarnsItsObjectiveWithinItsLimit(t *testing.T) {
	result := runReseeded(t, "guarantee", 1)
	g := result.Guarantee
	if math.Abs(g.Mix.FinalValue.Value/result.Objective-1) > 1e-6 || g.Mix.CVaR.Value > g.Optimise.CVaRLimit+1e-6*g.Premium {
		t.Errorf("the mix is %+v, for an objective of %v", g.Mix, result.Objective)
	}
	if g.JudgedMix().CVaR != g.OutOfSample.Mix.CVaR || g.OutOfSample.Mix.CVaR == g.Mix.CVaR {
		t.Errorf("the mix is not judged on fresh paths: %+v", g.OutOfSample.Mix)
	}
}
