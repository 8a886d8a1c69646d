package policy

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// mostLeverage bounds the value of the assets over wealth, as wealth nears 0 on borrowed money.
	mostLeverage = 10.0
	// leastOpenShare stops the shares of the assets that are left from being scaled up without bound.
	leastOpenShare = 0.05
)

// decision is the trading at one node. It keeps its working, through which
// [decision.adjoint] runs backwards. Weights are shares of wealth after costs;
// that of a swap is its notional, and only its value draws on the budget.
//
//  1. The rule's shares are read at the node's level, and tilted by price.
//  2. The cash floor is set aside, and the shares divide the rest: that is the aim.
//  3. The goal is the portfolio within the limits that is nearest to the aim.
//  4. Trading goes from the present weights towards the goal, as far as the rule's
//     pace and the turnover limit allow.
//  5. Costs are paid.
type decision struct {
	*problem
	mostTurnover float64
	// wantsPace asks for the working that the derivative in the pace needs, even at full pace.
	wantsPace bool
	// The outcome: units and cash after trading, and what the sponsor paid.
	units              []float64
	cash, contribution float64
	// breach says that the limits on weights and turnover could not all be met.
	breach bool

	place place
	// available is wealth with the contribution, and afterCosts what trading leaves of it.
	available, afterCosts float64
	// soldOut says that nothing was left to invest.
	soldOut bool
	// aside is the floor's share of wealth, which is the floor over asideOf; that is 0 where the share is capped.
	aside, asideOf float64
	// held is the size of each holding on arrival.
	held, raw, tilt, shares []float64
	// openShare is the sum of the shares that can be bought, and besideSwaps what the swaps' values leave to them.
	openShare, besideSwaps float64
	// present is the weights on arrival, and start the nearest within the limits.
	present, start, goal, weights []float64
	// partial says that the goal was approached from start, by the share pace; capped, that turnover set that share.
	partial, capped bool
	pace            float64
	limits          *limitSet
}

func newDecision(p *problem, stage int) *decision {
	vector := func() []float64 { return make([]float64, p.assets) }
	return &decision{
		problem: p, mostTurnover: p.MostTurnover[stage], units: vector(), held: vector(), raw: vector(), tilt: vector(), shares: vector(),
		present: vector(), start: vector(), goal: vector(), weights: vector(), limits: newLimitSet(p, stage),
	}
}

// decide trades at a node, which is reached with some units and wealth.
func (d *decision) decide(rule *table, date *tradingDate, at record, arrived []float64, wealth float64) {
	d.place = date.locate(at.level(wealth))
	d.contribution, d.breach = 0, false
	if date.contributions != absent {
		d.contribution = d.fund * d.place.between(rule.parameters[date.contributions:])
	}
	d.available = wealth + d.contribution
	sizes, sellingCost := d.sizes(at), 0.0
	held, costs, units, weights := d.held[:len(sizes)], d.Cost[:len(sizes)], d.units[:len(sizes)], d.weights[:len(sizes)]
	for i, size := range sizes {
		held[i] = size * arrived[i]
		sellingCost += costs[i] * held[i]
	}
	if rule.exact {
		d.buyExactly(date.row(rule.parameters, 0, d.assets), at, arrived)
		return
	}
	if d.soldOut = !d.setAside(at[cashFloor], sellingCost); d.soldOut {
		clear(d.weights)
		d.afterCosts = d.available - sellingCost
		d.breach = d.afterCosts > 0 && !d.limits.allowsAllCash(at)
	} else {
		d.readShares(rule, date, at)
		d.chooseWeights(rule, date, at)
		d.payCosts()
	}
	invested := 0.0
	for i, size := range sizes {
		if size > 0 {
			units[i] = weights[i] * d.afterCosts / size
			invested += weights[i]
		} else {
			units[i] = arrived[i]
		}
	}
	for _, i := range d.swaps {
		invested += weights[i] * (d.worth(at, i) - 1)
	}
	d.cash = (1 - invested) * d.afterCosts
}

// worth returns the value of a swap over its notional, or 1 once it has ended.
func (p *problem) worth(at record, swap int) float64 {
	if notional := p.sizes(at)[swap]; notional > 0 {
		return p.prices(at)[swap] / notional
	}
	return 1
}

// setAside finds the share of wealth that the cash floor takes, and reports whether any is left.
func (d *decision) setAside(floor, sellingCost float64) bool {
	if d.available <= sellingCost {
		return false
	}
	d.asideOf = d.available
	if floor > 0 { // the floor must survive the most that trading could cost
		d.asideOf -= sellingCost + d.mostBuyingCost*d.available
	}
	if d.aside = floor / d.asideOf; d.aside < 1-mostLeverage {
		d.aside, d.asideOf = 1-mostLeverage, 0
		return floor < 0
	}
	return floor < d.asideOf
}

