package pathset

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
)

// usualStart is today's price of an asset that is known only by its returns.
const usualStart = 100

// grow makes the tree, whose nodes are the root and then each path at each date that the case keeps.
func (s *set) grow(times []float64) (*tree.Tree, error) {
	kept, err := s.keptDates(times)
	if err != nil {
		return nil, err
	}
	paths, nodes := s.uses[0].count, 1+s.uses[0].count*(len(kept)-1)
	if err := memory.Require(float64(nodes)*float64(2*len(s.uses)+4)*8, "file", "the tree", "keep fewer dates or assets"); err != nil {
		return nil, err
	}
	for _, u := range s.uses {
		if err := s.settle(u, times[:kept[len(kept)-1]+1]); err != nil {
			return nil, err
		}
	}
	chances, err := s.chances(paths)
	if err != nil {
		return nil, err
	}
	assets, factors := s.with(asset), slices.Concat(s.with(liability), s.with(liabilityValue), s.with(index), s.with(factor))
	var d tree.Data
	for _, u := range assets {
		d.Assets = append(d.Assets, tree.Asset{Name: u.name})
	}
	for _, u := range factors {
		d.Factors = append(d.Factors, u.name)
	}
	account := s.account(times)
	for stage, k := range kept {
		d.Times = append(d.Times, times[k])
		before := kept[max(stage-1, 0)]
		for p := 0; p < paths && (stage > 0 || p == 0); p++ {
			parent, chance := len(d.Parent)-paths, 1.0
			if stage <= 1 {
				parent = stage - 1
			}
			if stage == 1 {
				chance = chances[p]
			}
			d.Parent, d.Probability, d.CashGrowth = append(d.Parent, int32(parent)), append(d.Probability, chance), append(d.CashGrowth, account(p, k)/account(p, before))
			node{p, before, k, account}.addFigures(&d, assets, factors)
		}
	}
	return tree.New(d)
}

// node is a path at one of the set's dates, with the date of its parent.
type node struct {
	path, before, date int
	account            func(path, date int) float64
}

func (n node) addFigures(d *tree.Data, assets, factors []*use) {
	for _, u := range assets {
		income := 0.0
		if u.income != nil && n.date > 0 {
			income = n.paid(u.income)
		}
		d.Price, d.Flow = append(d.Price, u.figures[n.path][n.date]), append(d.Flow, income)
	}
	for _, u := range factors {
		figure := u.figures[n.path][n.date]
		if u.role == liability {
			figure = n.paid(u)
		}
		d.Factor = append(d.Factor, figure)
	}
}

// paid returns the payments since the parent. One at a date that is left out waits in cash until the node's.
func (n node) paid(u *use) (sum float64) {
	for k := min(n.before+1, n.date); k <= n.date; k++ {
		sum += u.figures[n.path][k] * (n.account(n.path, n.date) / n.account(n.path, k))
	}
	return sum
}

// keptDates returns the places, among the set's dates, of today and of those that the case asks for.
func (s *set) keptDates(times []float64) (kept []int, err error) {
	const halfWeek = 0.01 // lets a year end be named as 1y
	place := func(key string, time float64) int {
		k := 1
		for j := 2; j < len(times); j++ {
			if math.Abs(times[j]-time) < math.Abs(times[k]-time) {
				k = j
			}
		}
		if math.Abs(times[k]-time) > halfWeek {
			err = fault.Setting(key, "the set has no date %s; its dates are %s", units.FormatTime(time), wording.Times(times[1:]))
		}
		return k
	}
	last := place("horizon", s.block.Key("horizon").Time(times[len(times)-1]))
	kept = []int{0}
	for _, item := range s.block.Key("dates").Items() {
		kept = append(kept, place("dates", item.Time(times[1])))
	}
	if len(kept) > 1 && s.block.Key("horizon").Exists() {
		return nil, fault.Setting("horizon", "dates is given too; keep one or the other")
	}
	for k, all := 1, len(kept) == 1; all && k <= last; k++ {
		kept = append(kept, k)
	}
	slices.Sort(kept)
	return slices.Compact(kept), err
}

// account returns the function that gives what 1 of cash has become on a path at a date.
func (s *set) account(times []float64) func(path, date int) float64 {
	if given := s.with(cash); len(given) > 0 {
		return func(path, date int) float64 { return given[0].figures[path][date] }
	}
	return func(_, date int) float64 { return math.Pow(1+s.cashRate, times[date]) }
}

