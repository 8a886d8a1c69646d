package diagnose_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/testsupport/casetest"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func warningsOf(t *testing.T, path string, overrides ...string) []string {
	t.Helper()
	result, err := run.Case(t.Context(), casetest.Load(t, path, overrides...), run.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result.Warnings
}

func requireWarnings(t *testing.T, got []string, want ...string) {
	t.Helper()
	got = slices.DeleteFunc(got, func(w string) bool { return strings.Contains(w, "measured but not limited") })
	if !slices.EqualFunc(got, want, strings.Contains) {
		t.Errorf("the warnings are %q, want ones with %q", got, want)
	}
}

func TestArbitrageIsToldOnlyWhereThePlanUsesIt(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		// up and down are the prices of a and b, both now 100, in two equally likely outcomes. Cash earns nothing.
		up, down, settings string
		want               []string
	}{
		"state prices exist":                {"120,95", "90,102.5", "", nil},
		"one asset beats cash":              {"104,95", "102,100", "", []string{"about 3.00 of the expected wealth"}},
		"costs eat it":                      {"106,95", "101,100", "transaction_cost: 2%", nil},
		"it would take a short sale":        {"120,110", "90,80", "", nil},
		"it is there but not taken":         {"140,101", "90,101", "", nil},
		"two assets hedge each other":       {"120,90", "90,120", "weight_limits: [{asset: each, max: 50%}]", []string{"about 5.00 of the expected wealth"}},
		"part of a risky portfolio is safe": {"130,110", "80,100", "weight_limits: [{asset: each, max: 50%}]", []string{"about 2.50 of the expected wealth"}},
	} {
		t.Run(name, func(t *testing.T) {
			path := casetest.Write(t, map[string]string{
				"case.yaml": "version: 1\nscenarios: {file: tree.csv}\nalm:\n  cash: 100\n  " + c.settings + "\n",
				"tree.csv":  "node,parent,time,probability,cash_growth,price:a,price:b\n0,,0,1,1,100,100\n1,0,1,0.5,1," + c.up + "\n2,0,1,0.5,1," + c.down + "\n",
			})
			requireWarnings(t, warningsOf(t, path), c.want...)
		})
	}
}

func TestWarningsFollowTheBranching(t *testing.T) {
	t.Parallel()
	path := casetest.Stock(t)
	for branching, want := range map[string][]string{
		"[40, 40]":  nil,
		"[10, 10]":  {"rests on only 1 scenario in its tail, too few to trust. Branch so that about 1,000"},
		"[2000, 1]": {"a single branch into 12m"},
	} {
		requireWarnings(t, warningsOf(t, path, "scenarios.branching="+branching, "alm.rebalance=all", "alm.benchmark.cvar_limit=20%"), want...)
	}
	requireWarnings(t, warningsOf(t, path, "scenarios.branching=[200, 1]", "scenarios.sampling=plain", "alm.rebalance=all"), "rests on arbitrage")
	requireWarnings(t, warningsOf(t, path, "scenarios.branching=null", "scenarios.paths=50", "alm.rebalance=all"), "as if it knew the future")
}

// BenchmarkTrust checks a portfolio of all 16 bonds on trees that are deep or wide.
func BenchmarkTrust(b *testing.B) {
	for name, branching := range map[string]string{
		"paper": "[2x5,1,2x5,1,2x5,1]", "111111 trading nodes": "[2x5,2x5,2x5,2x5,2x5,2]", "wide root": "[200x200,1,1,1,1,1]", "wide nodes": "[10x20,10x20,1,1,1,1]",
	} {
		b.Run(name, func(b *testing.B) {
			c := casetest.Load(b, testenv.Root(b, "cases", "examples", "alm-multistage", "case.yaml"), "scenarios.branching="+branching)
			t, err := c.Tree(b.Context())
			if err != nil {
				b.Fatal(err)
			}
			program, err := c.Model.(cases.Portfolio).Program(t)
			if err != nil {
				b.Fatal(err)
			}
			even := slices.Repeat([]float64{0.05}, len(t.Assets()))
			plan := program.Follow(func(int, portfolio.Arrival) []float64 { return even })
			for b.Loop() {
				if _, err := diagnose.Plan(b.Context(), c, &analysis.Plan{Plan: plan, Program: program}, analysis.Options{Threads: 1}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
