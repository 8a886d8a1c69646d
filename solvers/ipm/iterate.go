package ipm

import (
	"math"
	"slices"
)

var (
	// feasibilityTolerance bounds the error in each equation, in natural units,
	// and gapTolerance the duality gap, as a share of the objective.
	feasibilityTolerance = env("FTOL", 1e-8)
	gapTolerance         = env("GTOL", 1e-8)
	// objectiveFloor is the least size, in natural units, that an objective is judged against.
	objectiveFloor = 1e-4
	// nearEnough is the factor by which a run that can do no better may miss the tolerances.
	nearEnough = 10.0
	worthChecking = 1000.0

	divergence    = env("DIV", 30)
	maxIterations = int(env("MAXIT", 120))
	// patience is how many iterations may pass without progress.
	patience = 25
)

// outcome is how a run ended.
type outcome int

const (
	converged  outcome = iota
	foundProof         // of infeasibility
	foundRay
	stalled
	interrupted
)

// measures describe how near a point is to optimal.
type measures struct {
	objective       bySide // c·x and b·y
	residual        bySide // the largest error in a side's equations, in natural units
	complementarity float64
	gap             float64 // relative to the objective
	// heldBack is set when what is left to gain lies in residuals of the size that regularisation leaves.
	heldBack bool
}

// shortfall is the factor by which the point misses the tolerances.
func (s measures) shortfall() float64 {
	return max(s.infeasibility()/feasibilityTolerance, s.gap/gapTolerance)
}

func (s measures) infeasibility() float64 { return max(s.residual[primal], s.residual[dual]) }

// run iterates until the shortfall, which the caller defines, is at most 1.
// When it stalls, it goes back to the best point that it met.
func (m *method) run(iterations int, shortfall func(measures) float64) outcome {
	m.best.shortfall = math.Inf(1)
	lowest := math.Inf(1)
	least, lastProgress := [...]float64{math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1)}, m.log.iterations
	for end := m.log.iterations + iterations; m.log.iterations-lastProgress < patience; m.log.iterations++ {
		if m.ctx.Err() != nil {
			return interrupted
		}
		m.report()
		missed := shortfall(m.status)
		if missed <= 1 {
			return converged
		}
		if math.IsNaN(missed) {
			break
		}
		if found, ok := m.seekCertificate(); ok {
			return found
		}
		for i, now := range [...]float64{missed, max(m.status.residual[primal], feasibilityTolerance), max(m.status.residual[dual], feasibilityTolerance), max(m.status.gap, gapTolerance)} {
			if now < 0.9*least[i] {
				least[i], lastProgress = now, m.log.iterations
			}
		}
		if lowest = min(lowest, m.status.complementarity); !m.cautious && m.status.complementarity > divergence*lowest {
			break
		}
		m.best.offer(m, missed)
		if m.log.iterations == end || m.best.shortfall <= worthChecking && m.log.iterations-lastProgress >= patience/4 {
			break
		}
		m.findDirection()
		m.advance()
	}
	m.best.restore(m)
	if m.ctx.Err() != nil {
		return interrupted
	}
	return stalled
}

// checkpoint keeps the best point that is near enough to be an answer.
type checkpoint struct {
	u, s      []float64
	shortfall float64
}

func (c *checkpoint) offer(m *method, shortfall float64) {
	if shortfall <= worthChecking && shortfall < c.shortfall {
		c.u, c.s, c.shortfall = append(slices.Grow(c.u[:0], len(m.u)), m.u...), append(slices.Grow(c.s[:0], len(m.s)), m.s...), shortfall
	}
}

func (c *checkpoint) restore(m *method) {
	if c.shortfall <= worthChecking {
		copy(m.u, c.u)
		copy(m.s, c.s)
		m.remeasure()
	}
}

// advance steps along the direction in hand. Each side stops short of its nearest
// bound, the more so the shorter its step, which keeps the point near the path.
func (m *method) advance() {
	var length bySide
	for side, reach := range m.step.reach {
		full := min(reach, 1)
		length[side] = min(1, reach*(cautiousStep+(boldStep-cautiousStep)*full*full))
	}
	m.lastStep = min(length[primal], length[dual])
	if m.softness[dual] > 0 {
		length = bySide{m.lastStep, m.lastStep}
	}
	m.move(length)
}

var cautiousStep, boldStep = env("BACKLOW", 0.9), env("BACK", 0.9995)

// move takes a step along the direction in hand, whose product with K is in
// trial.ds, and measures the new point.
func (m *method) move(length bySide) {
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
			t.sum[0][side] += q[k] * value
			t.sum[1][side] += value * slack
			t.sum[2][side] += value * residual
			if size, scale := math.Abs(residual), float64(unit[k])+math.Abs(q[k]); size > t.most[1-side]*scale {
				t.most[1-side] = size / scale
			}
		}
		return t
	})
	s := measures{objective: all.sum[0], residual: all.most, complementarity: all.sum[1][primal] + all.sum[1][dual]}
	// The two objectives differ by these three terms, which must not hide one another.
	s.gap = (s.complementarity + math.Abs(all.sum[2][primal]) + math.Abs(all.sum[2][dual])) / m.objectiveSize(s.objective[primal])
	s.heldBack = s.infeasibility() < 100*feasibilityTolerance && (s.gap < gapTolerance || s.complementarity < s.gap*m.objectiveSize(s.objective[primal])/2)
	m.status = s
}

// objectiveSize is what errors are measured against when c·x has a given value:
// the objective with or without its constant, whichever is the smaller.
func (m *method) objectiveSize(value float64) float64 {
	f, scale := m.form, m.size[primal]*m.size[dual]
	value += f.constant / scale
	return max(min(math.Abs(value), math.Abs(value+sense(f.p)*f.p.Offset/scale)), objectiveFloor)
}

// remeasure computes the residual afresh, and measures the point.
func (m *method) remeasure() {
	m.factor.Multiply(m.ctx, m.r, m.u)
	m.sweep(func(from, to int) (_ tally) {
		for k := from; k < to; k++ {
			m.r[k] = m.q[k] - m.r[k] - m.softness[m.side[k]]*m.u[k] + signOf[m.side[k]]*m.s[k]
			m.step.du[k], m.step.ds[k], m.trial.ds[k] = 0, 0, 0
		}
		return
	})
	m.move(bySide{})
}
