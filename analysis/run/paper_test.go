package run_test

import (
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func exampleCase(t *testing.T, name string) string {
	t.Helper()
	return testenv.Root(t, "cases", "examples", name, "case.yaml")
}

// The twelve runs of Jobst, Mitra and Zenios, Table 2: a limit never helps, and trading never hurts.
func TestThePapersTwelveRunsKeepTheirOrder(t *testing.T) {
	const none, liability, wealth, both = 0, 1, 2, 3
	without := [][]string{none: {"alm.liabilities=null", "alm.benchmark=null"}, liability: {"alm.benchmark=null"}, wealth: {"alm.liabilities=null"}, both: nil}
	path := exampleCase(t, "alm-multistage")
	for _, sampling := range []string{"matched", "plain"} {
		var fewerDates [4]float64
		for _, rebalance := range []string{"none", "[6m, 12m]", "all"} {
			var value [4]float64
			for limits, overrides := range without {
				got := runCase(t, path, "auto", append(overrides, "alm.rebalance="+rebalance, "scenarios.sampling="+sampling)...)
				if value[limits] = got.Objective; got.Status != "optimal" || value[limits] < fewerDates[limits]-1e-5 {
					t.Errorf("%s, rebalance %s, %v: %s %v, after %v with fewer dates", sampling, rebalance, overrides, got.Status, got.Objective, fewerDates[limits])
				}
			}
			if max(value[liability], value[wealth]) > value[none]+1e-5 || value[both] > min(value[liability], value[wealth])+1e-5 || value[both] > value[none]-1e-3 {
				t.Errorf("%s, rebalance %s: no, liability, wealth and both limits give %v", sampling, rebalance, value)
			}
			fewerDates = value
		}
	}
}

// With no costs the index itself is the best portfolio, and every tail row binds at an optimum of 0.
func TestAnIndexThatCanBeHeldIsTrackedExactly(t *testing.T) {
	for _, objective := range []string{"min_cvar", "min_mad"} {
		got := runCase(t, exampleCase(t, "tracking"), "auto", "tracking.objective="+objective, "tracking.transaction_cost=0",
			"tracking.rebalance=none", "scenarios.branching=[4x10, 3x5]")
		if got.Status != "optimal" || got.Objective > 1e-9 {
			t.Errorf("%s: %s %v", objective, got.Status, got.Objective)
		}
	}
}
