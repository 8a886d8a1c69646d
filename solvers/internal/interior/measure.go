package interior

import (
	"math"

	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

const (
	// feasibilityTolerance bounds the error in each equation, in natural units,
	// and gapTolerance the duality gap, as a share of the objective.
	feasibilityTolerance = 1e-8
	gapTolerance         = 1e-8
	// objectiveFloor is the least size, in natural units, that an objective is judged against.
	objectiveFloor = 1e-4
	// nearlyFeasible is the size of the errors that regularisation alone can leave.
	nearlyFeasible = 1e-6
)

// measures describe how near a point is to optimal.
type measures struct {
	objective       bySide // c·x and b·y
	objectiveSize   float64
	residual        bySide // the largest error in a side's equations, in natural units
	complementarity float64
	gap             float64 // relative to objectiveSize
}

// toleranceRatio is the factor by which the point misses the tolerances.
func (s measures) toleranceRatio() float64 {
	return max(s.infeasibility()/feasibilityTolerance, s.gap/gapTolerance)
}

func (s measures) infeasibility() float64 { return max(s.residual[primal], s.residual[dual]) }

// limitedByRegularisation reports whether what keeps the point from optimal is the regularisation.
func (s measures) limitedByRegularisation() bool {
	return s.infeasibility() < nearlyFeasible && (s.gap < gapTolerance || s.complementarity < s.gap*s.objectiveSize/2)
}

// move takes a step along the direction in hand, whose product with K is in
// trial.ds, and measures the new point.
func (m *method) move(length bySide) {
	const objective, complementarity, drift = 0, 1, 2 // the sums
	d, product := &m.step, m.trial.ds
	all := m.sweep(func(from, to int) (t tally) {
		q, u, s, r, reciprocal := m.q[from:to], m.u[from:to], m.s[from:to], m.r[from:to], m.reciprocal[from:to]
		du, ds, product, unit, free := d.du[from:to], d.ds[from:to], product[from:to], m.unit[from:to], m.free[from:to]
		for k, side := range m.side[from:to] {
			side &= 1
			value, slack := u[k]+length[side]*du[k], s[k]+length[1-side]*ds[k]
			residual := r[k] + length[1-side]*(signOf[side]*ds[k]-product[k])
			u[k], s[k], r[k] = value, slack, residual
			if !free[k] {
				reciprocal[k] = 1 / value
			}
			t.sum[objective][side] += q[k] * value
			t.sum[complementarity][side] += value * slack
			t.sum[drift][side] += value * residual
			if size, scale := math.Abs(residual), float64(unit[k])+math.Abs(q[k]); size > t.most[1-side]*scale {
				t.most[1-side] = size / scale
			}
		}
		return t
	})
	s := measures{
		objective: all.sum[objective], objectiveSize: m.objectiveSize(all.sum[objective][primal]), residual: all.most,
		complementarity: all.sum[complementarity][primal] + all.sum[complementarity][dual],
	}
	// The two objectives differ by these three terms, which must not hide one another.
	s.gap = (s.complementarity + math.Abs(all.sum[drift][primal]) + math.Abs(all.sum[drift][dual])) / s.objectiveSize
	m.status = s
}

// objectiveSize is what errors are measured against when c·x has a given value:
// the objective with or without its constant, whichever is the smaller.
func (m *method) objectiveSize(value float64) float64 {
	f, scale := m.form, m.size[primal]*m.size[dual]
	value += f.constant / scale
	return max(min(math.Abs(value), math.Abs(value+duality.Sense(f.p)*f.p.Offset/scale)), objectiveFloor)
}

// remeasure computes the residual afresh, and measures the point.
func (m *method) remeasure() {
	m.factor.Multiply(m.ctx, m.r, m.u)
	m.sweep(func(from, to int) (_ tally) {
		for k := from; k < to; k++ {
			m.r[k] = m.q[k] - m.r[k] - m.elasticity[m.side[k]]*m.u[k] + signOf[m.side[k]]*m.s[k]
			m.step.du[k], m.step.ds[k], m.trial.ds[k] = 0, 0, 0
		}
		return
	})
	m.move(bySide{})
}

// objective returns the value of the problem's own objective at the current point.
func (m *method) objective() float64 {
	f := m.form
	return duality.Sense(f.p)*(m.status.objective[primal]*m.size[primal]*m.size[dual]+f.constant) + f.p.Offset
}
