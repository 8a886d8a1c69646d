package ldl

import (
	"context"

	"github.com/recourse-alm/recourse/modeling"
)

// pollEvery is how many turns of a cheap loop pass between looks at the context.
const pollEvery = 1 << 12

// Elimination is the elimination tree of K in some order. A pivot is known
// here by its rank in that order.
type Elimination struct {
	// Flops is about the number of operations in one factorisation.
	Flops float64

	a       modeling.Sparse
	cols    int
	rank    []int32 // of each unknown
	parent  []int32 // the first later neighbour of each pivot in L, or none
	count   []int32 // the number of its later neighbours
	entries float64
	widest  int32
}

// Eliminate finds the pattern of L when the unknowns go in the given order.
// It gives up with ErrTooDense once the work passes maxFlops.
func Eliminate(ctx context.Context, a modeling.Sparse, cols int, order []int32, maxFlops float64) (*Elimination, error) {
	n := len(order)
	e := &Elimination{a: a, cols: cols, rank: make([]int32, n), parent: make([]int32, n), count: make([]int32, n)}
	for k, unknown := range order {
		e.rank[unknown] = int32(k)
	}
	start, earlier := e.earlierNeighbours(ctx)
	// Row k of L is the union of the paths up the tree from k's earlier neighbours.
	seen, parent, count := make([]int32, n), e.parent, e.count
	flops, nextPoll := 0, 0
	for k := range int32(n) {
		if flops >= nextPoll {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if float64(flops) > maxFlops {
				return nil, ErrTooDense
			}
			nextPoll = flops + pollEvery*pollEvery
		}
		parent[k], seen[k] = none, k
		for _, i := range earlier[start[k]:start[k+1]] {
			for ; seen[i] != k; i = parent[i] {
				if parent[i] == none {
					parent[i] = k
				}
				seen[i] = k
				count[i]++
				flops += 2 * int(count[i])
			}
		}
	}
	for _, c := range count {
		e.entries, e.widest = e.entries+float64(c), max(e.widest, c)
	}
	e.Flops = float64(flops)
	return e, nil
}

// Bytes estimates the memory that a Factor in this order needs.
func (e *Elimination) Bytes() float64 {
	const perEntryOfL, perEntryOfK, perEntryOfFront = 12, 14, 16
	return perEntryOfL*e.entries + perEntryOfK*float64(len(e.a.Index)) + perEntryOfFront*float64(e.widest)*float64(e.widest)
}

// earlierNeighbours lists, for each pivot, those before it that it meets in K.
func (e *Elimination) earlierNeighbours(ctx context.Context) (start []int, earlier []int32) {
	start = make([]int, len(e.rank)+2)
	for i, row := range e.rank[e.cols:] {
		index, _ := e.a.Line(i)
		for _, j := range index {
			start[max(row, e.rank[j])+2]++
		}
	}
	accumulate(start)
	earlier = make([]int32, len(e.a.Index))
	next := start[1:]
	for i, row := range e.rank[e.cols:] {
		if i%pollEvery == 0 && ctx.Err() != nil {
			break
		}
		index, _ := e.a.Line(i)
		for _, j := range index {
			later := max(row, e.rank[j])
			earlier[next[later]] = min(row, e.rank[j])
			next[later]++
		}
	}
	return start, earlier
}

// accumulate replaces counts by their running sums.
func accumulate[T int | int32](counts []T) {
	var sum T
	for i, c := range counts {
		sum += c
		counts[i] = sum
	}
}
