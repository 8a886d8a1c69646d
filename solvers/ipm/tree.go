package ipm

import (
	"math"

	"github.com/recourse-alm/recourse/modeling"
)

// leastProbability is the smallest probability that a node is weighted by.
var leastProbability = env("PMIN", 1e-300)
var gamma = env("GAMMA", 1)

// hierarchy is the scenario tree of a form. Its node 0 owns the linking unknowns
// and stands above the tree, whose node n is node n+1 here. Without a usable
// Structure there is only node 0.
type hierarchy struct {
	owner  []int32 // of each unknown
	parent []int32
	truth  []float32
	logs   []float32 // the base-2 logarithm of each node's probability
}

func newHierarchy(f *form) *hierarchy {
	h := &hierarchy{owner: make([]int32, len(f.q)), parent: []int32{0}, logs: []float32{0}, truth: []float32{0}}
	s := f.p.Structure
	if !usable(s) {
		return h
	}
	h.parent, h.logs = make([]int32, len(s.Parent)+1), make([]float32, len(s.Parent)+1)
	children := make([]float64, len(h.parent))
	for _, parent := range s.Parent {
		children[parent+1]++
	}
	even := make([]float64, len(h.parent))
	even[0] = 1
	h.truth = make([]float32, len(h.parent))
	mix, tg := env("MIX", 0.5), env("TG", 1)
	for n, parent := range s.Parent {
		even[n+1] = even[parent+1] / children[parent+1]
		h.truth[n+1] = float32(tg * math.Log2(max(s.Probability[n], leastProbability)))
		h.parent[n+1], h.logs[n+1] = parent+1, float32(gamma*math.Log2(mix*s.Probability[n]+(1-mix)*even[n+1]))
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

func (h *hierarchy) logProbability(unknown int) float64 { return float64(h.logs[h.owner[unknown]]) }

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
