package report_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/internal/testsupport/casetest"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/report"
)

// told is what a run tells: its text on one line, and some of its JSON.
type told struct {
	text                  string
	Headline, Explanation string
	Objective             float64
	Warnings, Notes       []string
	Debt                  struct{ Probability, Mean float64 }
	Decision              struct{ Contribution float64 }
	Contributions         float64 `json:"expected_contributions"`
}

func tell(t *testing.T, path string, overrides ...string) told {
	t.Helper()
	result, err := run.Case(t.Context(), casetest.Load(t, path, overrides...), run.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var text, data bytes.Buffer
	var got told
	r := report.Run(result)
	if err := errors.Join(r.WriteText(&text), r.WriteJSON(&data), json.Unmarshal(data.Bytes(), &got)); err != nil {
		t.Fatal(err)
	}
	got.text = strings.Join(strings.Fields(text.String()), " ")
	return got
}

// says requires each phrase, or its absence if it starts with "!".
func says(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if bare, absent := strings.CutPrefix(phrase, "!"); strings.Contains(text, bare) == absent {
			t.Errorf("want %q in: %s", phrase, text)
		}
	}
}

func faulty(t *testing.T, name string) string {
	return testenv.Root(t, "testdata", "faults", name, "case.yaml")
}

// coinCase is a fund of 100 and a share that goes from 10 to 14 or 8 in a year.
func coinCase(t *testing.T, settings string) string {
	return casetest.Write(t, map[string]string{
		"case.yaml": "version: 1\nscenarios: {file: tree.csv}\nalm: {cash: 100, " + settings + "}\n",
		"tree.csv":  "node,parent,time,probability,cash_growth,price:share,liability_value\n0,,0,1,1,10,100\n1,0,1,0.5,1,14,100\n2,0,1,0.5,1,8,100\n",
	})
}

func TestHeadlineOpensWithTheWorstNews(t *testing.T) {
	const capped = "weight_limits: [{asset: share, max: 100%}], "
	for settings, want := range map[string]string{
		capped + "rebalance: all, liabilities: {treatment: paid, schedule: {1y: 90}}":                     "There is a 50.00% chance that the liabilities cannot be paid: with every asset spent, the fund is then short by 10.00",
		capped + "liabilities: {treatment: paid, schedule: {1y: 30}}":                                     "There is a 100.00% chance that a liability cannot be paid from cash when due: 30.00",
		capped + "liabilities: {treatment: reserve, schedule: {1y: 30}, confidence: 50%, cvar_limit: 12}": "There is a 100.00% chance that cash falls short of the liabilities, by 12.00",
		"borrow_limit: 900": "There is a 50.00% chance that the fund ends in debt, by 100.00",
		capped + "rebalance: all, liabilities: {treatment: paid, schedule: {1y: 1}}, funding: {floor: 100%}": "There is a 50.00% chance that the funding ratio is below its floor",
		"rebalance: all": "Hold 1 asset and no cash.",
	} {
		got := tell(t, coinCase(t, settings))
		if !strings.HasPrefix(got.Headline, want) {
			t.Errorf("%s: the headline is %q, want %q first", settings, got.Headline, want)
		}
		says(t, got.text, got.Headline, "!Every limit holds")
	}
	paid := tell(t, coinCase(t, capped+"rebalance: all, liabilities: {treatment: paid, schedule: {1y: 30}}"))
	says(t, paid.Headline+fmt.Sprint(paid.Warnings), "Every limit holds", "after paying", "!cvar_limit")
}

func TestUnpaidLiabilities(t *testing.T) {
	got := tell(t, faulty(t, "unpaid"), "alm.weight_limits=[{asset: equity, max: 60%}]")
	says(t, got.Headline+fmt.Sprint(got.Warnings), "100.00% chance that the liabilities cannot be paid", "!limit holds", "!after paying", "no cvar_limit")
	if math.Abs(got.Debt.Mean+got.Objective) > 1e-5 {
		t.Errorf("the debt is %+v, and the expected wealth %v", got.Debt, got.Objective)
	}
}

