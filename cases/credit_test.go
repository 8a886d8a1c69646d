package cases

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

const smallCreditCase = `version: 1
scenarios:
  today: 2024-03-31
  dates: [6m]
  branching: [3x4]
  credit:
    curve: {zero: {1y: 3%}, compounding: continuous}
    rate: {mean_reversion: 0.1, volatility: 1%}
    spreads:
      today: {BB: {1y: 2%, 5y: 3%}, A: {1y: 50bp, 5y: 1%}}
      volatility: {A: 20bp, BB: 60bp}
      mean_reversion: 0.3
    correlation: {rate_spread: -0.2, spread_spread: 0.7}
    migration:
      matrix: {A: [95, 4.9, 0.1], BB: [6, 92, 2]}
      correlation: 20%
    recovery: 40%
    conventions: {frequency: 2}
    bonds:
      - {name: gilt, rating: government, maturity: 2029-08-15, coupon: 3%}
      - {name: oil, rating: A, sector: energy, maturity: 4y, coupon: 4%, price: 99.5, quote: clean}
      - {name: gas, rating: BB, sector: energy, maturity: 3y, coupon: 6%, frequency: annual}
`

// loadCredit loads the small case, with one setting of its credit block changed and t.csv beside it.
func loadCredit(t *testing.T, override, file string) (*Case, error) {
	t.Helper()
	path := writeFiles(t, map[string]string{"case.yaml": smallCreditCase, "t.csv": file})
	var overrides []string
	for _, o := range strings.Split(override, "\n") {
		overrides = append(overrides, "scenarios.credit."+o)
	}
	return Load(t.Context(), path, overrides...)
}

