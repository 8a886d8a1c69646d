package diagnose_test

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/plausible"
	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/testsupport/casetest"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree"
)

func TestPlausibleRanges(t *testing.T) {
	// In one year, a share at 100 and a factor either stay as they are or, with some chance, move.
	for name, c := range map[string]struct {
		factor                     string
		today, moved, price, grown float64
		chance                     float64
		want                       []string
	}{
		"ordinary":             {"short_rate", 0.03, -0.01, 60, 1, 0.5, nil},
		"negative rates":       {"short_rate", 0.03, -0.03, 100, 1, 0.4, []string{"short_rate is outside -2% to 25% with a chance of 40%"}},
		"rarely so":            {"short_rate", 0.03, -0.03, 100, 1, 0.05, nil},
		"rare but huge":        {"EUR yield 10y", 0.03, 1000, 100, 1, 0.001, []string{"the mean of EUR yield 10y is 103%"}},
		"high already":         {"short_rate", 0.4, 0.5, 100, 1, 0.5, nil},
		"negative spreads":     {"spread_A", 0.01, -0.01, 100, 1, 0.4, []string{"credit spreads"}},
		"deflation":            {"inflation", 0.02, -0.05, 100, 1, 0.3, []string{"inflation is outside -4% to 20%"}},
		"prices that rise":     {"cpi", 1, 1.1, 100, 1, 0.5, nil},
		"prices that soar":     {"cpi", 1, 1.3, 100, 1, 0.2, []string{"the yearly growth of cpi is outside"}},
		"an unknown factor":    {"defaults", 0, 7, 100, 1, 0.5, nil},
		"a rate named by hand": {"long", 0.03, 0.3, 100, 1, 0.2, []string{"long is outside"}},
		"cash":                 {"defaults", 0, 0, 100, math.Exp(-0.1), 0.1, []string{"the rate on cash"}},
		"a collapse":           {"defaults", 0, 0, 10, 1, 0.2, []string{"the yearly return of share"}},
		"a windfall":           {"defaults", 0, 0, 10100, 1, 0.01, []string{"the expected yearly return of share is 100%"}},
	} {
		t.Run(name, func(t *testing.T) {
			made, err := tree.New(tree.Data{
				Assets: []tree.Asset{{Name: "share"}}, Factors: []string{c.factor}, Times: []float64{0, 1},
				Parent: []int32{-1, 0, 0}, Probability: []float64{1, 1 - c.chance, c.chance}, CashGrowth: []float64{1, 1, c.grown},
				Price: []float64{100, 100, c.price}, Flow: make([]float64, 3), Factor: []float64{c.today, c.today, c.moved},
			})
			if err != nil {
				t.Fatal(err)
			}
			requireWarnings(t, plausible.Check(made, []string{"long"}).Warnings, c.want...)
		})
	}
}

func TestLongHorizonsAreDoubted(t *testing.T) {
	for file, want := range map[string]string{"credithqm.yaml": "at 30y, spread_HQM is outside", "lmm94.yaml": "interest rates leave the plausible range from 30y"} {
		c := casetest.Load(t, testenv.Root(t, "testdata", "faults", "long-horizon", file), "scenarios.paths=500")
		checked, err := run.Build(t.Context(), c, analysis.Options{})
		if err != nil || !strings.Contains(fmt.Sprint(checked.Warnings), want) {
			t.Errorf("%s: %v, %v, want %q", file, checked, err, want)
		}
	}
}

func TestAbsurdTreeIsBlamed(t *testing.T) {
	c := casetest.Load(t, testenv.Root(t, "testdata", "faults", "long-horizon", "lmm94.yaml"),
		"scenarios.dates=[20,40,60,80]", "scenarios.paths=null", "scenarios.branching=[6,6,6,6]", "alm={cash: 100, rebalance: all}")
	_, err := run.Case(t.Context(), c, run.Options{})
	if input := new(*cases.InputError); !errors.As(err, input) || !strings.Contains(err.Error(), "scenarios: their numbers are too large") {
		t.Errorf("got %v, want a fault in the scenarios", err)
	}
}

func TestTreeFilesGetTheWarningsOfGeneratedTrees(t *testing.T) {
	for name, c := range map[string]struct {
		shape []string
		want  []string
	}{
		"lone children": {[]string{"scenarios.branching=[1000, 1]"}, []string{"a single branch into 12m"}},
		"paths":         {[]string{"scenarios.branching=null", "scenarios.paths=1000"}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			made, err := casetest.Load(t, casetest.Stock(t), c.shape...).Tree(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			path := casetest.Write(t, map[string]string{
				"case.yaml": "version: 1\nscenarios: {file: tree.csv}\nalm: {cash: 100, benchmark: {return: 0%, confidence: 95%, cvar_limit: 10%}}\n",
			})
			if err := made.WriteFile(t.Context(), filepath.Join(filepath.Dir(path), "tree.csv")); err != nil {
				t.Fatal(err)
			}
			requireWarnings(t, warningsOf(t, path), c.want...)
		})
	}
}
