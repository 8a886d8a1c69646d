package interior

import "math"

const (
	// The regularisation grows from its usual size while directions are inaccurate.
	// It is tightened below that size only when it keeps the point from the optimum.
	usualRegularisation, mostRegularisation = 1e-9, 1e-5
	leastTightening                         = 1e-5

	maxRefinements = 3
)

// adaptRegularisation responds to the inaccuracy of a direction, and reports
// whether the direction will do. If not, another must be found.
func (m *method) adaptRegularisation(inaccuracy float64) bool {
	const accurate, unusable, decay, growth = 0.1, 10, 3, 30
	if !(inaccuracy*math.Sqrt(m.tightening) < unusable) && m.regularisation < mostRegularisation {
		m.regularisation *= growth
		return false
	}
	if m.status.limitedByRegularisation() {
		m.tightening = max(m.tightening/decay, leastTightening)
	}
	if inaccuracy < min(1, accurate/m.tightening) {
		m.regularisation = max(m.regularisation/decay, usualRegularisation*m.tightening)
	}
	return true
}

// damping returns the share of the regularisation that an unknown gets. It is a
// proximal term, which keeps K well posed and leaves an error of itself times du.
// A value far above its natural size gets less, or it would converge very slowly.
func damping(unit float32, u float64) float64 {
	if size := math.Abs(u); size > float64(unit) {
		return float64(unit) / size
	}
	return 1
}

// refine improves the direction by iterative refinement, and returns its inaccuracy.
func (m *method) refine() float64 {
	d, correction := &m.step, m.trial.du
	worst := m.inaccuracy()
	for range maxRefinements {
		if !(worst > 1) {
			break
		}
		m.factor.Solve(m.ctx, correction)
		fastest := m.sweep(func(from, to int) (t tally) {
			for k := from; k < to; k++ {
				d.du[k] += correction[k]
				d.ds[k] -= correction[k] * m.s[k] * m.reciprocal[k]
				if side := m.side[k]; !m.free[k] {
					t.most[side], t.most[1-side] = max(t.most[side], -d.du[k]/m.u[k]), max(t.most[1-side], -d.ds[k]/m.s[k])
				}
			}
			return t
		}).most
		d.reach = bySide{1 / math.Abs(fastest[primal]), 1 / math.Abs(fastest[dual])}
		before := worst
		if worst = m.inaccuracy(); !(worst < before/2) {
			break
		}
	}
	return worst
}

// inaccuracy leaves in trial.du the error in Newton's equations, and in trial.ds
// the product K du. It returns the largest error as a share of the error allowed,
// which is small beside the residual, the tolerance or the gap still to close.
func (m *method) inaccuracy() float64 {
	d, product, e := &m.step, m.trial.ds, m.trial.du
	m.factor.Multiply(m.ctx, product, d.du)
	largest := m.sweep(func(from, to int) (t tally) {
		r, u, unit := m.r[from:to], m.u[from:to], m.unit[from:to]
		du, ds, product, e := d.du[from:to], d.ds[from:to], product[from:to], e[from:to]
		for k, side := range m.side[from:to] {
			side &= 1
			product[k] += m.elasticity[side] * du[k]
			e[k] = r[k] - product[k] + signOf[side]*(ds[k]-m.regularisation*damping(unit[k], u[k])*du[k])
			if size := math.Abs(e[k]); !(size <= t.most[1-side]*float64(unit[k])) {
				t.most[1-side] = size / float64(unit[k])
			}
		}
		return t
	}).most
	worst := 0.0
	for side, size := range largest {
		worst = max(worst, size/max(m.status.residual[side]/10, m.tightening*max(feasibilityTolerance/3, min(m.status.gap, 1e-2)/1e4)))
	}
	return worst
}
