package interior

import (
	"context"
	"errors"
	"math"

	"github.com/recourse-alm/recourse/solvers/internal/interior/ldl"
	"github.com/recourse-alm/recourse/solvers/internal/interior/mindegree"
)

const (
	// maxFlops is the most work in one factorisation that is worth starting.
	maxFlops = 1e14
	// cheapFlops, for each entry of A, is work that no other order would usefully cut.
	cheapFlops = 100
	// treeFlops, for each entry of A, is the work beyond which a tree's order is
	// suspected of not fitting the matrix.
	treeFlops = 5000
	// worthwhileSaving is the factor by which a less stable order must cut the work.
	worthwhileSaving = 3
	// shortColumn is the most entries in a column that always goes before the rows.
	shortColumn = 3
	// shortRow is the most entries in a row that goes before the other rows of its node.
	shortRow = 4
)

// chooseOrder picks the order of elimination. Without a tree, the normal
// equations (columns first) are the most stable, and are kept unless leaving
// the long columns among the rows saves much work.
func (f *form) chooseOrder(ctx context.Context) (*ldl.Elimination, error) {
	lengths := make([]int32, f.cols)
	for _, j := range f.a.Index {
		lengths[j]++
	}
	entries := float64(len(f.a.Index) + len(f.q))
	var best *ldl.Elimination
	limit := maxFlops
	consider := func(order []int32, err error) error {
		if err != nil {
			return err
		}
		e, err := ldl.Eliminate(ctx, f.a, f.cols, order, limit)
		if err == nil && e.Flops <= limit {
			best, limit = e, e.Flops/worthwhileSaving
		} else if errors.Is(err, ldl.ErrTooDense) {
			return nil
		}
		return err
	}
	if len(f.tree.parent) > 1 {
		limit = treeFlops * entries
		if err := consider(f.treeOrder(lengths), nil); err != nil || best != nil {
			return best, err
		}
		limit = maxFlops
	}
	denseColumn := max(40, int32(2*math.Sqrt(float64(f.a.Lines()))))
	for _, longest := range []int32{denseColumn, shortColumn} {
		if best != nil && best.Flops <= cheapFlops*entries {
			break
		}
		if err := consider(f.degreeOrder(ctx, lengths, longest)); err != nil {
			return nil, err
		}
	}
	if best == nil {
		return nil, ldl.ErrTooDense
	}
	return best, nil
}

// degreeOrder eliminates the rows of one entry, then the columns up to a length,
// then the rest by minimum degree. An equality row waits for one of its
// remaining columns, or its pivot might be little but regularisation.
func (f *form) degreeOrder(ctx context.Context, lengths []int32, longest int32) ([]int32, error) {
	neighbours, roles := make([][]int32, len(f.q)), make([]mindegree.Role, len(f.q))
	lists := make([]int32, 2*len(f.a.Index))
	for j, length := range lengths {
		neighbours[j], lists = lists[:0:length], lists[length:]
		if roles[j] = mindegree.First; length > longest {
			roles[j] = mindegree.Releasing
		}
	}
	var order []int32
	for k := f.cols; k < len(f.q); k++ {
		index, _ := f.a.Line(k - f.cols)
		if len(index) <= 1 {
			roles[k], order = mindegree.Absent, append(order, int32(k))
			continue
		}
		if f.free[k] {
			roles[k] = mindegree.Held
		}
		neighbours[k], lists = lists[:copy(lists, index):len(index)], lists[len(index):]
		for _, j := range index {
			neighbours[j] = append(neighbours[j], int32(k))
		}
	}
	rest, err := mindegree.Order(ctx, neighbours, roles)
	return append(order, rest...), err
}

// The turns that the unknowns of one node take.
const (
	boundRows = iota
	shortColumns
	longColumns
	shortRows
	longRows
	turns
)

// treeOrder eliminates each node after its descendants, so that a subtree leaves
// only a dense block on the holdings that it starts from and on the linking
// unknowns: a Riccati recursion. The fill is linear in the number of nodes.
//
// The rows of a node that decides nothing, such as a leaf, make a dense block of
// its ancestor's holdings. If they are fewer than those, they wait for them.
func (f *form) treeOrder(lengths []int32) []int32 {
	number, owner := f.tree.postorder(), f.tree.owner
	keys := make([]int32, len(f.q))
	decisions, outcomes := make([]int32, len(number)), make([]int32, len(number))
	decider := make([]int32, f.cols) // a long column's node
	for j, length := range lengths {
		if keys[j] = number[owner[j]]*turns + shortColumns; length > shortColumn {
			keys[j], decider[j] = keys[j]+longColumns-shortColumns, owner[j]
			decisions[owner[j]]++
		}
	}
	latest := keys[f.cols:] // for now, each row's latest node with a long column in it
	for i := range latest {
		index, _ := f.a.Line(i)
		for _, j := range index {
			latest[i] = max(latest[i], decider[j])
		}
		if latest[i] < owner[f.cols+i] {
			outcomes[latest[i]]++
		}
	}
	for i, node := range latest {
		if node > owner[f.cols+i] || outcomes[node] >= decisions[node] || node == 0 {
			node = owner[f.cols+i]
		}
		turn := int32(longRows)
		if length := f.a.Start[i+1] - f.a.Start[i]; length <= 1 {
			turn = boundRows
		} else if length <= shortRow {
			turn = shortRows
		}
		keys[f.cols+i] = number[node]*turns + turn
	}
	return sortByKey(keys, len(number)*turns)
}

// sortByKey returns the indices of keys, which are below n, in stable order of key.
func sortByKey(keys []int32, n int) []int32 {
	next := make([]int32, n+1)
	for _, key := range keys {
		next[key+1]++
	}
	for key := range n {
		next[key+1] += next[key]
	}
	order := make([]int32, len(keys))
	for i, key := range keys {
		order[next[key]] = int32(i)
		next[key]++
	}
	return order
}
