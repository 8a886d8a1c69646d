package mip

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/revised"
	"github.com/recourse-alm/recourse/solvers/simplex"
)

// polishIterations limits the solve that follows an optimum whose duals do not prove it.
const polishIterations = 1000

// proof is what the duals of the latest relaxation prove. The engine's own verdict
// holds only within its scaled tolerances, so nothing is pruned on that.
type proof struct {
	// proven is a bound on every solution in the domain. It is infinite if there is none.
	proven float64
	// reduced holds the reduced costs that go with it.
	reduced []float64
	duals   []float64
}

// prove sets the proof from the solve that has just ended.
func (s *search) prove(outcome revised.Outcome) {
	if outcome == revised.Infeasible {
		s.proveInfeasible(s.engine.Certificate())
		return
	}
	rows := s.withCuts.Rows()
	s.duals = slices.Grow(s.duals[:0], rows)[:rows]
	s.engine.RowDuals(s.duals)
	s.proveBound(s.duals)
}

func (s *search) proveBound(y []float64) {
	if s.proven = s.engine.Bound(y, s.domain.lower, s.domain.upper, s.reduced); !(s.proven < math.Inf(1)) {
		s.proven = math.Inf(-1)
	}
}

func (s *search) proveInfeasible(certificate []float64) {
	s.proven = math.Inf(-1)
	if certificate == nil || s.engine.ProvesInfeasible(certificate, s.domain.lower, s.domain.upper) {
		s.proven = math.Inf(1)
	}
}

// solveAndProve solves the relaxation of a node, taking more care until the proof
// bears out the outcome or nothing more can be tried.
func (s *search) solveAndProve() revised.Outcome {
	outcome := s.solveRelaxation(math.MaxInt)
	if s.prove(outcome); outcome == revised.Stopped || s.isBorneOut(outcome) {
		return outcome
	}
	if outcome == revised.Optimal || outcome == revised.CutOff {
		s.engine.Polish = revised.FinestPolish
		outcome = s.solveRelaxation(polishIterations)
		s.engine.Polish = 1
		s.prove(outcome)
	}
	// A weak bound does no harm at a node that must be branched on anyway.
	if s.isBorneOut(outcome) || outcome == revised.Optimal && s.value < s.cutoff && len(s.fractional()) > 0 {
		return outcome
	}
	if outcome == revised.Failed {
		s.load(s.withCuts, nil)
	}
	switch lp := s.solveAfresh(s.p, s.domain.lower, s.domain.upper); lp.Status {
	case solvers.Optimal:
		copy(s.x, lp.X)
		s.value = lp.Objective
		s.proveBound(lp.RowDual)
		return revised.Optimal
	case solvers.Infeasible:
		s.proveInfeasible(lp.Certificate)
		return revised.Infeasible
	case solvers.Unbounded:
		return revised.Unbounded
	}
	return revised.Failed
}

func (s *search) isBorneOut(outcome revised.Outcome) bool {
	return s.proven >= s.cutoff || outcome == revised.Optimal && s.value-s.proven <= s.gapAt(s.x)/2
}

// solveAfresh solves the relaxation of p, within the given bounds on the
// integers, as a linear program in its own right: presolved, scaled and checked.
// The status is Limit if that gives no answer.
func (s *search) solveAfresh(p *modeling.Problem, lower, upper []float64) *solvers.Solution {
	lp, err := simplex.Solver{}.Solve(s.ctx, restricted(p, lower, upper), solvers.Options{})
	if err != nil {
		return &solvers.Solution{Status: solvers.Limit}
	}
	s.otherIterations += lp.Iterations
	return lp
}

// restricted returns the relaxation of p within the given bounds on its integers. The
// terms of those that are fixed move to the rows' bounds, so that no big M is left
// to upset the scaling or to widen the check's tolerance.
func restricted(p *modeling.Problem, lower, upper []float64) *modeling.Problem {
	const rounding = 1e-15
	q := &modeling.Problem{Cost: p.Cost, ColLower: slices.Clone(p.ColLower), ColUpper: slices.Clone(p.ColUpper), Matrix: modeling.Sparse{Start: []int{0}}}
	for j, integer := range p.Integer {
		if integer {
			q.ColLower[j], q.ColUpper[j] = lower[j], upper[j]
		}
	}
	for i := range p.RowLower {
		a, sum, terms := &q.Matrix, 0.0, 0.0
		index, value := p.Matrix.Line(i)
		for k, j := range index {
			if p.Integer[j] && lower[j] == upper[j] {
				sum, terms = sum+value[k]*lower[j], terms+math.Abs(value[k]*lower[j])
			} else {
				a.Index, a.Value = append(a.Index, j), append(a.Value, value[k])
			}
		}
		slack := 0.0
		if len(a.Index) == a.Start[i] { // Nothing is left to take up the rounding of the sum.
			slack = rowSlack*min(terms, 1) + rounding*terms
		}
		a.Start, q.RowLower, q.RowUpper = append(a.Start, len(a.Index)), append(q.RowLower, p.RowLower[i]-sum-slack), append(q.RowUpper, p.RowUpper[i]-sum+slack)
	}
	return q
}

// prunes reports whether a part of the problem with the given proven bound can be
// left out. If so, the bound counts towards the one that the search reports.
func (s *search) prunes(bound float64) bool {
	if bound < s.cutoff {
		return false
	}
	s.leave(bound)
	return true
}

// leave notes the bound of a part of the problem that will not be searched.
func (s *search) leave(bound float64) { s.leftOut = min(s.leftOut, bound) }

// fixByReducedCost bounds each integer by how far it can move, at its reduced
// cost, before the proven bound reaches the cutoff.
func (s *search) fixByReducedCost() bool {
	room := s.cutoff - s.proven
	for _, j := range s.integers {
		d, lower, upper := s.reduced[j], s.domain.lower[j], s.domain.upper[j]
		steps := math.Floor(room/math.Abs(d) + wholeTolerance)
		if !(steps < upper-lower) {
			continue
		}
		s.leave(s.proven + (steps+1)*math.Abs(d))
		if d > 0 {
			s.domain.narrow(change{j, true, lower + steps})
		} else {
			s.domain.narrow(change{j, false, upper - steps})
		}
	}
	return s.domain.propagate()
}
