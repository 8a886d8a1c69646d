package solvers

import (
	"fmt"
	"math"
	"sync"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

// checkEdges checks that no column gains more than allowed along a long edge. Each
// nonzero slope is the reduced cost, as in a minimisation, of a column that has no
// near bound on the side on which it improves the objective. The edge is as long
// as the column's bounds allow, its own or those that the rows imply. If it has
// none, the edge ends where the column has outgrown a row that stands in its way.
//
// In a tree, each CVaR row that a bound is carried through divides it by a probability, so
// the implied bounds can be many orders of magnitude beyond any feasible point. There, a column
// that has no cost of its own is judged as if the rows implied none. That is a weaker test, and the price of passing a large tree.
func (at *point) checkEdges(slope, rowDual []float64, allowed float64) error {
	p := at.p
	impliedBounds := sync.OnceValues(func() (lower, upper []float64) { return duality.ImpliedBounds(p) })
	toRow := at.distancesToRows(slope, rowDual)
	for j, d := range slope {
		if d == 0 {
			continue
		}
		lower, upper := p.ColLower, p.ColUpper
		if !isCostlessInTree(p, j) || math.IsInf(toRow[j], 1) {
			lower, upper = impliedBounds()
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

func isCostlessInTree(p *modeling.Problem, j int) bool { return p.Structure != nil && p.Cost[j] == 0 }

// distancesToRows returns how far each column with a slope can go downhill before
// it has used up the slack of some row, and as much again as that row's terms. For a costless
// column of a tree, a row that it moves away from stands in its way too, if leaving that row costs more than the slope gains.
func (at *point) distancesToRows(slope, rowDual []float64) []float64 {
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
				if isCostlessInTree(p, int(j)) && math.Abs(rowDual[i]*value[k]) >= math.Abs(slope[j]) {
					slack = min(slack, math.Abs(activity-duality.HeldBound(duality.Sense(p)*rowDual[i], p.RowLower[i], p.RowUpper[i])))
				}
				distance[j] = min(distance[j], (slack+at.rowSize[i])/math.Abs(value[k]))
			}
		}
	}
	return distance
}
