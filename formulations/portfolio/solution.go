package portfolio

import "math"

const (
	// holdingTolerance is the share of the fund below which a holding, or a change in
	// one, is the solver's rounding and not a decision.
	holdingTolerance = 1e-8
	// integerHoldingTolerance takes its place for a mixed-integer model, where a yes-or-no
	// variable within its tolerance of 0 lets that much through.
	integerHoldingTolerance = 1e-6
	// negligibleWealth is the share of the fund below which weights are only rounding error.
	negligibleWealth = 1e-5
	// limitTolerance is how near a bound counts as on it: as a fraction, or for
	// money as a share of the fund.
	limitTolerance = 1e-6
)

// Plan returns the plan of a solution x of the model's problem. The duals give
// the limits' shadow prices, and may be nil. Where they are not unique they can
// overstate a price, which package shadow finds from [Model.Easing].
func (m *Model) Plan(x, rowDual, reducedCost []float64) *Plan {
	p := m.program
	least := holdingTolerance * p.Size()
	if m.Problem.IsMIP() {
		least = integerHoldingTolerance * p.Size()
	}
	plan := p.FollowWithContributions(func(node int, arrival Arrival) ([]float64, float64) {
		sizes := p.tree.Sizes(node)
		held := make([]float64, len(sizes))
		now := m.position(p.tree.StageOf(node), node)
		for i, hold := range now.hold {
			if hold != none {
				held[i] = roundHolding(x[hold]*m.Scale, arrival.Holdings[i], least/sizes[i])
			}
		}
		if now.contribution == none {
			return held, 0
		}
		return held, roundHolding(x[now.contribution]*m.Scale, 0, holdingTolerance*p.Size())
	})
	for _, l := range m.limits {
		plan.Limits = append(plan.Limits, m.judge(l, plan, rowDual, reducedCost))
	}
	return plan
}

func roundHolding(units, before, least float64) float64 {
	switch {
	case math.Abs(units-before) < least:
		return before
	case units < least:
		return 0
	}
	return units
}

func (m *Model) judge(l *limit, plan *Plan, rowDual, reducedCost []float64) Limit {
	judged := l.Limit
	judged.Value = l.measure(plan)
	judged.Slack = l.looseningSign() * (judged.Bound - judged.Value)
	if math.Abs(judged.Slack) <= m.program.Rounding(l.Unit) {
		judged.Slack = 0
	}
	switch {
	case rowDual == nil || reducedCost == nil:
		judged.ShadowPrice = math.NaN()
	case judged.Slack <= 0:
		judged.ShadowPrice = l.shadowPrice(plan, rowDual, reducedCost) / m.perRow(l.Unit)
	}
	return judged
}

// typicalSize returns the size against which a figure in a unit is judged small or large.
func (p *Program) typicalSize(unit Unit) float64 {
	if unit == Money {
		return p.Size()
	}
	return 1
}

func (l *limit) shadowPrice(plan *Plan, rowDual, reducedCost []float64) float64 {
	var rates []float64
	if l.rates != nil {
		rates = l.rates(plan)
	}
	sum := 0.0
	for k, row := range l.rows {
		if rates == nil {
			sum += rowDual[row]
		} else {
			sum += rowDual[row] * rates[k]
		}
	}
	for _, v := range l.floors {
		sum -= reducedCost[v]
	}
	return sum
}
