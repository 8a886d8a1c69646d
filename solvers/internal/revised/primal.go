package revised

import (
	"math"
	"slices"
)

// devexDrift is how many times too large a Devex weight may be before all are reset.
const devexDrift = 9

// primalMethod is the primal simplex method with Devex pricing (Harris, 1973).
// It starts from a feasible basis, and shifts bounds to keep it so.
type primalMethod struct {
	*Engine
	attractive ranking
	// devex estimates the squared length of each nonbasic variable's edge, counting
	// only the variables in the reference set.
	devex     []float64
	reference []bool
}

// primal runs the primal simplex method until the basis is dual feasible.
func (e *Engine) primal() Outcome {
	count := e.n + e.m
	p := primalMethod{e, newRanking(count), make([]float64, count), make([]bool, count)}
	p.resetReference()
	p.prepare()
	for range e.patience() {
		if outcome := p.iteration(); outcome != running {
			return outcome
		}
	}
	return Failed
}

func (p *primalMethod) iteration() Outcome {
	if p.mustStop() {
		return Stopped
	}
	if p.factor.Stale() {
		p.recompute()
		p.prepare()
	}
	q := int32(p.attractive.best())
	if q < 0 {
		return p.conclude()
	}
	way := -math.Copysign(1, p.d[q])
	p.solveColumn(q)
	r, length := p.chooseBlocking(way)
	if width := p.upper[q] - p.lower[q]; width <= length && !math.IsInf(width, 1) {
		p.crossOver(q, way*width)
		return running
	}
	if r < 0 {
		return p.concludeUnbounded(q, way)
	}
	p.factor.SolveLeaving(r, p.inverseRow)
	p.rows.combine(p.inverseRow, p.pivotRow)
	if p.pivotIsSound(r, q) {
		p.pivot(r, q, way, length)
	} else {
		p.reject(r, q)
	}
	return running
}

// prepare widens any bound that is violated, and ranks the nonbasic variables.
func (p *primalMethod) prepare() {
	for i := range p.slots {
		s := &p.slots[i]
		if violation := s.violation(); violation > p.tolerance {
			p.shiftBounds(i, s.lower, s.value+p.randomShift(0))
		} else if violation < -p.tolerance {
			p.shiftBounds(i, s.value-p.randomShift(0), s.upper)
		}
	}
	for j := range int32(len(p.d)) {
		p.rank(j)
	}
}

func (p *primalMethod) resetReference() {
	for j, status := range p.status {
		p.devex[j], p.reference[j] = 1, status != Basic
	}
}

func (p *primalMethod) rank(j int32) {
	merit := 0.0
	if gain := p.gain(int(j)); gain > p.leastGain() {
		merit = gain * gain / p.devex[j]
	}
	p.attractive.set(j, merit)
}

// room returns how far the variable in slot i can go as the entering variable
// moves the given way, and how fast it goes.
func (p *primalMethod) room(i int32, way float64) (room, rate float64) {
	s, alpha := &p.slots[i], way*p.column.Value[i]
	if alpha > 0 {
		return s.value - s.lower, alpha
	}
	return s.upper - s.value, -alpha
}

// chooseBlocking is Harris's ratio test: of the slots that block before any
// bound is passed by more than the tolerance, it takes the one with the largest pivot.
func (p *primalMethod) chooseBlocking(way float64) (r int, length float64) {
	longest := math.Inf(1)
	for _, i := range p.column.Index {
		if room, rate := p.room(i, way); rate > zeroPivot {
			longest = min(longest, max(room+p.tolerance, 0)/rate*(1+1e-15))
		}
	}
	r, length = -1, math.Inf(1)
	if longest == length {
		return r, length
	}
	largest := zeroPivot
	for _, i := range p.column.Index {
		if room, rate := p.room(i, way); rate > largest && room <= longest*rate {
			r, length, largest = int(i), max(room, 0)/rate, rate
		}
	}
	return r, length
}

func (p *primalMethod) moveBasics(step float64) {
	for _, i := range p.column.Index {
		p.slots[i].value -= step * p.column.Value[i]
	}
}

// crossOver moves variable q to its other bound, with no change of basis.
func (p *primalMethod) crossOver(q int32, step float64) {
	p.moveBasics(step)
	p.objective += p.d[q] * step
	p.rest(q, opposite(p.status[q]))
	p.rank(q)
	p.countIteration()
}

func (p *primalMethod) pivot(r int, q int32, way, length float64) {
	s, leaving, side := &p.slots[r], p.basic[r], AtUpper
	if way*p.column.Value[r] > 0 {
		side = AtLower
	}
	if room, _ := p.room(int32(r), way); room < 0 {
		// It is slightly past its bound, and going back would be a step backwards.
		p.shiftBounds(r, min(s.lower, s.value), max(s.upper, s.value))
	}
	drifted := p.updateDevex(r, q)
	p.moveBasics(way * length)
	s.weight = max(p.inverseRow.SquaredNorm()/(p.column.Value[r]*p.column.Value[r]), leastWeight)
	p.exchange(r, q, way*length, side)
	for _, j := range p.pivotRow.Index {
		p.rank(j)
	}
	p.rank(leaving)
	if drifted {
		p.resetReference()
	}
	if p.stalled(length > zeroPivot) {
		p.perturbBounds()
	}
}

// updateDevex updates the weights for a pivot, and reports whether they have drifted.
func (p *primalMethod) updateDevex(r int, q int32) (drifted bool) {
	exact := 0.0
	if p.reference[q] {
		exact = 1
	}
	for _, i := range p.column.Index {
		if p.reference[p.basic[i]] {
			exact += p.column.Value[i] * p.column.Value[i]
		}
	}
	drifted = p.devex[q] > devexDrift*max(exact, 1)
	weight := exact / (p.column.Value[r] * p.column.Value[r])
	for _, j := range p.pivotRow.Index {
		alpha := p.pivotRow.Value[j]
		p.devex[j] = max(p.devex[j], alpha*alpha*weight)
	}
	p.devex[p.basic[r]] = max(weight, 1)
	return drifted
}

// reject factorises afresh if the updates may be to blame for an unsound pivot,
// and otherwise passes over its variable for now.
func (p *primalMethod) reject(r int, q int32) {
	if p.updatesAreSuspect(r) {
		p.refactor()
		p.recompute()
		p.prepare()
	} else {
		p.attractive.set(q, 0)
	}
}

// conclude handles the lack of a variable to enter.
func (p *primalMethod) conclude() Outcome {
	outcome := p.concludeOrForcePivot(p.dualFeasible)
	if outcome == running {
		p.prepare()
	}
	return outcome
}

// concludeUnbounded handles an improving edge that nothing blocks.
func (p *primalMethod) concludeUnbounded(q int32, way float64) Outcome {
	if !p.confirmed {
		p.confirm()
		p.prepare()
		return running
	}
	ray := make([]float64, p.n+p.m)
	ray[q] = way * p.units.value[q]
	for _, i := range p.column.Index {
		j := p.basic[i]
		ray[j] = -way * p.column.Value[i] * p.units.value[j]
	}
	p.certificate = slices.Clip(ray[:p.n])
	return Unbounded
}
