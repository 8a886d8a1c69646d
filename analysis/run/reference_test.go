package run_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/internal/testsupport/casetest"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/modeling/mps"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/auto"
)

type optimum struct {
	Status    solvers.Status
	Objective float64
}

func runCase(t *testing.T, path, solver string, overrides ...string) *run.Result {
	t.Helper()
	named, err := auto.Named(solver)
	if err != nil {
		testenv.Missing(t, "the solver "+solver+": "+err.Error())
	}
	result, err := run.Case(t.Context(), casetest.Load(t, path, overrides...), run.Options{Options: analysis.Options{Solver: named}})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// referenceCases returns the optima that an independent, path-wise model gave, by the path of each case.
func referenceCases(t *testing.T) map[string]optimum {
	t.Helper()
	byPath := map[string]optimum{}
	for _, folder := range []string{testenv.Root(t, "testdata", "reference"), testenv.Root(t, "testdata", "reference", "funding")} {
		text, err := os.ReadFile(filepath.Join(folder, "expected.json"))
		var byName map[string]optimum
		if err != nil || json.Unmarshal(text, &byName) != nil || len(byName) == 0 {
			t.Fatalf("no reference cases: %v", err)
		}
		for name, a := range byName {
			byPath[filepath.Join(folder, name)] = a
		}
	}
	return byPath
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-6*max(1, math.Abs(want)) }

func TestReferenceCasesOnEveryBackEnd(t *testing.T) {
	for _, solver := range []string{"simplex", "ipm", "highs", "auto"} {
		t.Run(solver, func(t *testing.T) {
			for path, want := range referenceCases(t) {
				if got := runCase(t, path, solver); got.Status != want.Status || !got.Empty && !near(got.Objective, want.Objective) {
					t.Errorf("%s: %s %v, want %s %v", filepath.Base(path), got.Status, got.Objective, want.Status, want.Objective)
				}
			}
		})
	}
}

func TestOtherSolversReachTheReferenceOptimaFromOurMPS(t *testing.T) {
	peers := map[string]struct {
		flags               []string
		optimum, infeasible *regexp.Regexp
	}{
		"clp":    {nil, regexp.MustCompile(`Optimal objective (\S+)`), regexp.MustCompile(`(?i)infeasible`)},
		"glpsol": {[]string{"-o", "/dev/stdout", "--freemps"}, regexp.MustCompile(`OPTIMAL\nObjective: .* = (\S+)`), regexp.MustCompile(`NO (PRIMAL )?FEASIBLE`)},
	}
	for name, peer := range peers {
		t.Run(name, func(t *testing.T) {
			program, file := testenv.Program(t, name), filepath.Join(t.TempDir(), "model.mps")
			for path, want := range referenceCases(t) {
				sign := exportCase(t, path, file)
				output, _ := exec.Command(program, append(peer.flags, file)...).CombinedOutput()
				got := math.NaN()
				if found := peer.optimum.FindSubmatch(output); found != nil {
					got, _ = strconv.ParseFloat(string(found[1]), 64)
				}
				if want.Status == "optimal" && !near(sign*got, want.Objective) || want.Status == "infeasible" && !peer.infeasible.Match(output) {
					t.Errorf("%s: want %s %v, got\n%.600s", filepath.Base(path), want.Status, want.Objective, output)
				}
			}
		})
	}
}

// exportCase writes a case's model, and returns the sign of its objective in the file.
func exportCase(t *testing.T, path, file string) (sign float64) {
	t.Helper()
	m, err := run.Build(t.Context(), casetest.Load(t, path), analysis.Options{})
	var text bytes.Buffer
	if err != nil || mps.Write(&text, m.Problem, mps.Options{}) != nil || os.WriteFile(file, text.Bytes(), 0o600) != nil {
		t.Fatalf("%s was not exported: %v", path, err)
	}
	if m.Problem.Maximize {
		return -1
	}
	return 1
}

func TestSuggestedChangeMakesTheCaseFeasible(t *testing.T) {
	for name, overrides := range map[string][]string{
		"infeasible.yaml":                   nil,
		"funding/infeasible.yaml":           nil,
		"funding/exposure.yaml":             {"alm.exposure_limits=[{of: {shares: 0.39, long: 0.2}, min: 0.3}]"},
		"funding/turnover.yaml":             {"alm.turnover_limit=1%"},
		"funding/costly-contributions.yaml": {"alm.contributions.max=1"},
		"anticipative-benchmark.yaml":       {"alm.benchmark.return=9%", "alm.benchmark.cvar_limit=0.5%"},
		"multistage-paid.yaml":              {"alm.liabilities.schedule={6m: 150}"},
		"anticipative-tracking.yaml":        {"tracking.cvar_limit=0.4%", "tracking.max_holdings=1"},
		"two-stage-reserve.yaml":            {"alm.weight_limits=[{asset: equity, min: 99%}]"},
	} {
		for _, solver := range []string{"simplex", "auto"} {
			path := testenv.Root(t, "testdata", "reference", name)
			first := runCase(t, path, solver, overrides...)
			if first.Status != "infeasible" || len(first.Conflict.Remedies) == 0 {
				t.Errorf("%s: %s %+v, want remedies", name, first.Status, first.Conflict)
			}
			for _, remedy := range first.Conflict.Remedies {
				mended := append([]string{}, overrides...)
				for _, change := range remedy {
					mended = append(mended, first.Case.Model.Block()+"."+change.Limit.Key+"="+strconv.FormatFloat(change.To, 'f', -1, 64))
				}
				if got := runCase(t, path, solver, mended...); got.Status != "optimal" {
					t.Errorf("%s is %s after %v", name, got.Status, mended)
				}
			}
		}
	}
}
