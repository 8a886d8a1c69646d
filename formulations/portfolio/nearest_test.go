package portfolio_test

import (
	"math"
	"testing"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/internal/solvetest"
	"github.com/recourse-alm/recourse/formulations/portfolio"
)

func TestNearestExceedsLeastAndThenEarnsMost(t *testing.T) {
	// Floors of 60% on b and on cash conflict. Any split of the wealth between the two
	// with neither above 60% lacks 20 in all, and of those the best has 60 in b.
	_, model := build(t, certain(t), alm.Settings{
		Settings:    portfolio.Settings{Cash: 100, WeightLimits: []portfolio.WeightLimit{{By: portfolio.ByAsset, Name: "b", Min: 0.6, Max: math.Inf(1)}}},
		Liabilities: &alm.Liabilities{Schedule: []alm.Liability{{Date: 1, Amount: 60}}, Confidence: 0.5},
	})
	plan, err := model.Nearest(solvetest.Optimum)
	if err != nil {
		t.Fatal(err)
	}
	if got := plan.Objective().Value; math.Abs(got-112) > 1e-3 {
		t.Errorf("the nearest plan gives %v, want 112", got)
	}
}

func TestRangeRunsFromAllCashToNone(t *testing.T) {
	_, model := build(t, certain(t), alm.Settings{
		Settings:    portfolio.Settings{Cash: 100},
		Liabilities: &alm.Liabilities{Schedule: []alm.Liability{{Date: 1, Amount: 60}}, Confidence: 0.5},
	})
	least, most, err := model.Range("liabilities.cvar_limit", solvetest.Optimum)
	if err != nil || math.Abs(least+40) > 1e-3 || math.Abs(most-60) > 1e-3 {
		t.Errorf("the range is %v to %v, with error %v; want -40 to 60", least, most, err)
	}
}
