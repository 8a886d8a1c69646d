package ipm

import "math"

var (
	// The regularisation starts at its least, and grows while directions are inaccurate.
	leastRegularisation = env("REG", 1e-9)
	mostRegularisation  = 1e-5
	// maxCentring is the largest share of the gap that a step aims to leave, unless
	// the last step was shorter than shortStep. On trees, aiming low pays.
	maxCentring = env("SMAX", 0.15)
	shortStep   = env("SHORT", 0.1)
	sigmaPow    = env("SPOW", 3)

	maxCorrectors = int(env("CORR", 2))
	// A corrector is not tried on a step of longStep. It aims at one that is longer
	// by aspiration, and is followed by another if it gains leastGain.
	longStep   = env("LONG", 0.9)
	aspiration = env("ASP", 0.2)
	leastGain  = env("GAIN", 0.02)
	// A corrector leaves alone the products u s between these multiples of mu.
	lowProduct  = env("LOW", 0.1)
	highProduct = env("HIGH", 10)

	leastFinesse = env("FIN", 1e-5)
	maxRefinements = 3
)

// Linearising r = 0 and u s = target gives Newton's equations
//
//	(K + sign s/u) du = r + sign t,    ds = t - du s/u,    t = target/u - s
//
// Each kind of direction below writes its t to ds and its right-hand side to du,
// and complete does the rest.

// findDirection is the linear algebra of one iteration. It leaves the direction
// in step, and its product with K in trial.ds.
func (m *method) findDirection() {
	const hopeless, ample, growth, decay = 10, 0.1, 30, 3
	if m.status.heldBack {
		m.finesse = max(m.finesse/decay, leastFinesse)
	}
	for {
		m.predict()
		mu := m.centring() * m.status.complementarity / float64(max(m.signed, 1))
		m.correct(mu)
		for range maxCorrectors {
			if !m.recentre(mu) {
				break
			}
		}
		inaccuracy := m.refine()
		debugf("reach %.3f %.3f err %.1e reg %.0e solves %d | ", m.step.reach[0], m.step.reach[1], inaccuracy, m.regularisation, m.solves)
		if inaccuracy < max(ample, min(1, ample/m.finesse)) {
			m.regularisation = max(m.regularisation/decay, leastRegularisation*m.finesse)
		}
		if inaccuracy*math.Sqrt(m.finesse) < hopeless || m.regularisation >= mostRegularisation || m.ctx.Err() != nil {
			return
		}
		m.regularisation *= growth
	}
}

// damping returns the share of the regularisation that an unknown gets. It is a
// proximal term, which keeps K well posed and leaves an error of itself times du.
// A value far above its natural size gets less, or it could only crawl.
func damping(unit float32, u float64) float64 {
	if size := math.Abs(u); size > float64(unit) {
		return float64(unit) / size
	}
	return 1
}

// predict factors Newton's matrix, and finds the affine direction, which aims at u s = 0.
func (m *method) predict() {
	d, diagonal := &m.step, m.trial.ds
	m.sweep(func(from, to int) (_ tally) {
		u, s, r, reciprocal, unit := m.u[from:to], m.s[from:to], m.r[from:to], m.reciprocal[from:to], m.unit[from:to]
		du, ds, diagonal := d.du[from:to], d.ds[from:to], diagonal[from:to]
		for k, side := range m.side[from:to] {
			sign := signOf[side&1]
			diagonal[k] = sign * (s[k]*reciprocal[k] + m.softness[side&1] + m.regularisation*damping(unit[k], u[k]))
			du[k], ds[k] = r[k]-sign*s[k], -s[k]
		}
		return
	})
	m.factor.Factorise(m.ctx, diagonal)
	m.complete(d)
}

// centring returns the share of the gap to aim at: the less, the further the affine direction reaches.
func (m *method) centring() float64 {
	reach := m.step.shortened()
	share := math.Pow(1-(reach[primal]+reach[dual])/2, sigmaPow)
	if m.cautious || m.lastStep < shortStep {
		return share
	}
	return min(share, maxCentring)
}

// correct turns the affine direction into Mehrotra's, which aims at the point mu
// of the path and allows for the product of the affine changes.
func (m *method) correct(mu float64) {
	d := &m.step
	m.sweep(func(from, to int) (_ tally) {
		s, r, reciprocal, du, ds := m.s[from:to], m.r[from:to], m.reciprocal[from:to], d.du[from:to], d.ds[from:to]
		for k, side := range m.side[from:to] {
			t := (mu-du[k]*ds[k])*reciprocal[k] - s[k]
			du[k], ds[k] = r[k]+signOf[side&1]*t, t
		}
		return
	})
	m.complete(d)
}

