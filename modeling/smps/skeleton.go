package smps

import (
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
)

// skeleton is the tree of a problem that is to be written.
type skeleton struct {
	parent   []int32
	period   []int
	children [][]int32
	periods  int
	// probability is what a reader will find: the sum over a node's scenarios, which sum to 1.
	probability []float64
}

func cannotState(format string, args ...any) error {
	return fault.Errorf("SMPS cannot state this model: "+format+"; write it as MPS or LP", args...)
}

func newSkeleton(s *modeling.Structure) (*skeleton, error) {
	if s == nil || len(s.Parent) < 2 {
		return nil, cannotState("it is not built on the nodes of a scenario tree")
	}
	nodes := len(s.Parent)
	t := &skeleton{parent: s.Parent, period: make([]int, nodes), children: make([][]int32, nodes), probability: make([]float64, nodes)}
	for n, parent := range s.Parent {
		if parent < -1 || int(parent) >= n || parent == -1 && n > 0 {
			return nil, cannotState("node %d has the parent %d, so the nodes are not one tree with each parent before its children", n, parent)
		}
		if n > 0 {
			t.period[n], t.children[parent] = t.period[parent]+1, append(t.children[parent], int32(n))
		}
	}
	if slices.ContainsFunc(slices.Concat(s.RowNode, s.ColNode), func(n int32) bool { return n < modeling.Linking || int(n) >= nodes }) {
		return nil, cannotState("a row or column belongs to a node that the tree does not have")
	}
	t.periods = slices.Max(t.period) + 1
	for n := nodes - 1; n > 0; n-- {
		if t.children[n] == nil {
			if t.probability[n] = s.Probability[n]; !(s.Probability[n] >= 0 && s.Probability[n] < 2) {
				return nil, cannotState("node %d has the probability %v", n, s.Probability[n])
			}
			if t.period[n] != t.periods-1 {
				return nil, cannotState("the scenario of node %d ends before the last period", n)
			}
		}
		t.probability[s.Parent[n]] += t.probability[n]
	}
	sum := t.probability[0]
	if sum == 0 {
		return nil, cannotState("no scenario has any probability")
	}
	if sum < 1-1e-12 || sum > 1+1e-12 { // otherwise 0.1 stays 0.1
		for n := range t.probability {
			t.probability[n] /= sum
		}
	}
	t.probability[0] = 1
	return t, nil
}

// merged returns the tree in which each date that reveals nothing has joined the period before it, and
// the node there of each node here. Separate paths thus make a two-stage program, which is all that some solvers read.
func (t *skeleton) merged() (m *skeleton, into []int32) {
	starts := make([]bool, t.periods)
	starts[1] = true
	for n, children := range t.children {
		if len(children) > 1 {
			starts[t.period[n]+1] = true
		}
	}
	m, into = &skeleton{parent: []int32{-1}, period: []int{0}, children: [][]int32{nil}, probability: []float64{1}}, make([]int32, len(t.parent))
	for n := 1; n < len(into); n++ {
		parent := into[t.parent[n]]
		if into[n] = parent; starts[t.period[n]] {
			into[n] = int32(len(m.parent))
			m.parent, m.period, m.probability = append(m.parent, parent), append(m.period, m.period[parent]+1), append(m.probability, t.probability[n])
			m.children = append(m.children, nil)
			m.children[parent] = append(m.children[parent], into[n])
		}
	}
	m.periods = slices.Max(m.period) + 1
	return m, into
}

// common returns the latest node that is on the paths to both a and b.
func (t *skeleton) common(a, b int32) int32 {
	for a != b {
		if a > b {
			a = t.parent[a]
		} else {
			b = t.parent[b]
		}
	}
	return a
}

// home returns where a row of some node with columns of other nodes can be stated. If all lie
// on one path, that is the last of them. Otherwise it is the node at which their paths part.
func (t *skeleton) home(own int32, others []int32) (home int32, parts bool) {
	home = own
	for _, n := range others {
		switch common := t.common(home, n); {
		case common == n:
		case common == home && !parts:
			home = n
		default:
			home, parts = common, true
		}
	}
	return home, parts
}

// given returns the weight of a node's share of its parent's budget. It is the node's probability
// given its parent, which keeps a CVaR's shares of one size; any weight above 0 states the same model.
func (t *skeleton) given(n int32) float64 {
	if t.probability[n] == 0 {
		return 1
	}
	return t.probability[n] / t.probability[t.parent[n]]
}
