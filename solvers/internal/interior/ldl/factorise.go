package ldl

import (
	"context"
	"math"

	"github.com/recourse-alm/recourse/solvers/internal/interior/tile"
)

const (
	// panel is the number of pivots whose update is applied to the rest of a front at once.
	panel = 48
	// wideFront is the width from which a top front's updates are shared among goroutines.
	wideFront = 384
	// lostPivot is the size of a pivot's rounding error, relative to the terms that cancelled in it.
	lostPivot = 1e-15
)

// Factorise factors K with the given diagonal, negative for the columns of A and
// positive for its rows.
func (f *Factor) Factorise(ctx context.Context, diagonal []float64) {
	f.each(ctx, len(f.tasks), func(worker, t int) {
		for i := f.tasks[t].from; i < f.tasks[t].to && ctx.Err() == nil; i++ {
			f.factorFront(ctx, &f.fronts[i], &f.workers[worker], diagonal, false)
		}
	})
	for _, i := range f.top {
		if ctx.Err() == nil {
			f.factorFront(ctx, &f.fronts[i], &f.workers[0], diagonal, true)
		}
	}
}

// factorFront assembles the upper triangle of a front by rows, eliminates its
// pivots and stores what is left.
func (f *Factor) factorFront(ctx context.Context, fr *front, w *workspace, diagonal []float64, onTop bool) {
	width := fr.width()
	matrix := w.matrix[:fr.height()*width]
	clear(matrix)
	var rest []float64
	if fr.batch {
		rest = matrix[tile.Pad(fr.pivots())*width:]
		f.assembleBatch(fr, matrix, rest, diagonal)
		f.eliminateBatch(fr, matrix, rest)
	} else {
		f.assembleDense(fr, matrix, w, diagonal)
		f.eliminateDense(ctx, fr, matrix, diagonal, onTop)
		rest = matrix[min(fr.pivots()*(width+1), len(matrix)):]
	}
	update := f.updateOf(fr, w)
	for r, n := 0, fr.border(); r < n; r++ {
		update = update[copy(update, rest[r*width+r:r*width+n]):]
	}
}

// updateOf returns the upper triangle, by rows, that a front leaves for its parent.
func (f *Factor) updateOf(fr *front, w *workspace) []float64 {
	if fr.handsOver {
		return f.handed[fr.updateAt:][:fr.updateSize()]
	}
	return w.stack[fr.updateAt:][:fr.updateSize()]
}

// line returns the entries of a pivot, by their columns in its front.
func (f *Factor) line(k int32) (columns []uint16, values []float64) {
	from, to := f.k.Start[k], f.k.Start[k+1]
	return f.local[from:to], f.k.Value[from:to]
}

// subtractOuter subtracts scale v v' from the upper triangle of a matrix, for a
// sparse and sorted v whose columns are numbered from first.
func subtractOuter(matrix []float64, width, first int, columns []uint16, v []float64, scale float64) {
	v = v[:len(columns)]
	for s, r := range columns {
		row, t := (int(r)-first)*width-first, scale*v[s]
		for ; s < len(columns); s++ {
			matrix[row+int(columns[s])] -= t * v[s]
		}
	}
}

func (f *Factor) assembleDense(fr *front, matrix []float64, w *workspace, diagonal []float64) {
	width := fr.width()
	for k := fr.from; k < fr.to; k++ {
		row := matrix[int(k-fr.from)*width:]
		row[k-fr.from] = diagonal[k]
		columns, values := f.line(k)
		for s, c := range columns {
			row[c] = values[s]
		}
	}
	for k := fr.thinFrom; k < fr.thinTo; k++ {
		scale := 1 / diagonal[k]
		f.inverse[k] = scale
		columns, v := f.line(k)
		if len(columns) != 2 {
			subtractOuter(matrix, width, 0, columns, v, scale)
			continue
		}
		i, j := int(columns[0]), int(columns[1])
		matrix[i*width+i] -= scale * v[0] * v[0]
		matrix[i*width+j] -= scale * v[0] * v[1]
		matrix[j*width+j] -= scale * v[1] * v[1]
	}
	for c := fr.child; c != none; c = f.fronts[c].sibling {
		child := &f.fronts[c]
		extendAdd(matrix, width, f.inParent[child.boundaryFrom:child.boundaryTo], f.updateOf(child, w))
	}
}

// extendAdd adds a packed upper triangle to the given rows and columns of a matrix.
func extendAdd(matrix []float64, width int, columns []uint16, update []float64) {
	for len(columns) > 0 {
		row := matrix[int(columns[0])*width:]
		for s, v := range update[:len(columns)] {
			row[columns[s]] += v
		}
		columns, update = columns[1:], update[len(columns):]
	}
}

