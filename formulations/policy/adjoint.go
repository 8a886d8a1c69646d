package policy

import "gonum.org/v1/gonum/floats"

// The gradient is found by one sweep back along a path. In this file a name stands
// for the derivative of the path's score in the quantity of that name.

// dampedFeedback is how much the sweep counts of the way that more wealth moves a fund along the
// rule's table. Where the table is the best at every level that move gains nothing on average (the
// envelope theorem), so damping it leaves the optimum where it is. On one path it is mostly noise,
// which compounds over the dates: in full it cost a twenty-year savings plan 2% of its wealth, while
// without it the ten-year plan stalled 1% short.
const dampedFeedback = 0.5

// seed is what the losses at one stage add to the derivatives.
type seed struct{ wealth, cash, contributed float64 }

// adjoints are the derivatives in the portfolio, and in a decision's working.
type adjoints struct {
	cash, contributed           float64
	units, held, weights, start []float64
	present, shares             []float64
	available, aside            float64
}

func newAdjoints(assets int) adjoints {
	vector := func() []float64 { return make([]float64, assets) }
	return adjoints{units: vector(), held: vector(), weights: vector(), start: vector(), present: vector(), shares: vector()}
}

// addGradient adds to gradient that of Σ perLoss[check] loss[check] on the path last followed.
func (w *walker) addGradient(gradient []float64, along path, perLoss []float64) {
	clear(w.seeds)
	last := 0
	for j, k := range perLoss {
		if stage, l := w.checks[j].stage, along.losses[j]; k != 0 {
			s := &w.seeds[stage]
			s.wealth, s.cash, s.contributed = s.wealth+k*l.PerWealth, s.cash+k*l.PerCash, s.contributed+k*l.PerContributed
			last = max(last, stage)
		}
	}
	b := &w.back
	b.cash, b.contributed = 0, 0
	clear(b.units)
	for stage := last; stage >= 0; stage-- {
		at, wealth := w.node(along, stage), w.seeds[stage].wealth
		prices, flows := w.prices(at), w.flows(at)
		b.cash += w.seeds[stage].cash
		b.contributed += w.seeds[stage].contributed
		if date := w.rule.dates[stage]; date != nil {
			wealth += w.decisions[stage].adjoint(b, gradient, w.rule, date, at)
			b.cash = 0
		} else if w.sellsAt(stage) {
			for i, size := range w.sizes(at) {
				b.units[i] += b.cash * (prices[i] - w.Cost[i]*size)
			}
		}
		b.cash += wealth
		for i, price := range prices {
			b.units[i] += wealth*price + b.cash*flows[i]
		}
		b.cash *= at[cashGrowth]
		b.contributed *= at[cashGrowth]
	}
}

// adjoint undoes [decision.decide]. It turns the derivatives in the units after trading into
// those in the units on arrival, adds to the gradient, and returns the derivative in wealth.
func (d *decision) adjoint(b *adjoints, gradient []float64, rule *table, date *tradingDate, at record) (wealth float64) {
	along := 0.0
	if d.soldOut {
		b.available = b.cash
		floats.ScaleTo(b.held, -b.cash, d.Cost)
	} else {
		d.undoCosts(b, at)
		d.undoWeights(b, gradient, date)
		along = d.undoShares(b, gradient, rule, date, at)
		d.undoSetAside(b, at[cashFloor])
	}
	for i, size := range d.sizes(at) {
		if size > 0 {
			b.units[i] = b.held[i] * size
		}
	}
	if date.contributions != absent {
		contribution, values, to := d.fund*(b.available+b.contributed), rule.parameters[date.contributions:], gradient[date.contributions:]
		to[d.place.below] += (1 - d.place.along) * contribution
		to[d.place.above] += d.place.along * contribution
		along += contribution * (values[d.place.above] - values[d.place.below])
	}
	return b.available + d.feedback*along*d.place.perLevel*at[levelPerWealth]
}

