package interior

import (
	"math"

	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
)

// certificateMargin is how large, in natural units, a solution would have to be to
// escape a certificate that is accepted.
const certificateMargin = 1e8

// seekCertificate looks for a proof that there is no optimum. Then the iterates
// run off along one: multipliers with A'y <= 0 and b·y > 0 prove the problem
// infeasible, and a direction with A x >= 0 and c·x < 0 is a ray. Either way the
// dual objective passes the primal, which cannot happen at a feasible point.
func (m *method) seekCertificate() (outcome, bool) {
	p, d := m.status.objective[primal], m.status.objective[dual]
	if !(d-p > min(math.Abs(p), math.Abs(d))) {
		return 0, false
	}
	for _, candidate := range [][]float64{m.step.du, m.u} {
		v, convincing := m.testCandidate(candidate)
		if convincing[dual] && m.accept(solvers.Infeasible, m.form.multipliers(m.export(v))) {
			return foundProof, true
		}
		if convincing[primal] && m.accept(solvers.Unbounded, m.form.direction(m.export(v))) {
			return foundRay, true
		}
	}
	return 0, false
}

// testCandidate drops the parts of a candidate that have the wrong sign, and says for
// each side whether what is left gains far more than it breaks the equations.
func (m *method) testCandidate(candidate []float64) (v []float64, convincing [2]bool) {
	const gain, breach, terms = 0, 1, 2 // the sums
	v, product := m.trial.du, m.trial.ds
	m.sweep(func(from, to int) (_ tally) {
		for k := from; k < to; k++ {
			if v[k] = candidate[k]; v[k] < 0 && !m.free[k] {
				v[k] = 0
			}
		}
		return
	})
	m.factor.Multiply(m.ctx, product, v)
	all := m.sweep(func(from, to int) (t tally) {
		for k := from; k < to; k++ {
			side := m.side[k]
			t.sum[gain][side] += signOf[side] * m.q[k] * v[k]
			t.sum[terms][side] += math.Abs(m.q[k] * v[k])
			if slack := signOf[side] * product[k]; slack < 0 || m.free[k] {
				t.sum[breach][1-side] += math.Abs(slack) * float64(m.unit[k])
			}
		}
		return t
	})
	for side := range convincing {
		convincing[side] = all.sum[gain][side] > certificateMargin*all.sum[breach][side] && all.sum[gain][side] > rounding*all.sum[terms][side]
	}
	return v, convincing
}

// accept keeps a certificate if it holds for the problem as it was given.
func (m *method) accept(status solvers.Status, certificate []float64) bool {
	largest := magnitude.Largest(certificate)
	for i := range certificate {
		certificate[i] /= largest
	}
	if largest == 0 || checked(m.ctx, m.form.p, &solvers.Solution{Status: status, Certificate: certificate}) == nil {
		return false
	}
	m.certificate = certificate
	return true
}
