package mip

import (
	"container/heap"
	"math"

	"github.com/recourse-alm/recourse/solvers/internal/revised"
)

const (
	// memoryBudget is the bytes of open nodes beyond which the search turns depth first.
	memoryBudget = 1 << 29
	bytesPerNode = 300 // besides its basis
)

// node is a part of the problem: that of its parent, narrowed by a branch.
type node struct {
	parent *node
	branch branch
	bound  float64
	// basis is the parent's optimal one, until the node has been solved.
	basis []revised.Status
	// changes are the branch and all that followed from it, once the node has been solved.
	changes []change
}

// openNodes holds the nodes that wait their turn, best bound first. When they
// fill the memory budget, newer ones go on a stack and are finished before any other.
type openNodes struct {
	queue byBound
	stack []*node
}

func (o *openNodes) crowded() bool {
	return len(o.queue) > 0 && len(o.queue)*(bytesPerNode+len(o.queue[0].basis)) > memoryBudget
}

func (o *openNodes) add(n *node) {
	if o.crowded() {
		o.stack = append(o.stack, n)
	} else {
		heap.Push(&o.queue, n)
	}
}

// next removes and returns the node to solve next, or nil.
func (o *openNodes) next() *node {
	if last := len(o.stack) - 1; last >= 0 {
		n := o.stack[last]
		o.stack = o.stack[:last]
		return n
	}
	if len(o.queue) == 0 {
		return nil
	}
	return heap.Pop(&o.queue).(*node)
}

func (o *openNodes) leastBound() float64 {
	least := math.Inf(1)
	if len(o.queue) > 0 {
		least = o.queue[0].bound
	}
	for _, n := range o.stack {
		least = min(least, n.bound)
	}
	return least
}

type byBound []*node

func (q byBound) Len() int           { return len(q) }
func (q byBound) Less(a, b int) bool { return q[a].bound < q[b].bound }
func (q byBound) Swap(a, b int)      { q[a], q[b] = q[b], q[a] }
func (q *byBound) Push(n any)        { *q = append(*q, n.(*node)) }

func (q *byBound) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return n
}
