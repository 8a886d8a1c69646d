package cases

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/backtest"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree/history"
)

func readHistory(v settings.Value, c *Case) {
	config := history.Config{
		Period: v.Key("period").Time(0), Index: v.Key("index").Text(""),
		Block: v.Key("block").Int(0), CashRate: v.Key("cash_rate").Rate(0),
	}
	kind, ok := oneOf(v, []string{"prices", "returns"})
	var table *series.Series
	switch {
	case !ok:
		v.Errorf("it names no table; give prices or returns")
	case kind == "prices":
		table = series.FromSetting(v.Key(kind), (*series.Series).Closes)
	default:
		table = series.FromSetting(v.Key(kind), (*series.Series).Returns)
	}
	if table = resample(v, table, series.Unknown); table == nil {
		return
	}
	window := table.Between(v.Key("from").Date(), c.Today)
	table, err := window.Complete()
	if v.Key(kind).Locate(err); err != nil {
		return
	}
	for _, note := range table.Notes {
		v.Key(kind).Warnf("%s", note)
	}
	if err := checkPrices(table); err != nil {
		v.Locate(err)
		return
	}
	if stale := stalePrices(window, table, c.Today); stale != "" && c.doc.Root().Key("backtest").Exists() {
		v.Key(kind).Warnf("%s", stale) // a backtest trades at each date's own prices
	} else if stale != "" {
		v.Key(kind).Errorf("%s", stale)
	}
	config.Names, config.Period = table.Names(), cmp.Or(config.Period, table.Step())
	config.Returns, config.Prices = table.StepReturns()
	process, err := history.New(config)
	if v.Locate(err); err == nil {
		c.Generator.Process = process
		c.table = &backtest.Setup{History: table, Step: config.Period, Index: config.Index, Block: config.Block, CashRate: config.CashRate}
	}
}

// stalePrices says why the last complete row of a window does not hold today's prices, or is empty if it does.
func stalePrices(window, complete *series.Series, today time.Time) string {
	const holidays = 7.5 / units.DaysPerYear
	if window.HoldsReturns() || window.Dates == nil {
		return ""
	}
	last, end := complete.Dates[complete.Len()-1], window.Dates[window.Len()-1]
	var stopped []string
	for _, c := range window.Columns {
		if math.IsNaN(c.Values[window.Len()-1]) {
			stopped = append(stopped, c.Name)
		}
	}
	switch {
	case units.Years(last, end) > holidays:
		return fmt.Sprintf("the last row with every price is that of %s, and %s has none on %s; leave out what has stopped with columns, or set scenarios.today to %[1]s",
			units.FormatDate(last), wording.List(stopped), units.FormatDate(end))
	case !today.IsZero() && window.Step() > 0 && units.Years(last, today) > window.Step()+holidays:
		return fmt.Sprintf("the last row with every price is that of %s, but today is %s; add the later prices, or set scenarios.today to %[1]s", units.FormatDate(last), units.FormatDate(today))
	}
	return ""
}

// checkPrices refuses a table of prices that has one of 0 or less.
func checkPrices(s *series.Series) error {
	for _, c := range s.Columns {
		if row := slices.IndexFunc(c.Values, func(price float64) bool { return price <= 0 }); row >= 0 && !s.HoldsReturns() {
			return c.Errorf("the price at %s is %g; give prices above 0, or name the table as returns, or set zero_is_missing", s.Label(row), c.Values[row])
		}
	}
	return nil
}

// resample gives a history the block's frequency. It returns nil if either is at fault.
func resample(v settings.Value, s *series.Series, frequency series.Frequency) *series.Series {
	var err error
	if given := v.Key("frequency"); given.Exists() {
		frequency, err = series.ParseFrequency(given.Text(""))
	} else if s != nil && s.Frequency > frequency {
		frequency = series.Unknown
	}
	if err == nil && s != nil {
		s, err = s.Resample(frequency)
	}
	if v.Key("frequency").Locate(err); err != nil {
		return nil
	}
	return s
}