func TestPaymentsMayGrowWithTheBenchmark(t *testing.T) {
	const setting = "alm.benchmark.payments_grow_at=benchmark"
	path := faulty(t, "benchmark-payments")
	says(t, tell(t, path).Explanation, setting, "5.753%", "!of cash")
	if got := tell(t, path, setting).Objective; math.Abs(got-100) > 1e-6 {
		t.Errorf("wealth ends at %v, want 100", got)
	}
}

// The cheapest dedication costs 93,944.50 (Cornuejols and Tütüncü).
func TestUnderfundedCaseIsToldToAddCash(t *testing.T) {
	path := faulty(t, "underfunded")
	says(t, tell(t, path).text, "(any one of these) Add 3,944.50 of cash. Try --set alm.cash=93944.51 ", "only accepts a lack of cash")
	says(t, tell(t, path, "alm.cash=93944.51").Headline, "Every limit holds")
}

func TestSponsoredPlans(t *testing.T) {
	dedication := tell(t, testenv.Root(t, "testdata", "reference", "funding", "dedication.yaml"))
	says(t, dedication.Headline+fmt.Sprint(dedication.Warnings), "Contribute 93,944.50 today", "present value of contributions is 93,944.50", "!arbitrage")
	if math.Abs(dedication.Decision.Contribution-93944.50) > 0.01 || dedication.Contributions != dedication.Decision.Contribution {
		t.Errorf("the sponsor pays %v today and %v in all", dedication.Decision.Contribution, dedication.Contributions)
	}
	const owing = "rebalance: all, liabilities: {treatment: paid, schedule: {1y: 10}}, "
	says(t, tell(t, coinCase(t, owing+"objective: max_funding_ratio")).Headline, "expected funding ratio is 100.00%")
	says(t, tell(t, coinCase(t, "contributions: {max: 50}")).text, "Contribute 50.00 today", "net of contributions is 115.00", "!Expected return")
	says(t, tell(t, coinCase(t, "contributions: {cost: 1}")).Explanation, "unbounded", "Give contributions a max")
}

func TestLikeLimitsShareALine(t *testing.T) {
	header, today, later := "node,parent,time,probability,cash_growth", "0,,0,1,1", "1,0,1,1,1"
	for i := range 100 {
		header, today, later = header+fmt.Sprint(",price:a", i), today+",100", later+fmt.Sprint(",", 101+0.1*float64(i))
	}
	path := casetest.Write(t, map[string]string{
		"case.yaml": "version: 1\nscenarios: {file: tree.csv}\nalm: {cash: 100}\n",
		"tree.csv":  header + "\n" + today + "\n" + later + "\n",
	})
	got := tell(t, path, "alm.weight_limits=[{asset: each, max: 50%}, {asset: a99, max: 10%}, {asset: a99, max: 10%}]").text
	says(t, got, "and 1 like it", "and 98 like it", "! more")
	if strings.Index(got, "at the limit") > strings.Index(got, "and 98 like it") {
		t.Errorf("slack limits come before those that bind: %s", got)
	}
	says(t, tell(t, path, "alm.weight_limits=[{asset: each, max: 0.5%}, {asset: cash, max: 10%}]").Explanation, "and 99 like it; the greatest weight of cash", "!a50")
}

func TestGuaranteeWithoutOptimiseKeepsItsNotes(t *testing.T) {
	path := casetest.Write(t, map[string]string{"case.yaml": `version: 1
scenarios:
  dates: [5y]
  paths: 100
  credit:
    curve: 3%
    risks: {rate: false}
    conventions: {quote: dirty}
    bonds: [{name: cheap, maturity: 5y, coupon: 0, price: 60}]
guarantee:
  {premium: 100, term: 5y, guaranteed_rate: 0%, shortfall_limit: 5%, strategies: [{name: safe, weights: {cheap: 100%}}]}
`})
	says(t, fmt.Sprint(tell(t, path).Notes), "At its price, cheap yields")
}

