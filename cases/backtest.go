package cases

import (
	"github.com/recourse-alm/recourse/internal/backtest"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/settings"
)

func (c *Case) readBacktest(v settings.Value) {
	schedule := backtest.Schedule{
		From: v.Key("from").Date(), To: v.Key("to").Date(), Periods: v.Key("periods").Int(0),
		Every: v.Key("every").Time(0), Window: v.Key("window").Time(0),
	}
	var setup *backtest.Setup
	switch scenarios := c.doc.Root().Key("scenarios"); {
	case scenarios.Key("credit").Exists():
		setup = readYieldHistory(v)
	case !scenarios.Key("history").Exists():
		v.Errorf("a backtest recalibrates the credit or the history generator, and the scenarios use neither; use one of them")
		v.Skip()
	default:
		setup = c.table
	}
	if setup != nil {
		var err error
		c.Backtest, err = schedule.Apply(*setup)
		v.Locate(err)
	}
}

// readYieldHistory returns nil if the history is at fault.
func readYieldHistory(v settings.Value) *backtest.Setup {
	roles := &quoted.Roles{Convention: readQuoting(v), RatedConvention: readQuoting(v.Key("rated"))}
	for _, kind := range []string{"spreads", "yields"} {
		for _, e := range v.Key("rated").Key(kind).Entries() {
			roles.Rated = append(roles.Rated, quoted.RatedColumns{Rating: e.Key.Text(""), Pattern: e.Value.Required().Text(""), Spreads: kind == "spreads"})
		}
	}
	yields := resample(v, series.FromSetting(v.Key("yields").Required(), (*series.Series).Yields), series.Monthly)
	if yields == nil {
		return nil
	}
	if yields.Step() == 0 {
		v.Key("yields").Errorf("the history has no regular dates; give it a column of dates, and a frequency")
		return nil
	}
	return &backtest.Setup{History: yields, Step: yields.Step(), Roles: roles}
}

// readQuoting returns nil if a block leaves it to the headers how yields are quoted.
func readQuoting(v settings.Value) *quoted.Convention {
	quotes, compounding := v.Key("quotes"), v.Key("compounding")
	if !quotes.Exists() && !compounding.Exists() {
		return nil
	}
	par := quotes.Required().Choice("zero", "par", "zero") == "par"
	return &quoted.Convention{Par: par, Compounding: int(readCompounding(compounding.Required(), par))}
}
