package revised

import "math"

const (
	// zeroPivot is the size below which an entry of the tableau is taken for zero.
	zeroPivot = 1e-9
	// smallPivot is the size below which a pivot is taken only if there is no other.
	smallPivot = 1e-6
	// pivotAgreement is how closely the pivot's two computed values must agree.
	pivotAgreement = 1e-7
	// stallLimit is the number of iterations without progress that calls for a perturbation.
	stallLimit = 100
	// setbacksPerDoubling overturned conclusions double the tolerance, up to loosestTolerance.
	setbacksPerDoubling = 4
	loosestTolerance    = 1e-2
)

// solveColumn sets column to the tableau's column for variable q.
func (e *Engine) solveColumn(q int32) {
	index, value := e.cols.Line(int(q))
	e.column.Clear()
	e.column.AddScaled(1, index, value)
	e.factor.SolveEntering(e.column)
}

// pivotIsSound compares the pivot as found in its row and in its column. If they
// differ, the factors have lost accuracy. A sound pivot is also not small, unless
// there is no other.
func (e *Engine) pivotIsSound(r int, q int32) bool {
	inRow, inColumn := e.pivotRow.Value[q], e.column.Value[r]
	if e.forcePivot && e.factor.Updates() == 0 {
		return inRow*inColumn > 0
	}
	size := math.Abs(inColumn)
	return size >= smallPivot && math.Abs(inRow-inColumn) <= pivotAgreement*size
}

// exchange brings variable q into slot r after it has moved by step, and rests
// the variable that leaves on the given side. The other basic values must have
// been moved already.
func (e *Engine) exchange(r int, q int32, step float64, side Status) {
	leaving := e.basic[r]
	e.objective += e.d[q] * step
	dualStep := e.d[q] / e.pivotRow.Value[q]
	if dualStep != 0 {
		d, alpha := e.d, e.pivotRow.Value
		for _, j := range e.pivotRow.Index {
			d[j] -= dualStep * alpha[j]
		}
	}
	e.d[q], e.d[leaving] = 0, -dualStep

	s := &e.slots[r]
	s.value, s.lower, s.upper = e.x[q]+step, e.lower[q], e.upper[q]
	e.basic[r], e.status[q] = q, Basic
	e.rest(leaving, side)
	e.rows.toggle(q, true)
	e.rows.toggle(leaving, false)
	e.factor.Replace(r, e.column.Value[r])
	e.countIteration()
}

func (e *Engine) countIteration() {
	e.confirmed, e.forcePivot = false, false
	if e.Iterations++; e.Report != nil && e.Iterations%reportEvery == 0 {
		e.Report()
	}
}

// stalled notes whether an iteration made progress, and reports a long run of those that did not.
func (e *Engine) stalled(progress bool) bool {
	if e.degenerate++; progress || e.degenerate > stallLimit {
		e.degenerate = 0
		return !progress
	}
	return false
}

// updatesAreSuspect reports whether a fresh factorisation might make an unsound pivot sound.
func (e *Engine) updatesAreSuspect(r int) bool {
	return e.factor.Updates() > 0 && (e.forcePivot || math.Abs(e.column.Value[r]) >= smallPivot)
}

// concludeOrForcePivot decides what follows when a method has no candidate left. If it
// has not finished, candidates were passed over for their small pivots, and one
// of them must now be taken.
func (e *Engine) concludeOrForcePivot(finished func() bool) Outcome {
	switch {
	case !e.confirmed:
		if e.confirm(); !e.primalFeasible() || !e.dualFeasible() {
			return e.noteSetback()
		}
	case finished():
		return Optimal
	case e.forcePivot:
		return Failed
	default:
		e.forcePivot = true
		e.refactor()
		e.recompute()
	}
	return running
}

// noteSetback counts a conclusion that did not survive recomputing. Many of them
// mean that the method is chasing rounding error larger than its tolerance, as at
// a vertex with huge values. Whether the looser answer will do is for the caller's check.
func (e *Engine) noteSetback() Outcome {
	if e.setbacks++; e.setbacks%setbacksPerDoubling == 0 {
		e.tolerance *= 2
	}
	if e.tolerance > loosestTolerance {
		return Failed
	}
	return running
}
