package backtest_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/analysis/backtest"
	"github.com/recourse-alm/recourse/internal/testsupport/casetest"
)

func near(a, b float64) bool { return math.Abs(a-b) < 1e-4 }

// steadyCase has monthly prices of which up gains 1% a month and flat nothing, and cash that earns nothing.
func steadyCase(t *testing.T, model string) string {
	t.Helper()
	dir, rows := t.TempDir(), "date,up,flat\n"
	for month := range 24 {
		rows += fmt.Sprintf("%d-%02d-15,%.12f,50\n", 2020+month/12, 1+month%12, 100*math.Pow(1.01, float64(month)))
	}
	writeFile(t, filepath.Join(dir, "prices.csv"), rows)
	return writeFile(t, filepath.Join(dir, "case.yaml"), `
version: 1
backtest: {periods: 6}
scenarios: {dates: [1m, 2m], branching: [2, 2], history: {prices: prices.csv}}
`+model)
}

// bondCase has a flat curve at 4% on which short matures on the third date, and long between the fifth and sixth.
func bondCase(t *testing.T, model string) string {
	t.Helper()
	dir, rows := t.TempDir(), "date,1y,10y\n"
	for month := range 31 {
		rows += fmt.Sprintf("%d-%02d-15,4%%,4%%\n", 2020+month/12, 1+month%12)
	}
	writeFile(t, filepath.Join(dir, "flat.csv"), rows)
	return writeFile(t, filepath.Join(dir, "case.yaml"), `
version: 1
backtest: {yields: flat.csv, quotes: zero, compounding: annual, periods: 6}
scenarios:
  today: 2022-01-15
  dates: [1m, 2m]
  branching: [2, 2]
  credit:
    curve: {zero: {1y: 1%}, compounding: annual}
    rate: {mean_reversion: 0.1, volatility: 1%}
    conventions: {frequency: semiannual, day_count: act/act}
    bonds:
      - {name: short, maturity: 2022-03-15, coupon: 3%, sector: banks, issuer: one}
      - {name: long, maturity: 2022-05-31, coupon: 9%}
`+model)
}

func TestLimitsLapseAndTheIndexTakesCashAsBondsMature(t *testing.T) {
	const rules = `
  cash: 100
  transaction_cost: {short: 1e-9, long: 1e-9}
  exposure_limits: [{name: e, of: {short: 2}, min: 20%}]
  weight_limits: [{asset: each, min: 5%}, {asset: short, min: 6%}, {sector: each, min: 7%}, {issuer: one, min: 8%}, {asset: [short, long], min: 30%}]
`
	for _, model := range []string{"alm:", "tracking:\n  index: {weights: {short: 40%, long: 60%}}\n  confidence: 90%\n  cvar_limit: 1%"} {
		r := replay(t, bondCase(t, model+rules))
		for k, p := range r.Periods {
			want := 100 * math.Pow(1.04, float64(k)/12)
			short, long := p.Values[0]/want, p.Values[1]/want
			limited := k < 2 && short > 0.0999 && short+long > 0.2999 || k >= 2 && k < 5 && short == 0 && long > 0.2999 || k >= 5 && short+long == 0
			if !near(p.Portfolio, want) || !near(p.Index, want) || p.Infeasible || !limited {
				t.Errorf("%.8s date %d: %+v, want a value of %v", model, k, p, want)
			}
		}
	}
}

// The schedule comes to ten times the fund. Cash is set aside only once the horizon reaches a payment.
func TestALongScheduleRolls(t *testing.T) {
	r := replay(t, steadyCase(t, "alm: {cash: 100, liabilities: {treatment: paid, schedule: {4m: 20, 140d: 5, 30y: 1000}, confidence: 90%, cvar_limit: 0}}"))
	wealth := 100.0
	for k, cash := range []float64{0, 0, 25, 25, 0, 0} {
		paid := map[int]float64{4: 25}[k]
		if wealth -= paid; !near(r.Periods[k].Portfolio, wealth) || !near(r.Periods[k].Cash, cash) || r.Periods[k].Paid != paid {
			t.Errorf("date %d: %+v, want %v with %v in cash", k, r.Periods[k], wealth, cash)
		}
		wealth += 0.01 * (wealth - cash)
	}
}

func TestDatedLimitsRunFromTheFirstDate(t *testing.T) {
	for limit, weights := range map[string][]float64{
		"weight_limits: [{asset: [up, flat], max: 30%, dates: [1m, 4m]}]":      {1, 0.3, 1, 1, 0.3, 1},
		"exposure_limits: [{name: e, of: {up: 2}, max: 100%, dates: [0, 5m]}]": {0.5, 1, 1, 1, 1, 0.5},
		"turnover_limit: {max: 40%, dates: [0]}":                               {0.4, 1, 1, 1, 1, 1},
		"turnover_limit: 40%":                                                  {0.4, 0.4 + 40.4/100.4, 1, 1, 1, 1},
	} {
		r := replay(t, steadyCase(t, "alm: {cash: 100, "+limit+"}"))
		for k, want := range weights {
			if got := r.Periods[k].Values[0] / r.Periods[k].Portfolio; !near(got, want) {
				t.Errorf("%s: the weight on date %d is %v, want %v", limit, k, got, want)
			}
		}
	}
}

