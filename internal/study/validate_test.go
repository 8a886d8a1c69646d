package study_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/recourse-alm/recourse/internal/study"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

type freshFigure struct {
	InSample      float64 `json:"in_sample"`
	Mean          float64
	StandardError float64 `json:"standard_error"`
}

// validated is the part of a validation's JSON that these tests read.
type validated struct {
	Objective   float64
	OutOfSample struct {
		freshFigure
		Plain      freshFigure `json:"expected_wealth_uncontrolled"`
		Infeasible int         `json:"infeasible_resolves"`
		Risks      []struct{ CVaR freshFigure }
	} `json:"out_of_sample"`
	Stability struct {
		Spread float64 `json:"decision_spread"`
	}
	Values struct{ Objectives map[string]*float64 }
}

func validateCase(t *testing.T, path string, settings study.Validation, overrides ...string) validated {
	t.Helper()
	settings.Seeds, settings.ResolveNodes = max(settings.Seeds, 1), 200
	result, err := openCase(t, path, "auto", overrides...).Validate(t.Context(), settings, study.Spread{})
	if err != nil {
		t.Fatal(err)
	}
	var v validated
	if err := json.Unmarshal(result.JSON, &v); err != nil {
		t.Fatal(err)
	}
	return v
}

func writeCaseFiles(t *testing.T, files map[string]string) (casePath string) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "case.yaml")
}

// stockCase has one lognormal stock, which is expected to return 20% a year, far above cash.
func stockCase(t *testing.T) string {
	return writeCaseFiles(t, map[string]string{"case.yaml": `version: 1
scenarios:
  dates: [6m, 1y]
  branching: [10, 10]
  market:
    yields: [{name: short, maturity: 1y, start: 2%, mean_reversion: 0.5, long_run: 2%, volatility: 1bp}]
    indices: [{name: stock, expected_return: 20%, volatility: 25%}]
    correlation: 0
alm:
  cash: 100
  benchmark: {return: 0%, confidence: 99%}
`})
}

func requireNear(t *testing.T, what string, got freshFigure, want, greatestError float64) {
	t.Helper()
	if math.Abs(got.Mean-want) > 3.5*got.StandardError || got.StandardError > greatestError {
		t.Errorf("%s is %v with a standard error of %v, want %v with at most %v", what, got.Mean, got.StandardError, want, greatestError)
	}
}

func TestValidationFindsTheLognormalMeanAndTail(t *testing.T) {
	t.Parallel()
	fresh := validateCase(t, stockCase(t), study.Validation{Paths: 2000}).OutOfSample
	// The mean of the worst 1% of a lognormal is its mean times N(z - sigma) / 1%.
	const z, sigma = -2.3263478740408408, 0.25
	worst := 1.2 * math.Erfc(-(z-sigma)/math.Sqrt2) / 2 / 0.01
	requireNear(t, "the plain mean", fresh.Plain, 120, 1.1)
	requireNear(t, "the controlled mean", fresh.freshFigure, 120, 0.1)
	requireNear(t, "the CVaR", fresh.Risks[0].CVaR, 1-worst, 0.004)
}

// Over many seeds, the errors of the estimates must be as large as their standard errors say.
func TestStandardErrorsAreHonest(t *testing.T) {
	t.Parallel()
	const seeds = 30
	path, squares := stockCase(t), 0.0
	for seed := range seeds {
		fresh := validateCase(t, path, study.Validation{Paths: 100}, fmt.Sprint("scenarios.seed=", seed)).OutOfSample
		z := (fresh.Mean - 120) / fresh.StandardError
		squares += z * z / seeds
	}
	if squares < 0.4 || squares > 2 { // the 0.1% points of a chi-squared, over its degrees of freedom
		t.Errorf("the mean square of the errors is %v standard errors, want about 1", squares)
	}
}

func TestFreshPathsIncludeACrashWithItsProbability(t *testing.T) {
	t.Parallel()
	crash := "scenarios.market.crashes=[{probability: 10%, moves: [{factor: stock, to: 1y, return: -60%}]}]"
	fresh := validateCase(t, stockCase(t), study.Validation{Paths: 1000}, crash).OutOfSample
	requireNear(t, "the mean", fresh.freshFigure, 0.9*120+0.1*40, 1)

	// A plan that may trade sells half way through the crash, as it does on the tree.
	v := validateCase(t, stockCase(t), study.Validation{Paths: 300}, crash, "alm.rebalance=all")
	requireNear(t, "the mean with rebalancing", v.OutOfSample.freshFigure, v.Objective, 1)
}

// On paths the optimiser sells before each fall. A plan that knows only the past cannot beat the stock.
func TestResolvesDoNotSeeTheFuture(t *testing.T) {
	t.Parallel()
	v := validateCase(t, stockCase(t), study.Validation{Paths: 200}, "scenarios.branching=[200, 1]", "scenarios.sampling=plain", "alm.rebalance=all")
	if v.Objective < 123 {
		t.Errorf("the tree promises %v, which is not the flattering figure that this test needs", v.Objective)
	}
	requireNear(t, "the mean", v.OutOfSample.freshFigure, 120, 0.3)
}

func TestInfeasibleResolvesAreCountedAndSurvived(t *testing.T) {
	t.Parallel()
	fresh := validateCase(t, stockCase(t), study.Validation{Paths: 100}, "alm.rebalance=all", "alm.benchmark.cvar_limit=5%").OutOfSample
	if fresh.Infeasible == 0 || !(fresh.Mean > 102 && fresh.Mean < 120) {
		t.Errorf("%d re-solves were infeasible and the mean is %v, want some, and a mean between cash and the stock", fresh.Infeasible, fresh.Mean)
	}
}

// Each way of deciding knows no less than the one before it, and so does no worse.
func TestKnowingMoreNeverHurts(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"multistage-benchmark", "multistage-paid", "two-stage-tracking", "anticipative-free", "trader-view", "borrowing"} {
		v := validateCase(t, testenv.Root(t, "testdata", "reference", name+".yaml"), study.Validation{})
		for _, chain := range [][]string{{"mean_value", "stated"}, {"anticipative", "stated", "two_stage_approximation", "wait_and_see"}} {
			last := math.Inf(-1)
			for _, way := range chain {
				value := v.Values.Objectives[way]
				switch {
				case value == nil && math.IsInf(last, -1) && way != "stated":
				case value == nil || *value < last-1e-4:
					t.Errorf("%s: %s is infeasible, or below %v", name, way, last)
				default:
					last = *value
				}
			}
		}
	}
}

func TestMatchedTreesPromiseLessAndDecideMoreSteadily(t *testing.T) {
	t.Parallel()
	path := testenv.Root(t, "cases", "examples", "alm-multistage", "case.yaml")
	settings, small := study.Validation{Paths: 60, Seeds: 6}, "scenarios.branching=[2x5, 1, 2x5, 1, 1, 1]"
	matched, plain := validateCase(t, path, settings, small), validateCase(t, path, settings, small, "scenarios.sampling=plain")
	gap := func(v validated) float64 { return math.Abs(v.Objective - v.OutOfSample.Mean) }
	if gap(matched) > gap(plain)/2 || matched.Stability.Spread >= plain.Stability.Spread {
		t.Errorf("matched and plain have gaps of %v and %v, and spreads of %v and %v", gap(matched), gap(plain), matched.Stability.Spread, plain.Stability.Spread)
	}
}
