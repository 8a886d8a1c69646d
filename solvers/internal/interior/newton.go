package interior

const (
	// maxCentring is the largest share of the gap that a step aims to leave, unless
	// the last step was shorter than shortStep. On trees, aiming low pays.
	maxCentring, shortStep = 0.15, 0.1

	maxCorrectors = 2
	// A corrector is not tried on a step of longStep. It aims at one that is longer
	// by aspiration, and is followed by another if it gains leastGain.
	longStep, aspiration, leastGain = 0.9, 0.2, 0.02
	// A corrector leaves alone the products u s between these multiples of mu.
	lowProduct, highProduct = 0.1, 10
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
	for m.ctx.Err() == nil {
		m.predict()
		mu := m.centring() * m.status.complementarity / float64(max(m.signed, 1))
		m.correct(mu)
		for range maxCorrectors {
			if !m.recentre(mu) {
				break
			}
		}
		if m.adaptRegularisation(m.refine()) {
			return
		}
	}
}

// predict factors Newton's matrix, and finds the affine direction, which aims at u s = 0.
func (m *method) predict() {
	d, diagonal := &m.step, m.trial.ds
	m.sweep(func(from, to int) (_ tally) {
		u, s, r, reciprocal, unit := m.u[from:to], m.s[from:to], m.r[from:to], m.reciprocal[from:to], m.unit[from:to]
		du, ds, diagonal := d.du[from:to], d.ds[from:to], diagonal[from:to]
		for k, side := range m.side[from:to] {
			sign := signOf[side&1]
			diagonal[k] = sign * (s[k]*reciprocal[k] + m.elasticity[side&1] + m.regularisation*damping(unit[k], u[k]))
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
	left := 1 - (reach[primal]+reach[dual])/2
	share := left * left * left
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
