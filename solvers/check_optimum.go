package solvers

import (
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
)

// point is a feasible point, with the sizes that its errors are measured against.
type point struct {
	p                 *modeling.Problem
	x                 []float64 // with integers rounded
	activity, rowSize []float64
	typical           float64 // the size of a variable, going by the model's data alone
	objectiveSize     float64
}

func checkPoint(p *modeling.Problem, x []float64) (*point, error) {
	if err := checkVector("values", x, p.Cols()); err != nil {
		return nil, err
	}
	at := &point{p: p, x: make([]float64, len(x)), typical: magnitude.TypicalValue(p)}
	// Loose limits must not excuse errors in a solution that is nowhere near them.
	most := magnitude.Largest(x)
	typical := max(min(at.typical, max(most, 1)), min(roundingFloor*most, mostFloor*at.typical))
	at.objectiveSize = objectiveSize(p, x, min(typical, at.typical))

	// An integer has size 0, so that a big-M coefficient buys its row no slack.
	colSize := make([]float64, len(x))
	for j, value := range x {
		lower, upper := p.ColLower[j], p.ColUpper[j]
		if isInteger(p, j) {
			at.x[j] = math.Round(value)
			if math.Abs(value-at.x[j]) > tolerance {
				return nil, fmt.Errorf("integer column %s is %g", p.ColName(j), value)
			}
		} else if at.x[j], colSize[j] = value, typical; lower < upper {
			colSize[j] = min(typical, max(math.Abs(lower), math.Abs(upper)))
		}
		if outside(at.x[j], lower, upper) > tolerance*(math.Abs(value)+colSize[j]) {
			return nil, fmt.Errorf("column %s is %g, outside [%g, %g]", p.ColName(j), value, lower, upper)
		}
	}
	// A row of one entry limits its column as a bound does.
	for i, lower := range p.RowLower {
		if index, value := p.Matrix.Line(i); len(index) == 1 {
			j, from, to := index[0], lower/value[0], p.RowUpper[i]/value[0]
			if from, to = max(min(from, to), p.ColLower[j]), min(max(from, to), p.ColUpper[j]); from < to {
				colSize[j] = min(colSize[j], max(math.Abs(from), math.Abs(to)))
			}
		}
	}
	return at, at.checkRows(colSize)
}

func (at *point) checkRows(colSize []float64) error {
	p := at.p
	at.activity, at.rowSize = make([]float64, p.Rows()), make([]float64, p.Rows())
	for i := range at.activity {
		var sum, terms, integerTerms, floor float64
		index, value := p.Matrix.Line(i)
		for k, j := range index {
			term := value[k] * at.x[j]
			sum += term
			if isInteger(p, int(j)) {
				integerTerms += math.Abs(term)
			} else {
				terms += math.Abs(term)
			}
			if size := math.Abs(value[k]) * colSize[j]; size > floor {
				floor = size
			}
		}
		at.activity[i], at.rowSize[i] = sum, terms+floor+min(integerTerms, 1+integerTerms*roundingError/tolerance)
		if !(outside(sum, p.RowLower[i], p.RowUpper[i]) <= tolerance*at.rowSize[i]) {
			return fmt.Errorf("row %s is %g, outside [%g, %g]", p.RowName(i), sum, p.RowLower[i], p.RowUpper[i])
		}
	}
	return nil
}

func outside(x, lower, upper float64) float64 { return max(lower-x, x-upper, 0) }

// checkDuals bounds how far the point can be from optimal. For any multipliers y
// and d = c - A'y, no feasible point improves on it by more than the sum, over
// rows and columns, of each multiplier times the distance to the bound that it
// belongs to. A column that has no such bound must have a negligible d, which is
// then charged for a move of typical size: many tiny errors thus add up, as they
// do over the leaves of a tree. It is also put to [point.checkEdges].
func (at *point) checkDuals(rowDual, reducedCost []float64) error {
	p := at.p
	if err := checkVector("row duals", rowDual, p.Rows()); err != nil {
		return err
	}
	if err := checkVector("reduced costs", reducedCost, p.Cols()); err != nil {
		return err
	}
	largestCost := magnitude.Largest(p.Cost)
	if largestCost == 0 {
		return nil // every feasible point is optimal
	}
	y, gap := at.usableDuals(rowDual)
	priced, terms := duality.CombineRows(p, y)
	floor := max(largestCost, objectiveFloor*magnitude.Largest(terms))
	var slope []float64
	for j, c := range p.Cost {
		d, size := c-priced[j], math.Abs(c)+terms[j]
		negligible := tolerance * (size + floor)
		if math.Abs(d-reducedCost[j]) > negligible {
			return fmt.Errorf("column %s has reduced cost %g, but the duals of active rows give %g", p.ColName(j), reducedCost[j], d)
		}
		if math.Abs(d) <= roundingError*size {
			continue
		}
		move := max(math.Abs(at.x[j]), at.typical)
		if distance := math.Abs(at.x[j] - duality.HeldBound(duality.Sense(p)*d, p.ColLower[j], p.ColUpper[j])); distance <= hugeBound*move {
			move = distance
		} else if math.Abs(d) > negligible {
			return fmt.Errorf("column %s has reduced cost %g, so moving it would improve the objective", p.ColName(j), d)
		} else if math.Abs(d) > cancellation*size {
			if slope == nil {
				slope = make([]float64, p.Cols())
			}
			slope[j] = duality.Sense(p) * d
		}
		gap += math.Abs(d) * move
	}
	// An optimum of exactly 0 has no size, and its gap is then the rounding of the duals' own terms.
	rounding := 0.0
	for i, dual := range y {
		rounding += roundingError * math.Abs(dual) * at.rowSize[i]
	}
	allowed := tolerance*at.objectiveSize + rounding
	if !(gap <= allowed) {
		return fmt.Errorf("the duals leave a gap of %.3g in an objective of %g", gap, p.Objective(at.x))
	}
	if slope == nil {
		return nil
	}
	return at.checkEdges(slope, y, allowed)
}

// usableDuals drops the row duals that belong to no bound, and returns the rest
// with their share of the duality gap.
func (at *point) usableDuals(rowDual []float64) (y []float64, gap float64) {
	p := at.p
	y = make([]float64, len(rowDual))
	for i, dual := range rowDual {
		distance := math.Abs(at.activity[i] - duality.HeldBound(duality.Sense(p)*dual, p.RowLower[i], p.RowUpper[i]))
		if distance > hugeBound*at.rowSize[i] {
			continue
		}
		y[i] = dual
		if distance > roundingError*at.rowSize[i] {
			gap += math.Abs(dual) * distance
		}
	}
	return y, gap
}
