package mip

import (
	"container/heap"
	"math"

	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/solvers/internal/revised"
)

const (
	// mostTreeBytes limits the memory of the tree. So does a quarter of what the
	// process may use, since the garbage collector needs as much again.
	mostTreeBytes  = 500e6
	bytesPerNode   = 160 // besides its basis and its changes
	bytesPerChange = 16
)

// node is a part of the problem: that of its parent, narrowed by a branch.
type node struct {
	parent *node
	branch branch
	// bound is proven for every solution in the node, and value is the optimum of its relaxation.
	bound, value float64
	// children counts those that are open, or have open descendants.
	children int
	// basis is the parent's optimal one, until the node has been solved.
	basis []revised.Status
	// changes are the branch and all that followed from it, once the node has been solved.
	changes []change
}

// openNodes holds the nodes that wait their turn, best bound first. When the
// tree fills half its budget, newer ones go on a stack and are finished before any other.
type openNodes struct {
	queue byBound
	stack []*node
	// bytes is the memory of the open nodes and all their ancestors.
	bytes, budget int
}

func newOpenNodes() openNodes { return openNodes{budget: int(min(mostTreeBytes, memory.Limit()/4))} }

func (n *node) bytes() int { return bytesPerNode + len(n.basis) + bytesPerChange*cap(n.changes) }

// child returns a new child of n.
func (o *openNodes) child(n *node, b branch, basis []revised.Status) *node {
	child := &node{parent: n, branch: b, bound: n.bound, value: n.value, basis: basis}
	n.children++
	o.bytes += child.bytes()
	return child
}

// expand replaces the basis of a node that has been solved with the changes that its children inherit.
func (o *openNodes) expand(n *node, changes []change) {
	o.bytes -= n.bytes()
	n.changes, n.basis = changes, nil
	o.bytes += n.bytes()
}

// release forgets a node that is settled, and each ancestor that it leaves without children.
func (o *openNodes) release(n *node) {
	for ; n.parent != nil && n.children == 0; n = n.parent {
		o.bytes -= n.bytes()
		n.parent.children--
	}
}

// full reports whether the tree, with a trail of so many changes, has used up its
// budget. A trail needs twice its size while it grows.
func (o *openNodes) full(trail int) bool { return o.bytes+2*bytesPerChange*trail > o.budget }

func (o *openNodes) crowded() bool { return o.bytes > o.budget/2 }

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
		o.stack[last], o.stack = nil, o.stack[:last]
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
