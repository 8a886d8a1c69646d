// Package verdict says whether a problem is known, and not merely said, to be
// infeasible or unbounded.
package verdict

import (
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
)

// Proven reports whether a solution that passed [solvers.Check] holds the evidence
// for its status. A ray proves nothing without a feasible point to start from.
func Proven(p *modeling.Problem, s *solvers.Solution) bool {
	switch s.Status {
	case solvers.Infeasible:
		return len(s.Certificate) > 0 || PlainlyInfeasible(p)
	case solvers.Unbounded:
		return len(s.Certificate) > 0 && len(s.X) > 0
	}
	return true
}

// PlainlyInfeasible reports whether two bounds cross, or an empty row excludes zero.
func PlainlyInfeasible(p *modeling.Problem) bool {
	for j, lower := range p.ColLower {
		if lower > p.ColUpper[j] {
			return true
		}
	}
	for i, lower := range p.RowLower {
		upper, empty := p.RowUpper[i], p.Matrix.Start[i] == p.Matrix.Start[i+1]
		if lower > upper || empty && (lower > 0 || upper < 0) {
			return true
		}
	}
	return false
}
