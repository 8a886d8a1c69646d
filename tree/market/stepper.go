package market

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/internal/scratch"
)

// stepper runs the substeps between two dates of a tree, and keeps only where they end.
type stepper struct {
	*Process
	substeps                    []substep
	fixedCashGrowth             float64
	state, next, growth, shocks []float64
	// stepCovariances are worked out when a matched tree first needs them.
	stepCovariances *covariances
	// owed is nil unless the process values a stream.
	owed *streamStep
}

// Stepper implements [tree.Process]. The stepper is a [tree.Expecter].
func (m *Process) Stepper(from, to float64) (tree.Stepper, error) {
	if !(from >= 0 && from < to && to <= maxYears) {
		return nil, fault.Setting("dates", "the market cannot step from %g to %g years; give rising dates up to %dy", from, to, maxYears)
	}
	substeps := m.substeps(from, to)
	return &stepper{
		Process: m, substeps: substeps, owed: m.newStreamStep(from, to, substeps), fixedCashGrowth: math.Pow(1+m.cashRate, to-from),
		state: make([]float64, m.layout.StateSize), next: make([]float64, m.layout.StateSize), growth: make([]float64, len(m.ladders)),
	}, nil
}

// Branch implements [tree.Stepper].
func (s *stepper) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	// The shocks are laid out by substep, then by child, then by factor.
	n := len(s.start)
	s.shocks = scratch.Resize(s.shocks, len(s.substeps)*len(children)*n)
	for substepShocks := range slices.Chunk(s.shocks, len(children)*n) {
		draws.Normals(substepShocks, n)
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

// shocksOf returns the shocks of one substep for child c of a family.
func (s *stepper) shocksOf(substep, c, family int) []float64 {
	n := len(s.start)
	return s.shocks[(substep*family+c)*n:][:n]
}

func (s *stepper) run(parent, child *tree.Node, c, family int) {
	state, next := s.state, s.next
	copy(state, parent.State)
	for l := range s.growth {
		s.growth[l] = 1
	}
	paid := 0.0
	for j := range s.substeps {
		sub := &s.substeps[j]
		sub.advance(next, state, s.shocksOf(j, c, family))
		var growth float64
		for l := range sub.ladders {
			growth = sub.ladderGrowth(&sub.ladders[l], state, next)
			s.growth[l] *= growth
		}
		if s.owed != nil {
			paid = s.owed.accrue(paid, j, growth) // the last ladder is cash
		}
		state, next = next, state
	}
	copy(child.State, state)
	s.applyGrowth(parent, child)
	s.observe(child)
	if last := len(child.Price) - 1; s.owed != nil {
		child.Price[last], child.Flow[last] = s.owed.later.value(state), paid
	}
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