// The least that meets a payment of 50 is 50 / 1.01 a month before it.
func TestContributionsAreNotAReturn(t *testing.T) {
	r := replay(t, steadyCase(t, `alm: {rebalance: all, objective: min_contributions, contributions: {dates: [3m]},
  liabilities: {treatment: paid, schedule: {4m: 50}, confidence: 90%, cvar_limit: 0}}`))
	if !near(r.Contributions, 50/1.01) || !near(r.Periods[3].Contribution, 50/1.01) || !near(r.Periods[6].Portfolio, 0) || !near(r.Return, 1.01*1.01-1) || r.Breaches[0].Count != 0 {
		t.Errorf("%+v", r)
	}
}

func TestAFundingRatioIsFollowedAtAFixedRate(t *testing.T) {
	r := replay(t, steadyCase(t, `alm:
  cash: 100
  weight_limits: [{asset: up, max: 0%}]
  funding: {floor: 200%, confidence: 50%, cvar_limit: 20%, dates: [1m]}
  liabilities: {treatment: paid, discount: 0%, schedule: {1.5m: 5, 9y: 50}}`))
	// The payment leaves at the later date.
	if !near(r.Periods[1].FundingRatio(), 100.0/55) || !near(r.Periods[2].Paid, 5) || !near(r.Periods[6].FundingRatio(), 95.0/50) {
		t.Errorf("%+v", r.Periods)
	}
	if b := r.Breaches[0]; b.Name != "funding" || b.Trials != 6 || b.Count != 0 {
		t.Errorf("%+v", r.Breaches)
	}
}

func TestALimitThatFallsBetweenTheDatesIsNamed(t *testing.T) {
	path := steadyCase(t, "alm: {cash: 100, benchmark: {return: 0%, confidence: 50%, cvar_limit: 1%, dates: [1m, 2m]}}")
	if r := replay(t, path); len(r.Warnings) > 0 {
		t.Errorf("both limits fall on dates, yet: %q", r.Warnings)
	}
	r := replay(t, path, "backtest.every=3m", "backtest.periods=3")
	if len(r.Warnings) != 2 || !strings.Contains(r.Warnings[0], "are not counted") || !strings.Contains(r.Warnings[1], "are counted over 3m") {
		t.Errorf("%q", r.Warnings)
	}
}

func TestLimitsOnStressesAreDisclaimedWithAnyNumberOfSeeds(t *testing.T) {
	c := casetest.Load(t, steadyCase(t, "alm: {cash: 100, stresses: [{assets: {up: -50%}, max_loss: 10%}]}"))
	for _, seeds := range []int{1, 2} {
		result, err := backtest.Case(t.Context(), c, backtest.Options{Seeds: seeds})
		if err != nil {
			t.Fatal(err)
		}
		if !strings.Contains(strings.Join(result.Warnings, " "), "limits on stresses") {
			t.Errorf("%d seeds: %q", seeds, result.Warnings)
		}
	}
}

func TestAPolicyDecidesEachDate(t *testing.T) {
	for _, kind := range []string{"hold", "fixed_mix"} {
		path := steadyCase(t, "alm: {cash: 100, weight_limits: [{asset: up, max: 60%}], benchmark: {return: 0%, confidence: 80%, cvar_limit: 1%}}")
		r := replay(t, path, "alm.policy="+kind, "backtest.periods=2")
		if got := r.Periods[2].Portfolio; math.Abs(got-100*1.006*1.006) > 0.01 || r.Periods[0].Broken || r.Breaches[0].Expected != 0 {
			t.Errorf("%s: %+v", kind, r)
		}
	}
	// No rule earns 50% a year, and the fresh paths say that every one trails.
	r := replay(t, steadyCase(t, "alm: {cash: 100, policy: hold, benchmark: {return: 50%, confidence: 80%, cvar_limit: 1%}}"), "backtest.periods=2")
	if b := r.Breaches[0]; b.Count != 1 || !near(b.Expected, 1) || slices.ContainsFunc(r.Periods[:2], func(d backtest.Date) bool { return !d.Broken }) {
		t.Errorf("%+v", r)
	}
}

// One month in four loses 4%, which is the only way to pass the limit.
func TestTheBreachesExpectedAreTheHistorysShareOfLosses(t *testing.T) {
	dir, rows := t.TempDir(), "date,shares\n"
	for month := range 25 {
		rows += fmt.Sprintf("%d-%02d-15,%s\n", 2020+month/12, 1+month%12, []string{"-4%", "3%", "3%", "3%"}[month%4])
	}
	writeFile(t, filepath.Join(dir, "returns.csv"), rows)
	path := writeFile(t, filepath.Join(dir, "case.yaml"), `
version: 1
backtest: {periods: 1}
scenarios: {dates: [1m], branching: [24], history: {returns: returns.csv, block: 1}}
alm: {cash: 100, weight_limits: [{asset: shares, min: 90%}], benchmark: {return: 0%, confidence: 50%, cvar_limit: 2%}}
`)
	for _, overrides := range [][]string{nil, {"alm.policy=hold"}, {"alm.policy=adaptive"}} {
		r := replay(t, path, overrides...)
		if b := r.Breaches[0]; b.Trials != 1 || b.Count != 1 || math.Abs(b.Expected-0.25) > 0.02 || math.Abs(r.Periods[1].Portfolio-96) > 0.01 {
			t.Errorf("%v: %+v", overrides, r)
		}
	}
}
