package portfolio

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/modeling"
)

// Conflict explains why a model is infeasible.
type Conflict struct {
	// Limits cannot all hold, though any fewer of them can; but many limits of one
	// family are kept or dropped together. Only their names, dates and bounds are set.
	Limits []Limit
	// Remedies are alternatives. Each makes the whole model feasible, and has
	// one change if one is enough.
	Remedies [][]Change
}

// Change is a new value for the setting of a limit.
type Change struct {
	// Limit is the one that needs the change most. For more cash its Key is "cash",
	// and its Value the cash needed.
	Limit Limit
	// To is rounded on the safe side, to four digits unless it is cash. It is +Inf for a limit on a
	// weight that must go, because in some scenario there is no wealth to share.
	To float64
	// Least says that no smaller change would do.
	Least bool
}

// SolveFunc returns an optimal point of a problem and, for a linear program,
// its row duals. The point is nil if the problem is infeasible.
type SolveFunc func(*modeling.Problem) (x, rowDual []float64, err error)

const (
	// excessTolerance is the total excess, as a share of the limits' typical sizes, that counts as none.
	excessTolerance = 1e-8
	// mostTriedApart is how many limits of one family may each take a solve of their own.
	mostTriedApart = 8
)

// Explain finds the limits that make the model infeasible, and the least
// changes that would make it feasible. It takes a few solves of the model's size.
func (m *Model) Explain(solve SolveFunc) (Conflict, error) {
	// Borrowing would remove nearly any conflict, so its limit is relaxed only if the others are not enough.
	soft := slices.DeleteFunc(slices.Clone(m.limits), func(l *limit) bool { return l.floors != nil })
	x, duals, err := solve(m.relaxed(soft, nil))
	if x == nil && err == nil {
		soft = m.limits
		x, duals, err = solve(m.relaxed(soft, nil))
	}
	if x == nil || err != nil {
		return Conflict{}, err
	}
	conflicting, err := m.irreducible(solve, soft, withDuals(soft, duals))
	if err != nil {
		return Conflict{}, err
	}
	var c Conflict
	for _, l := range conflicting {
		c.Limits = append(c.Limits, l.Limit)
	}
	if c.Remedies, err = m.singleRemedies(solve, conflicting); err != nil {
		return c, err
	}
	if len(c.Remedies) == 0 {
		if together := m.changes(x, soft, false); len(together) > 0 {
			c.Remedies = [][]Change{together}
		}
	}
	cash, err := m.moreCash(solve, conflicting)
	if cash != nil {
		c.Remedies = slices.Insert(c.Remedies, 0, cash)
	}
	return c, err
}

// withDuals returns the limits with a dual that is not 0. Only they can be the cause of the least total excess.
func withDuals(soft []*limit, duals []float64) []*limit {
	const negligible = 1e-7
	return slices.DeleteFunc(slices.Clone(soft), func(l *limit) bool {
		if duals == nil || l.floors != nil {
			return false
		}
		sum := 0.0
		for _, row := range l.rows {
			sum += math.Abs(duals[row])
		}
		return sum < negligible
	})
}

// irreducible is the deletion filter: it drops each limit, or large family, in turn, and leaves it out if the rest still conflict.
func (m *Model) irreducible(solve SolveFunc, soft, kept []*limit) ([]*limit, error) {
	for _, candidates := range slices.Backward(batches(kept)) {
		rest := without(kept, candidates)
		if len(rest) == 0 {
			break
		}
		p := m.relaxed(rest, without(soft, rest))
		x, _, err := solve(p)
		if err != nil {
			return nil, err
		}
		if x == nil || p.Objective(x) > excessTolerance {
			kept = rest
		}
	}
	return kept, nil
}

