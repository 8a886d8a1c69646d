package ipm

import "math"

var (
	firstRegularisation = env("REG", 1e-9)
	freeReg             = env("FREEREG", 1e-11)
	maxCorrectors       = int(env("CORR", 2))
	// A corrector aims at a step this much longer, and is kept if it gains this share of that.
	aspiration = env("ASP", 0.2)
	leastGain  = env("GAIN", 0.1)
	// The products u s that a corrector leaves alone, as multiples of their target.
	lowProduct     = env("LOW", 0.1)
	highProduct    = env("HIGH", 10)
	stepBack       = env("BACK", 0.9995)
	sigmaPow       = env("SPOW", 3)
	sigmaMin       = env("SMIN", 0)
	sigmaMax       = env("SMAX", 1)
	secondW        = env("SECW", 0)
	maxRefinements = int(env("REFINE", 3))
)

// Linearising r = 0 and u s = target gives Newton's equations
//
//	(K + sign s/u) du = r + sign t,    ds = t - du s/u,    t = target/u - s
//
// Each kind of direction below writes its t to ds and its right-hand side to du,
// and complete does the rest.

// fillDiagonal computes the diagonal of Newton's matrix at the current point.
func (m *method) fillDiagonal(diagonal []float64) {
	m.sweep(func(from, to int) (_ tally) {
		s, reciprocal, diagonal := m.s[from:to], m.reciprocal[from:to], diagonal[from:to]
		for k, side := range m.side[from:to] {
			diagonal[k] = signOf[side&1] * (s[k]*reciprocal[k] + m.reg(from+k))
		}
		return
	})
}

func (m *method) reg(k int) float64 {
	if t := float64(m.unit[k]) * m.reciprocal[k]; t < 1 && t > 0 {
		return m.regularisation * t
	}
	return m.regularisation
}

// complete solves for a direction, and finds its reach. It returns the sums of
// s du, u ds and du ds, from which the gap after any step follows.
func (m *method) complete(d *direction) [3]bySide {
	m.solves++
	m.factor.Solve(m.ctx, d.du)
	return m.measureReach(d, 1)
}

func (m *method) measureReach(d *direction, finish float64) [3]bySide {
	all := m.sweep(func(from, to int) (t tally) {
		u, s, reciprocal, du, ds := m.u[from:to], m.s[from:to], m.reciprocal[from:to], d.du[from:to], d.ds[from:to]
		for k, side := range m.side[from:to] {
			side &= 1
			relative := du[k] * reciprocal[k]
			change := ds[k] - finish*relative*s[k]
			ds[k] = change
			if -relative > t.most[0][side] {
				t.most[0][side] = -relative
			}
			if -change > t.most[0][1-side]*s[k] {
				t.most[0][1-side] = -change / s[k]
			}
			t.sum[0][side] += s[k] * du[k]
			t.sum[0][1-side] += u[k] * change
			t.sum[1][side] += du[k] * change
		}
		return t
	})
	for side := range d.reach {
		d.reach[side] = 1 / all.most[0][side]
	}
	return all.sum
}

// predict finds the affine direction, which aims at u s = 0, and returns the
// share of the gap that its longest step would leave.
func (m *method) predict() float64 {
	d := &m.step
	m.sweep(func(from, to int) (_ tally) {
		s, r, du, ds := m.s[from:to], m.r[from:to], d.du[from:to], d.ds[from:to]
		for k, side := range m.side[from:to] {
			du[k], ds[k] = r[k]-signOf[side&1]*s[k], -s[k]
		}
		return
	})
	sums := m.complete(d)
	a, b := min(d.reach[primal], 1), min(d.reach[dual], 1)
	gap := m.status.complementarity
	if gap == 0 {
		return 0
	}
	return min(max(1+(a*sums[0][primal]+b*sums[0][dual]+a*b*(sums[1][primal]+sums[1][dual]))/gap, 0), 1)
}

// correct turns the affine direction into Mehrotra's, which aims at the point mu
// of the path and allows for the product of the affine changes.
func (m *method) correct(mu float64) {
	d := &m.step
	second := 1.0
	if secondW > 0 {
		second = math.Pow(min(d.reach[0], 1)*min(d.reach[1], 1), secondW)
	}
	m.sweep(func(from, to int) (_ tally) {
		s, r, reciprocal, weight, du, ds := m.s[from:to], m.r[from:to], m.reciprocal[from:to], m.weight[from:to], d.du[from:to], d.ds[from:to]
		for k, side := range m.side[from:to] {
			t := (mu*float64(weight[k])-second*du[k]*ds[k])*reciprocal[k] - s[k]
			du[k], ds[k] = r[k]+signOf[side&1]*t, t
		}
		return
	})
	m.complete(d)
}

