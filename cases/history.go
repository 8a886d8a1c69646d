package cases

import (
	"cmp"
	"slices"

	"github.com/recourse-alm/recourse/internal/backtest"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/settings"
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
		table = series.FromSetting(v.Key(kind), nil)
	default:
		table = series.FromSetting(v.Key(kind), (*series.Series).Returns)
	}
	if table = resample(v, table, series.Unknown); table == nil {
		return
	}
	table, err := table.Between(v.Key("from").Date(), c.Today).Complete()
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
	config.Names, config.Period = table.Names(), cmp.Or(config.Period, table.Step())
	config.Returns, config.Prices = table.StepReturns()
	process, err := history.New(config)
	if v.Locate(err); err == nil {
		c.Generator.Process = process
		c.table = &backtest.Setup{History: table, Step: config.Period, Index: config.Index, Block: config.Block, CashRate: config.CashRate}
	}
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
