package ldl

import (
	"context"

	"github.com/recourse-alm/recourse/solvers/internal/interior/tile"
)

// Solve overwrites x, a Vector, with the solution of K x = x.
func (f *Factor) Solve(ctx context.Context, x []float64) {
	x = x[:cap(x)]
	clear(x[len(f.Position):])
	f.each(ctx, len(f.tasks), func(worker, t int) {
		for i := f.tasks[t].from; i < f.tasks[t].to; i++ {
			f.forward(&f.fronts[i], x, f.workers[worker].vector)
		}
	})
	f.collectCopies(x)
	for _, i := range f.top {
		f.forward(&f.fronts[i], x, f.workers[0].vector)
	}
	for t := len(f.top) - 1; t >= 0; t-- {
		f.backward(&f.fronts[f.top[t]], x, f.workers[0].vector)
	}
	f.fillCopies(x)
	// The last task goes first, while its factors are still in the cache.
	f.each(ctx, len(f.tasks), func(worker, t int) {
		task := f.tasks[len(f.tasks)-1-t]
		for i := task.to - 1; i >= task.from; i-- {
			f.backward(&f.fronts[i], x, f.workers[worker].vector)
		}
	})
}

func (f *Factor) collectCopies(x []float64) {
	for g, i := range f.copyOf {
		if i != none {
			x[i] += x[len(f.Position)+g]
		}
	}
}

func (f *Factor) fillCopies(x []float64) {
	for g, i := range f.copyOf {
		if i != none {
			x[len(f.Position)+g] = x[i]
		}
	}
}

// localVector clears a front's part of the scratch vector, and returns it with
// the place at which its boundary starts.
func (f *front) localVector(scratch []float64) (local []float64, boundaryAt int) {
	local = scratch[:f.height()]
	clear(local)
	if f.batch {
		return local, tile.Pad(f.pivots())
	}
	return local, f.pivots()
}

// forward applies the inverses of L and D for the pivots of one front. Its thin
// pivots are left unscaled.
func (f *Factor) forward(fr *front, x, scratch []float64) {
	f.forwardThin(fr, x)
	local, at := fr.localVector(scratch)
	own := x[fr.from:fr.to]
	copy(local, own)
	if fr.batch {
		tile.Scatter(f.packed[fr.packedAt:], local[:at], local[at:])
	} else {
		tile.Forward(f.packed[fr.packedAt:], local, fr.strips())
	}
	for r, scale := range f.inverse[fr.from:fr.to] {
		own[r] = local[r] * scale
	}
	for s, i := range f.boundaryOf(fr) {
		x[i] += local[at+s]
	}
}

// backward applies the inverse of L' for the pivots of one front.
func (f *Factor) backward(fr *front, x, scratch []float64) {
	local, at := fr.localVector(scratch)
	own := x[fr.from:fr.to]
	copy(local, own)
	for s, i := range f.boundaryOf(fr) {
		local[at+s] = x[i]
	}
	if fr.batch {
		tile.Gather(f.packed[fr.packedAt:], local[:at], local[at:])
	} else {
		tile.Backward(f.packed[fr.packedAt:], local, fr.strips())
	}
	copy(own, local)
	f.backwardThin(fr, x)
}

// Multiply sets y to K x without K's diagonal. Both are Vectors.
func (f *Factor) Multiply(ctx context.Context, y, x []float64) {
	x, y = x[:cap(x)], y[:cap(y)]
	f.fillCopies(x)
	clear(y[len(f.Position):])
	for _, i := range f.top {
		clear(y[f.fronts[i].from:f.fronts[i].to])
	}
	for _, i := range f.top {
		f.multiplyFront(&f.fronts[i], y, x)
	}
	f.each(ctx, len(f.tasks), func(_, t int) {
		fronts := f.fronts[f.tasks[t].from:f.tasks[t].to]
		clear(y[fronts[0].from:fronts[len(fronts)-1].to])
		for i := range fronts {
			f.multiplyFront(&fronts[i], y, x)
		}
	})
	f.collectCopies(y)
}

func (f *Factor) multiplyFront(fr *front, y, x []float64) {
	if fr.pairs {
		index, value := f.run(fr.thinFrom, fr.thinTo)
		multiplyPairs(y, x, y[fr.thinFrom:], x[fr.thinFrom:fr.thinTo], index, value)
	} else {
		clear(y[fr.thinFrom:fr.thinTo])
		f.multiplyLines(fr.thinFrom, fr.thinTo, y, x)
	}
	f.multiplyLines(fr.from, fr.to, y, x)
}
