package policy

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/internal/solvetest"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

var market = savings{rate: 0.02, mean: 0.07, volatility: 0.17}

func fit(t *testing.T, s Settings) *Result {
	t.Helper()
	result, err := Fit(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Over one year the CVaR is linear in the share of the index, and a lognormal's tail mean is a closed form.
func TestOneYearMatchesTheClosedForm(t *testing.T) {
	const limit = 0.1
	tailMean := (1 + market.mean) * distuv.UnitNormal.CDF(distuv.UnitNormal.Quantile(0.05)-market.volatility) / 0.05
	perShare := 1 - tailMean/(1+market.rate)
	for _, kind := range kinds {
		s := settingsFor(kind, yearly(market, 1, 1), savingsPlan(limit))
		s.FreshPaths = 200_000
		result := fit(t, s)
		share, cvar := result.Rule.Dates[0].Shares[0][0], result.Fresh.Risks[0].CVaR
		if share*perShare > limit || share*perShare < 0.985*limit {
			t.Errorf("%s: the share is %g, and the best %g", kind, share, limit/perShare)
		}
		wealth := 100 * (1 + market.rate + share*(market.mean-market.rate))
		if math.Abs(cvar.Value-share*perShare) > 4*cvar.StandardError || math.Abs(result.Fresh.Objective.Value-wealth) > 4*result.Fresh.Objective.StandardError {
			t.Errorf("%s: measured %v and a CVaR of %v, where the truth is %g and %g", kind, result.Fresh.Objective, cvar, wealth, share*perShare)
		}
	}
}

func TestSameRuleOnAnyNumberOfThreads(t *testing.T) {
	var results []*Result
	for _, threads := range []int{1, 3} {
		s := settingsFor(Adaptive, yearly(fund{}, 2, 7), savingsPlan(0.05))
		s.Threads, s.FreshPaths = threads, 5000
		results = append(results, fit(t, s))
	}
	if diff := cmp.Diff(results[0].Rule, results[1].Rule); diff != "" || results[0].Fresh.Objective != results[1].Fresh.Objective {
		t.Errorf("objectives %v and %v, rules:\n%s", results[0].Fresh.Objective, results[1].Fresh.Objective, diff)
	}
}

// Cash trails a benchmark of 5% by a known amount, and any shares deepen the tail.
func TestLimitOutOfReachGivesTheLeastThatCanBeMet(t *testing.T) {
	plan := savingsPlan(0.01)
	plan.Benchmark.Return = 0.05
	least := 1 - (1.02*1.02)/(1.05*1.05)
	for _, kind := range []Kind{Hold, GlidePath} {
		got := fit(t, settingsFor(kind, yearly(market, 2, 1), plan)).Fresh.Risks[0]
		if !got.Broken || got.CVaR.Value < least-1e-9 || got.CVaR.Value > 1.01*least {
			t.Errorf("%s: got %+v, want a broken limit with a CVaR of %g", kind, got, least)
		}
	}
}

// With certain returns, the least to pay in is the liability discounted at the best of them.
func TestContributionsFundACertainLiability(t *testing.T) {
	plan := alm.Settings{
		Settings:    portfolio.Settings{RebalanceAll: true, Contributions: &portfolio.Contributions{Max: inf}},
		Liabilities: &alm.Liabilities{Paid: true, Schedule: []alm.Liability{{Date: 2, Amount: 100}}, Confidence: 0.95},
		Objective:   alm.MinContributions,
	}
	result, want := fit(t, settingsFor(GlidePath, yearly(savings{rate: 0.02, mean: 0.07}, 2, 1), plan)), 100/1.07/1.07
	if got := result.Fresh.Objective.Value; result.Fresh.Broken() || got < want-1e-3 || got > 1.005*want {
		t.Errorf("paid %g, want %g: %+v", got, want, figureAt(result.Fresh, "liability", 2))
	}
}

func TestFixedPathsAreDivided(t *testing.T) {
	g := yearly(market, 3, 1)
	g.Paths = 8000
	s := settingsFor(Adaptive, nil, savingsPlan(0.15))
	s.Paths = solvetest.Must(g.Generate(t.Context()))
	result := fit(t, s)
	if result.FittedPaths != 4000 || result.Tuned.Paths != 2000 || result.Fresh.Paths != 2000 {
		t.Errorf("fitted on %d paths, tuned on %d and checked on %d", result.FittedPaths, result.Tuned.Paths, result.Fresh.Paths)
	}
	s.Paths, s.Generator = nil, yearly(market, 3, 2)
	truth, reported := solvetest.Must(Measure(t.Context(), s, result.Rule)).Risks[0].CVaR, result.Fresh.Risks[0].CVaR
	if truth.Value > 0.155 || truth.Value < 0.12 || math.Abs(truth.Value-reported.Value) > 4*reported.StandardError {
		t.Errorf("the CVaR was reported as %v, and is %v", reported, truth)
	}
}

func TestWhatCannotBeHonouredIsRefusedByName(t *testing.T) {
	for key, edit := range map[string]func(*portfolio.Settings){
		"risk_view":    func(s *portfolio.Settings) { s.TraderView = true },
		"fixed_cost":   func(s *portfolio.Settings) { s.FixedCost = 1 },
		"min_position": func(s *portfolio.Settings) { s.MinPosition = 1 },
		"max_holdings": func(s *portfolio.Settings) { s.MaxHoldings = 1 },
	} {
		plan := savingsPlan(0.1)
		edit(&plan.Settings)
		var refusal *fault.Error
		if _, err := Fit(t.Context(), settingsFor(FixedMix, yearly(market, 2, 1), plan)); !errors.As(err, &refusal) || refusal.Key != key {
			t.Errorf("%s: got %v", key, err)
		}
	}
	plan := savingsPlan(0.1)
	plan.WeightLimits = []portfolio.WeightLimit{{By: portfolio.ByAsset, Name: "shares", Min: 0.6, Max: 1}, {By: portfolio.ByAsset, Name: "cash", Min: 0.5, Max: 1}}
	for _, kind := range []Kind{Hold, Adaptive} {
		if _, err := Fit(t.Context(), settingsFor(kind, yearly(market, 2, 1), plan)); !errors.Is(err, ErrNoPortfolio) {
			t.Errorf("%s with limits in conflict: got %v", kind, err)
		}
	}
}

func TestStopping(t *testing.T) {
	s := settingsFor(Adaptive, yearly(market, 5, 1), savingsPlan(0.15))
	s.TimeLimit = time.Nanosecond
	if result := fit(t, s); !result.Stopped || result.Rule.Kind != Adaptive || result.Fresh.Paths == 0 {
		t.Errorf("at the time limit: %+v", result)
	}
	ctx, cancel := context.WithCancel(t.Context())
	s.TimeLimit, s.Progress = 0, func(string) { cancel() }
	if _, err := Fit(ctx, s); !errors.Is(err, context.Canceled) {
		t.Errorf("when cancelled: %v", err)
	}
}

func TestFileKeepsTheRuleAndKnowsItsCase(t *testing.T) {
	a := randomRule(t.Context(), 3)
	rule, path := solvetest.Must(a.ruleOf(a.rule)), filepath.Join(t.TempDir(), "policy.json")
	var text bytes.Buffer
	read := func(text string) (*Rule, error) {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return ReadFile(path)
	}
	if err := rule.Write(&text); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(rule, solvetest.Must(read("\ufeff"+text.String()))); diff != "" {
		t.Error(diff)
	}
	for want, damaged := range map[string]string{
		"not JSON": text.String()[:500], "not a policy file": `{"status": "optimal"}`,
		"version 2": strings.Replace(text.String(), `"version": 1`, `"version": 2`, 1), "times": `{"format": "recourse policy", "version": 1}`,
		"shares.0": strings.Replace(text.String(), "\"shares\": [\n    [", "\"shares\": [[0.5,", 1),
	} {
		if _, err := read(damaged); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("want a fault with %q, got %v", want, err)
		}
	}

	other := solvetest.Must(yearly(fund{}, 5, 99).Sample(t.Context(), 2, 0))
	for want, edit := range map[string]func(*alm.Settings){
		"":                 func(*alm.Settings) {},
		"cash":             func(s *alm.Settings) { s.Cash++ },
		"benchmark limit":  func(s *alm.Settings) { s.Benchmark.Return = 0.021 },
		"transaction_cost": func(s *alm.Settings) { s.DefaultCost = 0.05 },
	} {
		settings := randomFund(rand.New(rand.NewPCG(3, 1)))
		edit(&settings)
		if err := rule.Fits(settingsFor(Adaptive, nil, settings).Program, other); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("with another %q: %v", want, err)
		}
	}
	for want, g := range map[string]*tree.Generator{"assets": yearly(market, 5, 1), "dates": yearly(fund{}, 4, 1)} {
		if err := rule.Fits(a.Program, solvetest.Must(g.Sample(t.Context(), 2, 0))); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("with other %s: %v", want, err)
		}
	}
}

func TestAFitCutShortFallsBackOnARuleWithinItsLimits(t *testing.T) {
	f := solvetest.Must(newFitter(t.Context(), settingsFor(Adaptive, yearly(market, 2, 1), savingsPlan(0.15))))
	for want, rules := range [][][2]float64{ // the objective and the CVaR of each, the boldest kind first
		{{110, 0.15}, {111, 0.15}, {105, 0.1}},
		{{120, 0.3}, {111, 0.15}, {105, 0.1}},
		{{120, 0.3}, {115, 0.25}, {112, 0.2}},
	} {
		var attempts []*attempt
		for _, r := range rules {
			record := &Record{Risks: []Figure{{Unit: portfolio.Fraction, Limit: 0.15, Broken: r[1] > 0.15}}}
			record.Objective.Value, record.Risks[0].CVaR.Value = r[0], r[1]
			attempts = append(attempts, &attempt{best: &trial{Record: record}})
		}
		if f.fallBack(attempts) != attempts[want] {
			t.Errorf("among %v, number %d is not chosen", rules, want)
		}
	}
}