func (d *decision) undoCosts(b *adjoints, at record) {
	afterCosts, prices := b.cash, d.prices(at)
	for i, size := range d.sizes(at) {
		if b.weights[i] = 0; size > 0 {
			overCash := (b.units[i] - b.cash*prices[i]) / size
			b.weights[i] = overCash * d.afterCosts
			afterCosts += overCash * d.weights[i]
		}
	}
	b.available, b.aside = afterCosts, 0
	if d.highestCost == 0 {
		clear(b.held)
		return
	}
	slope := 1.0
	for i, weight := range d.weights {
		b.held[i] = d.Cost[i] * side(weight*d.afterCosts-d.held[i])
		slope += b.held[i] * weight
	}
	b.available /= slope
	for i := range b.held {
		b.held[i] *= b.available
		b.weights[i] -= b.held[i] * d.afterCosts
	}
}

// undoWeights leaves the derivative in the aim in b.weights.
func (d *decision) undoWeights(b *adjoints, gradient []float64, date *tradingDate) {
	if d.partial {
		var pace, slope float64
		for i, start := range d.start {
			pace += b.weights[i] * (d.goal[i] - start)
			slope += side(d.weights[i]-d.present[i]) * (d.goal[i] - start)
		}
		perTurnover := 0.0
		if d.capped && d.pace > 0 {
			perTurnover = pace / slope
		} else if date.pace != absent && !d.capped {
			gradient[date.pace] += pace
		}
		for i := range b.weights {
			b.present[i] = perTurnover * side(d.weights[i]-d.present[i])
			b.start[i] = (1 - d.pace) * (b.weights[i] - b.present[i])
			b.weights[i] = d.pace * (b.weights[i] - b.present[i])
		}
		b.aside -= d.limits.toStart.Adjoint(b.start, budgetRow)
		for i, present := range d.present {
			held := (b.present[i] + b.start[i]) / d.available
			b.held[i] += held
			b.available -= held * present
		}
	}
	if d.limits.any {
		b.aside -= d.limits.toGoal.Adjoint(b.weights, budgetRow)
	}
}

// undoShares returns the derivative in the place between two levels.
func (d *decision) undoShares(b *adjoints, gradient []float64, rule *table, date *tradingDate, at record) (along float64) {
	n, mean, prices := d.assets, 0.0, d.prices(at)
	for i, share := range d.shares {
		mean += b.weights[i] * share
	}
	b.aside -= mean * d.besideSwaps
	perValue, scale := mean, (1-d.aside)*d.besideSwaps/max(d.openShare, leastOpenShare)
	if d.openShare < leastOpenShare {
		mean = 0
	}
	for i := range b.weights {
		b.shares[i] = (b.weights[i] - mean) * scale
	}
	for _, i := range d.swaps {
		b.aside -= b.weights[i] * d.raw[i] * d.tilt[i]
		b.shares[i] = (b.weights[i] - perValue*d.worth(at, i)) * (1 - d.aside)
	}
	below, above := date.row(rule.parameters, d.place.below, n), date.row(rule.parameters, d.place.above, n)
	toBelow, toAbove := date.row(gradient, d.place.below, n), date.row(gradient, d.place.above, n)
	for i := range toBelow {
		raw := -mean * scale
		if i < n {
			share := b.shares[i]
			raw = share * d.tilt[i]
			if date.perMove != nil && date.perMove[i] > 0 && d.tilt[i] > 0 && d.raw[i] > 0 {
				move, fall := date.moves(i, prices[i])
				gradient[rule.tilts+2*i] += share * d.raw[i] * move
				gradient[rule.tilts+2*i+1] += share * d.raw[i] * fall
			}
		}
		toBelow[i] += (1 - d.place.along) * raw
		toAbove[i] += d.place.along * raw
		along += raw * (above[i] - below[i])
	}
	return along
}

func (d *decision) undoSetAside(b *adjoints, floor float64) {
	if floor == 0 || d.asideOf == 0 {
		return
	}
	asideOf := -b.aside * d.aside / d.asideOf
	b.available += asideOf
	if floor > 0 {
		b.available -= asideOf * d.mostBuyingCost
		floats.AddScaled(b.held, -asideOf, d.Cost)
	}
}
