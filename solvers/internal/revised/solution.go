package revised

import (
	"math"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

// Solution describes the outcome of the last solve in the terms of p, which has
// the engine's rows and columns. Any outcome that settles nothing is a limit.
func (e *Engine) Solution(p *modeling.Problem, outcome Outcome) *solvers.Solution {
	sense := duality.Sense(p)
	s := &solvers.Solution{Status: solvers.Limit, Bound: duality.NoBound(p)}
	if outcome == Optimal || outcome == Unbounded {
		s.X = make([]float64, e.n)
		e.Values(s.X)
		s.Objective = p.Objective(s.X)
	}
	switch outcome {
	case Optimal:
		duals := make([]float64, e.n+e.m)
		for j := range duals {
			if d := e.ReducedCost(j); d != 0 {
				duals[j] = sense * d
			}
		}
		s.Status, s.Bound, s.ReducedCost, s.RowDual = solvers.Optimal, s.Objective, duals[:e.n:e.n], duals[e.n:]
	case Infeasible:
		s.Status, s.Bound, s.Certificate = solvers.Infeasible, sense*math.Inf(1), e.certificate
	case Unbounded:
		s.Status, s.Certificate = solvers.Unbounded, e.certificate
	}
	return s
}
