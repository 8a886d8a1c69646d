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
		if lower > p.RowUpper[i] {
			return true
		}
	}
	return EmptyRowCertificate(p) != nil
}

// EmptyRowCertificate returns Farkas' multipliers if an empty row excludes zero, and otherwise nil.
func EmptyRowCertificate(p *modeling.Problem) []float64 {
	for i, lower := range p.RowLower {
		if p.Matrix.Start[i] == p.Matrix.Start[i+1] && (lower > 0 || p.RowUpper[i] < 0) {
			y := make([]float64, p.Rows())
			if y[i] = -1; lower > 0 {
				y[i] = 1
			}
			return y
		}
	}
	return nil
}
