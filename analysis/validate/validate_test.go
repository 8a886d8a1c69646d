package validate_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/validate"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/testsupport/casetest"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func validateCase(t *testing.T, path string, options validate.Options, overrides ...string) *validate.Result {
	t.Helper()
	options.Seeds = max(options.Seeds, 1)
	result, err := validate.Case(t.Context(), casetest.Load(t, path, overrides...), options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func requireNear(t *testing.T, what string, got analysis.Figure, want, greatestError float64) {
	t.Helper()
	if math.Abs(got.Mean-want) > 3.5*got.StandardError || got.StandardError > greatestError {
		t.Errorf("%s is %v with a standard error of %v, want %v with at most %v", what, got.Mean, got.StandardError, want, greatestError)
	}
}

func TestValidationFindsTheLognormalMeanAndTail(t *testing.T) {
	t.Parallel()
	fresh := validateCase(t, casetest.Stock(t), validate.Options{Paths: 2000}).OutOfSample
	// The mean of the worst 1% of a lognormal is its mean times N(z - sigma) / 1%.
	const z, sigma = -2.3263478740408408, 0.25
	worst := 1.2 * math.Erfc(-(z-sigma)/math.Sqrt2) / 2 / 0.01
	requireNear(t, "the plain mean", fresh.PlainWealth, 120, 1.1)
	requireNear(t, "the controlled mean", fresh.Objective, 120, 0.1)
	requireNear(t, "the CVaR", fresh.Risks[0].CVaR, 1-worst, 0.004)
}

// Over many seeds, the errors of the estimates must be as large as their standard errors say.
func TestStandardErrorsAreHonest(t *testing.T) {
	t.Parallel()
	const seeds = 30
	path, squares := casetest.Stock(t), 0.0
	for seed := range seeds {
		fresh := validateCase(t, path, validate.Options{Paths: 100}, fmt.Sprint("scenarios.seed=", seed)).OutOfSample
		z := (fresh.Objective.Mean - 120) / fresh.Objective.StandardError
		squares += z * z / seeds
	}
	if squares < 0.4 || squares > 2 { // the 0.1% points of a chi-squared, over its degrees of freedom
		t.Errorf("the mean square of the errors is %v standard errors, want about 1", squares)
	}
}

func TestFreshPathsIncludeACrashWithItsProbability(t *testing.T) {
	t.Parallel()
	crash := "scenarios.market.crashes=[{probability: 10%, moves: [{factor: stock, to: 1y, return: -60%}]}]"
	fresh := validateCase(t, casetest.Stock(t), validate.Options{Paths: 1000}, crash).OutOfSample
	requireNear(t, "the mean", fresh.Objective, 0.9*120+0.1*40, 1)

	// A plan that may trade sells half way through the crash, as it does on the tree.
	v := validateCase(t, casetest.Stock(t), validate.Options{Paths: 300}, crash, "alm.rebalance=all")
	requireNear(t, "the mean with rebalancing", v.OutOfSample.Objective, v.Objective, 1)
}

// On paths the optimiser sells before each fall. A plan that knows only the past cannot beat the stock.
func TestResolvesDoNotSeeTheFuture(t *testing.T) {
	t.Parallel()
	v := validateCase(t, casetest.Stock(t), validate.Options{Paths: 200}, "scenarios.branching=[200, 1]", "scenarios.sampling=plain", "alm.rebalance=all")
	if v.Objective < 123 {
		t.Errorf("the tree promises %v, which is not the flattering figure that this test needs", v.Objective)
	}
	requireNear(t, "the mean", v.OutOfSample.Objective, 120, 0.3)
}

func TestInfeasibleResolvesAreCountedAndSurvived(t *testing.T) {
	t.Parallel()
	fresh := validateCase(t, casetest.Stock(t), validate.Options{Paths: 100}, "alm.rebalance=all", "alm.benchmark.cvar_limit=5%").OutOfSample
	if fresh.Infeasible == 0 || !(fresh.Objective.Mean > 102 && fresh.Objective.Mean < 120) {
		t.Errorf("%d re-solves were infeasible and the mean is %v, want some, and a mean between cash and the stock", fresh.Infeasible, fresh.Objective.Mean)
	}
}

// Each way of deciding knows no less than the one before it, and so does no worse.
func TestKnowingMoreNeverHurts(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"multistage-benchmark", "multistage-paid", "two-stage-tracking", "anticipative-free", "trader-view", "borrowing"} {
		v := validateCase(t, testenv.Root(t, "testdata", "reference", name+".yaml"), validate.Options{}).Values
		for _, chain := range [][]float64{{v.MeanValue, v.Stated}, {v.Anticipative, v.Stated, v.TwoStage, v.WaitAndSee}} {
			last := math.Inf(-1)
			for way, value := range chain {
				switch {
				case math.IsNaN(value) && way == 0:
				case !(value >= last-1e-4):
					t.Errorf("%s: way %d of %v is infeasible, or below the one before", name, way, chain)
				default:
					last = value
				}
			}
		}
	}
}

func TestMatchedTreesPromiseLessAndDecideMoreSteadily(t *testing.T) {
	t.Parallel()
	path := testenv.Root(t, "cases", "examples", "alm-multistage", "case.yaml")
	settings, small := validate.Options{Paths: 60, Seeds: 6}, "scenarios.branching=[2x5, 1, 2x5, 1, 1, 1]"
	matched, plain := validateCase(t, path, settings, small), validateCase(t, path, settings, small, "scenarios.sampling=plain")
	gap := func(v *validate.Result) float64 { return math.Abs(v.Objective - v.OutOfSample.Objective.Mean) }
	if gap(matched) > gap(plain)/2 || matched.Stability.DecisionDistance >= plain.Stability.DecisionDistance {
		t.Errorf("matched and plain have gaps of %v and %v, and distances of %v and %v", gap(matched), gap(plain), matched.Stability.DecisionDistance, plain.Stability.DecisionDistance)
	}
}

func TestBadOptionsAreInputErrors(t *testing.T) {
	c := casetest.Load(t, casetest.Stock(t))
	shared := func(tasks analysis.Tasks) validate.Options {
		return validate.Options{Options: analysis.Options{Tasks: tasks}}
	}
	for _, options := range []validate.Options{
		{Paths: 1}, {Paths: -5}, {Seeds: -1}, {ResolveNodes: -1},
		shared(analysis.Tasks{Merge: true}), shared(analysis.Tasks{Folder: t.TempDir(), Shard: 3, Shards: 2}), shared(analysis.Tasks{Folder: t.TempDir(), Shard: 1}),
	} {
		_, err := validate.Case(t.Context(), c, options)
		if _, ok := errors.AsType[*cases.InputError](err); !ok {
			t.Errorf("%+v gives %v, want an input error", options, err)
		}
	}
}
