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
	thinStart []int32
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
	b := frontBuilder{f, plan.thinStart, make([]int32, n), make([]uint16, n), make([]int32, n)}
	for _, fam := range plan.families {
		for pivot := fam.batch; pivot < fam.own && ctx.Err() == nil; {
			pivot = b.addBatch(pivot, fam.own)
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
func (f *Factor) entriesOf(from, to int32) []int32 {
	index, _ := f.run(from, to)
	return index
}

// takePivots takes the later unknowns of a run of pivots and of their thin
// children, and returns about how many entries of L the pivots have.
func (b *frontBuilder) takePivots(from, to, boundaryFrom int32) int {
	own, ofThin := b.entriesOf(from, to), b.entriesOf(b.thinStart[from], b.thinStart[to])
	b.take(own, boundaryFrom)
	b.take(ofThin, boundaryFrom)
	return len(own) + len(ofThin) - int(b.thinStart[to]-b.thinStart[from])
}

// addBatch makes a batch of as many of the pivots before end as pays, and returns the next pivot.
func (b *frontBuilder) addBatch(pivot, end int32) int32 {
	fr := front{batch: true, from: pivot, to: pivot, child: none, boundaryFrom: len(b.boundary)}
	for entries := 0; fr.to < end && fr.pivots() < maxBatch; fr.to++ {
		before := len(b.boundary) - fr.boundaryFrom
		added := b.takePivots(fr.to, fr.to+1, end)
		width := len(b.boundary) - fr.boundaryFrom
		entries += min(added, width)
		if fr.pivots() > 0 && width > before && !worthMerging((fr.pivots()+1)*width-entries, width, before) {
			b.boundary = b.boundary[:fr.boundaryFrom+before]
			break
		}
	}
	b.finish(fr)
	return fr.to
}

func (b *frontBuilder) addDense(fam family) {
	fr := front{from: fam.own, to: fam.end, child: none, boundaryFrom: len(b.boundary)}
	b.takePivots(fam.own, fam.end, fam.end)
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
	fr.thinFrom, fr.thinTo, fr.pairs = b.thinStart[fr.from], b.thinStart[fr.to], true
	for k := fr.thinFrom; k < fr.thinTo; k++ {
		index, value := b.k.Line(int(k))
		sortLine(index, value)
		fr.pairs = fr.pairs && len(index) == 2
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
