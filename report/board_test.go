package report_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/internal/testsupport/casetest"
	"github.com/recourse-alm/recourse/internal/testsupport/reporttest"
	"github.com/recourse-alm/recourse/report"
)

// pensionFund owes 100 in 4 years, and 400 in 25 of which half is indexed.
const pensionFund = `version: 1
scenarios:
  dates: [1y, 2y]
  branching: [12, 8]
  economy:
    curve: 4%
    rate: {mean_reversion: 0.05, volatility: 90bp}
    inflation: {breakeven: 2%, mean_reversion: 0.3, volatility: 60bp}
    indices: [{name: shares, excess_return: 4%, volatility: 16%}]
    correlation: 0
    bonds:
      - {name: short, maturity: 4y, coupon: 0}
      - {name: long, maturity: 25y, coupon: 0}
      - {name: linker, maturity: 25y, coupon: 0, indexed: true}
    swaps: [{name: receiver, maturity: 20y, receive: fixed}]
alm:
  cash: 20
  holdings: {long: 1, linker: 1, shares: 1.5}
  transaction_cost: 20bp
  liabilities: {treatment: paid, schedule: [{date: 4y, fixed: 100}, {date: 25y, fixed: 200, indexed: 200}]}
  stresses: [{name: storm, rates: -100bp, inflation: 50bp, shares: -30%}]
`

var (
	short, long = 100 * math.Pow(1.04, -4), 100 * math.Pow(1.04, -25)
	linker      = long * math.Pow(1.02, 25)
	owed, held  = short + 2*long + 2*linker, 20 + long + linker + 150
)

type exposure struct {
	PV01, Duration float64
	HedgeRatio     float64 `json:"hedge_ratio"`
	Maturities     []struct{ PV01 float64 }
}

type position struct {
	Wealth    float64
	Ratio     float64 `json:"funding_ratio"`
	EverBelow float64 `json:"ever_below_floor"`
	Dates     []struct {
		Mean        float64
		Percentiles map[string]float64
		BelowFloor  float64 `json:"below_floor"`
	}
	Rates, Inflation exposure
	Stresses         []struct {
		Wealth, Liabilities float64
		Ratio               float64 `json:"funding_ratio"`
	}
}

type pricedLimit struct {
	Key         string
	ShadowPrice float64 `json:"shadow_price"`
}

type boardJSON struct {
	Status    string
	Objective float64
	Conflict  []string
	Limits    []pricedLimit
	Funding   struct {
		Liabilities       float64
		Fresh             bool
		Rates, Inflation  exposure
		Contributions     struct{ Expected float64 }
		Present, Proposed position
	}
}

func askBoard(t *testing.T, text string, overrides ...string) (j boardJSON, r *report.Report) {
	t.Helper()
	c := casetest.Load(t, casetest.Write(t, map[string]string{"case.yaml": text}), overrides...)
	result, err := run.Case(t.Context(), c, run.Options{SkipFresh: true})
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	r = report.Run(result)
	if err := r.WriteJSON(&out); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(out.Bytes(), &j); err != nil {
		t.Fatal(err)
	}
	return j, r
}

