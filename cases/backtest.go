package cases

import (
	"github.com/recourse-alm/recourse/internal/backtest"
	"github.com/recourse-alm/recourse/internal/calibrate"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/settings"
)

func (c *Case) readBacktest(v settings.Value) {
	schedule := backtest.Schedule{
		From: v.Key("from").Date(), To: v.Key("to").Date(), Periods: v.Key("periods").Int(0),
		Every: v.Key("every").Time(0), Window: v.Key("window").Time(0),
	}
	var market backtest.Market
	switch scenarios := c.doc.Root().Key("scenarios"); {
	case scenarios.Key("credit").Exists():
		market = c.readBondMarket(v, scenarios.Key("credit"))
	case !scenarios.Key("history").Exists():
		v.Errorf("a backtest recalibrates the credit or the history generator, and the scenarios use neither; use one of them")
		v.Skip()
	case c.table != nil:
		market = c.table
	}
	if market != nil {
		var err error
		c.Backtest, err = backtest.New(market, schedule)
		v.Locate(err)
	}
}

// readBondMarket returns nil if the history or the credit block is at fault.
func (c *Case) readBondMarket(v, block settings.Value) backtest.Market {
	columns := calibrate.CreditColumns{Quoting: readQuoting(v), RatedQuoting: readQuoting(v.Key("rated"))}
	for _, kind := range []string{"spreads", "yields"} {
		for _, e := range v.Key("rated").Key(kind).Entries() {
			columns.Rated = append(columns.Rated, calibrate.RatedColumns{Rating: e.Key.Text(""), Pattern: e.Value.Required().Text(""), Spreads: kind == "spreads"})
		}
	}
	yields := resample(v, series.FromSetting(v.Key("yields").Required(), (*series.Series).Yields), series.Monthly)
	if yields == nil || c.Generator == nil || c.Generator.Process == nil {
		return nil
	}
	market, err := backtest.NewBonds(yields, columns, readCreditConfig(block, c))
	v.Locate(err)
	return market
}

// readQuoting returns nil if a block leaves it to the headers how yields are quoted.
func readQuoting(v settings.Value) *calibrate.Quoting {
	quotes, compounding := v.Key("quotes"), v.Key("compounding")
	if !quotes.Exists() && !compounding.Exists() {
		return nil
	}
	par := quotes.Required().Choice("zero", "par", "zero") == "par"
	return &calibrate.Quoting{Par: par, Compounding: readCompounding(compounding.Required(), par)}
}
