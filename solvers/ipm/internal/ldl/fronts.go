package ldl

import (
	"context"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// maxBatch is the most pivots in a batch, which should fit the fastest cache.
const maxBatch = 128

// permute stores K by positions.
func (f *Factor) permute(ctx context.Context, a modeling.Sparse, cols int) {
	n, position := len(f.Position), f.Position
	start := make([]int, n+2)
	for i, row := range position[cols:] {
		index, _ := a.Line(i)
		for _, j := range index {
			start[min(row, position[j])+2]++
		}
	}
	accumulate(start)
	later, values := make([]int32, len(a.Index)), make([]float64, len(a.Index))
	next := start[1:]
	for i, row := range position[cols:] {
		if i%pollEvery == 0 && ctx.Err() != nil {
			return
		}
		index, value := a.Line(i)
		for t, j := range index {
			line := min(row, position[j])
			later[next[line]], values[next[line]] = max(row, position[j]), value[t]
			next[line]++
		}
	}
	f.k = modeling.Sparse{Start: start[:n+1], Index: later, Value: values}
}

// frontBuilder finds the boundary of each front in turn.
type frontBuilder struct {
	*Factor
	// By position: one more than the last front whose boundary took it, its
	// column in the current front, and one more than the first of the fronts
	// whose boundary starts with it.
	taken   []int32
	column  []uint16
	waiting []int32
}

func (f *Factor) buildFronts(ctx context.Context, plan *layout) {
	n := len(f.Position)
	f.local = make([]uint16, len(f.k.Index))
	f.fronts = make([]front, 0, 2*len(plan.families))
	b := frontBuilder{f, make([]int32, n), make([]uint16, n), make([]int32, n)}
	for _, fam := range plan.families {
		for thin, pivot := fam.batchThin, fam.batch; pivot < fam.thin && ctx.Err() == nil; {
			thin, pivot = b.addBatch(thin, pivot, fam.thin, plan.thins)
		}
		if ctx.Err() != nil {
			return
		}
		if fam.own < fam.end {
			b.addDense(fam)
		}
	}
}

// take adds to the boundary of the front in hand those of the unknowns that are
// new to it and not before the position from.
func (b *frontBuilder) take(unknowns []int32, from int32) {
	stamp := int32(len(b.fronts) + 1)
	for _, i := range unknowns {
		if i >= from && b.taken[i] != stamp {
			b.taken[i] = stamp
			b.boundary = append(b.boundary, i)
		}
	}
}

// entriesOf returns the later unknowns of a run of pivots.
func (f *Factor) entriesOf(from, to int32) []int32 { return f.k.Index[f.k.Start[from]:f.k.Start[to]] }

// addBatch makes a batch of as many of the pivots before end as pays, and
// returns the thin pivot and the pivot that come next.
func (b *frontBuilder) addBatch(thin, pivot, end int32, thins []int32) (nextThin, nextPivot int32) {
	fr := front{batch: true, thinFrom: thin, thinTo: thin, from: pivot, to: pivot, child: none, boundaryFrom: len(b.boundary)}
	for entries := 0; fr.to < end && fr.pivots() < maxBatch; fr.to++ {
		before, thinTo := len(b.boundary), fr.thinTo+thins[fr.to]
		own, ofThin := b.entriesOf(fr.to, fr.to+1), b.entriesOf(fr.thinTo, thinTo)
		b.take(own, end)
		b.take(ofThin, end)
		width := len(b.boundary) - fr.boundaryFrom
		entries += min(width, len(own)+len(ofThin)-int(thins[fr.to]))
		if fr.pivots() > 0 && len(b.boundary) > before && !worthMerging((fr.pivots()+1)*width-entries, width, before-fr.boundaryFrom) {
			b.boundary = b.boundary[:before]
			break
		}
		fr.thinTo = thinTo
	}
	b.finish(fr)
	return fr.thinTo, fr.to
}

func (b *frontBuilder) addDense(fam family) {
	fr := front{thinFrom: fam.thin, thinTo: fam.own, from: fam.own, to: fam.end, child: none, boundaryFrom: len(b.boundary)}
	b.take(b.entriesOf(fam.thin, fam.end), fam.end)
	for _, first := range b.waiting[fam.own:fam.end] {
		for c := first - 1; c != none; {
			child := &b.fronts[c]
			b.take(b.boundaryOf(child), fam.end)
			next := child.sibling
			child.parent, child.sibling, fr.child = int32(len(b.fronts)), fr.child, c
			c = next
		}
	}
	b.finish(fr)
}

func (f *Factor) boundaryOf(fr *front) []int32 { return f.boundary[fr.boundaryFrom:fr.boundaryTo] }

// finish numbers the columns of a front, pivots first, and records the column of
// everything that is assembled into it.
func (b *frontBuilder) finish(fr front) {
	fr.boundaryTo, fr.parent, fr.sibling = len(b.boundary), none, none
	boundary := b.boundaryOf(&fr)
	slices.Sort(boundary)
	b.inParent = append(b.inParent, make([]uint16, len(boundary))...)
	for k := fr.from; k < fr.to; k++ {
		b.column[k] = uint16(k - fr.from)
	}
	for t, i := range boundary {
		b.column[i] = uint16(fr.pivots() + t)
	}
	for k := fr.thinFrom; k < fr.thinTo; k++ {
		sortLine(b.k.Line(int(k)))
	}
	b.locate(b.local[b.k.Start[fr.thinFrom]:], b.entriesOf(fr.thinFrom, fr.thinTo))
	b.locate(b.local[b.k.Start[fr.from]:], b.entriesOf(fr.from, fr.to))
	for c := fr.child; c != none; c = b.fronts[c].sibling {
		b.locate(b.inParent[b.fronts[c].boundaryFrom:], b.boundaryOf(&b.fronts[c]))
	}
	if len(boundary) > 0 {
		fr.sibling, b.waiting[boundary[0]] = b.waiting[boundary[0]]-1, int32(len(b.fronts)+1)
	}
	b.fronts = append(b.fronts, fr)
}

func (b *frontBuilder) locate(columns []uint16, unknowns []int32) {
	for t, i := range unknowns {
		columns[t] = b.column[i]
	}
}

// sortLine sorts a short line by index.
func sortLine(index []int32, value []float64) {
	for t := 1; t < len(index); t++ {
		for s := t; s > 0 && index[s] < index[s-1]; s-- {
			index[s], index[s-1] = index[s-1], index[s]
			value[s], value[s-1] = value[s-1], value[s]
		}
	}
}
