package portfolio

import (
	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/modeling"
)

// A node that does not trade has no columns. Its cash and wealth are linear in
// the position of its nearest trading ancestor, and are written out in full.
// The expressions here are in multiples of Scale, and share one scratch space.

// arrivalCash returns v', the cash at a node before any trading.
func (b *builder) arrivalCash(stage, node int) *modeling.Expr {
	return b.onArrival(stage, node, 1, 0, 0)
}

// loss returns a loss at a node. One in money is in multiples of Scale.
func (b *builder) loss(stage, node int, l Loss, unit Unit) *modeling.Expr {
	var e *modeling.Expr
	switch {
	case b.decides(stage) && l.PerWealth == 0:
		e = b.expr.Reset().Add(l.PerCash, b.position(stage, node).cash)
	case b.decides(stage):
		e = b.onArrival(stage, node, l.PerWealth, l.PerWealth, 0).Add(l.PerCash, b.position(stage, node).cash)
	case b.trades[stage]: // at the horizon, everything may be sold
		e = b.onArrival(stage, node, l.PerWealth+l.PerCash, l.PerWealth+l.PerCash, l.PerCash)
	default:
		e = b.onArrival(stage, node, l.PerWealth+l.PerCash, l.PerWealth, 0)
	}
	if l.PerContributed != 0 {
		b.addContributed(e, l.PerContributed, stage, node)
	}
	if unit == Money {
		return e.AddConstant(l.Constant / b.Scale)
	}
	return e.Scale(b.Scale).AddConstant(l.Constant)
}

// onArrival returns perCash v' + perValue P·x(a) - perCost (the cost of selling x(a)).
func (b *builder) onArrival(stage, node int, perCash, perValue, perCost float64) *modeling.Expr {
	prices, sizes := b.tree.Prices(node), b.tree.Sizes(node)
	if node == 0 {
		sum := perCash * (b.settings.Cash - b.payment(0))
		for i, units := range b.holdings {
			sum += (perValue*prices[i] - perCost*b.cost[i]*sizes[i]) * units
		}
		return b.expr.Reset().AddConstant(sum / b.Scale)
	}
	from, growth, paid := b.sinceTrading(stage, node)
	b.coefs, b.vars = append(b.coefs[:0], perCash*growth), append(b.vars[:0], from.cash)
	for i, hold := range from.hold {
		if hold != none {
			b.coefs = append(b.coefs, perCash*b.flows[i]+perValue*prices[i]-perCost*b.cost[i]*sizes[i])
			b.vars = append(b.vars, hold)
		}
	}
	return b.expr.Reset().AddDot(1, b.coefs, b.vars).AddConstant(-perCash * paid / b.Scale)
}

// sinceTrading returns the last position before a node, with the growth of cash
// and the payments since then. It leaves each asset's cash flows since then in
// b.flows. All are grown to the node at the cash rate.
func (b *builder) sinceTrading(stage, node int) (from position, growth, paid float64) {
	clear(b.flows)
	growth = 1
	for {
		floats.AddScaled(b.flows, growth, b.tree.Flows(node))
		paid += growth * b.payment(node)
		growth *= b.tree.CashGrowth(node)
		if stage, node = stage-1, b.tree.Parent(node); b.decides(stage) {
			return b.position(stage, node), growth, paid
		}
	}
}
