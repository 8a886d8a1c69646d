package shadow

import (
	"math"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
)

// An interior point is never exactly on a bound. A bound is active if its slack, as
// a share of the constraint's size, is below noSlack, or if it is below mostSlack
// and smaller than the share that its multiplier has in the reduced costs.
const (
	noSlack, mostSlack = 1e-8, 1e-2
	// noMultiplier is the share below which a multiplier is rounding error.
	noMultiplier = 1e-9
	// leastTerms is the share of its part in the objective that a column's reduced cost is
	// measured against, so that negligible multipliers do not look large beside each other.
	leastTerms = 0.1
)

// constraint is how the bounds of a column or a row stand at the optimum.
type constraint struct {
	atLower, atUpper bool
	// multiplier is signed as in a minimisation. It is 0 unless its bound is active.
	multiplier float64
	size       float64
	// compliance is the slack over the multiplier, each as a share. It is 0 for a bound that is met exactly.
	compliance float64
}

func (c constraint) isActive() bool { return c.atLower || c.atUpper }

// cone holds the constraints that are active at an optimum, which alone decide in
// which directions it can move. They are numbered columns first, and then rows.
type cone struct {
	p           *modeling.Problem
	options     solvers.Options
	constraints []constraint
	// rows are the constraints of the active rows, cols the columns in those, and nonzeros the number of their entries.
	rows, cols []int
	nonzeros   int
	// interior says that the optimum is not a vertex, so that which bounds are active is in some doubt.
	interior bool
	// stalled says that the interior-point method has failed on one of the cone's programs. They
	// differ only in their right-hand sides, so it is not tried on another that is large.
	stalled bool
	follow  func(target []float64) (move []float64)
}

func newCone(p *modeling.Problem, optimum *solvers.Solution, options solvers.Options) *cone {
	n, x, sense := p.Cols(), optimum.X, duality.Sense(p)
	c := &cone{p: p, options: options, constraints: make([]constraint, n+p.Rows())}
	priced, terms := duality.CombineRows(p, optimum.RowDual)
	typical := min(magnitude.TypicalValue(p), max(magnitude.Largest(x), 1))
	objective := math.Abs(optimum.Objective - p.Offset)
	for j, cost := range p.Cost {
		d, size := sense*(cost-priced[j]), math.Abs(x[j])+typical
		terms[j] += math.Abs(cost) + leastTerms*objective*weight(p, j)/size + math.SmallestNonzeroFloat64
		c.constraints[j] = c.classify(x[j], p.ColLower[j], p.ColUpper[j], size, d, math.Abs(d)/terms[j])
	}
	for i, y := range optimum.RowDual {
		var activity, size, share float64
		index, value := p.Matrix.Line(i)
		for k, j := range index {
			activity, size = activity+value[k]*x[j], size+math.Abs(value[k]*x[j])
			if term := math.Abs(y * value[k]); term > share*terms[j] {
				share = term / terms[j]
			}
		}
		c.constraints[n+i] = c.classify(activity, p.RowLower[i], p.RowUpper[i], size+typical*magnitude.Largest(value), sense*y, share)
	}
	c.listActive()
	return c
}

func (c *cone) listActive() {
	n := c.p.Cols()
	used := make([]bool, n)
	for i, row := range c.constraints[n:] {
		if row.isActive() {
			index, _ := c.p.Matrix.Line(i)
			for _, j := range index {
				used[j] = true
			}
			c.rows, c.nonzeros = append(c.rows, n+i), c.nonzeros+len(index)
		}
	}
	for j, isUsed := range used {
		if isUsed {
			c.cols = append(c.cols, j)
		}
	}
}

// weight returns the part of the objective that column j can be expected to have.
func weight(p *modeling.Problem, j int) float64 {
	switch tree := p.Structure; {
	case tree == nil:
		return 1 / float64(p.Cols())
	case tree.ColNode[j] < 0 || int(tree.ColNode[j]) >= len(tree.Probability):
		return 1
	default:
		return tree.Probability[tree.ColNode[j]]
	}
}

// classify finds which bounds of a value are active, given its multiplier and that multiplier's share.
func (c *cone) classify(value, lower, upper, size, multiplier, share float64) constraint {
	k := constraint{size: size, atLower: lower == upper || value-lower <= noSlack*size, atUpper: lower == upper || upper-value <= noSlack*size}
	if share <= noMultiplier {
		return k
	}
	if lower < upper {
		slack := math.Abs(value-duality.HeldBound(multiplier, lower, upper)) / size
		if c.interior = c.interior || slack > noSlack; slack > max(noSlack, min(mostSlack, share)) {
			return k
		}
		k.compliance = min(slack/share, 1)
	}
	k.multiplier, k.atLower, k.atUpper = multiplier, k.atLower || multiplier > 0, k.atUpper || multiplier < 0
	return k
}

// shiftOf returns the rate at which an easing moves the active bounds of each constraint outwards.
func shiftOf(p *modeling.Problem, easing modeling.Easing) shift {
	s := shift{}
	for k, row := range easing.Rows {
		s = append(s, boundShift{p.Cols() + int(row), easing.RowRates[k], easing.RowRates[k]})
	}
	for k, column := range easing.Floors {
		s = append(s, boundShift{int(column), easing.FloorRates[k], 0})
	}
	return s
}

// shift lists the bounds that an easing moves.
type shift []boundShift

// boundShift is the rate at which a constraint's lower bound falls and its upper bound rises.
type boundShift struct {
	constraint int
	down, up   float64
}

// pull returns how far a constraint's value goes if it stays on the bound that its multiplier belongs to.
func (c *cone) pull(b boundShift) float64 {
	switch multiplier := c.constraints[b.constraint].multiplier; {
	case multiplier > 0:
		return -b.down
	case multiplier < 0:
		return b.up
	}
	return min(b.up, 0) - min(b.down, 0) // It stays where it is, unless a negative rate pushes it.
}

// promisedGain returns the gain by the solver's duals. The true gain is never greater.
func (c *cone) promisedGain(s shift) (gain float64) {
	for _, b := range s {
		gain -= c.constraints[b.constraint].multiplier * c.pull(b)
	}
	return gain
}

// room returns the bounds on the change in a constraint's value.
func (c constraint) room() (lower, upper float64) {
	if !c.atLower {
		lower = math.Inf(-1)
	}
	if !c.atUpper {
		upper = math.Inf(1)
	}
	return lower, upper
}
