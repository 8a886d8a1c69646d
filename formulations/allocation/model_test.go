package allocation_test

import (
	"math"
	"testing"

	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/formulations/internal/solvetest"
	"github.com/recourse-alm/recourse/internal/testsupport/zagst"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/tree"
)

func solve(p *modeling.Problem) ([]float64, error) {
	x, _, err := solvetest.Optimum(p)
	return x, err
}

// optimise returns the best portfolio, which must pass and earn what the model promises.
func optimise(t *testing.T, scenarios allocation.Scenarios, s allocation.Settings) (*allocation.Model, allocation.Verdict) {
	t.Helper()
	model := must(must(allocation.New(scenarios, s)).Build(t.Context(), solve))
	x := must(solve(model.Problem))
	if x == nil {
		t.Fatal("the model is infeasible")
	}
	best, promised := must(model.Choice(t.Context(), x)), model.Problem.Offset
	for j, cost := range model.Problem.Cost {
		promised += cost * x[j]
	}
	near(t, "the objective", promised, best.Objective, 1e-6)
	if !best.Passes {
		t.Errorf("%v breaks a limit: %+v", best.Weights, best.Tests)
	}
	return model, best
}

// bestOnGrid tries every mix in steps of 2.5%.
func bestOnGrid(t *testing.T, scenarios allocation.Scenarios, s allocation.Settings) float64 {
	program, best := must(allocation.New(scenarios, s)), math.Inf(-1)
	for bonds := 0.0; bonds <= 100; bonds += 2.5 {
		for euro := 0.0; bonds+euro <= 100; euro += 2.5 {
			if v := must(program.Judge(t.Context(), mix(bonds, euro, 100-bonds-euro))); v.Passes {
				best = max(best, v.Objective)
			}
		}
	}
	return best
}

func limited(r allocation.Return, f allocation.Figure, set allocation.Set, bound float64, method allocation.Method) allocation.Settings {
	f.Return = r
	return allocation.Settings{
		Return: r, Budget: 1, Optimise: &allocation.Optimise{Method: method},
		Limits: []allocation.Limit{{Figure: f, Scenarios: set, Dates: []float64{2}, Bound: bound}},
	}
}

// bindingLimits each keep the optimum from being all in the Euro Stoxx.
var bindingLimits = []allocation.Limit{
	{Figure: allocation.Figure{Measure: allocation.ExpectedReturn}, Scenarios: allocation.Forecast, Bound: 0.025},
	{Figure: allocation.Figure{Measure: allocation.CVaR, Confidence: 0.93}, Scenarios: allocation.Normal, Bound: 0},
	{Figure: allocation.Figure{Measure: allocation.MeanShortfall, Below: 0.01}, Scenarios: allocation.Forecast, Bound: 0.015},
	{Figure: allocation.Figure{Measure: allocation.Semivariance}, Scenarios: allocation.Forecast, Bound: 0.0008},
	{Figure: allocation.Figure{Measure: allocation.StandardDeviation}, Scenarios: allocation.Normal, Bound: 0.07},
	{Figure: allocation.Figure{Measure: allocation.ShortfallProbability}, Scenarios: allocation.Forecast, Bound: 0.3},
	{Figure: allocation.Figure{Measure: allocation.VaR, Confidence: 0.9}, Scenarios: allocation.Forecast, Bound: 0.05},
}

func TestCutsAndTheLinearProgramAgree(t *testing.T) {
	for seed := range uint64(5) {
		scenarios := sample(t, zagst.Market(), tree.Generator{Dates: []float64{1, 2, 3}, Paths: 150, Seed: seed})
		for _, l := range bindingLimits[:3] {
			_, exact := optimise(t, scenarios, limited(allocation.Simple, l.Figure, l.Scenarios, l.Bound, allocation.Exact))
			model, cuts := optimise(t, scenarios, limited(allocation.Simple, l.Figure, l.Scenarios, l.Bound, allocation.Cuts))
			near(t, "the optimum under "+string(l.Measure), cuts.Objective, exact.Objective, 1e-5)
			if !model.Proven {
				t.Errorf("%s is convex, yet its optimum is not proven", l.Measure)
			}
		}
	}
}

func TestCutsMatchAGridSearch(t *testing.T) {
	scenarios := sample(t, zagst.Market(), tree.Generator{Dates: []float64{2, 3}, Paths: 300, Seed: 1})
	for _, l := range bindingLimits {
		s := limited(allocation.Log, l.Figure, l.Scenarios, l.Bound, "")
		model, best := optimise(t, scenarios, s)
		allowed := 0.002 // the steps of a sample quantile
		if model.Proven {
			allowed = 1e-6
		}
		if grid := bestOnGrid(t, scenarios, s); best.Objective < grid-allowed || best.Tests[0].Room > 0.02 {
			t.Errorf("under %s the optimum is %g with room %g, and the grid's %g", l.Measure, best.Objective, best.Tests[0].Room, grid)
		}
	}
}

func TestMixedIntegerProgramIsNoWorseThanAGridSearch(t *testing.T) {
	scenarios := sample(t, zagst.Market(), tree.Generator{Dates: []float64{2, 3}, Paths: 40, Seed: 1})
	for _, l := range bindingLimits[5:] {
		s := limited(allocation.Simple, l.Figure, l.Scenarios, l.Bound, "")
		s.Limits[0].Return = allocation.Log
		model, best := optimise(t, scenarios, s)
		if grid := bestOnGrid(t, scenarios, s); !model.Problem.IsMIP() || best.Objective < grid-1e-6 {
			t.Errorf("under %s the optimum is %g, and the grid's %g", l.Measure, best.Objective, grid)
		}
	}
}

func TestWeightLimitsAndCash(t *testing.T) {
	s := allocation.Settings{Return: allocation.Total, Budget: 1, Optimise: &allocation.Optimise{
		Assets:       []string{"share", "bond", "cash"},
		WeightLimits: []allocation.WeightLimit{{Max: 0.6}, {Asset: "share", Min: 0.1, Max: 1}},
	}}
	// The expected growth is 1.1 for cash, 1.0175 for the bond and 0.75 for the share.
	_, best := optimise(t, byHand(), s)
	near(t, "the optimum", best.Objective, 0.6*1.1+0.3*1.0175+0.1*0.75-1, 1e-9)
}

func TestCutsSurviveAnAssetThatCanBeLost(t *testing.T) {
	s := allocation.Settings{Return: allocation.Log, Budget: 1, Optimise: &allocation.Optimise{}}
	if _, best := optimise(t, byHand(), s); best.Weights["bond"] < 0.999 {
		t.Errorf("chose %v", best.Weights)
	}
}

func TestImpossibleLimitIsInfeasible(t *testing.T) {
	scenarios := sample(t, zagst.Market(), tree.Generator{Dates: []float64{2}, Paths: 50})
	for _, method := range []allocation.Method{allocation.Exact, allocation.Cuts} {
		s := limited(allocation.Simple, bindingLimits[0].Figure, allocation.Forecast, 0.2, method)
		model := must(must(allocation.New(scenarios, s)).Build(t.Context(), solve))
		if x := must(solve(model.Problem)); x != nil || !model.Proven {
			t.Errorf("%s found %v", method, x)
		}
	}
}
