package portfolio

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// Nearest returns the plan for a model that is infeasible: the best of those that
// exceed its limits least, each excess counting as a share of initial wealth. It
// borrows beyond the limit only if no other excess is enough.
func (m *Model) Nearest(solve SolveFunc) (*Plan, error) {
	// Each date has an excess of its own, so that a limit that cannot be met at one date still holds at the others.
	var all []*limit
	for i, l := range m.limits {
		apart := *l
		apart.Key = fmt.Sprint(i)
		all = append(all, &apart)
	}
	p := m.relaxed(slices.DeleteFunc(slices.Clone(all), func(l *limit) bool { return l.floors != nil }), nil)
	nearest, _, err := solve(p)
	if nearest == nil && err == nil {
		p = m.relaxed(all, nil)
		nearest, _, err = solve(p)
	}
	if err != nil {
		return nil, err
	}
	if nearest == nil {
		return nil, errors.New("portfolio: there is no plan even with every limit relaxed")
	}
	capObjective(p, p.Objective(nearest)+limitTolerance/2)
	clear(p.Cost)
	copy(p.Cost, m.Problem.Cost)
	p.Maximize, p.Offset = m.Problem.Maximize, m.Problem.Offset
	best, _, err := solve(p)
	if err != nil {
		return nil, err
	}
	if best == nil { // the first solve met its rows only within tolerance
		best = nearest
	}
	return m.Plan(best, nil, nil), nil
}

// capObjective adds a row that keeps the present objective of a relaxed problem at or below most.
func capObjective(p *modeling.Problem, most float64) {
	a := &p.Matrix
	for column, cost := range p.Cost {
		if cost != 0 {
			a.Index, a.Value = append(a.Index, int32(column)), append(a.Value, cost)
		}
	}
	a.Start = append(a.Start, len(a.Index))
	p.RowLower, p.RowUpper = append(p.RowLower, math.Inf(-1)), append(p.RowUpper, most)
	p.Structure.RowNode = append(p.Structure.RowNode, modeling.Linking)
}

// Range returns the values between which the CVaR limit with the given key
// matters: the least that can be met, and the least that costs nothing, both a
// little on the safe side. They are NaN if the other limits cannot be met. The
// program must have given the limit some finite value.
func (m *Model) Range(key string, solve SolveFunc) (least, most float64, err error) {
	limits := withKey(m.limits, key)
	if len(limits) == 0 {
		return 0, 0, fmt.Errorf("portfolio: the model has no limit %s", key)
	}
	needed := func(x []float64) float64 {
		plan, worst := m.Plan(x, nil, nil), math.Inf(-1)
		for _, l := range limits {
			worst = max(worst, l.measure(plan))
		}
		return worst + m.program.Rounding(limits[0].Unit)
	}

	free := m.relaxed(nil, limits)
	free.Cost, free.Maximize = m.Problem.Cost, m.Problem.Maximize
	unconstrained, _, err := solve(free)
	if unconstrained == nil || err != nil {
		return math.NaN(), math.NaN(), err
	}
	tight := m.relaxed(limits, nil)
	tight.ColLower[m.Problem.Cols()] = math.Inf(-1) // the excess may now be a surplus
	safest, _, err := solve(tight)
	if safest == nil || err != nil {
		return math.NaN(), math.NaN(), err
	}
	least = needed(safest)
	return least, max(least, needed(unconstrained)), nil
}