// recentre tries one of Gondzio's correctors: it looks a little beyond the
// direction's reach, and pushes the products that stray there back towards mu.
// It reports whether the direction was improved.
func (m *method) recentre(mu float64) bool {
	d, trial := &m.step, &m.trial
	before := bySide{min(d.reach[primal], 1), min(d.reach[dual], 1)}
	if min(before[primal], before[dual]) > 0.9 {
		return false
	}
	aim := bySide{min(before[primal]+aspiration, 1), min(before[dual]+aspiration, 1)}
	m.sweep(func(from, to int) (_ tally) {
		u, s, r, reciprocal, weight := m.u[from:to], m.s[from:to], m.r[from:to], m.reciprocal[from:to], m.weight[from:to]
		du, ds, rhs, ts := d.du[from:to], d.ds[from:to], trial.du[from:to], trial.ds[from:to]
		for k, side := range m.side[from:to] {
			side &= 1
			product, target := (u[k]+aim[side]*du[k])*(s[k]+aim[1-side]*ds[k]), mu*float64(weight[k])
			push := 0.0
			if product < lowProduct*target {
				push = lowProduct*target - product
			} else if product > highProduct*target {
				push = max(highProduct*target-product, -highProduct*target)
			}
			t := ds[k] + (du[k]*s[k]+push)*reciprocal[k]
			rhs[k], ts[k] = r[k]+signOf[side]*t, t
		}
		return
	})
	m.complete(trial)
	gain := min(trial.reach[primal], 1) + min(trial.reach[dual], 1) - before[primal] - before[dual]
	if gain > 0 {
		m.step, m.trial = m.trial, m.step
	}
	return gain >= 2*leastGain*aspiration
}

// solveError leaves in trial.du the error in Newton's equations, and in trial.ds
// the product K du. It returns the largest error as a share of what can be borne.
func (m *method) solveError() float64 {
	d, product, e := &m.step, m.trial.ds, m.trial.du
	m.factor.Multiply(m.ctx, product, d.du)
	all := m.sweep(func(from, to int) (t tally) {
		r, du, ds, product, e, unit := m.r[from:to], d.du[from:to], d.ds[from:to], product[from:to], e[from:to], m.unit[from:to]
		for k, side := range m.side[from:to] {
			side &= 1
			e[k] = r[k] - product[k] + signOf[side]*(ds[k]-m.reg(from+k)*du[k])
			if size := math.Abs(e[k]); !(size <= t.most[0][1-side]*float64(unit[k])) {
				t.most[0][1-side] = size / float64(unit[k])
			}
		}
		return t
	})
	worst := 0.0
	for side, size := range all.most[0] {
		worst = max(worst, size/(0.1*max(m.status.residual[side], feasibilityTolerance)))
	}
	return worst
}

// refine improves the direction by iterative refinement, and returns its error.
func (m *method) refine() float64 {
	d := &m.step
	worst := m.solveError()
	for range maxRefinements {
		if !(worst > 1) {
			break
		}
		e := m.trial.du
		m.solves++
		m.factor.Solve(m.ctx, e)
		m.sweep(func(from, to int) (_ tally) {
			for k := from; k < to; k++ {
				d.du[k] += e[k]
				d.ds[k] -= e[k] * m.s[k] * m.reciprocal[k]
			}
			return
		})
		m.measureReach(d, 0)
		before := worst
		if worst = m.solveError(); !(worst < before/2) {
			break
		}
	}
	return worst
}

// findDirection is the linear algebra of one iteration. It reports whether the direction is accurate.
func (m *method) findDirection() {
	e := m.attemptDirection()
	for !(e < badErr) && m.regularisation < 1e-6 && m.ctx.Err() == nil {
		m.regularisation *= 30
		e = m.attemptDirection()
	}
	if e < 0.1 {
		m.regularisation = max(m.regularisation/regDown, regMin)
	}
}

var badErr, regDown, regMin = env("BADERR", 10), env("REGDOWN", 3), env("REGMIN", firstRegularisation)

func (m *method) attemptDirection() float64 {
	m.fillDiagonal(m.trial.ds)
	m.factor.Factorise(m.ctx, m.trial.ds)
	sigma := min(max(math.Pow(m.predict(), sigmaPow), sigmaMin), sigmaMax)
	mu := sigma * m.status.complementarity / max(m.totalWeight, math.SmallestNonzeroFloat64)
	m.correct(mu)
	for range maxCorrectors {
		if !m.recentre(mu) {
			break
		}
	}
	e := m.refine()
	debugf("sigma %.1e reach %.3f %.3f err %.1e reg %.0e solves %d | ", sigma, m.step.reach[0], m.step.reach[1], e, m.regularisation, m.solves)
	return e
}
