package revised

import (
	"math"

	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
)

const (
	// leastWeight keeps an updated steepest-edge weight positive in spite of rounding.
	leastWeight = 1e-4
	// weightError is how many times too small a weight may be before its row is chosen again.
	weightError = 4
	// roundingError is the share of the largest value by which any other may be out.
	roundingError = 1e-14
)

// dual runs the dual simplex method until the basis is primal feasible.
func (e *Engine) dual() Outcome {
	e.prepareDual()
	for range e.patience() {
		if outcome := e.dualIteration(); outcome != running {
			return outcome
		}
	}
	return Failed
}

func (e *Engine) dualIteration() Outcome {
	if e.mustStop() {
		return Stopped
	}
	if e.factor.Stale() {
		e.recompute()
		e.prepareDual()
	}
	if e.Objective() > e.limits.Cutoff && e.provesCutoff() {
		return CutOff
	}
	r := e.chooseLeaving()
	if r < 0 {
		return e.concludeDual()
	}
	violation := e.slots[r].violation()
	e.rows.combine(e.inverseRow, e.pivotRow)
	q, flips := e.chooseEntering(violation)
	if q < 0 {
		return e.concludeInfeasible(violation)
	}
	e.solveColumn(q)
	if !e.pivotIsSound(r, q) {
		return e.rejectDualPivot(r)
	}
	e.flip(flips)
	e.dualPivot(r, q, violation)
	return running
}

// prepareDual makes the basis dual feasible, by moving each offending variable to
// its other bound or else shifting its cost, and ranks the infeasible slots.
func (e *Engine) prepareDual() {
	flipped := false
	for j := range e.d {
		switch {
		case e.gain(j) <= e.tolerance:
		case e.boxed(j):
			e.status[j], flipped = opposite(e.status[j]), true
		default:
			e.shiftCost(int32(j), direction[e.status[j]]*e.randomShift(0)-e.d[j])
		}
	}
	if flipped {
		e.computeValues()
	}
	for i := range int32(e.m) {
		e.rankSlot(i)
	}
}

// boxed reports whether variable j has two bounds near enough to move between.
func (e *Engine) boxed(j int) bool { return e.upper[j]-e.lower[j] < widestBox }

// widestBox is the scaled range beyond which crossing it would swamp the other values in rounding error.
const widestBox = 1e8

func opposite(side Status) Status { return AtLower + AtUpper - side }

// dualPhaseOne finds a dual feasible basis, if there is one. It solves the problem
// with every finite bound at zero and every infinite one at one, whose optimum is
// minus the least sum of dual infeasibilities (Fourer, 1994).
func (e *Engine) dualPhaseOne() Outcome {
	needed := false
	for j := range e.d {
		needed = needed || e.gain(j) > e.tolerance && !e.boxed(j)
	}
	if !needed {
		return Optimal
	}
	for j := range e.status {
		lower, upper := 0.0, 0.0
		switch {
		case e.boxed(j):
		case math.IsInf(e.lower[j], -1) && math.IsInf(e.upper[j], 1):
			lower, upper = -1, 1
		case e.nearerSide(j) == AtUpper:
			lower = -1
		default:
			upper = 1
		}
		e.lower[j], e.upper[j] = lower, upper
	}
	e.boundsMoved = true
	e.computeValues()
	cutoff := e.limits.Cutoff
	e.limits.Cutoff = math.Inf(1)
	outcome := e.dual()
	e.limits.Cutoff = cutoff
	e.restoreBounds()
	for j, status := range e.status {
		if status != Basic && !e.boxed(j) {
			e.status[j] = e.nearerSide(j)
		}
	}
	e.computeValues()
	return outcome
}

// nearerSide returns the side of variable j whose bound is nearer to zero.
func (e *Engine) nearerSide(j int) Status {
	if math.Abs(e.upper[j]) < math.Abs(e.lower[j]) {
		return AtUpper
	}
	return AtLower
}

// rankSlot gives slot i its merit as the one to leave: its squared violation over
// its weight, the squared length of its row of the inverse (Forrest and Goldfarb, 1992).
func (e *Engine) rankSlot(i int32) {
	s, merit := &e.slots[i], 0.0
	if violation := s.violation(); math.Abs(violation) > e.tolerance {
		merit = violation * violation / s.weight
	}
	e.infeasibleSlots.set(i, merit)
}

