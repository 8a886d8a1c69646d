package backtest_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/analysis/backtest"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

// These are the figures of an invented economy in a month, whose curves are flat.
func nominalYield(month int) float64 { return 0.04 + 0.01*math.Sin(float64(month)) }
func realYield(month int) float64    { return 0.01 + 0.005*math.Cos(float64(2*month)) }
func priceIndex(month int) float64 {
	return 100*math.Exp(0.003*float64(month)) + math.Sin(float64(3*month))
}
func shareLevel(month int) float64 { return 500 + 30*math.Sin(float64(5*month)) }
func monthEnd(month int) time.Time {
	return time.Date(2010, time.Month(month+2), 0, 0, 0, 0, 0, time.UTC)
}

const lastMonth = 71

func economyCase(t *testing.T, periods int, model string) string {
	t.Helper()
	dir, yields, levels := t.TempDir(), "date,1y,5y,10y,30y,real 10y\n", "date,CPI,stocks,payout\n"
	for month := range lastMonth + 1 {
		date := monthEnd(month).Format(time.DateOnly)
		yields += date + strings.Repeat(fmt.Sprintf(",%.12f", nominalYield(month)), 4) + fmt.Sprintf(",%.12f\n", realYield(month))
		levels += fmt.Sprintf("%s,%.12f,%.12f,12\n", date, priceIndex(month), shareLevel(month))
	}
	writeFile(t, filepath.Join(dir, "yields.csv"), yields)
	writeFile(t, filepath.Join(dir, "levels.csv"), levels)
	return writeFile(t, filepath.Join(dir, "case.yaml"), fmt.Sprintf(`
version: 1
backtest: {yields: yields.csv, levels: levels.csv, quotes: zero, compounding: continuous, periods: %d, indices: {shares: {level: stocks, dividend: payout}}}
scenarios:
  today: 2015-01-31
  dates: [1m]
  branching: [30]
  economy:
    curve: 4%%
    rate: {mean_reversion: 0.05, volatility: 1%%}
    inflation: {breakeven: 2%%, mean_reversion: 0.3, volatility: 60bp}
    indices: [{name: shares, excess_return: 4%%, volatility: 16%%}]
    correlation: 0
    bonds:
      - {name: nominal, maturity: 2030-12-31, coupon: 0}
      - {name: linker, maturity: 2030-12-31, coupon: 0, indexed: true}
    funds: [{name: long, maturity: 10y}, {name: linkers, maturity: 10y, indexed: true}]
    swaps: [{name: receiver, maturity: 1y, receive: fixed}, {name: prices, maturity: 10y, receive: inflation}]
alm: %s`, periods, model))
}

func TestEachInstrumentEarnsWhatTheHistoryShows(t *testing.T) {
	const from, to = lastMonth - 1, lastMonth
	years := units.Years(monthEnd(from), monthEnd(to))
	zero := func(yield func(int) float64, term float64) float64 {
		return math.Exp(yield(from)*term - yield(to)*(term-years))
	}
	inflation, cash := priceIndex(to)/priceIndex(from), math.Exp(nominalYield(from)*years)
	for asset, want := range map[string]float64{
		"shares":   (shareLevel(to) + 1) / shareLevel(from),
		"long":     zero(nominalYield, 10),
		"linkers":  zero(realYield, 10) * inflation,
		"receiver": zero(nominalYield, 1), // with the cash, it is a bond at par
		"prices":   cash + math.Exp(-realYield(from)*10)*(zero(realYield, 10)*inflation-zero(nominalYield, 10)),
	} {
		others := slices.DeleteFunc([]string{"nominal", "linker", "shares", "long", "linkers", "receiver", "prices"}, func(name string) bool { return name == asset })
		r := replay(t, economyCase(t, 1, fmt.Sprintf("{cash: 100, exclude: [%s], weight_limits: [{asset: %s, min: 100%%}]}", strings.Join(others, ", "), asset)))
		if got := r.Periods[1].Portfolio / 100; math.Abs(got-want) > 1e-6 {
			t.Errorf("%s grew by %g, want %g", asset, got, want)
		}
	}
}

func TestMatchingBondsKeepTheFundingRatioAtOne(t *testing.T) {
	// The schedule runs from the first decision.
	term := units.Years(monthEnd(lastMonth-6), time.Date(2030, 12, 31, 0, 0, 0, 0, time.UTC))
	r := replay(t, economyCase(t, 6, fmt.Sprintf(`
  cash: 0
  holdings: {nominal: 1, linker: 2}
  turnover_limit: 0
  funding: {floor: 100%%, confidence: 90%%, cvar_limit: 5%%}
  liabilities: {treatment: paid, schedule: [{date: %.10f, fixed: 100, indexed: 200}]}`, term)))
	for _, d := range r.Periods {
		if math.Abs(d.FundingRatio()-1) > 1e-9 || d.Infeasible {
			t.Errorf("%+v has a funding ratio of %g", d, d.FundingRatio())
		}
	}
	if first, last := r.Periods[0].LiabilityValue, r.Periods[6].LiabilityValue; math.Abs(last/first-1) < 0.01 {
		t.Errorf("the liabilities stayed at %g", first)
	}
}

func TestAnEconomyThatTheHistoryLacksIsRefused(t *testing.T) {
	for override, want := range map[string]string{
		"backtest.indices={}": `no column of levels is headed "shares"`,
		"backtest.yields={file: yields.csv, columns: [1y, 10y]}":        "no real yields",
		"backtest.levels={file: levels.csv, columns: [stocks, payout]}": "no price index",
	} {
		c, err := cases.Load(t.Context(), economyCase(t, 2, "{cash: 100}"), override)
		if err == nil {
			_, err = backtest.Case(t.Context(), c, backtest.Options{})
		}
		if !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", override, err)
		}
	}
}

func TestThreeFactorsAreRecalibratedOnTreasuryYields(t *testing.T) {
	r := replay(t, testenv.Root(t, "testdata", "backtest", "three-factors.yaml"), "scenarios.branching=[40, 5]",
		"backtest={yields: "+filepath.ToSlash(testenv.Shared(t, "data", "rates", "FRB_H15.csv"))+", to: 2001-12-31, periods: 7, window: 5y}")
	if len(r.Infeasible) > 0 || r.Breaches[0].Trials != 2 || !(r.TrackingError < 0.03) {
		t.Errorf("%+v", r)
	}
}
