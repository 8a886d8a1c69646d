package validate_test

import (
	"math"
	"testing"

	"github.com/recourse-alm/recourse/analysis/validate"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/testsupport/casetest"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/auto"
)

// A sponsor whose money counts for half its worth pays the most at each date, and all of it goes into the stock.
func TestContributionsAreFollowed(t *testing.T) {
	t.Parallel()
	v := validateCase(t, casetest.Stock(t), validate.Options{Paths: 100}, "alm.rebalance=all", "alm.contributions={dates: [0, 6m], max: 10, cost: 0.5}")
	requireNear(t, "the wealth", v.OutOfSample.ExpectedWealth, 110*1.2+10*math.Sqrt(1.2), 0.3)
	if got, want := v.Values.Anticipative, 110*1.2-0.5*10*1.02; math.Abs(got-want) > 0.01 {
		t.Errorf("buying and holding gives %v, want %v", got, want)
	}
}

// Foresight moves today's decision to an instant later, and must not let the sponsor pay at both.
func TestForesightDoublesNoContribution(t *testing.T) {
	t.Parallel()
	values := validateCase(t, casetest.Stock(t), validate.Options{Paths: 20}, "scenarios.branching=[1, 1]", "alm.contributions={max: 10, cost: 0.5}").Values
	if values.PerfectInformation != 0 {
		t.Errorf("knowing the only scenario gains %v", values.PerfectInformation)
	}
}

// By duality, the best plan under the charges is worth what the plan under the limit is, less the multiplier times its value at risk's slack.
func TestMultipliersKeepTheOptimum(t *testing.T) {
	t.Parallel()
	c := casetest.Load(t, casetest.Stock(t), "alm.rebalance=all", "alm.benchmark={return: 0%, confidence: 80%, cvar_limit: 5%}")
	scenarios, err := c.Tree(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	program, _ := c.Model.(cases.Portfolio).Program(scenarios)
	solve := func(p *portfolio.Program) (*portfolio.Model, *solvers.Solution) {
		model, err := p.Build(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		solver, _ := auto.Named("simplex")
		solution, err := solver.Solve(t.Context(), model.Problem, solvers.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return model, solution
	}
	model, limited := solve(program)
	plan := model.Plan(limited.X, nil, nil)
	multipliers, err := model.Multipliers(plan, limited.RowDual)
	if err != nil {
		t.Fatal(err)
	}
	_, charged := solve(program.Carrying(multipliers))
	const step = 1e-6
	program.Risks[0].Limit += step
	_, eased := solve(program)
	multiplier, valueAtRisk := (eased.Objective-limited.Objective)/step, plan.Losses(program.Risks[0], 2).VaR(0.8).Value
	if want := limited.Objective - multiplier*(0.05-valueAtRisk); multiplier < 1 || math.Abs(charged.Objective-want) > 1e-4 {
		t.Errorf("with the multiplier %v the optimum is %v, want %v", multiplier, charged.Objective, want)
	}
}

func TestCarriedMultipliersAreNeverInfeasible(t *testing.T) {
	t.Parallel()
	options := validate.Options{Paths: 100, CarryMultipliers: true}
	fresh := validateCase(t, casetest.Stock(t), options, "alm.rebalance=all", "alm.benchmark.cvar_limit=5%").OutOfSample
	if fresh.Resolves != 100 || fresh.Infeasible > 0 {
		t.Errorf("%d of %d re-solves were infeasible, want none of 100", fresh.Infeasible, fresh.Resolves)
	}
}
