package backtest

import (
	"maps"
	"slices"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/tracking"
	"github.com/recourse-alm/recourse/tree"
)

// cashName stands for the cash account in a limit or an index.
const cashName = "cash"

func (r *replay) rules() portfolio.Settings {
	if r.alm != nil {
		return r.alm.Settings
	}
	return r.tracking.Settings
}

// programOn returns the model of the k-th date, for any tree with the assets, dates and prices of t.
func (r *replay) programOn(k int, t *tree.Tree) func(*tree.Tree) (*portfolio.Program, error) {
	rules, left := r.rules(), survivors{r.Assets, t.Assets()}
	rules.Cash, rules.Holdings = r.now.Cash, map[string]float64{}
	for i, a := range r.Assets {
		if size := r.now.Values[i] + r.now.Notionals[a.Name]; size > 0 {
			rules.Holdings[a.Name] = size / t.Sizes(0)[t.AssetIndex(a.Name)]
		}
	}
	rules = r.datedFrom(k, t.Times(), left.narrow(rules))
	if r.alm == nil {
		s := *r.tracking
		s.Settings, s.IndexWeights = rules, left.index(s.IndexWeights)
		return func(t *tree.Tree) (*portfolio.Program, error) { return tracking.New(t, s) }
	}
	s := *r.alm
	s.Settings, s.Liabilities, s.Stresses = rules, r.liabilitiesAhead(k, t.Times()), nil
	if r.now.Portfolio <= 0 { // a benchmark grows from the date's wealth
		s.Benchmark = nil
	}
	return func(t *tree.Tree) (*portfolio.Program, error) { return alm.New(t, s) }
}

// datedFrom moves the dates of limits and contributions, which run from the first date
// of the backtest, to the trading dates of the k-th date's tree.
func (r *replay) datedFrom(k int, times []float64, s portfolio.Settings) portfolio.Settings {
	ahead := func(dates []float64) (moved []float64, applies bool) {
		for _, time := range times[:len(times)-1] {
			trades := time == 0 || s.RebalanceAll || slices.ContainsFunc(s.RebalanceDates, func(date float64) bool { return max(date-time, time-date) <= sameDay })
			if trades && r.includes(dates, r.dueOn(r.elapsed(k)+time)) {
				moved = append(moved, time)
			}
		}
		return moved, moved != nil
	}
	weights, exposures := s.WeightLimits, s.ExposureLimits
	s.WeightLimits, s.ExposureLimits = nil, nil
	for _, l := range weights {
		if l.Scope == nil {
			s.WeightLimits = append(s.WeightLimits, l)
		} else if dates, applies := ahead(l.Scope.Dates); applies {
			l.Scope = &portfolio.WeightScope{Names: l.Scope.Names, Dates: dates}
			s.WeightLimits = append(s.WeightLimits, l)
		}
	}
	for _, l := range exposures {
		if dates, applies := ahead(l.Dates); applies {
			l.Dates = dates
			s.ExposureLimits = append(s.ExposureLimits, l)
		}
	}
	if l := s.TurnoverLimit; l != nil {
		s.TurnoverLimit = nil
		if dates, applies := ahead(l.Dates); applies {
			s.TurnoverLimit = &portfolio.TurnoverLimit{Max: l.Max, Dates: dates}
		}
	}
	if c := s.Contributions; c != nil {
		s.Contributions = &portfolio.Contributions{} // the objective may still count them, though none can be paid
		if dates, applies := ahead(c.Dates); applies {
			s.Contributions = &portfolio.Contributions{Max: c.Max, Dates: dates}
		}
	}
	return s
}

// includes reports whether one of some dates falls on the k-th date of the backtest. No dates mean all.
func (r *replay) includes(dates []float64, k int) bool {
	return len(dates) == 0 || slices.ContainsFunc(dates, func(date float64) bool { return r.dueOn(date) == k })
}

// survivors are the assets that have not matured, among all those of the case.
type survivors struct{ all, live []tree.Asset }

// gone reports whether every asset of a group has matured. No name stands for every group of its kind.
func (v survivors) gone(by portfolio.Grouping, name string) bool {
	member := func(a tree.Asset) bool {
		group := a.Name
		switch {
		case by == portfolio.ByRating:
			group = a.Rating
		case by == portfolio.BySector:
			group = a.Sector
		case by == portfolio.ByIssuer && a.Issuer != "":
			group = a.Issuer
		}
		return group != "" && (name == "" || group == name)
	}
	return slices.ContainsFunc(v.all, member) && !slices.ContainsFunc(v.live, member)
}

// narrow takes what has matured out of the rules. A limit on nothing else lapses.
func (v survivors) narrow(s portfolio.Settings) portfolio.Settings {
	if len(v.live) == len(v.all) {
		return s
	}
	unknown := func(name string) bool {
		return !slices.ContainsFunc(v.live, func(a tree.Asset) bool { return a.Name == name || a.Rating == name })
	}
	s.Exclude, s.Costs = slices.DeleteFunc(slices.Clone(s.Exclude), unknown), maps.Clone(s.Costs)
	maps.DeleteFunc(s.Costs, func(name string, _ float64) bool { return unknown(name) })

	weights, exposures := s.WeightLimits, s.ExposureLimits
	s.WeightLimits, s.ExposureLimits = nil, nil
	for _, l := range weights {
		lapsed := v.gone(l.By, l.Name)
		if l.Scope != nil && len(l.Scope.Names) > 0 {
			names := slices.DeleteFunc(slices.Clone(l.Scope.Names), func(name string) bool { return v.gone(l.By, name) })
			l.Scope, lapsed = &portfolio.WeightScope{Names: names, Dates: l.Scope.Dates}, len(names) == 0
		}
		if !lapsed {
			s.WeightLimits = append(s.WeightLimits, l)
		}
	}
	for _, l := range exposures {
		l.Of = maps.Clone(l.Of)
		maps.DeleteFunc(l.Of, func(name string, _ float64) bool { return v.gone(portfolio.ByAsset, name) })
		if l.Duration || len(l.Of) > 0 {
			s.ExposureLimits = append(s.ExposureLimits, l)
		}
	}
	return s
}

// index returns the weights of an index that holds cash in place of what has matured.
func (v survivors) index(weights map[string]float64) map[string]float64 {
	left := map[string]float64{}
	for _, name := range slices.Sorted(maps.Keys(weights)) {
		if v.gone(portfolio.ByAsset, name) {
			left[cashName] += weights[name]
		} else {
			left[name] += weights[name]
		}
	}
	return left
}