// batches sets each limit apart, but for the large families, which stay whole.
func batches(limits []*limit) [][]*limit {
	families := map[string][]*limit{}
	for _, l := range limits {
		families[l.Family] = append(families[l.Family], l)
	}
	var all [][]*limit
	for _, l := range limits {
		if family := families[l.Family]; len(family) <= mostTriedApart {
			all = append(all, []*limit{l})
		} else if family[0] == l {
			all = append(all, family)
		}
	}
	return all
}

func without(limits, unwanted []*limit) []*limit {
	out := make(map[*limit]bool, len(unwanted))
	for _, l := range unwanted {
		out[l] = true
	}
	return slices.DeleteFunc(slices.Clone(limits), func(l *limit) bool { return out[l] })
}

// singleRemedies tries loosening the setting of each conflicting limit, with all others
// as they are. The first of a large family stands for the rest.
func (m *Model) singleRemedies(solve SolveFunc, conflicting []*limit) ([][]Change, error) {
	var remedies [][]Change
	var tried []*limit
	for _, batch := range batches(conflicting) {
		tried = append(tried, batch[0])
	}
	for _, setting := range bySetting(tried) {
		soft := withKey(m.limits, setting[0].Key)
		x, _, err := solve(m.relaxed(soft, nil))
		if err != nil {
			return nil, err
		}
		if x == nil {
			continue
		}
		if change := m.changes(x, soft, true); len(change) > 0 {
			remedies = append(remedies, change)
		}
	}
	return remedies, nil
}

// changes returns the settings that would make the solution x of a relaxed problem feasible.
func (m *Model) changes(x []float64, soft []*limit, alone bool) []Change {
	plan := m.Plan(x, nil, nil)
	var changes []Change
	for k, limits := range bySetting(soft) {
		if x[m.Problem.Cols()+k] <= excessTolerance {
			continue
		}
		worst, gap := limits[0], math.Inf(-1)
		for _, l := range limits {
			if g := l.looseningSign() * (l.measure(plan) - l.Bound); g > gap {
				worst, gap = l, g
			}
		}
		changes = append(changes, m.change(worst, plan, alone))
	}
	return changes
}

// change returns the bound that a plan needs of a limit.
func (m *Model) change(l *limit, plan *Plan, alone bool) Change {
	judged := m.judge(l, plan, nil, nil)
	if l.rates != nil && !l.Floor && floats.Min(l.rates(plan)) < negligibleWealth {
		return Change{Limit: judged, To: math.Inf(1)}
	}
	// The excess of a weight or a position is not in the terms of its setting,
	// so the least excess is only near the least change.
	return Change{Limit: judged, To: m.safeBound(judged), Least: alone && l.rates == nil && !l.Floor}
}

// looseningSign is the direction in which a limit's bound is loosened.
func (l Limit) looseningSign() float64 {
	if l.Floor {
		return -1
	}
	return 1
}

// safeBound returns a bound of four digits that a limit's value meets with a little slack.
func (m *Model) safeBound(l Limit) float64 {
	if l.Unit == Count {
		return l.Value
	}
	x := l.looseningSign()*l.Value + m.program.Rounding(l.Unit)
	step := math.Pow(10, math.Floor(math.Log10(math.Abs(x)))-3)
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(math.Ceil(x/step)*step, 'g', 6, 64), 64) // drops the error of binary fractions
	if l.Floor {
		if !(rounded < 0) && !(l.Value < -limitTolerance) {
			return 0
		}
		return -rounded
	}
	return rounded
}

// bySetting gathers the limits that share a key, in the order of the keys.
func bySetting(limits []*limit) [][]*limit {
	var settings [][]*limit
	places := map[string]int{}
	for _, l := range limits {
		k, seen := places[l.Key]
		if !seen {
			k, settings = len(settings), append(settings, nil)
			places[l.Key] = k
		}
		settings[k] = append(settings[k], l)
	}
	return settings
}

func withKey(limits []*limit, key string) []*limit {
	return slices.DeleteFunc(slices.Clone(limits), func(l *limit) bool { return l.Key != key })
}