// readShares gives the share of an asset that cannot be bought to the others, in proportion.
func (d *decision) readShares(rule *table, date *tradingDate, at record) {
	n, along, sizes := d.assets, d.place.along, d.sizes(at)
	below, above := date.row(rule.parameters, d.place.below, n), date.row(rule.parameters, d.place.above, n)
	open := below[n] + along*(above[n]-below[n])
	raw, tilts, shares := d.raw[:len(sizes)], d.tilt[:len(sizes)], d.shares[:len(sizes)]
	for i, size := range sizes {
		tilt := 1.0
		if size <= 0 || d.Excluded[i] {
			tilt = 0
		} else if date.perMove != nil && date.perMove[i] > 0 {
			move, fall := date.moves(i, size) // only bonds are tilted, and their size is their price
			if tilt += rule.parameters[rule.tilts+2*i]*move + rule.parameters[rule.tilts+2*i+1]*fall; tilt < 0 {
				tilt = 0
			}
		}
		raw[i], tilts[i] = below[i]+along*(above[i]-below[i]), tilt
		shares[i] = raw[i] * tilt
		open += shares[i]
	}
	d.besideSwaps = 1
	for _, i := range d.swaps {
		open -= shares[i]
		d.besideSwaps -= shares[i] * d.worth(at, i)
		shares[i] = 0
	}
	d.openShare = open
	if open < leastOpenShare {
		open = leastOpenShare
	}
	scale, investable, goal := 1/open, (1-d.aside)*d.besideSwaps, d.goal[:len(shares)]
	for i := range shares {
		shares[i] *= scale
		goal[i] = shares[i] * investable
	}
	for _, i := range d.swaps {
		goal[i] = raw[i] * tilts[i] * (1 - d.aside)
	}
}

func (d *decision) chooseWeights(rule *table, date *tradingDate, at record) {
	d.pace, d.capped = 1, false
	if date.pace != absent {
		d.pace = rule.parameters[date.pace]
	}
	d.partial = d.pace < 1 || d.wantsPace && date.pace != absent || !math.IsInf(d.mostTurnover, 1)
	if d.partial || d.limits.any {
		d.limits.update(at, 1-d.aside)
	}
	if d.limits.any {
		d.breach = !d.limits.meet(&d.limits.toGoal, d.goal)
	}
	if !d.partial {
		copy(d.weights, d.goal)
		return
	}
	perWealth, present, start := 1/d.available, d.present[:len(d.held)], d.start[:len(d.held)]
	for i, held := range d.held {
		present[i], start[i] = held*perWealth, held*perWealth
	}
	d.limits.meet(&d.limits.toStart, d.start)
	if !math.IsInf(d.mostTurnover, 1) {
		d.limitTurnover()
		return
	}
	goal, weights := d.goal[:len(start)], d.weights[:len(start)]
	for i, from := range start {
		weights[i] = from + d.pace*(goal[i]-from)
	}
}

// limitTurnover lowers the pace until the turnover is within its limit. Turnover is
// convex and piecewise linear in the pace, so Newton's method ends in a few steps.
func (d *decision) limitTurnover() {
	limit := d.mostTurnover / (1 + d.mostTradingCost) // paying the costs is trading too
	for {
		turnover, slope := 0.0, 0.0
		for i, start := range d.start {
			way := d.goal[i] - start
			d.weights[i] = start + d.pace*way
			turnover += math.Abs(d.weights[i] - d.present[i])
			slope += side(d.weights[i]-d.present[i]) * way
		}
		const rounding = 1e-12
		switch excess := turnover - limit; {
		case !(excess > rounding):
			return
		case slope <= 0 || d.pace == 0:
			d.breach, d.capped = true, false
			return
		default:
			d.pace, d.capped = max(d.pace-excess/slope, 0), true
		}
	}
}

// payCosts solves K + Σ cost |weight K - held| = available for the wealth K after
// costs. That too is convex and piecewise linear.
func (d *decision) payCosts() {
	d.afterCosts = d.available
	held, costs := d.held[:len(d.weights)], d.Cost[:len(d.weights)]
	for d.highestCost > 0 {
		slope, constant, wealth := 1.0, d.available, d.afterCosts
		for i, weight := range d.weights {
			rate := math.Copysign(costs[i], weight*wealth-held[i])
			slope += rate * weight
			constant += rate * held[i]
		}
		next := constant / slope
		if !(next < d.afterCosts) {
			return
		}
		d.afterCosts = next
	}
}

// buyExactly carries out the decision of a linear program.
func (d *decision) buyExactly(shares []float64, at record, arrived []float64) {
	const unchanged = 1e-12 // of wealth
	d.afterCosts = d.available
	for i, size := range d.sizes(at) {
		wanted := shares[i] * d.available
		if d.units[i] = arrived[i]; size > 0 && math.Abs(wanted-d.held[i]) > unchanged*d.available {
			d.units[i] = wanted / size
			d.afterCosts -= d.Cost[i]*math.Abs(wanted-d.held[i]) + d.FixedCost
		}
	}
	d.cash = d.afterCosts - floats.Dot(d.units, d.prices(at))
}

// side is 1 for a purchase, or for no trade, and -1 for a sale.
func side(change float64) float64 { return math.Copysign(1, change) }