// recentre tries one of Gondzio's correctors: it looks a little beyond the
// direction's reach, and pushes the products that stray there back towards mu,
// the negative ones twice as hard. It reports whether another is worth trying.
func (m *method) recentre(mu float64) bool {
	d, trial := &m.step, &m.trial
	before := d.shortened()
	if min(before[primal], before[dual]) > longStep {
		return false
	}
	aim := bySide{min(before[primal]+aspiration, 1), min(before[dual]+aspiration, 1)}
	low, high := lowProduct*mu, highProduct*mu
	m.sweep(func(from, to int) (_ tally) {
		u, s, r, reciprocal := m.u[from:to], m.s[from:to], m.r[from:to], m.reciprocal[from:to]
		du, ds, rhs, ts := d.du[from:to], d.ds[from:to], trial.du[from:to], trial.ds[from:to]
		for k, side := range m.side[from:to] {
			side &= 1
			push := 0.0
			if product := (u[k] + aim[side]*du[k]) * (s[k] + aim[1-side]*ds[k]); product < low {
				push = low - product - min(product, 0)
			} else if product > high {
				push = max(high-product, -high)
			}
			t := ds[k] + (du[k]*s[k]+push)*reciprocal[k]
			rhs[k], ts[k] = r[k]+signOf[side]*t, t
		}
		return
	})
	m.complete(trial)
	after := trial.shortened()
	gain := (after[primal] + after[dual] - before[primal] - before[dual]) / 2
	if gain > 0 {
		m.step, m.trial = m.trial, m.step
	}
	return gain >= leastGain
}

// shortened returns the direction's reach, but no more than a full step.
func (d *direction) shortened() bySide { return bySide{min(d.reach[primal], 1), min(d.reach[dual], 1)} }

// complete solves for a direction, and finds its reach.
func (m *method) complete(d *direction) {
	m.solves++
	m.factor.Solve(m.ctx, d.du)
	fastest := m.sweep(func(from, to int) (t tally) {
		s, reciprocal, du, ds := m.s[from:to], m.reciprocal[from:to], d.du[from:to], d.ds[from:to]
		for k, side := range m.side[from:to] {
			side &= 1
			fall := -du[k] * reciprocal[k]
			change := ds[k] + fall*s[k]
			ds[k] = change
			if fall > t.most[side] {
				t.most[side] = fall
			}
			if -change > t.most[1-side]*s[k] {
				t.most[1-side] = -change / s[k]
			}
		}
		return t
	}).most
	d.reach = bySide{1 / fastest[primal], 1 / fastest[dual]}
}

// refine improves the direction by iterative refinement, and returns its inaccuracy.
func (m *method) refine() float64 {
	d, correction := &m.step, m.trial.du
	worst := m.inaccuracy()
	for range maxRefinements {
		if !(worst > 1) {
			break
		}
		m.solves++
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
// the product K du. It returns the largest error as a share of what can be borne,
// which is little beside the residual, the tolerance or the gap still to close.
func (m *method) inaccuracy() float64 {
	d, product, e := &m.step, m.trial.ds, m.trial.du
	m.factor.Multiply(m.ctx, product, d.du)
	largest := m.sweep(func(from, to int) (t tally) {
		r, u, unit := m.r[from:to], m.u[from:to], m.unit[from:to]
		du, ds, product, e := d.du[from:to], d.ds[from:to], product[from:to], e[from:to]
		for k, side := range m.side[from:to] {
			side &= 1
			product[k] += m.softness[side] * du[k]
			e[k] = r[k] - product[k] + signOf[side]*(ds[k]-m.regularisation*damping(unit[k], u[k])*du[k])
			if size := math.Abs(e[k]); !(size <= t.most[1-side]*float64(unit[k])) {
				t.most[1-side] = size / float64(unit[k])
			}
		}
		return t
	}).most
	worst := 0.0
	for side, size := range largest {
		worst = max(worst, size/max(m.status.residual[side]/10, m.finesse*max(feasibilityTolerance/3, min(m.status.gap, 1e-2)/1e4)))
	}
	return worst
}