func checkClose(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func TestSensitivitiesAndStressesMatchClosedForms(t *testing.T) {
	j, r := askBoard(t, pensionFund)
	f, present := j.Funding, j.Funding.Present
	pv01 := 1e-4 * (4*short + 50*(long+linker))
	for what, pair := range map[string][2]float64{
		"the liabilities' value":   {f.Liabilities, owed},
		"the funding ratio":        {present.Ratio, held / owed},
		"their PV01":               {f.Rates.PV01, pv01},
		"that from 2 to 5 years":   {f.Rates.Maturities[1].PV01, 4e-4 * short},
		"their duration":           {f.Rates.Duration, 1e4 * pv01 / owed},
		"their IE01":               {f.Inflation.PV01, 50e-4 * linker},
		"the hedge of rates":       {present.Rates.HedgeRatio, 25e-4 * (long + linker) / pv01},
		"the hedge of inflation":   {present.Inflation.HedgeRatio, 0.5},
		"the stressed wealth":      {present.Stresses[0].Wealth, 20 + long*math.Exp(0.25) + linker*math.Exp(0.375) + 105},
		"the stressed liabilities": {present.Stresses[0].Liabilities, short*math.Exp(0.04) + 2*long*math.Exp(0.25) + 2*linker*math.Exp(0.375)},
	} {
		checkClose(t, what, pair[0], pair[1], 1e-7)
	}
	var file bytes.Buffer
	path := filepath.Join(t.TempDir(), "board.xlsx")
	if err := errors.Join(r.WriteWorkbook(t.Context(), &file, report.WorkbookOptions{}), os.WriteFile(path, file.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	book := reporttest.Check(t, path)
	for sheet, text := range map[string]string{"Summary": "funded today", "Plan": "What to do today", "Funding": "Funding ratio by date", "Hedging": "IE01", "Stresses": "Storm"} {
		if !book.Sheet(t, sheet).Says(text) {
			t.Errorf("the sheet %s does not say %q", sheet, text)
		}
	}

	j, _ = askBoard(t, pensionFund, "alm.liabilities.discount=5%")
	indexed := 200 * math.Pow(1.02/1.05, 25)
	checkClose(t, "the value at a fixed rate", j.Funding.Liabilities, 100*math.Pow(1.05, -4)+200*math.Pow(1.05, -25)+indexed, 1e-9)
	checkClose(t, "its stress", j.Funding.Present.Stresses[0].Liabilities, j.Funding.Liabilities+indexed*math.Expm1(0.125), 1e-9)
}

func TestASpreadStressHoldsEachBondsOwnSpread(t *testing.T) {
	j, _ := askBoard(t, `version: 1
scenarios:
  dates: [1y]
  paths: 10
  credit:
    curve: 4%
    rate: {mean_reversion: 0.05, volatility: 90bp}
    risks: {spread: false, migration: false}
    spreads: {today: {A: 1%, BBB: 2%}}
    bonds: [{name: a, rating: A, maturity: 5y, coupon: 0, price: 70, quote: dirty}, {name: b, rating: BBB, maturity: 10y, coupon: 0, price: 50, quote: dirty}]
alm:
  holdings: {a: 1, b: 1}
  stresses: [{spreads: 100bp}, {spreads: {BBB: 200bp}, rates: {0: 0, 10y: 100bp}}, {assets: {a: -10%}}]
`)
	for k, want := range []float64{70*math.Exp(-0.05) + 50*math.Exp(-0.1), 70*math.Exp(-0.025) + 50*math.Exp(-0.3), 113} {
		checkClose(t, fmt.Sprint("stress ", k), j.Funding.Present.Stresses[k].Wealth, want, 1e-8)
	}
}

func TestAPresentPortfolioThatMatchesTheLiabilitiesStaysFunded(t *testing.T) {
	j, _ := askBoard(t, pensionFund, "alm.cash=0", "alm.holdings={short: 1, long: 2, linker: 2}")
	present := j.Funding.Present
	for _, date := range present.Dates {
		checkClose(t, "the 1st percentile", date.Percentiles["1%"], 1, 1e-9)
		checkClose(t, "the 99th", date.Percentiles["99%"], 1, 1e-9)
	}
	if present.EverBelow != 0 || j.Funding.Proposed.EverBelow < j.Funding.Proposed.Dates[2].BelowFloor || j.Funding.Proposed.EverBelow == 0 {
		t.Errorf("the chances of falling below the floor are %v and %v", present.EverBelow, j.Funding.Proposed.EverBelow)
	}
}

// Limits that pin the weights to today's make the plan itself the present portfolio.
func TestThePresentPortfolioIsRebalancedAsAPlanWouldBe(t *testing.T) {
	j, _ := askBoard(t, pensionFund, "alm.cash=50", "alm.holdings={shares: 1.5}", "alm.rebalance=all", "alm.exclude=[short, long, linker, receiver]",
		"alm.weight_limits=[{asset: shares, min: 75%, max: 75%}]", "alm.contributions={max: 10, cost: 0}")
	checkClose(t, "the contributions", j.Funding.Contributions.Expected, 20, 1e-6)
	for k, date := range j.Funding.Present.Dates {
		checkClose(t, "the mean funding ratio", date.Mean, j.Funding.Proposed.Dates[k].Mean, 1e-6)
	}
}

func TestAStressLimitsTodaysDecision(t *testing.T) {
	fall := func(j boardJSON) float64 { return 1 - j.Funding.Proposed.Stresses[0].Ratio/j.Funding.Proposed.Ratio }
	j, _ := askBoard(t, pensionFund, "alm.stresses.0.max_fall=10%")
	checkClose(t, "the fall", fall(j), 0.1, 1e-6)
	eased, _ := askBoard(t, pensionFund, "alm.stresses.0.max_fall=10.1%")
	k := slices.IndexFunc(j.Limits, func(l pricedLimit) bool { return l.Key == "stresses.0.max_fall" })
	checkClose(t, "the shadow price", math.Abs(j.Limits[k].ShadowPrice), (eased.Objective-j.Objective)/0.001, 1e-3)

	j, _ = askBoard(t, pensionFund, "alm.stresses.0.max_loss=5%", "alm.exclude=[receiver]")
	checkClose(t, "the loss", 1-j.Funding.Proposed.Stresses[0].Wealth/j.Funding.Proposed.Wealth, 0.05, 1e-6)

	j, _ = askBoard(t, pensionFund, "alm.stresses.0.max_fall=1%", "alm.weight_limits=[{asset: shares, min: 90%}]")
	if j.Status != "infeasible" || !strings.Contains(strings.Join(j.Conflict, ";"), "stress storm") {
		t.Errorf("got %s, with the conflict %q", j.Status, j.Conflict)
	}

	j, _ = askBoard(t, pensionFund, "alm.stresses.0.max_fall=10%", "alm.policy=fixed_mix", "scenarios.dates=[1y]", "scenarios.branching=[2]")
	if checkClose(t, "a policy's fall", fall(j), 0.1, 1e-6); !j.Funding.Fresh {
		t.Error("the policy was not followed on fresh paths")
	}
}
