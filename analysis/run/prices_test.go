package run_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/solvers/auto"
)

func runWith(t *testing.T, path, solverName string, overrides ...string) *run.Result {
	t.Helper()
	c, err := cases.Load(t.Context(), path, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	solver, err := auto.Named(solverName)
	if err != nil {
		t.Fatal(err)
	}
	result, err := run.Case(t.Context(), c, run.Options{Options: analysis.Options{Solver: solver}})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// The liability CVaR limits of 0 say what the borrowing limit of 0 says already.
func TestDuplicatedLimitHasNoPrice(t *testing.T) {
	for _, solver := range []string{"ipm", "simplex"} {
		limits := 0
		for _, l := range runWith(t, "testdata/duplicate-limit.yaml", solver).Plan.Limits {
			if l.Key != "liabilities.cvar_limit" {
				continue
			}
			if limits++; l.ShadowPrice != 0 {
				t.Errorf("%s: the %s has the price %v", solver, l.Label(), l.ShadowPrice)
			}
		}
		if limits != 3 {
			t.Errorf("%s: there are %d CVaR limits", solver, limits)
		}
	}
}

// The caps on the assets add up to the whole fund, so easing one gains only its lead over the worst.
func TestPricesOfTiedLimitsAreSlopes(t *testing.T) {
	const path, step = "testdata/tied-limits.yaml", 1e-5
	base := runWith(t, path, "simplex")
	for _, solver := range []string{"ipm", "simplex"} {
		positive := 0
		for _, l := range runWith(t, path, solver).Plan.Limits {
			eased := runWith(t, path, "simplex", fmt.Sprintf("alm.%s=%v", l.Key, l.Bound+step))
			slope := (eased.Objective - base.Objective) / step
			if !(math.Abs(l.ShadowPrice-slope) <= 1e-4*(1e-2+slope)) {
				t.Errorf("%s: the %s has the price %v, but the slope is %v", solver, l.Label(), l.ShadowPrice, slope)
			}
			if slope > 1e-3 {
				positive++
			}
		}
		if positive < 2 {
			t.Errorf("%s: only %d limits have a price", solver, positive)
		}
	}
}
