package revised

import "math"

// perturbation is the relative size of the random changes that break ties.
const perturbation = 5e-7

func (e *Engine) randomShift(size float64) float64 {
	return perturbation * e.Tolerance / defaultTolerance * (1 + math.Abs(size)) * (1 + e.random.Float64())
}

// perturbCosts makes each nonbasic variable a little less attractive, by a random
// amount, so that the dual ratio test meets no ties.
func (e *Engine) perturbCosts() {
	for j, status := range e.status {
		if sign := direction[status]; sign != 0 {
			e.shiftCost(int32(j), sign*e.randomShift(e.given.cost[j]))
		}
	}
}

// shiftCost changes the cost of a nonbasic variable.
func (e *Engine) shiftCost(j int32, change float64) {
	e.cost[j] += change
	e.d[j] += change
	e.costsMoved = true
}

// restoreCosts undoes all shifts of costs, and reports whether there were any.
func (e *Engine) restoreCosts() bool {
	if !e.costsMoved {
		return false
	}
	copy(e.cost, e.given.cost)
	e.costsMoved, e.priced = false, false
	return true
}

// perturbBounds widens the bounds of the basic variables a little, by random
// amounts, so that the primal ratio test meets no ties.
func (e *Engine) perturbBounds() {
	for i, s := range e.slots {
		if s.lower < s.upper {
			e.shiftBounds(i, s.lower-e.randomShift(s.value), s.upper+e.randomShift(s.value))
		}
	}
}

// shiftBounds changes the bounds of the variable in slot i.
func (e *Engine) shiftBounds(i int, lower, upper float64) {
	j := e.basic[i]
	e.lower[j], e.upper[j], e.slots[i].lower, e.slots[i].upper = lower, upper, lower, upper
	e.boundsMoved = true
}

// restoreBounds undoes all shifts of bounds, and reports whether there were any.
func (e *Engine) restoreBounds() bool {
	if !e.boundsMoved {
		return false
	}
	copy(e.lower, e.given.lower)
	copy(e.upper, e.given.upper)
	e.boundsMoved = false
	return true
}
