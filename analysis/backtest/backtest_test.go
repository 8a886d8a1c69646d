package backtest_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/recourse-alm/recourse/analysis/backtest"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

type replayed struct {
	backtest.Performance
	Breaches   []backtest.Breaches
	Infeasible []string
	Periods    []backtest.Date
	Warnings   []string
}

func replay(t *testing.T, path string, overrides ...string) replayed {
	t.Helper()
	c, err := cases.Load(t.Context(), path, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	result, err := backtest.Case(t.Context(), c, backtest.Options{})
	if err != nil {
		t.Fatal(err)
	}
	record := result.Records[0]
	r := replayed{record.Performance(), result.Breaches, record.InfeasibleDates(), record.Dates, result.Warnings}
	t.Logf("return %.2f%% against %.2f%%, tracking error %.2f%%, turnover %.0f%%, costs %.2f, breaches %+v, infeasible %d",
		100*r.Return, 100*r.IndexReturn, 100*r.TrackingError, 100*r.Turnover, r.Costs, r.Breaches, len(r.Infeasible))
	return r
}

// exampleCase copies the example tracking-backtest to a folder of the test's own.
func exampleCase(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(testenv.Root(t, "cases", "examples", "tracking-backtest"))); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(dir, "case.yaml")
}

func writeFile(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func readLines(t *testing.T, path string) []string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(text)), "\n")
}

func TestLaterDataLeavesEarlierDecisionsUnchanged(t *testing.T) {
	const periods, changed = 8, 3
	path := exampleCase(t)
	small := []string{"scenarios.branching=[20, 5]", fmt.Sprint("backtest.periods=", periods)}
	before := replay(t, path, small...).Periods

	history := filepath.Join(filepath.Dir(path), "simulated-yields.csv")
	lines := readLines(t, history)
	for i := len(lines) - changed; i < len(lines); i++ {
		date, _, _ := strings.Cut(lines[i], ",")
		lines[i] = date + strings.Repeat(fmt.Sprint(",", 5+i%3), 9)
	}
	writeFile(t, history, strings.Join(lines, "\n"))
	after := replay(t, path, small...).Periods

	const same = periods + 1 - changed
	if diff := cmp.Diff(before[:same], after[:same]); diff != "" {
		t.Error(diff)
	}
	if before[same].Portfolio == after[same].Portfolio {
		t.Error("the changed yields made no difference on their own date")
	}
}

// On a flat curve that never moves every bond earns its yield, whether it is a bucket, pays a coupon or matures.
func TestBondsEarnTheYieldOfAConstantCurveAndLiabilitiesArePaid(t *testing.T) {
	dir, rows := t.TempDir(), "date,1y,10y\n"
	for month := range 37 {
		rows += fmt.Sprintf("%d-%02d-15,4%%,4%%\n", 2020+month/12, 1+month%12)
	}
	writeFile(t, filepath.Join(dir, "flat.csv"), rows)
	r := replay(t, writeFile(t, filepath.Join(dir, "case.yaml"), `
version: 1
backtest: {yields: flat.csv, quotes: zero, compounding: annual, periods: 12}
scenarios:
  today: 2022-01-15
  dates: [3m, 6m, 9m]
  branching: [2, 2, 2]
  credit:
    curve: {zero: {1y: 1%}, compounding: annual}
    rate: {mean_reversion: 0.1, volatility: 1%}
    conventions: {frequency: semiannual, day_count: act/act}
    bonds:
      - {name: bucket, maturity: 5y, coupon: 6%}
      - {name: maturing, maturity: 2022-06-15, coupon: 3%}
      - {name: ageing, maturity: 2030-03-15, coupon: 9%}
alm:
  holdings: {bucket: 0.3, maturing: 0.1, ageing: 0.5}
  transaction_cost: 1e-9
  weight_limits: [{asset: bucket, min: 10%}, {asset: ageing, min: 10%}]
  liabilities: {treatment: paid, schedule: {6m: 30, 9m: 20}, confidence: 90%, cvar_limit: 0}
`))
	want := r.Periods[0].Portfolio
	for k, p := range r.Periods[1:] {
		paid := map[int]float64{5: 30, 8: 20}[k]
		want = want*math.Pow(1.04, 1.0/12) - paid
		if math.Abs(p.Portfolio-want) > 1e-5 || math.Abs(p.Index-want) > 1e-5 || p.Paid != paid || p.Cash < -1e-5 {
			t.Errorf("%+v, want a value of %v after paying %v", p, want, paid)
		}
	}
	if math.Abs(r.Return-0.04) > 1e-7 || r.Breaches[0].Trials != 2 || r.Breaches[0].Count != 0 {
		t.Errorf("return %v, breaches %+v", r.Return, r.Breaches)
	}
}

