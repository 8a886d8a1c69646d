package interior

import (
	"math"

	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
)

const (
	// freeDiagonal stands in for a free unknown's zero on the diagonal at the start.
	freeDiagonal = 1e-4
	// hugeSlack is the multiple of the natural size beyond which a slack is that of
	// a loose limit, or a reduced cost that of a penalty.
	hugeSlack = 100
	// leastDual is the least start for a multiplier, whatever its node's probability.
	leastDual = 0.1
)

// What a run keeps of c and of b.
var (
	keepBoth   = bySide{1, 1}
	dropCosts  = bySide{0, 1}
	dropLimits = bySide{1, 0}
)

// start finds a starting point after Mehrotra: the least-squares solution of each
// side's equations, moved well inside the bounds. It also rescales q so that
// both solutions are of size 1.
func (m *method) start(keep bySide) {
	if m.ctx.Err() != nil {
		return
	}
	m.loadData(keep, bySide{1, 1})
	diagonal := m.trial.ds
	for k, side := range m.side {
		if diagonal[k] = signOf[side]; m.free[k] {
			diagonal[k] *= freeDiagonal
		}
	}
	m.factor.Factorise(m.ctx, diagonal)
	m.leastSquares(primal)
	m.leastSquares(dual)
	m.startFromUnknowns(keep)
}

// restart starts from zero, for a solution of the given sizes. It serves where a
// few huge costs or limits gave least squares the wrong idea of them.
func (m *method) restart(sizes bySide) {
	m.size = sizes
	clear(m.u)
	m.startFromUnknowns(keepBoth)
}

// currentSizes returns the root mean square of each side's unknowns.
func (m *method) currentSizes() bySide {
	var squares, units bySide
	for k, side := range m.side {
		squares[side] += m.u[k] * m.u[k]
		units[side] += float64(m.unit[k] * m.unit[k])
	}
	sizes := m.size
	for side := range sizes {
		if size := math.Sqrt(squares[side] / units[side]); size > 0 && !math.IsInf(size, 0) {
			sizes[side] *= size
		}
	}
	return sizes
}

// startFromUnknowns sets q for the sizes, and the slacks for the unknowns.
func (m *method) startFromUnknowns(keep bySide) {
	m.regularisation, m.tightening, m.lastStep = usualRegularisation, 1, 1
	m.loadData(keep, m.size)
	m.factor.Multiply(m.ctx, m.r, m.u)
	for k, side := range m.side {
		if !m.free[k] {
			m.s[k] = signOf[side] * (m.r[k] - m.q[k])
		}
	}
	m.moveInside()
	m.remeasure()
}

func (m *method) loadData(keep, size bySide) {
	for unknown, k := range m.factor.Position {
		m.q[k] = m.form.q[unknown] * keep[m.side[k]] / size[1-m.side[k]]
	}
}

// leastSquares sets the unknowns of one side, and its size. A row that x = 0
// satisfies may be a loose limit, and is not allowed to pull x towards its bound.
func (m *method) leastSquares(of uint8) {
	v := m.step.du
	for k, side := range m.side {
		if v[k] = m.q[k]; side == of || of == primal && !m.free[k] && v[k] < 0 {
			v[k] = 0
		}
	}
	m.factor.Solve(m.ctx, v)
	var squares, weights float64
	for k, side := range m.side {
		if side == of || !m.free[k] {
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
			logs, count = logs+magnitude.Log2(m.q[k]/float64(m.unit[k])), count+1
		}
	}
	return math.Exp2(logs / max(count, 1))
}

// moveInside makes every signed value and slack at least as large as its natural
// size. The multipliers of unlikely nodes start above that, which evens out the
// products u s, and so does starting the partner of a far slack below it.
func (m *method) moveInside() {
	for k, side := range m.side {
		if m.free[k] {
			continue
		}
		value, multiplier := &m.u[k], &m.s[k]
		if side == dual {
			value, multiplier = multiplier, value
		}
		unit := float64(m.unit[k])
		v, w := max(math.Abs(*value), unit), max(math.Abs(*multiplier), unit)
		*value = v * min(1, hugeSlack*unit/w)
		*multiplier = w * min(1, hugeSlack*unit/v) * max(1, leastDual/unit)
	}
}
