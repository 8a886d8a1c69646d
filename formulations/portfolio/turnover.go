package portfolio

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

func (p *Program) resolveTurnover(faults *fault.List) {
	p.mostTurnover = slices.Repeat([]float64{math.Inf(1)}, len(p.trades))
	if l := p.settings.TurnoverLimit; l != nil {
		for stage, applies := range p.tradingStages(faults, "turnover_limit.dates", l.Dates) {
			if applies {
				p.mostTurnover[stage] = l.Max
			}
		}
	}
}

// turnoverRows is the turnover limit while its rows are being added.
type turnoverRows struct {
	*limit
	nodes []int
}

// turnoverLimit returns nil if there is none.
func (b *builder) turnoverLimit() *turnoverRows {
	stated := b.settings.TurnoverLimit
	if stated == nil {
		return nil
	}
	key := "turnover_limit"
	if len(stated.Dates) > 0 {
		key += ".max"
	}
	t := new(turnoverRows)
	t.limit = b.newLimit(Limit{Name: "turnover limit", Key: key, Unit: Fraction, Bound: stated.Max}, func(plan *Plan) float64 {
		worst := 0.0
		for _, node := range t.nodes {
			worst = max(worst, plan.Turnover(node))
		}
		return worst
	})
	t.rates = b.ratesAt(&t.nodes, (*Plan).wealthBeforeTrading)
	return t
}

// add is value bought + value sold <= limit (W + c), as a share of the fund's size.
func (t *turnoverRows) add(b *builder, stage, node int, now position) {
	most := b.mostTurnover[stage]
	if math.IsInf(most, 1) {
		return
	}
	excess := b.onArrival(stage, node, -most, -most, 0).Add(1, &b.turnover)
	addHeld(excess, -most, now.contribution)
	t.rows = append(t.rows, b.lp.At(node).Constrain("turnover", excess.Scale(b.Scale/b.Size()).AtMost(0)))
	t.nodes = append(t.nodes, node)
}

// Turnover returns the value bought plus the value sold at a node, over the wealth on
// arrival plus any contribution. It is 0 where there is no wealth, and at the horizon.
func (plan *Plan) Turnover(node int) float64 {
	p, wealth := plan.program, plan.wealthBeforeTrading(node)
	if node >= len(plan.held) || wealth <= negligibleWealth*p.Size() {
		return 0
	}
	before, traded := p.holdings, 0.0
	if node > 0 {
		before = plan.held[p.tree.Parent(node)]
	}
	for i, size := range p.tree.Sizes(node) {
		traded += size * math.Abs(plan.held[node][i]-before[i])
	}
	return traded / wealth
}

func (plan *Plan) wealthBeforeTrading(node int) float64 {
	return plan.Wealth[node] + plan.Contribution(node)
}
