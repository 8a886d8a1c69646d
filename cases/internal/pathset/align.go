package pathset

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
)

// align reads every variable's figures onto the same paths and dates, and returns those dates with today first.
func (s *set) align() (times []float64, err error) {
	// Assets come first, as they say best how many steps there are.
	slices.SortStableFunc(s.uses, func(a, b *use) int {
		rank := map[role]int{asset: -2, cash: -1}
		return cmp.Compare(rank[a.role], rank[b.role])
	})
	own := make([][]float64, len(s.uses))
	for i, u := range s.uses {
		if own[i], err = s.load(u); err != nil {
			return nil, err
		}
		if times == nil && own[i] != nil {
			if times = own[i]; times[0] > 0 {
				times = append([]float64{0}, times...)
			}
		}
	}
	if times == nil {
		times = s.countedTimes(s.uses[0])
	}
	if len(times) < 2 {
		return nil, s.uses[0].place(0, 0).Errorf("the paths have no date after today; give at least one")
	}
	for i, u := range s.uses {
		if err := cmp.Or(u.fit(own[i], times), u.follow(s.uses[0])); err != nil {
			return nil, err
		}
	}
	return times, nil
}

// load reads a variable's figures in order of time and settles their form. It returns their times, if they are labelled.
func (s *set) load(u *use) (times []float64, err error) {
	if u.dates != nil {
		if times, err = s.times(u.variable); err != nil {
			return nil, err
		}
		if times, err = u.sortDates(times); err != nil {
			return nil, err
		}
	}
	if u.figures, err = u.values(units.Bare); err != nil || u.role != asset && u.role != cash {
		return times, err
	}
	guess := u.form == ""
	if guess {
		u.form, s.guessed = formOf(u.variable, u.figures, u.role == cash), true
	}
	if s.scale != units.Bare && u.form != levels {
		if u.figures, err = u.values(s.scale); guess && err == nil {
			u.form = formOf(u.variable, u.figures, u.role == cash)
		}
	}
	if err == nil && u.form == "" {
		example := map[role]string{asset: "assets: {%[2]s: {levels: %[1]s}}", cash: "cash: {rates: %[1]s}"}[u.role]
		err = u.place(0, 0).Errorf("what %[1]s holds cannot be told; say so under scenarios, as in "+example+", with levels, returns, gross_returns, log_returns or, for cash, rates; "+
			"add percent: true for percentages", units.Quote(u.variable.name), u.name)
	}
	return times, err
}

// sortDates gives the use its own view of the variable, with the dates in order.
func (u *use) sortDates(times []float64) ([]float64, error) {
	order := make([]int, len(times))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(times[i], times[j]) })
	for k := 1; k < len(order); k++ {
		if l := u.dates[order[k]]; times[order[k]] == times[order[k-1]] {
			return nil, l.place.Errorf("the date %s is given twice; keep one", units.Quote(l.Text))
		}
	}
	at := u.at
	u.variable = new(*u.variable)
	u.at = func(path, date int) (table.Row, int) { return at(path, order[date]) }
	return slices.Sorted(slices.Values(times)), nil
}

// countedTimes returns the dates of a set that labels none, from its first asset.
func (s *set) countedTimes(first *use) []float64 {
	steps := first.length
	if first.form == levels && first.start == 0 || first.form != levels && first.startsIdle() {
		steps--
	}
	step := s.stepOf("")
	times := make([]float64, steps+1)
	for k := range times {
		times[k] = float64(k) * step
	}
	return times
}

// startsIdle reports whether the first of some returns is missing, or is no return, on every path.
func (u *use) startsIdle() bool {
	return !slices.ContainsFunc(u.figures, func(path []float64) bool {
		return !math.IsNaN(path[0]) && path[0] != 0 && (u.form != grossReturns || path[0] != 1)
	})
}

// fit gives each path a figure for today and for each later date. Its own times are nil if it labels none.
func (u *use) fit(own, times []float64) error {
	skipped := len(times) - u.length // 1 if it has nothing for today
	matches := skipped == 0 || skipped == 1
	if matches && own != nil {
		// Rates may stop one date early, since each runs from its date.
		early := u.form == rates && skipped == 1 && own[0] == 0 && !math.IsNaN(u.figures[0][0])
		if early {
			skipped = 0
		}
		matches = slices.EqualFunc(own, times[skipped:skipped+len(own)], func(a, b float64) bool { return math.Abs(a-b) < rounding })
	}
	if !matches {
		return u.place(0, 0).Errorf("the %s of %s are not those of the set, %s; give all variables the same dates, list only some as scenarios.assets, or set paths_in if the paths are columns",
			wording.Plural(u.length, "date"), units.Quote(u.variable.name), wording.Times(times[1:]))
	}
	if skipped == 1 {
		at := u.at
		u.variable = new(*u.variable)
		u.at = func(path, date int) (table.Row, int) { return at(path, max(date-1, 0)) }
		for p, path := range u.figures {
			u.figures[p] = append([]float64{math.NaN()}, path...)
		}
	}
	return nil
}

// follow puts the paths in the order of another variable's, by their labels if both have them.
func (u *use) follow(first *use) error {
	if u.count != first.count {
		return u.place(0, 0).Errorf("%s has %s, but %s has %d; give all variables the same paths, or list only some as scenarios.assets",
			units.Quote(u.variable.name), wording.Plural(u.count, "path"), units.Quote(first.variable.name), first.count)
	}
	places := map[string]int{}
	for p, name := range u.paths {
		if _, twice := places[name]; twice {
			return u.place(p, 0).Errorf("the path %s is given twice; keep one, or name the columns as scenarios.columns: {path: A, time: B}", units.Quote(name))
		}
		places[name] = p
	}
	if u.paths == nil || first.paths == nil || slices.Equal(u.paths, first.paths) {
		return nil
	}
	figures, order, at := make([][]float64, u.count), make([]int, u.count), u.at
	for p, name := range first.paths {
		var ok bool
		if order[p], ok = places[name]; !ok {
			return fault.Place{File: u.File}.Errorf("%s has no path %s; give all variables the same paths", units.Quote(u.variable.name), units.Quote(name))
		}
		figures[p] = u.figures[order[p]]
	}
	u.figures, u.variable = figures, new(*u.variable)
	u.at = func(path, date int) (table.Row, int) { return at(order[path], date) }
	return nil
}
