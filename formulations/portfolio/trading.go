package portfolio

import (
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// rebalance adds the holdings and cash of every node that trades, and the
// equations that tie them to what the node arrived with.
func (b *builder) rebalance(ctx context.Context) error {
	b.fixPast()
	borrowing := b.newLimit(Limit{Name: "borrowing limit", Key: "borrow_limit", Unit: Money, Bound: b.settings.BorrowLimit}, (*Plan).mostBorrowed)
	borrowing.wantsMoney = true
	turnover, contributions := b.turnoverLimit(), b.contributionLimit()
	return b.eachDecision(ctx, func(stage, node int) {
		if b.tree.Probability(node) == 0 {
			b.positions[stage] = append(b.positions[stage], b.standStill(stage, node))
			return
		}
		now := position{
			hold: make([]modeling.Var, len(b.cost)),
			cash: b.lp.At(node).Var("cash", modeling.AtLeast(-b.settings.BorrowLimit/b.Scale)),
		}
		now.contribution = b.contribute(stage, node, contributions)
		cash := b.arrivalCash(stage, node)
		addHeld(cash, 1, now.contribution)
		before := b.inherited(stage, node)
		b.turnover.Reset()
		for asset := range now.hold {
			now.hold[asset] = b.trade(stage, node, asset, before[asset], cash)
		}
		if node == 0 {
			b.restrictToday(now, cash)
		}
		b.balanceCash(node, cash, now.cash)
		turnover.add(b, stage, node, now)
		b.positions[stage] = append(b.positions[stage], now)
		borrowing.floors = append(borrowing.floors, now.cash)
	})
}

// standStill returns the position at a node that is never reached. Nothing is decided there, and nothing asked.
func (b *builder) standStill(stage, node int) position {
	cash := b.lp.At(node).Var("cash", modeling.Free)
	b.balanceCash(node, b.arrivalCash(stage, node), cash)
	return position{b.inherited(stage, node), cash, none}
}

// trade adds the holding of one asset after trading at a node, and adds what
// the trade brings in to cash, and its value to the turnover.
func (b *builder) trade(stage, node, asset int, before modeling.Var, cash *modeling.Expr) modeling.Var {
	price, size := b.tree.Prices(node)[asset], b.tree.Sizes(node)[asset]
	cost := b.cost[asset] * size
	at := b.lp.At(node).For(b.tree.Assets()[asset].Name)
	switch {
	case size == 0: // it has matured or defaulted, so it cannot be bought, and a sale would bring nothing
		return before
	case b.excluded[asset]:
		addHeld(cash, price-cost, before)
		addHeld(&b.turnover, size, before)
		return none
	}
	hold := at.Var("hold", modeling.NonNegative)
	if before == none || cost == 0 && math.IsInf(b.mostTurnover[stage], 1) {
		b.turnover.Add(size, hold)
		addHeld(cash.Add(-price-cost, hold), price, before)
		return hold
	}
	sold := modeling.NonNegative
	if node == 0 {
		// Limits on shares of wealth all hold once there is none, so without a bound a model in which they conflict would
		// spend everything on buying and selling at once. This one never binds on a true sale.
		sold = modeling.Between(0, 2*b.holdings[asset]/b.Scale)
	}
	buy, sell := at.Var("buy", modeling.NonNegative), at.Var("sell", sold)
	b.balanceUnits(at, hold, before, buy, sell)
	if node > 0 && cost > 0 && b.boundsSales {
		at.Constrain("sell_if_held", b.units.Reset().Add(1, sell).Add(-1, before).AtMost(0))
	}
	cash.Add(-price-cost, buy).Add(price-cost, sell)
	b.turnover.Add(size, buy).Add(size, sell)
	return hold
}

// mayConflictLater reports whether limits on weights and exposures that can all be met today might not be at a later
// node. They cannot conflict if holding only cash meets them, nor change if each is on one asset at all dates.
func (p *Program) mayConflictLater() bool {
	return slices.ContainsFunc(p.exposures, func(e exposure) bool { return e.Min > e.Cash || e.Max < e.Cash }) &&
		slices.ContainsFunc(p.exposures, func(e exposure) bool { return len(e.Assets) != 1 || e.Cash != 0 || e.At != nil || e.date != "" })
}

// balanceUnits is x = x(a) + buy - sell.
func (b *builder) balanceUnits(at modeling.Scope, hold, before, buy, sell modeling.Var) {
	at.Constrain("units", b.units.Reset().Add(1, hold).Add(-1, before).Add(-1, buy).Add(1, sell).Equals(0))
}

// balanceCash is v = v' + sales - purchases.
func (b *builder) balanceCash(node int, available *modeling.Expr, cash modeling.Var) {
	row := b.lp.At(node).Constrain("budget", available.Scale(-1).Add(1, cash).Equals(0))
	if node == 0 {
		b.budget = row
	}
}

// inherited returns the holdings with which a node arrives. Today's are columns
// fixed at their values, so that the root trades like any other node.
func (b *builder) inherited(stage, node int) []modeling.Var {
	if node == 0 {
		return b.fixedHoldings(0, "start", b.holdings)
	}
	for {
		if stage, node = stage-1, b.tree.Parent(node); b.decides(stage) {
			return b.position(stage, node).hold
		}
	}
}

// fixPast gives each decision that has been made a position that cannot move.
func (b *builder) fixPast() {
	past := b.walk(len(b.made), func(node int, _ Arrival) ([]float64, float64) {
		if b.contributed == nil {
			return b.made[node], 0
		}
		return b.made[node], b.contributed[node]
	})
	for node, units := range b.made {
		if b.decides(node) {
			cash := past.Cash[node] / b.Scale
			then := position{b.fixedHoldings(node, "hold", units), b.lp.At(node).Var("cash", modeling.Between(cash, cash)), none}
			if paid := past.Contribution(node) / b.Scale; paid != 0 {
				then.contribution = b.lp.At(node).Var("contribution", modeling.Between(paid, paid))
			}
			b.positions[node] = []position{then}
		}
	}
}

func (b *builder) fixedHoldings(node int, name string, units []float64) []modeling.Var {
	hold := make([]modeling.Var, len(units))
	for i, x := range units {
		hold[i] = none
		if x != 0 {
			hold[i] = b.lp.At(node).For(b.tree.Assets()[i].Name).Var(name, modeling.Between(x/b.Scale, x/b.Scale))
		}
	}
	return hold
}

func addHeld(e *modeling.Expr, k float64, hold modeling.Var) {
	if hold != none {
		e.Add(k, hold)
	}
}
