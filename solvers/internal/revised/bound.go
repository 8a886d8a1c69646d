package revised

import (
	"math"

	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

const (
	// A reduced cost is rounding error if it is within termsError of its own terms
	// plus dualsError of the largest dual.
	termsError, dualsError = 1e-11, 1e-14
	// sumError is the share of its terms that is taken off a bound for the rounding of its sum.
	sumError = 4e-16
	// absentBound is the multiple of a column's size beyond which a bound stands for infinity.
	absentBound = 1e6
)

// RowDuals writes the dual of each row at the present basis.
func (e *Engine) RowDuals(y []float64) {
	for i := range y {
		y[i] = e.ReducedCost(e.n + i)
	}
}

// Certificate returns the multipliers of the rows after a solve that ended Infeasible.
// It is nil if two bounds cross.
func (e *Engine) Certificate() []float64 { return e.certificate }

// Bound returns a value that Objective cannot be below at any point that meets the
// rows and the given bounds on the columns (Neumaier and Shcherbina, 2004). It
// holds for any multipliers y, and owes nothing to the engine's tolerances: each
// reduced cost is computed afresh and charged for its column's whole range. The
// reduced costs are written to reduced, unless that is nil.
func (e *Engine) Bound(y, lower, upper, reduced []float64) float64 {
	return e.dualValue(1, y, lower, upper, reduced)
}

// ProvesInfeasible reports whether the multipliers y show that no point meets the
// rows and the given bounds on the columns.
func (e *Engine) ProvesInfeasible(y, lower, upper []float64) bool {
	return e.dualValue(0, y, lower, upper, nil) > 0
}

// dualValue is Bound for a multiple of the costs. Scaling is by powers of two, so
// each sum has the same digits as it would have in the unscaled problem.
func (e *Engine) dualValue(multiple float64, y, lower, upper, reduced []float64) float64 {
	var sum, size, largest float64
	e.dense.Clear()
	for i, dual := range y {
		k := e.n + i
		if side := duality.HeldBound(dual, e.given.lower[k], e.given.upper[k]); dual != 0 && !math.IsInf(side, 0) {
			dual *= e.units.value[k] / e.units.objective
			e.dense.Set(i, dual)
			sum, size, largest = sum+dual*side, size+math.Abs(dual*side), max(largest, math.Abs(dual))
		}
	}
	for j, unit := range e.units.value[:e.n] {
		d := multiple * e.given.cost[j]
		terms := math.Abs(d)
		index, value := e.cols.Line(j)
		for k, i := range index {
			term := value[k] * e.dense.Value[i]
			d, terms = d+term, terms+math.Abs(term)
		}
		at := duality.HeldBound(d, lower[j], upper[j]) / unit
		if math.Abs(d) <= termsError*terms+dualsError*largest && math.Abs(at) > absentBound*max(math.Abs(e.x[j]), typicalBound, 1/unit) {
			sum, d = sum+d*e.x[j], 0
		} else {
			sum, size = sum+d*at, size+terms*math.Abs(at)
		}
		if reduced != nil {
			reduced[j] = d * e.units.objective / unit
		}
	}
	return (sum - sumError*size) * e.units.objective
}
