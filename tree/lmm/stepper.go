package lmm

import (
	"math"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/internal/scratch"
)

// stepper takes the model over a whole number of periods.
type stepper struct {
	*marketState
	from, to int
	normals  []float64
	// quadrature is made when Expect first needs it.
	quadrature *quadrature
}

// Stepper implements [tree.Process]. What it returns is a [tree.Expecter].
func (m *Process) Stepper(from, to float64) (tree.Stepper, error) {
	c := &m.config
	var faults fault.List
	if faults.Require(to <= c.Horizon+gridTolerance, "dates", "%.6g years is after the model's horizon of %.6g; extend the horizon", to, c.Horizon) &&
		(from == 0 || c.requireOnGrid(&faults, "dates", from)) && c.requireOnGrid(&faults, "dates", to) {
		faults.Require(c.periods(from) < c.periods(to), "dates", "%.6g and %.6g years are the same date of the model; keep one", from, to)
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return m.newStepper(c.periods(from), c.periods(to)), nil
}

func (m *Process) newStepper(from, to int) *stepper {
	return &stepper{marketState: m.newMarketState(), from: from, to: to}
}

// dimension returns how many normals a child takes.
func (s *stepper) dimension() int { return (s.to - s.from) * s.model.shocks() }

// Branch implements [tree.Stepper].
func (s *stepper) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	dimension := s.dimension()
	s.normals = scratch.Resize(s.normals, len(children)*dimension)
	draws.Normals(s.normals, dimension)
	for c := range children {
		normals := s.normals[c*dimension : (c+1)*dimension]
		if draws.Matched() {
			reflectToTotals(normals, s.model.shocks())
		}
		s.walk(parent.State, normals, &children[c])
	}
}

// walk follows one path from a state to the end of the step. What is paid on
// the way earns the cash rate until then.
func (s *stepper) walk(state, normals []float64, end *tree.Node) {
	copy(end.State, state)
	s.enter(end.State, s.from)
	clear(end.Flow)
	end.CashGrowth = 1
	for shocks := s.model.shocks(); len(normals) > 0; normals = normals[shocks:] {
		growth := s.advance(normals[:shocks])
		end.CashGrowth *= growth
		for i, claim := range s.model.claims {
			end.Flow[i] = end.Flow[i]*growth + claim.settle(s.marketState, growth)
		}
	}
	s.describe(end)
}

// reflectToTotals reflects the normals of several periods so that the first period's,
// which a matched tree matches best, become the totals of the whole step. The Householder
// matrix swaps the first axis with the diagonal, and so keeps normals standard
// and independent.
func reflectToTotals(normals []float64, shocks int) {
	periods := len(normals) / shocks
	if periods == 1 {
		return
	}
	diagonal := 1 / math.Sqrt(float64(periods))
	for shock := range shocks {
		sum := 0.0
		for i := shock; i < len(normals); i += shocks {
			sum += normals[i]
		}
		along := (normals[shock] - diagonal*sum) / (1 - diagonal)
		normals[shock] -= along
		for i := shock; i < len(normals); i += shocks {
			normals[i] += along * diagonal
		}
	}
}
