package study_test

import (
	"slices"
	"strings"
	"testing"
)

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
			path := writeCaseFiles(t, map[string]string{
				"case.yaml": "version: 1\nscenarios: {file: tree.csv}\nalm:\n  cash: 100\n  " + c.settings + "\n",
				"tree.csv":  "node,parent,time,probability,cash_growth,price:a,price:b\n0,,0,1,1,100,100\n1,0,1,0.5,1," + c.up + "\n2,0,1,0.5,1," + c.down + "\n",
			})
			requireWarnings(t, runCase(t, path, "auto").Warnings, c.want...)
		})
	}
}

func TestWarningsFollowTheBranching(t *testing.T) {
	t.Parallel()
	path := stockCase(t)
	for branching, want := range map[string][]string{
		"[40, 40]":  nil,
		"[10, 10]":  {"rests on only 1 scenario in its tail, too few to trust. Branch so that about 1,000"},
		"[2000, 1]": {"a single branch into 12m"},
	} {
		requireWarnings(t, runCase(t, path, "auto", "scenarios.branching="+branching, "alm.rebalance=all", "alm.benchmark.cvar_limit=20%").Warnings, want...)
	}
	requireWarnings(t, runCase(t, path, "auto", "scenarios.branching=[200, 1]", "scenarios.sampling=plain", "alm.rebalance=all").Warnings, "rests on arbitrage")
	requireWarnings(t, runCase(t, path, "auto", "scenarios.branching=null", "scenarios.paths=50", "alm.rebalance=all").Warnings, "as if it knew the future")
}
