package cases

import (
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/backtest"
	"github.com/recourse-alm/recourse/internal/input/economic"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/tree/credit"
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
	case scenarios.Key("economy").Exists():
		setup = c.readEconomicHistory(v)
	case !scenarios.Key("history").Exists():
		v.Errorf("a backtest recalibrates the credit, the economy or the history generator, and the scenarios use none of these; use one of them")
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

// withoutCalendar returns the case as its model is checked on the tree. In a backtest, the dates of
// liabilities, limits and contributions run through the history, so they need not be those of a tree.
func (c *Case) withoutCalendar() *Case {
	block, ok := c.Model.(Portfolio)
	if !ok || c.Backtest == nil {
		return c
	}
	today := func(dates []float64) []float64 { // one before today stays, to be refused
		moved := slices.Clone(dates)
		for i, date := range dates {
			moved[i] = min(date, 0)
		}
		return moved
	}
	checked := *c
	checked.Model = block.With(func(s *portfolio.Settings) {
		s.WeightLimits, s.ExposureLimits = slices.Clone(s.WeightLimits), slices.Clone(s.ExposureLimits)
		for i, l := range s.WeightLimits {
			if l.Scope != nil {
				s.WeightLimits[i].Scope = &portfolio.WeightScope{Names: l.Scope.Names, Dates: today(l.Scope.Dates)}
			}
		}
		for i, l := range s.ExposureLimits {
			s.ExposureLimits[i].Dates = today(l.Dates)
		}
		if l := s.TurnoverLimit; l != nil {
			s.TurnoverLimit = &portfolio.TurnoverLimit{Max: l.Max, Dates: today(l.Dates)}
		}
		if paid := s.Contributions; paid != nil {
			s.Contributions = &portfolio.Contributions{Max: paid.Max, Dates: today(paid.Dates)}
		}
	})
	if m, ok := checked.Model.(*ALM); ok && m.Liabilities != nil {
		m.Liabilities = new(*m.Liabilities)
		m.Liabilities.Schedule = slices.Clone(m.Liabilities.Schedule)
		for i, l := range m.Liabilities.Schedule {
			m.Liabilities.Schedule[i].Date = min(l.Date, 0)
		}
	}
	return &checked
}

// readYieldHistory returns nil if the history is at fault.
func readYieldHistory(v settings.Value) *backtest.Setup {
	roles := readRoles(v)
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

// readEconomicHistory returns nil if the history is at fault.
func (c *Case) readEconomicHistory(v settings.Value) *backtest.Setup {
	roles := economic.Roles{Roles: *readRoles(v), Prices: v.Key("price_index").Text(""), Indices: []economic.Index{}}
	var process *credit.Process
	if c.Generator != nil {
		process, _ = c.Generator.Process.(*credit.Process)
	}
	if process == nil { // the scenarios are at fault, and have said so
		v.Skip()
		return nil
	}
	for _, x := range process.Config().Indices {
		index, given := economic.Index{Name: x.Name}, v.Key("indices").Key(x.Name)
		if given.IsMap() {
			index.Level, index.Dividend = given.Key("level").Required().Text(""), given.Key("dividend").Text("")
		} else {
			index.Level = given.Text(x.Name)
		}
		roles.Indices = append(roles.Indices, index)
	}
	files := series.FilesOf(v.Key("yields").Required(), nil)
	if levels := v.Key("levels"); levels.Exists() && files != nil {
		files = append(files, series.FilesOf(levels, nil)...)
	}
	frequency, err := series.ParseFrequency(v.Key("frequency").Text("monthly"))
	if v.Key("frequency").Locate(err); err != nil || files == nil {
		return nil
	}
	h, err := economic.Gather(files, roles, frequency)
	if v.Locate(err); err != nil {
		return nil
	}
	end, _ := h.End(true)
	h = h.Slice(0, end)
	return &backtest.Setup{History: h.Series, Step: h.Step(), Economy: h}
}

func readRoles(v settings.Value) *quoted.Roles {
	roles := &quoted.Roles{Convention: readQuoting(v), RatedConvention: readQuoting(v.Key("rated"))}
	for _, kind := range []string{"spreads", "yields"} {
		for _, e := range v.Key("rated").Key(kind).Entries() {
			roles.Rated = append(roles.Rated, quoted.RatedColumns{Rating: e.Key.Text(""), Pattern: e.Value.Required().Text(""), Spreads: kind == "spreads"})
		}
	}
	return roles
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
