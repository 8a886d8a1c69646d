package portfolio

import (
	"slices"

	"github.com/recourse-alm/recourse/formulations/internal/mandate"
	"github.com/recourse-alm/recourse/modeling"
)

// Today returns the columns of today's decision, as package selection needs them. Its type
// is internal to this module, and may change.
func (m *Model) Today() mandate.Today { return m.today }

// restrictToday adds the rules of today's decision that need a yes-or-no variable.
func (b *builder) restrictToday(now position, cash *modeling.Expr) {
	s, absent := b.settings, slices.Repeat([]modeling.Var{none}, len(now.hold))
	b.today = mandate.Today{Hold: now.hold, Held: absent, Traded: slices.Clone(absent), Contribution: now.contribution}
	if s.FixedCost > 0 {
		b.chargeFixedCosts(now, cash)
	}
	if s.MinPosition == 0 && s.MaxHoldings == 0 {
		return
	}
	held := b.markHeld(now)
	if s.MinPosition > 0 {
		b.requireMinPosition(now, held)
	}
	if s.MaxHoldings > 0 {
		b.limitHoldings(held)
	}
}

// chargeFixedCosts takes the fixed cost from cash for each asset whose holding changes.
func (b *builder) chargeFixedCosts(now position, cash *modeling.Expr) {
	fee := b.settings.FixedCost / b.Scale
	for i, hold := range now.hold {
		start := b.holdings[i] / b.Scale
		switch {
		case b.open(i):
			at := b.lp.At(0).For(b.tree.Assets()[i].Name)
			traded := at.Var("traded", modeling.Binary)
			at.Constrain("buy_if_traded", modeling.Sum(hold).Add(-max(b.mostUnits(i)-start, 0), traded).AtMost(start))
			if start > 0 {
				at.Constrain("sell_if_traded", modeling.Sum(hold).Add(start, traded).AtLeast(start))
			}
			cash.Add(-fee, traded)
			b.today.Traded[i] = traded
		case hold == none && start > 0: // excluded, and so sold
			cash.AddConstant(-fee)
		}
	}
}

// markHeld returns for each open asset a variable that is 1 if any of it is held.
func (b *builder) markHeld(now position) []modeling.Var {
	held := b.today.Held
	for i, hold := range now.hold {
		if b.open(i) {
			at := b.lp.At(0).For(b.tree.Assets()[i].Name)
			held[i] = at.Var("held", modeling.Binary)
			at.Constrain("hold_if_held", modeling.Sum(hold).Add(-b.mostUnits(i), held[i]).AtMost(0))
		}
	}
	return held
}

func (b *builder) requireMinPosition(now position, held []modeling.Var) {
	least := b.settings.MinPosition
	l := b.newLimit(Limit{Name: "least position", Key: "min_position", Unit: Money, Bound: least, Floor: true}, (*Plan).smallestPosition)
	for i, price := range b.tree.Prices(0) {
		if b.open(i) {
			lack := new(modeling.Expr).Add(least/b.Scale, held[i]).Add(-price, now.hold[i])
			l.rows = append(l.rows, b.lp.At(0).For(b.tree.Assets()[i].Name).Constrain("min_position", lack.AtMost(0)))
		}
	}
}

func (b *builder) limitHoldings(held []modeling.Var) {
	most, count := float64(b.settings.MaxHoldings), new(modeling.Expr)
	for _, v := range held {
		addHeld(count, 1, v)
	}
	l := b.newLimit(Limit{Name: "greatest number of holdings", Key: "max_holdings", Unit: Count, Bound: most}, (*Plan).holdingsCount)
	l.rows = append(l.rows, b.lp.At(0).Constrain("max_holdings", count.AtMost(most)))
}

// open reports whether an asset can be bought today.
func (b *builder) open(asset int) bool { return b.tree.Prices(0)[asset] > 0 && !b.excluded[asset] }

// mostUnits returns what all the wealth and borrowing would buy of an asset.
func (b *builder) mostUnits(asset int) float64 {
	funds := b.InitialWealth() + b.settings.BorrowLimit + b.mostContribution[0] - min(b.payment(0), 0)
	return funds / b.tree.Prices(0)[asset] / b.Scale
}
