package shadow

import (
	"context"
	"math"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/interior"
	"github.com/recourse-alm/recourse/solvers/simplex"
)

const (
	// mostSimplexRows is the size up to which the simplex method is the first choice,
	// and mostFallbackRows the size up to which it is quick enough to be the second.
	mostSimplexRows, mostFallbackRows = 5000, 50_000
	// mostVertexNonzeros is the size up to which an interior optimum is replaced by a vertex.
	mostVertexNonzeros = 60_000
	// noGain is the share of the promised gain below which a gain is a solver's tolerance.
	noGain = 1e-6
)

// atVertex returns the cone of an optimal vertex in place of that of an interior
// point, if the problem is small enough for the simplex method to find one quickly.
func (c *cone) atVertex(ctx context.Context) *cone {
	if !c.interior || c.p.Nonzeros() > mostVertexNonzeros {
		return c
	}
	c.interior = false // One try is enough.
	if vertex, err := solvers.Solve(ctx, simplex.Solver{}, c.p, c.options); err == nil && vertex.Status == solvers.Optimal {
		c = newCone(c.p, vertex, c.options)
		c.interior = false
	}
	return c
}

// bestGain solves for the move that gains most when the bounds shift. If it gets no
// answer, it returns the promised gain.
func (c *cone) bestGain(ctx context.Context, s shift) (gain float64, settled bool) {
	promised := c.promisedGain(s)
	loss, doubt := c.leastLoss(ctx, c.lossProblem(s), noGain*math.Abs(promised))
	switch gain = promised - max(loss, 0); {
	case !(doubt <= mostLargeLoss*math.Abs(promised)):
		return promised, false
	case math.Abs(gain) <= noGain*math.Abs(promised)+doubt:
		return 0, true
	}
	return gain, true
}

// leastLoss returns the optimum of p and how far that may be out, which it tries to keep below goal.
func (c *cone) leastLoss(ctx context.Context, p *modeling.Problem, goal float64) (loss, doubt float64) {
	if doubt = math.Inf(1); p.Rows() > mostSimplexRows && !c.stalled {
		loss, doubt = interior.Estimate(ctx, p, goal, c.options)
		c.stalled = math.IsInf(doubt, 1)
	}
	if doubt <= goal*mostLargeLoss/noGain || p.Rows() > mostFallbackRows {
		return loss, doubt
	}
	if least, err := solvers.Solve(ctx, simplex.Solver{}, p, c.options); err == nil && least.Status == solvers.Optimal {
		return least.Objective, 0
	}
	if p.Rows() <= mostSimplexRows {
		return interior.Estimate(ctx, p, goal, c.options)
	}
	return loss, doubt
}

// lossProblem returns the program for the least that a move must lose of the promised
// gain. Each constraint that leaves its shifted bound loses its multiplier times the
// distance. Stated so, no cost is negative, and rounding cannot make it unbounded.
func (c *cone) lossProblem(s shift) *modeling.Problem {
	moved := map[int]boundShift{}
	for _, b := range s {
		sum := moved[b.constraint]
		moved[b.constraint] = boundShift{b.constraint, sum.down + b.down, sum.up + b.up}
	}
	b := newBuilder(c)
	// room returns where a constraint is pulled to, and how far it may go from there.
	room := func(k int) (target, lower, upper float64) {
		shift := moved[k]
		shift.constraint = k
		target = c.pull(shift)
		lower, upper = c.constraints[k].room()
		return target, lower - shift.down - target, upper + shift.up - target
	}
	n := c.p.Cols()
	pulled := make([]float64, n)
	for _, j := range c.cols {
		target, lower, upper := room(j)
		pulled[j] = target
		b.addColumn(j, c.constraints[j].multiplier, lower, upper)
	}
	for _, k := range c.rows {
		target, lower, upper := room(k)
		target -= c.change(k, pulled)
		if multiplier := c.constraints[k].multiplier; multiplier != 0 && lower < upper {
			b.addEntry(b.addColumn(k, multiplier, lower, upper), -1)
			lower, upper = 0, 0
		}
		b.addRow(k, target+lower, target+upper)
	}
	return b.p
}
