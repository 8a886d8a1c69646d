package interior

import (
	"context"
	"math"
	"slices"
)

// tinyExponent is how many powers of two an entry must lie below the largest of both
// its row and its column to count as tiny.
const tinyExponent = 13

// setAsideTinyEntries moves to the end of each row the entries that scaling should
// ignore, and returns how many others it has. A tiny entry, such as a cash flow
// of rounding error, would drag a mean of logarithms far from the entries that
// matter. But tiny entries that are the only tie between two parts of the matrix
// are kept: those parts are in different units.
func (f *form) setAsideTinyEntries(ctx context.Context) (kept []int32) {
	largest := f.largestEntries()
	kept = make([]int32, f.a.Lines())
	// keep moves forward those of a row's other entries that pass a test.
	keep := func(i int, passes func(j int32, value float64) bool) {
		index, value := f.a.Line(i)
		n := kept[i]
		for t := int(n); t < len(index); t++ {
			if passes(index[t], value[t]) {
				index[n], index[t], value[n], value[t] = index[t], index[n], value[t], value[n]
				n++
			}
		}
		kept[i] = n
	}
	weak := 0
	for i := range kept {
		if i%pollEvery == 0 && ctx.Err() != nil {
			return kept
		}
		k := f.cols + i
		keep(i, func(j int32, value float64) bool {
			e := f.logEntry(k, j, value) + tinyExponent
			return e >= largest[k] || e >= largest[j]
		})
		weak += f.a.Start[i+1] - f.a.Start[i] - int(kept[i])
	}
	if weak == 0 {
		return kept
	}
	parts := newPartition(f.cols)
	for i, n := range kept {
		index, _ := f.a.Line(i)
		for _, j := range index[:n] {
			parts.join(index[0], j)
		}
	}
	for i := range kept {
		index, _ := f.a.Line(i)
		keep(i, func(j int32, _ float64) bool { return parts.find(j) != parts.find(index[0]) })
	}
	return kept
}

// largestEntries returns the largest logEntry of each column and row.
func (f *form) largestEntries() []float32 {
	largest := slices.Repeat([]float32{-math.MaxFloat32}, len(f.q))
	for k := f.cols; k < len(f.q); k++ {
		index, value := f.a.Line(k - f.cols)
		for t, j := range index {
			e := f.logEntry(k, j, value[t])
			largest[k], largest[j] = max(largest[k], e), max(largest[j], e)
		}
	}
	return largest
}

// partition is a union-find forest.
type partition []int32

func newPartition(n int) partition {
	p := make(partition, n)
	for i := range p {
		p[i] = int32(i)
	}
	return p
}

func (p partition) find(i int32) int32 {
	for p[i] != i {
		p[i], i = p[p[i]], p[p[i]]
	}
	return i
}

func (p partition) join(i, j int32) {
	i, j = p.find(i), p.find(j)
	p[max(i, j)] = min(i, j)
}
