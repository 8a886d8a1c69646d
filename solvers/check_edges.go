package solvers

import (
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

// checkEdges checks that no column gains more than allowed along a long edge. Each
// nonzero slope is the reduced cost, as in a minimisation, of a column that has no
// near bound on the side on which it improves the objective. The edge is as long
// as the column's bounds allow, its own or those that the rows imply. If it has
// none, the edge ends where the column has outgrown a row that stands in its way.
func (at *point) checkEdges(slope []float64, allowed float64) error {
	p := at.p
	lower, upper := duality.ImpliedBounds(p)
	toRow := at.distancesToRows(slope)
	for j, d := range slope {
		if d == 0 {
			continue
		}
		length := math.Abs(at.x[j] - duality.HeldBound(d, lower[j], upper[j]))
		if math.IsInf(length, 1) {
			length = toRow[j]
		}
		if math.Abs(d)*length > allowed {
			return fmt.Errorf("column %s has reduced cost %g and may move by %.3g, which would improve the objective", p.ColName(j), duality.Sense(p)*d, length)
		}
	}
	return nil
}

// distancesToRows returns how far each column with a slope can go downhill before
// it has used up the slack of some row, and as much again as that row's terms.
func (at *point) distancesToRows(slope []float64) []float64 {
	p := at.p
	distance := make([]float64, len(slope))
	for j := range distance {
		distance[j] = math.Inf(1)
	}
	for i, activity := range at.activity {
		index, value := p.Matrix.Line(i)
		for k, j := range index {
			if fall := slope[j] * value[k]; fall != 0 {
				slack := math.Abs(activity - duality.HeldBound(fall, p.RowLower[i], p.RowUpper[i]))
				distance[j] = min(distance[j], (slack+at.rowSize[i])/math.Abs(value[k]))
			}
		}
	}
	return distance
}