func creditPrices(t *testing.T, override, file string) (prices []float64) {
	t.Helper()
	c, err := loadCredit(t, override, file)
	if err != nil {
		t.Fatalf("%s: %v", override, err)
	}
	tr, err := c.Tree(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for node := range tr.Len() {
		prices = append(append(prices, tr.Probability(node)), tr.Prices(node)...)
	}
	return prices
}

func TestEveryFormOfTheCreditBlockGivesOneTree(t *testing.T) {
	want := creditPrices(t, "recovery=0.4", "")
	for _, form := range [][2]string{
		{"recovery={mean: 40%, of: face}"},
		{"spreads.today=t.csv", "rating,1y,5y\nA,50bp,1%\nBB,2%,3%\n"},
		{"spreads.today=t.csv", "maturity,BB (bp),A (bp)\n5,300,100\n1,200,50\n"},
		{"spreads.today={file: t.csv, percent: true}", "term;A;BB\n1y;0,5;2\n5y;1;3\n"},
		{"spreads.today.BB=null\nspreads.yields={BB: {zero: {1y: 5%, 5y: 6%}, compounding: continuous}}"},
		{"spreads.volatility=t.csv", "rating,volatility\nBB,60bp\nA,20bp\n"},
		{"spreads.mean_reversion={A: 0.3, BB: 0.3}"},
		{"correlation={rate: [1, -0.2, -0.2], BB: [-0.2, 1, 0.7], A: [-0.2, 0.7, 1]}"},
		{"migration.matrix=t.csv", "From/To,A,BB,D\nA,95%,4.9%,0.1%\nBB,6%,92%,2%\nD,-,-,100%\n"},
		{"migration.matrix=t.csv\nmigration.not_rated=proportional", ",NR,Default,BB,A\nA,0.5,0.0005,0.0245,0.475\nBB,0,0.02,0.92,0.06\n"},
		{"migration.matrix=[[95, 4.9, 0.1], [6, 92, 2]]\nspreads.today={A: {1y: 50bp, 5y: 1%}, BB: {1y: 2%, 5y: 3%}}"},
		{"migration.correlation={energy: [0.2]}"},
		{"bonds=t.csv", "Name,Rating,Sector,Maturity,Coupon (%),Frequency,Price,Quote\ngilt,Government,,15 Aug 2029,3,,,\noil,A,energy,4y,4,2,99.5,Clean\ngas,BB,energy,3,6,1,,\n"},
	} {
		if diff := cmp.Diff(want, creditPrices(t, form[0], form[1]), cmpopts.EquateApprox(1e-9, 0)); diff != "" {
			t.Errorf("%q gives another tree: %s", form, diff)
		}
	}
}

func TestAFlatSpreadPricesAZero(t *testing.T) {
	for _, today := range []string{"{A: 1%, BB: 2%}", "t.csv"} {
		prices := creditPrices(t, "spreads.today="+today+"\nbonds=[{name: z, rating: BB, maturity: 4y, coupon: 0}]", "rating,spread\nA,100bp\nBB,200bp\n")
		if want := 100 * math.Exp(-0.05*4); math.Abs(prices[1]-want) > 1e-10 {
			t.Errorf("%s: got %g, want %g", today, prices[1], want)
		}
	}
}

func TestARiskThatIsOffNeedsNoSettings(t *testing.T) {
	for _, override := range []string{
		"risks={rate: false}\nrate=null",
		"risks={spread: false}\nspreads.volatility=null\nspreads.mean_reversion=null\ncorrelation=null",
		"risks={migration: false}\nmigration=null\nrecovery=null",
		"risks={rate: false, spread: false, migration: false}",
		"spreads=null\ncorrelation=null\nmigration=null\nrecovery=null\nbonds=[{name: bill, maturity: 1y, coupon: 0}]",
	} {
		if _, err := loadCredit(t, override, ""); err != nil {
			t.Errorf("%q: %v", override, err)
		}
	}
}

func TestADiffusionOnANarrowTreeIsWarnedOf(t *testing.T) {
	for periods, want := range map[string]int{"independent": 0, "diffusion": 1} {
		c, err := Load(t.Context(), "examples/alm-multistage/case.yaml", "scenarios.credit.migration.periods="+periods)
		if err != nil || len(c.Warnings) != want {
			t.Errorf("%s: got %+v, %v", periods, c, err)
		}
	}
}

func TestAPublishedMatrixIsReadAsItIs(t *testing.T) {
	for name, options := range map[string]string{"JLT.csv": "", "creditmetrics-1997-sp.csv": "", "sp_1981-2016.csv": ", rows: 3-9"} {
		creditPrices(t, "migration.not_rated=proportional\nmigration.matrix={file: '"+testenv.Shared(t, "data", "credit", "transition", name)+"'"+options+"}"+
			"\nspreads={today: {AAA: 1bp, AA: 2bp, A: 3bp, BBB: 4bp, BB: 5bp, B: 6bp, CCC: 7bp}, volatility: 1bp, mean_reversion: 0}", "")
	}
}

func TestEachFaultInTheCreditBlockIsToldOnce(t *testing.T) {
	for want, form := range map[string][2]string{
		"curve: is required":                       {"curve=null"},
		"not relative to its level":                {"rate.volatility=30%"},
		"nothing for BB":                           {"spreads.volatility={A: 20bp}"},
		"B: this rating has no spread":             {"spreads.volatility.B=1%"},
		"the spreads are for BB, A, B":             {"spreads.today.B=5%\nspreads.volatility=1%"},
		"t.csv, line 3":                            {"migration.matrix=t.csv", ",A,BB,D\nA,95,4.9,0.1\nBB,6,82,2\n"},
		"say how they fare":                        {"migration.matrix={A: [90, 4.9, 0.1, 5], BB: [6, 82, 2, 10]}"},
		"then D for default":                       {"migration.matrix=t.csv", ",A,Bx,D\nA,95,4.9,0.1\nBB,6,92,2\n"},
		"from best to worst":                       {"migration.matrix=[[92, 6, 2], [4.9, 95, 0.1]]"},
		"neither the issuer gas nor":               {"migration.correlation={oil: [1]}"},
		"no beta distribution":                     {"recovery={mean: 40%, standard_deviation: 50%}"},
		"recovery: is required":                    {"recovery=null"},
		"bonds.1.rating: is required":              {"bonds.1.rating=null"},
		`rating "AA" has no spread`:                {"bonds.1.rating=AA"},
		"use government, for no default":           {"bonds.0.rating=Govt"},
		"already matured":                          {"bonds.0.maturity=2024-03-31"},
		"has a coupon but no frequency":            {"conventions=null"},
		"may or may not include accrued":           {"bonds.1.quote=null"},
		"give the price for 100 of face value":     {"bonds.1.price=0.995"},
		"give a number above 0, or leave it empty": {"bonds.1.price=0"},
	} {
		_, err := loadCredit(t, form[0], form[1])
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("want only %q, got: %v", want, err)
		}
	}
}
