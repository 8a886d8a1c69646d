package ldl

// maxThin is the most neighbours of a thin pivot, whose update is scalar work.
const maxThin = 24

type pivotKind uint8

const (
	thin pivotKind = iota
	batched
	dense
)

// layout is the final order of elimination: a postorder of the dense fronts.
type layout struct {
	position []int32 // of each unknown
	thins    []int32 // by position, the number of thin children of a pivot
	families []family
}

// family gives the positions of a dense front and of the pivots that hang from
// it, which come in this order: the thin children of the batched pivots, the
// batched pivots, the front's thin children and the front's own pivots.
type family struct{ batchThin, batch, thin, own, end int32 }

// worthMerging weighs the zeros that a front stores, each of which is worked on
// in the factorisation and read in every solve, against the cost of closing
// the front and passing an update of the given order to another. The constants
// are rough nanoseconds.
func worthMerging(zeros, width, update int) bool {
	const perZero, perZeroAndColumn, perFront, perUpdateEntry = 1.2, 0.03, 200, 1.0
	waste := float64(zeros) * (perZero + perZeroAndColumn*float64(width))
	return waste <= perFront+perUpdateEntry*float64(update*update/2)
}

// classify sorts the pivots into their kinds, and counts the thin children of each.
func (e *Elimination) classify() (kinds []pivotKind, thins []int32) {
	kinds, thins = make([]pivotKind, len(e.parent)), make([]int32, len(e.parent))
	for k, parent := range e.parent {
		if kinds[k] == thin && (parent == none || e.count[k] > maxThin) {
			kinds[k] = batched
		}
		switch {
		case parent == none:
		case kinds[k] == thin:
			thins[parent]++
			kinds[parent] = max(kinds[parent], batched)
		default:
			kinds[parent] = dense
		}
	}
	return kinds, thins
}

// supernode is a dense front in the making. Number 0 stands above all the roots.
type supernode struct {
	parent        int32
	zeros         int
	subtree       int32  // the number of unknowns in it and below it
	sizes, cursor family // the lengths of its runs, and where the next unknown of each goes
}

// amalgamate merges each dense pivot into its parent's front while that pays.
// It returns the fronts, parents first, and the front of each dense pivot.
func (e *Elimination) amalgamate(kinds []pivotKind) (nodes []supernode, nodeOf []int32) {
	nodes, nodeOf = []supernode{{}}, make([]int32, len(kinds))
	widths := []int{0}
	for k := len(kinds) - 1; k >= 0; k-- {
		if kinds[k] != dense {
			continue
		}
		at, count := int32(0), int(e.count[k])
		if parent := e.parent[k]; parent != none {
			at = nodeOf[parent]
		}
		zeros := nodes[at].zeros + widths[at] - count
		if at == 0 || widths[at] >= maxFront || zeros > nodes[at].zeros && !worthMerging(zeros, widths[at], count) {
			nodes, widths = append(nodes, supernode{parent: at}), append(widths, count)
			at, zeros = int32(len(nodes)-1), 0
		}
		nodeOf[k], nodes[at].zeros = at, zeros
		widths[at]++
	}
	return nodes, nodeOf
}

// layOut groups the pivots and gives each its final position.
func (e *Elimination) layOut() *layout {
	kinds, thins := e.classify()
	nodes, nodeOf := e.amalgamate(kinds)
	for k, kind := range kinds {
		if kind == batched && e.parent[k] != none {
			nodeOf[k] = nodeOf[e.parent[k]]
		}
		switch sizes := &nodes[nodeOf[k]].sizes; kind {
		case batched:
			sizes.batchThin, sizes.batch = sizes.batchThin+thins[k], sizes.batch+1
		case dense:
			sizes.thin, sizes.own = sizes.thin+thins[k], sizes.own+1
		}
	}
	l := &layout{families: placeFamilies(nodes), thins: make([]int32, len(kinds))}
	// Going backwards, a pivot is placed before its thin children need their slots.
	place, thinEnd := make([]int32, len(kinds)), thins
	for k := len(kinds) - 1; k >= 0; k-- {
		if kinds[k] == thin {
			thinEnd[e.parent[k]]--
			place[k] = thinEnd[e.parent[k]]
			continue
		}
		cursor := &nodes[nodeOf[k]].cursor
		pivot, thinRun := &cursor.own, &cursor.thin
		if kinds[k] == batched {
			pivot, thinRun = &cursor.batch, &cursor.batchThin
		}
		*pivot--
		place[k], l.thins[*pivot] = *pivot, thins[k]
		thinEnd[k], *thinRun = *thinRun, *thinRun-thins[k]
	}
	l.position = nodeOf // no longer needed
	for unknown, k := range e.rank {
		l.position[unknown] = place[k]
	}
	return l
}

// placeFamilies gives each subtree a run of positions that ends with its root's
// family, and sets each cursor to the end of its run. It returns the families in order.
func placeFamilies(nodes []supernode) []family {
	descendants := make([]int32, len(nodes))
	for i := len(nodes) - 1; i >= 0; i-- {
		n := &nodes[i]
		n.subtree += n.sizes.batchThin + n.sizes.batch + n.sizes.thin + n.sizes.own
		if i > 0 {
			nodes[n.parent].subtree += n.subtree
			descendants[n.parent] += descendants[i] + 1
		}
	}
	families := make([]family, len(nodes))
	// The positions and the slots in families that are still free for each node's children end here.
	free, freeSlot := make([]int32, len(nodes)), make([]int32, len(nodes))
	free[0], freeSlot[0] = nodes[0].subtree, int32(len(nodes))
	for i := range nodes {
		n := &nodes[i]
		end, slot := free[n.parent], freeSlot[n.parent]-1
		free[n.parent], freeSlot[n.parent] = end-n.subtree, slot-descendants[i]
		f := family{end: end, own: end - n.sizes.own}
		f.thin = f.own - n.sizes.thin
		f.batch = f.thin - n.sizes.batch
		f.batchThin = f.batch - n.sizes.batchThin
		n.cursor = family{batchThin: f.batch, batch: f.thin, thin: f.own, own: f.end}
		families[slot], free[i], freeSlot[i] = f, f.batchThin, slot
	}
	return families
}