// chances returns the probability of each path.
func (s *set) chances(paths int) ([]float64, error) {
	chances, sum := slices.Repeat([]float64{1}, paths), 0.0
	for p := range chances {
		for _, u := range s.with(probability) {
			if chances[p] = u.figures[p][1]; chances[p] < 0 || slices.ContainsFunc(u.figures[p][1:], func(x float64) bool { return !same(x, chances[p]) }) {
				return nil, u.place(p, 1).Errorf("the path has no one probability; give it the same figure of 0 or more at every date")
			}
		}
		sum += chances[p]
	}
	if given := s.with(probability); len(given) > 0 && math.Abs(sum-1) > rounding {
		if sum == 0 {
			return nil, given[0].place(0, 1).Errorf("every path has a probability of 0; give some more")
		}
		s.block.Key("file").Warnf("the paths' probabilities sum to %g, and are scaled to 1", sum)
	}
	for p := range chances {
		chances[p] /= sum
	}
	return chances, nil
}

// settle checks a variable's figures up to the last of some dates, and turns those of an asset or of cash into levels.
func (s *set) settle(u *use, times []float64) error {
	isLevel := u.form == levels || u.role == index || u.role == liabilityValue
	if u.form != "" && u.form != levels {
		return s.compound(u, times)
	}
	for p, path := range u.figures {
		if math.IsNaN(path[0]) && (!isLevel || u.start > 0) {
			path[0] = u.start
		}
		for k, x := range path[:len(times)] {
			switch {
			case math.IsNaN(x) && (u.role == liability || u.role == unused):
				path[k] = 0
			case math.IsNaN(x) && k == 0:
				return u.place(p, k).Errorf("%s has no level today; add the date 0, set scenarios.origin if the first date is today, or give an asset its start", units.Quote(u.variable.name))
			case math.IsNaN(x):
				return u.place(p, k).Errorf("is empty; give a number")
			case k == 0 && (isLevel || u.role == liability) && !same(x, u.figures[0][0]):
				return u.place(p, k).Errorf("found %g, but the first path starts at %g; start all paths alike, or set paths_in if the paths lie the other way", x, u.figures[0][0])
			case x < 0 && (u.role == liability || u.role == liabilityValue) && !slices.ContainsFunc(path, func(x float64) bool { return x > 0 }):
				return u.place(p, k).Errorf("found %g, and nothing positive on this path; write what is owed as positive amounts", x)
			case u.form == levels && (x < 0 || x == 0 && (k == 0 || u.role == cash) || x > 0 && k > 0 && path[k-1] == 0):
				return u.place(p, k).Errorf("found %g; a level is above 0, though an asset's may fall to 0 and stay there; if these are returns, name them so", x)
			}
		}
	}
	return nil
}

// compound turns returns or rates into levels. A rate runs from its date, unless there is none for today.
func (s *set) compound(u *use, times []float64) error {
	if u.form != rates && !u.startsIdle() {
		return u.place(0, 0).Errorf("%s has returns at today's date; leave them empty, or, if the first date ends the first step, set scenarios.today or scenarios.origin to the one before", units.Quote(u.variable.name))
	}
	mean, ahead := 0.0, u.form == rates && !math.IsNaN(u.figures[0][0])
	for p, path := range u.figures {
		level := append(make([]float64, 0, len(times)), cmp.Or(u.start, usualStart))
		for k := 1; k < len(times); k++ {
			from := k
			if ahead {
				from--
			}
			growth := s.growth(u.form, path[from], times[k]-times[k-1])
			if math.IsNaN(path[from]) {
				return u.place(p, from).Errorf("is empty; give a number")
			}
			if !(growth > 0 || growth == 0 && u.role == asset) {
				return u.place(p, from).Errorf("%g would lose more than everything; give fractions, or set scenarios.percent: true", path[from])
			}
			if level = append(level, level[k-1]*growth); u.role == cash {
				mean += (growth - 1) / (times[k] - times[k-1])
			} else {
				mean += (growth - 1) / max(1, times[k]-times[k-1])
			}
		}
		u.figures[p] = level
	}
	if mean /= float64(u.count * (len(times) - 1)); math.Abs(mean) > largestMean || u.role == cash && math.Abs(mean) > largestCashRate && !s.block.Key("percent").Exists() {
		return u.place(0, 1).Errorf("as %s, %s earns %s on average; set scenarios.percent: true for percentages (false for fractions), or name it as levels or gross_returns", u.form, units.Quote(u.variable.name), wording.Percent(mean))
	}
	return nil
}

// growth returns what 1 becomes over a step of some years.
func (s *set) growth(f form, x, years float64) float64 {
	switch {
	case f == returns:
		return 1 + x
	case f == grossReturns:
		return x
	case f == logReturns:
		return math.Exp(x)
	case s.compounding == "continuous":
		return math.Exp(x * years)
	case s.compounding == "simple":
		return 1 + x*years
	}
	return math.Pow(1+x, years)
}
