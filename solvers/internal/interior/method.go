package interior

import (
	"context"
	"math"

	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/internal/system/parallel"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/interior/ldl"
)

// The two sides of the problem. A column's unknown is primal and its slack (the
// reduced cost) dual; a row's unknown (the multiplier) is dual and its slack primal.
const (
	primal = 0
	dual   = 1
)

// bySide holds one number for each side.
type bySide = [2]float64

// signOf is the sign of an unknown's diagonal entry in K, by its side. The hot
// loops mask a side with 1, which spares them the bounds checks.
var signOf = bySide{-1, 1}

// method is the state of the interior-point method on a form.
//
// The conditions of optimality are symmetric in rows and columns. With the
// unknowns u = (x, y), their slacks s = (c - A'y, A x - b), q = (c, b), and K
// the matrix [0 A'; A 0], they are
//
//	r = q - K u + sign s = 0,   u s = 0,   u >= 0,   s >= 0
//
// except that a free unknown has no sign and no slack. The method follows the
// central path u s = mu, with one mu for all: weighting it by probability would
// let the least likely nodes block every step. All its vectors are in the factorisation's order.
type method struct {
	ctx     context.Context
	threads int
	form    *form
	factor  *ldl.Factor

	side []uint8 // of each unknown
	// unit is the natural size of an unknown and of its slack, the root of its node's weight.
	unit []float32
	free []bool
	// signed is the number of unknowns that are not free.
	signed int

	q, u, s, r []float64
	// reciprocal is 1/u, or 0 for a free unknown, which then drops out of every formula.
	reciprocal []float64
	// step is the direction in hand, and trial one that may replace it.
	step, trial direction
	// size is what q has been divided by, on the side of the solution that it sets.
	size           bySide
	regularisation float64
	// tightening multiplies the regularisation and the error allowed in a direction. It starts at 1 and falls.
	tightening float64
	// elasticity, when positive, lets each row be broken by that multiple of its multiplier.
	elasticity bySide
	// lastStep is the shorter of the two sides' steps in the last iteration.
	lastStep float64
	// cautious keeps the iterates nearer the path, after a bold run has stalled.
	cautious bool
	history  history

	status measures
	log    *logger
	// certificate is the last one found, for the problem as it was given.
	certificate []float64
	partials    []tally
}

// direction is a change in the unknowns and their slacks, with the longest step
// along it that each side can take.
type direction struct {
	du, ds []float64
	reach  bySide
}

func newMethod(ctx context.Context, f *form, threads int, log *logger) (*method, error) {
	elimination, err := f.chooseOrder(ctx)
	if err != nil {
		return nil, err
	}
	const bytesPerUnknown = 12 * 8
	bytes := elimination.Bytes() + bytesPerUnknown*float64(len(f.q))
	if err := memory.Require(bytes, "", "the interior-point method's factorisation", "use a smaller model, or another solver"); err != nil {
		return nil, err
	}
	factor, err := ldl.New(ctx, elimination, threads)
	if err != nil {
		return nil, err
	}
	log.printf("%d rows, %d columns, %d nonzeros; the factor has %d entries and takes %.2g operations",
		f.a.Lines(), f.cols, len(f.a.Index), factor.Entries(), elimination.Flops)
	n := len(f.q)
	m := &method{
		ctx: ctx, threads: threads, form: f, factor: factor, log: log,
		side: make([]uint8, n), unit: make([]float32, n), free: make([]bool, n),
		q: factor.Vector(), u: factor.Vector(), s: factor.Vector(), r: factor.Vector(), reciprocal: factor.Vector(),
		step:     direction{du: factor.Vector(), ds: factor.Vector()},
		trial:    direction{du: factor.Vector(), ds: factor.Vector()},
		partials: make([]tally, (n+chunk-1)/chunk),
	}
	units := make([]float32, len(f.tree.logWeight))
	for node, log := range f.tree.logWeight {
		units[node] = float32(math.Exp2(float64(log) / 2))
	}
	for unknown, k := range factor.Position {
		m.unit[k] = units[f.tree.owner[unknown]]
		if unknown >= f.cols {
			m.side[k] = dual
		}
		if m.free[k] = f.free[unknown]; !m.free[k] {
			m.signed++
		}
	}
	f.a = modeling.Sparse{} // the factor has its own copy
	return m, ctx.Err()
}

// chunk is how many unknowns a goroutine takes at a time.
const chunk = 1 << 13

// tally gathers sums and maxima, by side, over a run of unknowns.
type tally struct {
	sum  [3]bySide
	most bySide
}

// sweep runs body over all the unknowns in parallel, and combines the tallies
// in a fixed order.
func (m *method) sweep(body func(from, to int) tally) tally {
	// The only error is that of the context, which the main loop looks at.
	_ = parallel.Chunks(m.ctx, m.threads, len(m.u), chunk, func(_, from, to int) error {
		m.partials[from/chunk] = body(from, to)
		return nil
	})
	var all tally
	for _, part := range m.partials {
		for side, most := range part.most {
			all.most[side] = max(all.most[side], most)
			for i := range part.sum {
				all.sum[i][side] += part.sum[i][side]
			}
		}
	}
	return all
}

// export returns a vector of unknowns in the form's order and scale.
func (m *method) export(v []float64) []float64 {
	out := make([]float64, len(v))
	for unknown, k := range m.factor.Position {
		out[unknown] = v[k] * m.size[m.side[k]]
	}
	return out
}