func TestInfeasibleDatesKeepTheHoldings(t *testing.T) {
	r := replay(t, exampleCase(t), "scenarios.branching=[20, 5]", "backtest.periods=3",
		"tracking.cvar_limit=-5%", "tracking.cash=0", "tracking.holdings={5-7y: 1}")
	if len(r.Infeasible) != 3 || r.Costs != 0 {
		t.Errorf("infeasible on %v, with costs %v", r.Infeasible, r.Costs)
	}
	for _, p := range r.Periods {
		if p.Values[2] < 0.97*p.Portfolio {
			t.Errorf("the holding was not kept: %+v", p)
		}
	}
}

// The second case study of Jobst, Mitra and Zenios, on smaller trees than the manual's.
func TestGovernmentIndexOnTreasuryYields(t *testing.T) {
	treasury := testenv.Shared(t, "data", "rates", "FRB_H15.csv")
	common := []string{"backtest={from: 1998-12-31, to: 2001-12-31, window: 5y}", "backtest.yields=" + treasury, "scenarios.branching=[30, 10]"}
	corporate := []string{treasury}
	for _, maturity := range []string{"1", "2", "3", "5", "7", "10", "20", "30"} {
		corporate = append(corporate, testenv.Shared(t, "data", "credit", "hqm", "HQMCB"+maturity+"YR.csv"))
	}
	for name, c := range map[string]struct {
		path      string
		overrides []string
	}{
		"anticipative":   {exampleCase(t), []string{"tracking.rebalance=none"}},
		"two-stage":      {exampleCase(t), nil},
		"with corporate": {testenv.Root(t, "testdata", "backtest", "corporate.yaml"), []string{"backtest.yields=[" + strings.Join(corporate, ", ") + "]", "scenarios.branching=[10x4, 3x3]"}},
	} {
		t.Run(name, func(t *testing.T) {
			r := replay(t, c.path, append(append([]string{}, common...), c.overrides...)...)
			// Treasury indices lost 2 to 3% in 1999, and gained about 13% in 2000 and 7% in 2001.
			if len(r.Periods) != 37 || r.Periods[12].Index < 96 || r.Periods[12].Index > 99 || math.Abs(r.IndexReturn-0.057) > 0.01 {
				t.Errorf("%d dates; the index was %v after a year, and returned %v", len(r.Periods), r.Periods[12].Index, r.IndexReturn)
			}
			if len(r.Infeasible) > 0 || r.TrackingError > 0.03 || r.Breaches[0].Trials != 31 {
				t.Errorf("infeasible on %v; tracking error %v; breaches %+v", r.Infeasible, r.TrackingError, r.Breaches)
			}
		})
	}
}

// indexTable converts a file of Beasley's OR-Library to a table of weekly prices.
func indexTable(t *testing.T, name string) string {
	t.Helper()
	fields := strings.Fields(strings.Join(readLines(t, testenv.Shared(t, "data", "equity", name)), " "))[2:]
	const weeks = 291
	rows := make([]string, 1+weeks)
	for column := range len(fields) / weeks {
		rows[0] += fmt.Sprint(",s", column)
		for week := range weeks {
			rows[1+week] += "," + fields[column*weeks+week]
		}
	}
	for i := range rows {
		rows[i] = rows[i][1:]
	}
	return writeFile(t, filepath.Join(t.TempDir(), "prices.csv"), strings.Join(rows, "\n"))
}

// Out of sample, the model must track more closely than equal weights do.
func TestEquityIndexOutOfSample(t *testing.T) {
	path := testenv.Root(t, "testdata", "backtest", "equity.yaml")
	for name, shares := range map[string]float64{"indtrack1.txt": 31, "indtrack2.txt": 85} {
		t.Run(name, func(t *testing.T) {
			prices := "scenarios.history.prices=" + indexTable(t, name)
			model := replay(t, path, prices)
			equal := replay(t, path, prices, fmt.Sprintf("tracking.weight_limits=[{asset: each, min: %g}]", 0.9999/shares))
			if len(model.Periods) != 37 || model.TrackingError >= equal.TrackingError {
				t.Errorf("%d dates, tracking error %v against %v", len(model.Periods), model.TrackingError, equal.TrackingError)
			}
		})
	}
}
