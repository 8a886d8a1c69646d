package highs

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/solvers"
)

// proveInfeasible adds Farkas' certificate to the verdict on an LP, if HiGHS has
// one that passes the check.
func (r *run) proveInfeasible(s *solvers.Solution) {
	s.Status = solvers.Infeasible
	if !r.p.IsMIP() {
		r.certify(s, r.ray("Highs_getDualRay", r.row))
	}
}

// tellUnboundedFromInfeasible settles a problem whose relaxation has no finite
// optimum, by looking for any feasible point.
func (r *run) tellUnboundedFromInfeasible(s *solvers.Solution) error {
	ray := r.emptyColumnRay()
	if ray == nil {
		ray = r.ray("Highs_getPrimalRay", r.col)
	}
	r.must("Highs_changeColsCostByRange", 0, uint64(r.p.Cols()-1), r.output(r.p.Cols()))
	switch status := r.optimise(); {
	case status == optimal:
		s.Status, s.X = solvers.Unbounded, r.point()
		s.Objective = r.p.Objective(s.X)
		r.certify(s, ray)
	case status == infeasible || status == unboundedOrInfeasible:
		r.proveInfeasible(s)
	case isLimit(status):
		s.Status = solvers.Limit
	default:
		return noAnswer(status)
	}
	return nil
}

// ray asks for a ray of the problem or of its dual. Only the simplex method
// yields one, and HiGHS solves again with it if it must.
func (r *run) ray(getter string, units []float64) []float64 {
	if !r.p.IsMIP() {
		r.set("solver", "simplex")
	}
	found, values := r.output(1), r.output(len(units))
	if r.call(getter, found, values); r.readInt(found) == 0 {
		return nil
	}
	return times(r.readDoubles(values, len(units)), units)
}

// emptyColumnRay finds the direction that HiGHS gives no ray for: that of one
// column, when the matrix has no entries.
func (r *run) emptyColumnRay() []float64 {
	p := r.p
	if slices.ContainsFunc(p.Matrix.Value, func(a float64) bool { return a != 0 }) {
		return nil
	}
	ray := make([]float64, p.Cols())
	for j, cost := range p.Cost {
		if cost*r.cost > 0 && math.IsInf(p.ColLower[j], -1) {
			ray[j] = -1
		} else if cost*r.cost < 0 && math.IsInf(p.ColUpper[j], 1) {
			ray[j] = 1
		}
	}
	return ray
}

func (r *run) certify(s *solvers.Solution, certificate []float64) {
	if s.Certificate = certificate; solvers.Check(r.p, s) != nil {
		s.Certificate = nil
	}
}
