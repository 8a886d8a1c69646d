package market

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// stepper runs the legs between two dates of a tree, and keeps only where they end.
type stepper struct {
	*Process
	legs                        []leg
	fixedCashGrowth             float64
	state, next, growth, shocks []float64
	// spread is worked out when a matched tree first needs it.
	spread *spread
}

// Stepper implements [tree.Process]. The stepper is a [tree.Expecter].
func (m *Process) Stepper(from, to float64) (tree.Stepper, error) {
	if !(from >= 0 && from < to && to <= maxYears) {
		return nil, fault.Setting("dates", "the market cannot step from %g to %g years; give rising dates up to %dy", from, to, maxYears)
	}
	return &stepper{
		Process: m, legs: m.legs(from, to), fixedCashGrowth: math.Pow(1+m.cashRate, to-from),
		state: make([]float64, m.layout.StateSize), next: make([]float64, m.layout.StateSize), growth: make([]float64, len(m.ladders)),
	}, nil
}

// Branch implements [tree.Stepper].
func (s *stepper) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	// The shocks are laid out by leg, then by child, then by factor.
	n := len(s.start)
	size := len(s.legs) * len(children) * n
	s.shocks = slices.Grow(s.shocks[:0], size)[:size]
	for legShocks := range slices.Chunk(s.shocks, len(children)*n) {
		draws.Normals(legShocks, n)
	}
	if draws.Matched() {
		s.matchEnds(draws, len(children))
	}
	for c := range children {
		s.run(parent, &children[c], c, len(children))
	}
	if draws.Matched() {
		s.matchIndices(parent, children)
	}
}

// shocksOf returns the shocks of one leg for child c of a family.
func (s *stepper) shocksOf(leg, c, family int) []float64 {
	n := len(s.start)
	return s.shocks[(leg*family+c)*n:][:n]
}

func (s *stepper) run(parent, child *tree.Node, c, family int) {
	state, next := s.state, s.next
	copy(state, parent.State)
	for l := range s.growth {
		s.growth[l] = 1
	}
	for j := range s.legs {
		g := &s.legs[j]
		g.advance(next, state, s.shocksOf(j, c, family))
		for l := range g.ladders {
			s.growth[l] *= g.ladderGrowth(&g.ladders[l], state, next)
		}
		state, next = next, state
	}
	copy(child.State, state)
	s.applyGrowth(parent, child)
	s.observe(child)
}

// applyGrowth sets a node's bond indices and cash growth from the growth of the ladders.
func (s *stepper) applyGrowth(parent, node *tree.Node) {
	node.CashGrowth = s.fixedCashGrowth
	for l, growth := range s.growth {
		if l < s.bondIndices() {
			node.Price[l] = parent.Price[l] * growth
		} else {
			node.CashGrowth = growth
		}
	}
}
