package interior

import (
	"cmp"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
)

// leastWeight is the least that a node is weighted by.
const leastWeight = 1e-12

// hierarchy is the scenario tree of a form. Its node 0 owns the linking unknowns
// and stands above the tree, whose node n is node n+1 here. Without a usable
// Structure there is only node 0.
type hierarchy struct {
	owner  []int32 // of each unknown
	parent []int32
	// The base-2 logarithms of each node's probability and weight. The weight is the
	// size that its multipliers are expected to have: halfway between its probability
	// and what that would be if siblings were equally likely, because on the central
	// path a very unlikely node's multipliers are held up by the barrier.
	logProbability, logWeight []float32
}

func newHierarchy(f *form) *hierarchy {
	s, nodes := f.p.Structure, 1
	if usable(s) {
		nodes += len(s.Parent)
	}
	h := &hierarchy{
		owner: make([]int32, len(f.q)), parent: make([]int32, nodes),
		logProbability: make([]float32, nodes), logWeight: make([]float32, nodes),
	}
	if nodes == 1 {
		return h
	}
	children, even := make([]float64, nodes), make([]float64, nodes)
	for _, parent := range s.Parent {
		children[parent+1]++
	}
	even[0] = 1
	for n, parent := range s.Parent {
		h.parent[n+1], even[n+1] = parent+1, max(even[parent+1]/children[parent+1], leastWeight)
		h.logProbability[n+1] = float32(magnitude.Log2(cmp.Or(s.Probability[n], even[n+1])))
		h.logWeight[n+1] = float32(magnitude.Log2((s.Probability[n] + even[n+1]) / 2))
	}
	for k, source := range f.source {
		switch {
		case k < f.cols:
			h.owner[k] = s.ColNode[source] + 1
		case source < 0:
			h.owner[k] = s.ColNode[^source] + 1
		default:
			h.owner[k] = s.RowNode[source] + 1
		}
	}
	return h
}

// usable reports whether s describes a tree. It is only a hint, so one that does not is ignored.
func usable(s *modeling.Structure) bool {
	if s == nil {
		return false
	}
	for n, parent := range s.Parent {
		if p := s.Probability[n]; parent < -1 || int(parent) >= n || !(p >= 0 && p < 2) {
			return false
		}
	}
	for _, tags := range [][]int32{s.RowNode, s.ColNode} {
		for _, n := range tags {
			if n < modeling.Linking || int(n) >= len(s.Parent) {
				return false
			}
		}
	}
	return true
}

// atRoot reports whether an unknown is linking or belongs to the root.
func (h *hierarchy) atRoot(unknown int) bool { return h.parent[h.owner[unknown]] == 0 }

// postorder numbers the nodes so that each subtree is a run that ends with its root.
func (h *hierarchy) postorder() []int32 {
	size := make([]int32, len(h.parent))
	for n := len(size) - 1; n > 0; n-- {
		size[n]++
		size[h.parent[n]] += size[n]
	}
	number, next := make([]int32, len(size)), make([]int32, len(size))
	number[0] = size[0]
	for n := 1; n < len(size); n++ {
		next[n] = next[h.parent[n]]
		next[h.parent[n]] += size[n]
		number[n] = next[n] + size[n] - 1
	}
	return number
}
