package portfolio

import (
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// limitWeights keeps each group's share of wealth within its limits, after trading at each node.
func (b *builder) limitWeights(ctx context.Context) error {
	for _, g := range b.groups {
		if !math.IsInf(g.max, 1) {
			if err := b.limitWeight(ctx, g, "max_weight", Limit{Name: "greatest weight of " + g.name, Key: g.key + ".max", Bound: g.max}); err != nil {
				return err
			}
		}
		if g.min > 0 {
			if err := b.limitWeight(ctx, g, "min_weight", Limit{Name: "least weight of " + g.name, Key: g.key + ".min", Bound: g.min, Floor: true}); err != nil {
				return err
			}
		}
	}
	return nil
}

// limitWeight is value of the group <= bound (v + P·x), or >= for a floor, as a share of initial wealth.
func (b *builder) limitWeight(ctx context.Context, g group, name string, weight Limit) error {
	var nodes []int
	weight.Unit = Fraction
	l := b.newLimit(weight, func(plan *Plan) float64 { return plan.worstWeight(g, nodes, weight.Floor) })
	initial := b.InitialWealth()
	l.rates = func(plan *Plan) []float64 {
		rates := make([]float64, len(nodes))
		for k, node := range nodes {
			rates[k] = plan.wealthAfterTrading(node) / initial
		}
		return rates
	}
	perShare := b.Scale / initial
	if weight.Floor {
		perShare = -perShare
	}
	return b.eachDecision(ctx, func(stage, node int) {
		prices, now := b.tree.Prices(node), b.position(stage, node)
		// Nothing can be asked of a group that has matured or defaulted.
		if node > 0 && !slices.ContainsFunc(g.assets, func(i int) bool { return prices[i] > 0 }) {
			return
		}
		excess := b.wealthAfterTrading(prices, now).Scale(-weight.Bound)
		for _, i := range g.assets {
			addHeld(excess, prices[i], now.hold[i])
		}
		l.rows = append(l.rows, b.lp.At(node).For(g.name).Constrain(name, excess.Scale(perShare).AtMost(0)))
		nodes = append(nodes, node)
	})
}

func (b *builder) wealthAfterTrading(prices []float64, now position) *modeling.Expr {
	wealth := b.expr.Reset().Add(1, now.cash)
	for i, hold := range now.hold {
		addHeld(wealth, prices[i], hold)
	}
	return wealth
}
