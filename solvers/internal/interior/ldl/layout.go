package ldl

// maxThin is the most neighbours of a thin pivot, whose update is scalar work.
const maxThin = 24

type pivotKind uint8

const (
	thin pivotKind = iota
	batched
	dense
)

// layout is the final order of elimination: the thin pivots, in the order of
// their parents, and then the families in postorder. A solve thus reads each
// array in two steady streams.
type layout struct {
	position []int32 // of each unknown
	// The thin children of the pivot at position k are from thinStart[k] up to thinStart[k+1].
	thinStart []int32
	families  []family
}

// family gives the positions of the batched pivots that hang from a dense
// front, and of the front's own pivots after them.
type family struct{ batch, own, end int32 }

// worthMerging weighs the zeros that a front stores, each of which is worked on
// in the factorisation and read in every solve, against the cost of closing
// the front and passing an update of the given order to another. The constants
// are rough nanoseconds.
func worthMerging(zeros, width, update int) bool {
	const perZero, perZeroAndColumn, perFront, perUpdateEntry = 1.2, 0.03, 200, 1.0
	waste := float64(zeros) * (perZero + perZeroAndColumn*float64(width))
	return waste <= perFront+perUpdateEntry*float64(update*update/2)
}

// classify sorts the pivots into their kinds.
func (e *Elimination) classify() []pivotKind {
	kinds := make([]pivotKind, len(e.parent))
	for k, parent := range e.parent {
		if kinds[k] == thin && (parent == none || e.count[k] > maxThin) {
			kinds[k] = batched
		}
		if parent != none {
			kinds[parent] = max(kinds[parent], min(kinds[k]+1, dense))
		}
	}
	return kinds
}

// supernode is a family in the making. Number 0 stands above all the roots.
type supernode struct {
	parent       int32
	width, zeros int
	// pivots counts its batched and its dense pivots, and next is the position of the next of each.
	pivots, next [dense + 1]int32
}

// amalgamate merges each dense pivot into its parent's front while that pays.
// It returns the fronts, parents first, and the front that each pivot but a thin
// one belongs to or hangs from.
func (e *Elimination) amalgamate(kinds []pivotKind) (nodes []supernode, nodeOf []int32) {
	nodes, nodeOf = []supernode{{}}, make([]int32, len(kinds))
	for k := len(kinds) - 1; k >= 0; k-- {
		if kinds[k] == thin {
			continue
		}
		at, count := int32(0), int(e.count[k])
		if parent := e.parent[k]; parent != none {
			at = nodeOf[parent]
		}
		if kinds[k] == dense {
			n := &nodes[at]
			added := n.width - count
			if at > 0 && n.width < maxFront && (added == 0 || worthMerging(n.zeros+added, n.width, count)) {
				n.width, n.zeros = n.width+1, n.zeros+added
			} else {
				nodes, at = append(nodes, supernode{parent: at, width: count + 1}), int32(len(nodes))
			}
		}
		nodeOf[k] = at
		nodes[at].pivots[kinds[k]]++
	}
	return nodes, nodeOf
}

// layOut groups the pivots and gives each its final position.
func (e *Elimination) layOut() *layout {
	kinds := e.classify()
	nodes, place := e.amalgamate(kinds)
	l := &layout{families: placeFamilies(nodes, int32(len(kinds))), position: make([]int32, len(kinds))}
	for k, kind := range kinds {
		if kind != thin {
			next := &nodes[place[k]].next[kind]
			place[k], *next = *next, *next+1
		}
	}
	start := make([]int32, len(kinds)+2)
	for k, kind := range kinds {
		if kind == thin {
			start[place[e.parent[k]]+2]++
		}
	}
	accumulate(start)
	for k, kind := range kinds {
		if kind == thin {
			next := &start[place[e.parent[k]]+1]
			place[k], *next = *next, *next+1
		}
	}
	l.thinStart = start
	for unknown, k := range e.rank {
		l.position[unknown] = place[k]
	}
	return l
}

// placeFamilies gives each subtree a run of positions that ends with its root's
// family, the last at the given end. It returns the families in order.
func placeFamilies(nodes []supernode, end int32) []family {
	type extent struct{ positions, families int32 }
	size := make([]extent, len(nodes))
	for i := len(nodes) - 1; i >= 0; i-- {
		n := &nodes[i]
		size[i].positions += n.pivots[batched] + n.pivots[dense]
		size[i].families++
		if i > 0 {
			size[n.parent].positions += size[i].positions
			size[n.parent].families += size[i].families
		}
	}
	families := make([]family, len(nodes))
	free := make([]extent, len(nodes)) // where the room for each node's children ends
	free[0] = extent{end, int32(len(nodes))}
	for i := range nodes {
		n := &nodes[i]
		last := free[n.parent]
		free[n.parent] = extent{last.positions - size[i].positions, last.families - size[i].families}
		n.next[dense] = last.positions - n.pivots[dense]
		n.next[batched] = n.next[dense] - n.pivots[batched]
		families[last.families-1] = family{n.next[batched], n.next[dense], last.positions}
		free[i] = extent{n.next[batched], last.families - 1}
	}
	return families
}
