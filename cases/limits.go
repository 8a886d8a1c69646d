package cases

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/settings"
)

func readWeightLimit(v settings.Value) portfolio.WeightLimit {
	var w portfolio.WeightLimit
	scope := portfolio.WeightScope{Dates: readTimes(v.Key("dates"))}
	if by, ok := oneOf(v, []string{"asset", "issuer", "rating", "sector"}); ok {
		if w.By = portfolio.Grouping(by); !v.Key(by).IsList() {
			w.Name = readNameOrEach(v.Key(by))
		} else if scope.Names = readNames(v.Key(by)); len(scope.Names) == 0 {
			v.Key(by).Errorf("the list is empty; name the group's members, or write each")
		}
	}
	if len(scope.Names)+len(scope.Dates) > 0 {
		w.Scope = &scope
	}
	w.Min, w.Max = readWeightRange(v, math.Inf(1))
	if w.By == portfolio.ByAsset && slices.Contains(append(scope.Names, w.Name), "cash") && !v.Key("min").Exists() {
		w.Min = math.Inf(-1) // a most in cash is no ban on borrowing
	}
	return w
}

func (c *Case) readExposureLimit(v settings.Value) portfolio.ExposureLimit {
	e := portfolio.ExposureLimit{
		Name: v.Key("name").Text(""), Dates: readTimes(v.Key("dates")),
		Min: v.Key("min").Ratio(math.Inf(-1)), Max: v.Key("max").Ratio(math.Inf(1)),
	}
	if !v.Key("min").Exists() && !v.Key("max").Exists() {
		v.Errorf("it sets no limit; give min, max or both")
	}
	if of := v.Key("of").Required(); of.IsScalar() && of.Text("") == "duration" {
		e.Duration = true
	} else if e.Of = c.book.column(of.Raw()); e.Of != nil {
		e.Name = cmp.Or(e.Name, of.Raw())
	} else if of.IsScalar() && !strings.ContainsAny(of.Raw(), `./\`) {
		of.Errorf("no table of bonds has the column %q; name one that does, or duration, or give a figure for each asset", of.Raw())
	} else {
		e.Of = readByName(of, settings.Value.Ratio)
	}
	return e
}

// readTurnoverLimit reads a share, or a block that narrows it to some dates.
func readTurnoverLimit(v settings.Value) *portfolio.TurnoverLimit {
	if !v.Exists() {
		return nil
	}
	limit := new(portfolio.TurnoverLimit)
	if v.IsMap() {
		limit.Dates, v = readTimes(v.Key("dates")), v.Key("max").Required()
	}
	// Selling everything to buy something else is a turnover of 2.
	const whole = 2
	if limit.Max = v.Ratio(0); limit.Max > whole {
		v.Errorf("found %g, which is more than selling and replacing everything; give a share of wealth, such as 40%%", limit.Max)
	}
	return limit
}
