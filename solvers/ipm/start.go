package ipm

import "math"

var (
	// freeSlackness stands in for a free unknown's zero on the diagonal at the start.
	freeSlackness = env("FREE0", 1e-4)
	// farSlack is the multiple of the typical size beyond which a slack is that of a loose limit.
	farSlack   = env("FAR", 100)
	kappa      = env("KAPPA", 1)
	startShift = env("SHIFT", 1)
)

// What a run keeps of c and of b.
var (
	keepBoth   = bySide{1, 1}
	dropCosts  = bySide{0, 1}
	dropLimits = bySide{1, 0}
)

// start finds Mehrotra's starting point: the least-squares solution of each
// side's equations, moved well inside the bounds. It also rescales q so that
// both solutions are of size 1.
func (m *method) start(keep bySide) {
	m.regularisation = firstRegularisation
	for unknown, k := range m.factor.Position {
		m.q[k] = m.form.q[unknown] * keep[m.side[k]]
	}
	diagonal := m.trial.ds
	for k, side := range m.side {
		if diagonal[k] = signOf[side]; m.weight[k] == 0 {
			diagonal[k] *= freeSlackness
		}
	}
	m.factor.Factorise(m.ctx, diagonal)
	m.leastSquares(primal)
	m.leastSquares(dual)
	for k, side := range m.side {
		m.q[k] /= m.size[1-side]
	}
	m.factor.Multiply(m.ctx, m.r, m.u)
	for k, side := range m.side {
		if m.weight[k] > 0 {
			m.s[k] = signOf[side] * (m.r[k] - m.q[k])
		}
	}
	m.moveInside()
	m.remeasure()
}

// leastSquares sets the unknowns of one side, and its size. A row that x = 0
// satisfies may be a loose limit, and is not allowed to pull x towards its bound.
func (m *method) leastSquares(of uint8) {
	v := m.step.du
	for k, side := range m.side {
		if v[k] = m.q[k]; side == of || of == primal && m.weight[k] > 0 && v[k] < 0 {
			v[k] = 0
		}
	}
	m.factor.Solve(m.ctx, v)
	var squares, weights float64
	for k, side := range m.side {
		if side == of || m.weight[k] > 0 {
			squares, weights = squares+v[k]*v[k], weights+float64(m.unit[k]*m.unit[k])
		}
	}
	if m.size[of] = math.Sqrt(squares / weights); !(m.size[of] > 0) {
		m.size[of] = m.typicalData(of)
	}
	for k, side := range m.side {
		if side == of {
			m.u[k] = v[k] / m.size[of]
		}
	}
}

// typicalData returns the geometric mean of the nonzero entries of b or c, or 1.
func (m *method) typicalData(of uint8) float64 {
	var logs, count float64
	for k, side := range m.side {
		if side != of && m.q[k] != 0 {
			logs, count = logs+exponent(m.q[k]/float64(m.unit[k])), count+1
		}
	}
	return math.Exp2(logs / max(count, 1))
}

// moveInside adds to each side enough to make it positive, and then enough to
// keep every product u s near their mean.
func (m *method) moveInside() {
	var shift bySide
	for k, side := range m.side {
		if unit := float64(m.unit[k]); m.weight[k] > 0 {
			shift[side], shift[1-side] = max(shift[side], -1.5*m.u[k]/unit), max(shift[1-side], -1.5*m.s[k]/unit)
		}
	}
	if env("CLIP", 0) > 0 {
		c := env("CLIP", 0)
		for k := range m.side {
			if unit := float64(m.unit[k]); m.weight[k] > 0 {
				m.u[k], m.s[k] = max(math.Abs(m.u[k]), c*unit), max(math.Abs(m.s[k]), c*unit)
				if m.s[k] > farSlack*c*unit && m.side[k] == dual {
					m.u[k] = farSlack * c * c * unit * unit / m.s[k]
				}
			}
		}
		return
	}
	far := farSlack * (1 + shift[primal])
	var product float64
	var sum bySide
	for k, side := range m.side {
		if unit := float64(m.unit[k]); m.weight[k] > 0 && (side == primal || m.s[k] < far*unit) {
			u, s := m.u[k]+shift[side]*unit, m.s[k]+shift[1-side]*unit
			product, sum[side], sum[1-side] = product+u*s, sum[side]+u*unit, sum[1-side]+s*unit
		}
	}
	for side := range shift {
		if product > 0 {
			shift[side] += 0.5 * product / sum[1-side]
		}
		shift[side] = max(shift[side], 0.1) * startShift
	}
	debugf("size %v shift %v\n", m.size, shift)
	for k, side := range m.side {
		if unit := float64(m.unit[k]); m.weight[k] > 0 {
			m.u[k], m.s[k] = m.u[k]+shift[side]*unit, m.s[k]+shift[1-side]*unit
			m.u[k], m.s[k] = max(m.u[k], 0.01*unit), max(m.s[k], 0.01*unit)
			if boost := math.Pow(unit, -kappa); side == dual {
				m.u[k] *= boost
			} else {
				m.s[k] *= boost
			}
			if side == dual && m.s[k] > far*unit {
				m.u[k] *= far * unit / m.s[k]
			}
		}
	}
}
