package run_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/solvers"
)

func creditCase(t *testing.T, name string, overrides ...string) *cases.Case {
	t.Helper()
	c, err := cases.Load(t.Context(), filepath.Join("testdata", "credit", name+".yaml"), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func runCredit(t *testing.T, name string, overrides ...string) *run.Result {
	t.Helper()
	result, err := run.Case(t.Context(), creditCase(t, name, overrides...), run.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func anySays(warnings []string, text string) bool {
	return slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, text) })
}

func TestAHundredIssuersAreDiversifiedOnAnyBranching(t *testing.T) {
	for _, branches := range []string{"50", "200", "500"} {
		if result := runCredit(t, "hundred-issuers", "scenarios.branching=["+branches+"]"); result.Status != solvers.Optimal {
			t.Errorf("on %s branches a CVaR of about 0.15%% breaks a limit of 2%%", branches)
		}
	}
}

func TestInfeasibilityOnANarrowTreeSaysWhatWouldTell(t *testing.T) {
	result := runCredit(t, "hundred-issuers", "scenarios.branching=[20]", "alm.benchmark.cvar_limit=-4%")
	if result.Status != solvers.Infeasible || !anySays(result.Warnings, "1,000 branches") {
		t.Errorf("%v, with warnings %q", result.Status, result.Warnings)
	}
}

func TestARecoveryAboveThePriceIsCutAndTold(t *testing.T) {
	result := runCredit(t, "recovery-above-price", "scenarios.branching=[200]", "scenarios.sampling=plain")
	on := result.Tree
	for node := 1; node < on.Len(); node++ {
		for i, price := range on.Prices(node) {
			if paid := on.Flows(node)[i]; price == 0 && paid > on.Prices(0)[i] {
				t.Fatalf("%s costs %v, and pays %v in default", on.Assets()[i].Name, on.Prices(0)[i], paid)
			}
		}
	}
	if !anySays(result.Warnings, "above the price of") {
		t.Errorf("the warnings are %q", result.Warnings)
	}
}

func TestADowngradeLowersThePriceOfABondWithAWideSpread(t *testing.T) {
	on, err := creditCase(t, "wide-spread", "scenarios.paths=500").Tree(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	const standing = 85.24
	downgrades, seen := slices.Index(on.Factors(), "downgrades"), false
	for node := 1; node < on.Len(); node++ {
		if on.FactorValues(node)[downgrades] > 0 {
			if seen = true; on.Prices(node)[0] > standing-1 {
				t.Fatalf("it is downgraded to %v", on.Prices(node)[0])
			}
		}
	}
	if !seen {
		t.Error("it is never downgraded")
	}
}

// The model's mean for the BB bond, with its coupons at the cash rate, is 157.06.
func TestTheWarningOfDriftGivesItsSize(t *testing.T) {
	c := creditCase(t, "two-branches")
	on, err := c.Tree(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	bond := on.AssetIndex("BB")
	mean := risk.AtStage(on, on.Horizon(), func(node int) (value float64) {
		for growth := 1.0; node > 0; growth, node = growth*on.CashGrowth(node), on.Parent(node) {
			value += growth * on.Flows(node)[bond]
		}
		return value
	}).Mean().Value
	if math.Abs(mean/157.06-1.016) > 0.0005 || !anySays(c.Warnings, "by about 1.6% at the horizon for BB") {
		t.Errorf("the mean is %v, and the warnings are %q", mean, c.Warnings)
	}
}