// assembleBatch fills the pivots' rows and the square of the boundary, and
// inverts the pivots. A thin pivot meets one pivot of the batch, in its first entry.
func (f *Factor) assembleBatch(fr *front, rows, square, diagonal []float64) {
	width, p := fr.width(), fr.pivots()
	pivots := f.inverse[fr.from:fr.to]
	copy(pivots, diagonal[fr.from:])
	for r := range p {
		columns, values := f.line(fr.from + int32(r))
		for s, c := range columns {
			rows[r*width-p+int(c)] = values[s]
		}
	}
	for k := fr.thinFrom; k < fr.thinTo; k++ {
		f.inverse[k] = 1 / diagonal[k]
		columns, values := f.line(k)
		r, t := int(columns[0]), values[0]*f.inverse[k]
		pivots[r] -= t * values[0]
		for s := 1; s < len(columns); s++ {
			rows[r*width-p+int(columns[s])] -= t * values[s]
		}
		subtractOuter(square, width, p, columns[1:], values[1:], f.inverse[k])
	}
	for r, d := range pivots {
		pivots[r] = 1 / d
	}
}

func (f *Factor) eliminateBatch(fr *front, rows, square []float64) {
	width, inverse := fr.width(), f.inverse[fr.from:fr.to]
	for r := 0; r < width; r += tile.Side {
		tile.Update(square[r*width+r:], rows[r:], inverse, width, width-r)
	}
	var independent tile.Tile
	for r := 0; r < len(inverse); r += tile.Side {
		var scale [tile.Side]float64
		copy(scale[:], inverse[r:])
		tile.Eliminate(f.packed[fr.packedAt+r*width:], rows[r*width:], &independent, &scale, width, width)
	}
}

// eliminateDense is a blocked LDL': left-looking by strips within a panel, and
// right-looking from each panel to the rows below it.
func (f *Factor) eliminateDense(ctx context.Context, fr *front, matrix, diagonal []float64, onTop bool) {
	width, p := fr.width(), fr.pivots()
	inverse, packed := f.inverse[fr.from:fr.to], f.packed[fr.packedAt:]
	for from := 0; from < p && (from == 0 || ctx.Err() == nil); from += panel {
		to := min(from+panel, p)
		for r := from; r < to; r += tile.Side {
			strip := matrix[r*width+r:]
			tile.Update(strip, matrix[from*width+r:], inverse[from:r], width, width-r)
			l, scale := (*tile.Tile)(packed), [tile.Side]float64{}
			eliminateCorner(matrix, width, r, l, inverse[:min(r+tile.Side, p)], diagonal[fr.from:fr.to])
			copy(scale[:], inverse[r:])
			tile.Eliminate(packed[tile.Area:], strip[tile.Side:], l, &scale, width, width-r-tile.Side)
			packed = packed[tile.Side*(width-r):]
		}
		below := tile.Pad(to)
		if onTop && width-below >= wideFront {
			f.updateInParallel(ctx, matrix, matrix[from*width:], inverse[from:to], width, below)
			continue
		}
		for r := below; r < width; r += tile.Side {
			tile.Update(matrix[r*width+r:], matrix[from*width+r:], inverse[from:to], width, width-r)
		}
	}
}

func (f *Factor) updateInParallel(ctx context.Context, matrix, rows, inverse []float64, width, below int) {
	f.each(ctx, (width-below)/tile.Side, func(_, strip int) {
		r := below + strip*tile.Side
		tile.Update(matrix[r*width+r:], rows[r:], inverse, width, width-r)
	})
}

// eliminateCorner eliminates the pivots from first to the end of inverse within
// their tile on the diagonal, and writes their multipliers to both halves of l.
func eliminateCorner(matrix []float64, width, first int, l *tile.Tile, inverse, diagonal []float64) {
	corner := matrix[first*width+first:]
	for r := range len(inverse) - first {
		k, row := first+r, (*[tile.Side]float64)(corner[r*width:])
		// Exact elimination only moves a pivot further from zero than K's own diagonal.
		pivot := row[r]
		if !(pivot*diagonal[k] >= 0.5*diagonal[k]*diagonal[k]) {
			pivot = replacePivot(matrix[k:], width, inverse[:k], pivot, diagonal[k])
		}
		inverse[k] = 1 / pivot
		for s := r + 1; s < tile.Side; s++ {
			multiplier := row[s] * inverse[k]
			l[r*tile.Side+s], l[s*tile.Side+r] = multiplier, multiplier
			for t := s; t < tile.Side; t++ {
				corner[s*width+t] -= multiplier * row[t]
			}
		}
	}
}

// replacePivot returns a stand-in for a pivot that cancellation has destroyed.
// It has the right sign and the size of the rounding error, so that the factors
// are still those of a matrix close to K.
func replacePivot(column []float64, width int, inverse []float64, pivot, diagonal float64) float64 {
	cancelled := math.Abs(pivot) / 0x1p-52
	for k, scale := range inverse {
		cancelled = max(cancelled, math.Abs(column[k*width]*column[k*width]*scale))
	}
	return math.Copysign(math.Abs(diagonal)+lostPivot*cancelled, diagonal)
}
