// Package ldl factors the quasi-definite matrix of an interior-point method,
//
//	K = [ -D1  A' ]  = L D L',     D1 and D2 positive and diagonal,
//	    [  A   D2 ]
//
// which Vanderbei showed to be possible in any order of elimination.
//
// The method is multifrontal, with three kinds of pivot, because a scenario
// tree gives very many small fronts and the cost of each must be kept low:
//
//   - a thin pivot has no earlier neighbour and few later ones (a purchase, a
//     sale, a CVaR excess). Its column of L is that of K, and is never stored;
//   - a batch is a run of pivots that have only thin ones before them and share
//     their later neighbours (the tail rows of sibling leaves). They do not touch
//     each other, and make one rank-k update;
//   - the rest form dense fronts (the holdings and balances of a node).
//
// Subtrees of fronts run in parallel. How they are cut and summed depends on
// the matrix alone, so the results do not depend on the number of threads.
//
// The unknowns are the columns of A and then its rows. Every vector that
// passes through a Factor is in the order of elimination, its Position.
package ldl

import (
	"context"
	"errors"

	"github.com/recourse-alm/recourse/internal/system/parallel"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/interior/tile"
)

// ErrTooDense is returned for a matrix whose factorisation would take too much work.
var ErrTooDense = errors.New("the interior-point method's factorisation would be too dense; try another solver")

// maxFront is the most rows in a front.
const maxFront = 30_000

// Factor is the matrix K and, after Factorise, its factors. Once its context
// ends every method returns early, and what it computed means nothing.
type Factor struct {
	// Position is each unknown's place in the order of elimination.
	Position []int32

	threads int
	// K off its diagonal, each entry in the line of its earlier unknown.
	k modeling.Sparse
	// local is each entry's column in the front that it is assembled into.
	local []uint16

	fronts []front
	// boundary lists the later unknowns of each front, and inParent their
	// columns in the parent front.
	boundary []int32
	inParent []uint16

	tasks []task
	top   []int32 // the fronts above the tasks
	// copyOf is the unknown that each slot past the end of a vector stands for.
	copyOf []int32

	packed  []float64 // the columns of L, front by front
	inverse []float64 // the inverse of D
	handed  []float64 // the updates that tasks hand to the top
	workers []workspace
}

// front is a dense matrix in which some pivots are eliminated, leaving an
// update on its boundary for its parent.
type front struct {
	thinFrom, thinTo int32 // the thin pivots that are assembled here
	from, to         int32 // its own pivots
	batch            bool
	pairs            bool  // each of its thin pivots has two entries
	handsOver        bool  // its update goes to Factor.handed, not on a stack
	parent           int32 // or none
	child, sibling   int32 // its first child, and its parent's next

	boundaryFrom, boundaryTo int
	packedAt, updateAt       int
}

const none = -1

func (f *front) pivots() int { return int(f.to - f.from) }
func (f *front) border() int { return f.boundaryTo - f.boundaryFrom }

// width is the padded number of columns. A batch has none for its own pivots.
func (f *front) width() int {
	if f.batch {
		return tile.Pad(f.border())
	}
	return tile.Pad(f.pivots() + f.border())
}

// height is the padded number of rows.
func (f *front) height() int {
	if f.batch {
		return tile.Pad(f.pivots()) + f.width()
	}
	return f.width()
}

func (f *front) strips() int { return tile.Pad(f.pivots()) / tile.Side }

func (f *front) packedSize() int {
	if f.batch {
		return tile.Pad(f.pivots()) * f.width()
	}
	return tile.Trapezoid(f.strips(), f.width())
}

func (f *front) updateSize() int { return f.border() * (f.border() + 1) / 2 }

// workspace is the scratch memory of one goroutine.
type workspace struct{ matrix, stack, vector []float64 }

// New prepares to factor the K of a matrix A, given by rows, in the order of e
// or one with the same fill.
func New(ctx context.Context, e *Elimination, threads int) (*Factor, error) {
	if e.widest > maxFront {
		return nil, ErrTooDense
	}
	f := &Factor{threads: parallel.Workers(threads)}
	var plan *layout
	for _, stage := range []func(){
		func() { plan = e.layOut(); f.Position = plan.position },
		func() { f.permute(ctx, e.a, e.cols) },
		func() { f.buildFronts(ctx, plan) },
		func() { f.schedule(ctx) },
		f.allocate,
	} {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		stage()
	}
	return f, ctx.Err()
}

// Vector returns a zero vector with the spare capacity that Solve and Multiply need.
func (f *Factor) Vector() []float64 {
	return make([]float64, len(f.Position), len(f.Position)+len(f.copyOf))
}

// Entries returns the number of stored entries of L.
func (f *Factor) Entries() int { return len(f.packed) }

// each calls body on 0 to n-1 in parallel, until ctx ends.
func (f *Factor) each(ctx context.Context, n int, body func(worker, i int)) {
	// The only error is that of ctx, which the caller of the Factor looks at.
	_ = parallel.Chunks(ctx, f.threads, n, 1, func(worker, i, _ int) error {
		body(worker, i)
		return nil
	})
}