func TestUnpaidLiabilitiesComeBeforeTheFundingRatio(t *testing.T) {
	got := tell(t, coinCase(t, "rebalance: all, liabilities: {treatment: paid, schedule: {1y: 90}}"))
	if unpaid, funded := strings.Index(got.text, "cannot be paid"), strings.Index(got.text, "funded today"); unpaid < 0 || funded < unpaid {
		t.Errorf("the worst news is not first in: %s", got.text)
	}
}

func TestASwapIsCountedByItsNotional(t *testing.T) {
	got := tell(t, casetest.Write(t, map[string]string{
		"case.yaml": "version: 1\nscenarios: {file: tree.csv}\nalm: {cash: 100}\n",
		"tree.csv":  "node,parent,time,probability,cash_growth,price:receiver,notional:receiver\n0,,0,1,1,0,100\n1,0,1,0.5,1,9,100\n2,0,1,0.5,1,-5,100\n",
	}))
	says(t, got.Headline, "Hold 0 assets, 1 swap and 100.00 in cash")
}

func TestANodeOfProbability0ChangesNoObjective(t *testing.T) {
	const likely = "node,parent,time,probability,cash_growth,price:share,liability_value,index\n0,,0,1,1,10,100,1\n1,0,1,0.5,1,14,110,1.2\n2,0,1,0.5,1,8,90,0.95\n"
	for _, model := range []string{
		"alm: {cash: 100, objective: max_funding_ratio, liabilities: {treatment: paid, schedule: {1y: 5}}, funding: {floor: 1, confidence: 50%, cvar_limit: 5%}}",
		"tracking: {cash: 100, confidence: 50%, cvar_limit: 5%}",
		"tracking: {cash: 100, confidence: 50%, objective: min_cvar}",
		"tracking: {cash: 100, confidence: 50%, objective: min_mad}",
		"allocation: {return: log, portfolios: [{name: all, weights: {share: 1}}], limits: [{measure: cvar, confidence: 50%, at_most: 30%}]}",
		"allocation: {return: log, optimise: {assets: [share, cash]}, limits: [{measure: cvar, confidence: 50%, at_most: 10%}]}",
		"guarantee: {premium: 100, term: 1y, guaranteed_rate: -10%, participation: 90%, shortfall_limit: 3%, optimise: {cvar_limit: 0}}",
	} {
		objective := func(rows string) float64 {
			return tell(t, casetest.Write(t, map[string]string{"case.yaml": "version: 1\nscenarios: {file: tree.csv}\n" + model + "\n", "tree.csv": rows})).Objective
		}
		if with, without := objective(likely+"3,0,1,0,1,0,0,0\n"), objective(likely); with == 0 || math.Abs(with-without) > 1e-9 {
			t.Errorf("%s: the objective is %v with the node, and %v without", model, with, without)
		}
	}
}

func TestAFundingTailThatFewScenariosOweIsDoubted(t *testing.T) {
	got := tell(t, casetest.Write(t, map[string]string{
		"case.yaml": "version: 1\nscenarios: {file: tree.csv}\nalm: {cash: 100, liabilities: {treatment: paid, schedule: {1y: 5}}, funding: {floor: 1, confidence: 90%, cvar_limit: 0}}\n",
		"tree.csv":  "node,parent,time,probability,cash_growth,price:share,liability_value\n0,,0,1,1,10,10\n1,0,1,0.95,1,14,0\n2,0,1,0.05,1,8,200\n",
	}))
	says(t, strings.Join(got.Warnings, " "), "something is owed in only 5")
}

func TestLimitsThatConflictLaterAreNotMetByLosingEverything(t *testing.T) {
	got := tell(t, casetest.Write(t, map[string]string{
		"case.yaml": "version: 1\nscenarios: {file: tree.csv}\nalm: {cash: 100, rebalance: all, transaction_cost: 1%, weight_limits: [{asset: share, max: 60%}, {asset: cash, max: 30%, dates: [1y]}]}\n",
		"tree.csv":  "node,parent,time,probability,cash_growth,price:share\n0,,0,1,1,10\n1,0,1,1,1,11\n2,1,2,0.5,1,14\n3,1,2,0.5,1,9\n",
	}))
	says(t, got.Explanation, "infeasible", "weight of cash")
}
