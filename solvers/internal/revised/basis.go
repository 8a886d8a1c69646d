package revised

import (
	"math"
	"slices"
)

// Status is a variable's place in a basis.
type Status uint8

// A nonbasic variable rests on a bound, or at zero if it has none.
const (
	AtLower Status = iota
	AtUpper
	Basic
	free
	fixed
)

// direction is, by status, the one way in which a variable can move.
var direction = [8]float64{AtLower: 1, AtUpper: -1}

// Basis returns the status of each variable. Any but Basic and AtUpper means AtLower.
func (e *Engine) Basis() []Status { return slices.Clone(e.status) }

// SetBasis makes the next solve start from the given statuses. They need not be
// a basis: the solve adds or removes variables until they are.
func (e *Engine) SetBasis(status []Status) {
	e.cold = false
	for j, s := range status {
		e.setStatus(int32(j), s)
	}
}

func (e *Engine) setStatus(j int32, s Status) {
	if (s == Basic) != (e.status[j] == Basic) {
		e.rows.toggle(j, s == Basic)
		e.factored, e.priced = false, false
	}
	e.status[j] = s
}

// listBasics fills the slots with the basic variables, and makes their number right.
func (e *Engine) listBasics() {
	e.saveWeights()
	e.basic = e.basic[:0]
	for j, s := range e.status {
		if s == Basic && len(e.basic) == e.m {
			e.setStatus(int32(j), AtLower)
		} else if s == Basic {
			e.basic = append(e.basic, int32(j))
		}
	}
	for j := int32(e.n); len(e.basic) < e.m; j++ {
		if e.status[j] != Basic {
			e.setStatus(j, Basic)
			e.basic = append(e.basic, j)
		}
	}
}

func (e *Engine) saveWeights() {
	for i, j := range e.basic {
		if weight := e.slots[i].weight; weight > 0 {
			e.weight[j] = weight
		}
	}
}

// refactor factorises the basis afresh, which reorders the slots. The values
// must then be recomputed.
func (e *Engine) refactor() {
	if e.factored {
		e.saveWeights()
	} else {
		e.listBasics()
	}
	expelled := e.factor.Factorise(e.basic)
	for _, j := range expelled {
		e.setStatus(j, AtLower)
		if math.Abs(e.x[j]-e.upper[j]) < math.Abs(e.x[j]-e.lower[j]) {
			e.status[j] = AtUpper
		}
	}
	if len(expelled) > 0 {
		e.factor.PreferStability()
	}
	for i, j := range e.basic {
		e.setStatus(j, Basic)
		e.slots[i].weight = e.weight[j]
	}
	e.factored, e.priced = true, false
}

// recompute derives the values and reduced costs from the basis.
func (e *Engine) recompute() {
	if !e.factored || e.factor.Stale() {
		e.refactor()
	}
	if !e.priced {
		e.computeDuals()
	}
	e.computeValues()
	e.confirmed = true
}

// rest puts a nonbasic variable on the given side, or on another if that has no bound.
func (e *Engine) rest(j int32, side Status) {
	lower, upper := e.lower[j], e.upper[j]
	switch {
	case lower == upper:
		e.status[j], e.x[j] = fixed, lower
	case upper < math.Inf(1) && (side == AtUpper || lower == math.Inf(-1)):
		e.status[j], e.x[j] = AtUpper, upper
	case lower > math.Inf(-1):
		e.status[j], e.x[j] = AtLower, lower
	default:
		e.status[j], e.x[j] = free, 0
	}
}

// computeValues puts each nonbasic variable on its bound and solves for the rest.
func (e *Engine) computeValues() {
	rhs := e.dense
	rhs.Clear()
	for j, status := range e.status {
		if status == Basic {
			continue
		}
		if status == fixed && e.d[j] < 0 {
			status = AtUpper
		}
		if e.rest(int32(j), status); e.x[j] != 0 {
			index, value := e.cols.Line(j)
			rhs.AddScaled(-e.x[j], index, value)
		}
	}
	e.factor.Solve(rhs)
	for i, j := range e.basic {
		s := &e.slots[i]
		s.value, s.lower, s.upper = rhs.Value[i], e.lower[j], e.upper[j]
		e.x[j] = s.value
	}
	e.computeObjective()
}

func (e *Engine) computeObjective() {
	e.objective = 0
	for j, c := range e.cost {
		e.objective += c * e.x[j]
	}
}

// computeDuals solves B'y = c for the basic costs and sets d = c - [-A I]'y.
func (e *Engine) computeDuals() {
	y := e.dense
	y.Clear()
	for i, j := range e.basic {
		if e.cost[j] != 0 {
			y.Set(i, e.cost[j])
		}
	}
	e.factor.SolveTransposed(y)
	copy(e.d, e.cost)
	e.rows.accumulate(-1, y, e.d)
	for _, j := range e.basic {
		e.d[j] = 0
	}
	e.computeObjective()
	e.priced = true
}

// violation is how far the variable is above its upper bound or, if negative, below its lower.
func (s *slot) violation() float64 {
	if s.value < s.lower {
		return s.value - s.lower
	}
	if s.value > s.upper {
		return s.value - s.upper
	}
	return 0
}

func (e *Engine) primalFeasible() bool {
	return !slices.ContainsFunc(e.slots, func(s slot) bool { return !(math.Abs(s.violation()) <= e.tolerance) })
}

// gain is the rate at which the objective falls if variable j leaves its bound.
func (e *Engine) gain(j int) float64 {
	if e.status[j] == free {
		return math.Abs(e.d[j])
	}
	return -direction[e.status[j]&7] * e.d[j]
}

// leastGain is the gain that is worth an iteration of the primal method.
func (e *Engine) leastGain() float64 {
	if e.setbacks < setbacksPerDoubling {
		return e.Polish * e.tolerance
	}
	return e.tolerance
}

func (e *Engine) dualFeasible() bool {
	least := e.leastGain()
	for j := range e.d {
		if !(e.gain(j) <= least) {
			return false
		}
	}
	return true
}