// chooseLeaving returns the slot of greatest merit, or -1, and leaves its row of
// the inverse in inverseRow. That row gives its weight exactly.
func (e *Engine) chooseLeaving() int {
	for {
		r := e.infeasibleSlots.best()
		if r < 0 {
			return r
		}
		e.factor.SolveLeaving(r, e.inverseRow)
		s := &e.slots[r]
		estimate := s.weight
		if s.weight = e.inverseRow.SquaredNorm(); !(s.weight > weightError*estimate) {
			return r
		}
		e.rankSlot(int32(r))
	}
}

// concludeDual handles the lack of a slot to leave.
func (e *Engine) concludeDual() Outcome {
	outcome := e.concludeOrForcePivot(e.primalFeasible)
	if outcome == running {
		e.prepareDual()
	}
	return outcome
}

// concludeInfeasible handles a violation that no move of the nonbasic variables
// can remove. The row of the inverse is then Farkas' certificate.
func (e *Engine) concludeInfeasible(violation float64) Outcome {
	if !e.confirmed {
		e.confirm()
		e.prepareDual()
		return running
	}
	if size := math.Abs(violation); size < roundingError*magnitude.Largest(e.x) && size < loosestTolerance {
		e.tolerance = 2 * size // The violation is within the rounding error of the other values.
		e.prepareDual()
		return running
	}
	e.certificate = make([]float64, e.m)
	for _, i := range e.inverseRow.Index {
		e.certificate[i] = -math.Copysign(1, violation) * e.inverseRow.Value[i] / e.units.value[e.n+int(i)]
	}
	return Infeasible
}

// rejectDualPivot factorises afresh if the updates may be to blame for an unsound
// pivot, and otherwise passes over its slot for now.
func (e *Engine) rejectDualPivot(r int) Outcome {
	if e.updatesAreSuspect(r) {
		e.refactor()
		e.recompute()
		e.prepareDual()
	} else {
		e.infeasibleSlots.set(int32(r), 0)
	}
	return running
}

// provesCutoff reports whether the objective is still above the cutoff with the
// true costs. If moved costs stand in the way, it gives up the cutoff for this solve.
func (e *Engine) provesCutoff() bool {
	e.restoreCosts()
	e.confirm()
	e.prepareDual()
	if !e.costsMoved && e.Objective() > e.limits.Cutoff {
		return true
	}
	e.limits.Cutoff = math.Inf(1)
	return false
}

// flip moves each of the given variables to its other bound.
func (e *Engine) flip(flips []breakpoint) {
	if len(flips) == 0 {
		return
	}
	e.flipped.Clear()
	for _, b := range flips {
		j, from := b.variable, e.x[b.variable]
		e.rest(j, opposite(e.status[j]))
		e.objective += e.d[j] * (e.x[j] - from)
		index, value := e.cols.Line(int(j))
		e.flipped.AddScaled(e.x[j]-from, index, value)
	}
	e.factor.Solve(e.flipped)
	for _, i := range e.flipped.Index {
		e.slots[i].value -= e.flipped.Value[i]
		e.rankSlot(i)
	}
}

// dualPivot exchanges the variable in slot r, which rests on the bound that it
// violated, for variable q, and updates the values and weights of the other slots.
func (e *Engine) dualPivot(r int, q int32, violation float64) {
	side, bound := AtLower, e.slots[r].lower
	if violation > 0 {
		side, bound = AtUpper, e.slots[r].upper
	}
	if e.d[q]*e.pivotRow.Value[q]*violation < 0 {
		e.shiftCost(q, -e.d[q]) // its sign is slightly wrong, which would be a step backwards
	}
	progress := math.Abs(e.d[q]) > zeroPivot

	e.edge.CopyFrom(e.inverseRow)
	e.factor.Solve(e.edge)
	column, edge, pivot := e.column.Value, e.edge.Value, e.column.Value[r]
	step := (e.slots[r].value - bound) / pivot
	weight, cross := e.slots[r].weight/(pivot*pivot), -2/pivot
	for _, i := range e.column.Index {
		s, alpha := &e.slots[i], column[i]
		s.value -= step * alpha
		if s.weight += alpha * (alpha*weight + cross*edge[i]); s.weight < leastWeight {
			s.weight = leastWeight
		}
		e.rankSlot(i)
	}
	e.slots[r].weight = max(weight, leastWeight)
	e.exchange(r, q, step, side)
	e.rankSlot(int32(r))
	if e.stalled(progress) {
		e.perturbCosts()
	}
}
