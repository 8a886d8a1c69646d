package interior

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

const (
	// decisive is the ratio between a value and its multiplier that shows which of them is bound for zero.
	decisive = 1e-3
	// sharpeningIterations is the most that are spent at a time on making that clear.
	sharpeningIterations = 3
	// rigid is a diagonal entry that stops an unknown from moving.
	rigid = 1e30
	// The repair that follows moving columns to their bounds has this regularisation, and
	// may leave the rows broken by repairTolerance, in natural units.
	repairRegularisation, repairTolerance = 1e-12, 1e-7
	// negligibleMultiplier, in natural units, is reported as zero on a slack row.
	negligibleMultiplier = 1e-10
)

// bound is a bound on a column: the place of its unknown, and whether it is at the root.
type bound struct {
	k    int32
	root bool
}

// bounds yields the columns that have a sign, and the rows that bound a column.
func (m *method) bounds(yield func(bound) bool) {
	f := m.form
	for unknown, k := range m.factor.Position {
		if (unknown < f.cols && !f.free[unknown] || f.source[unknown] < 0) && !yield(bound{k, f.tree.atRoot(unknown)}) {
			return
		}
	}
}

// closeness is a bound's slack over its multiplier. It tends to zero if the bound
// is active throughout the optimal face, and to infinity if not.
func (m *method) closeness(b bound) float64 {
	distance := m.distance(b)
	return distance * distance / (m.u[b.k] * m.s[b.k])
}

func (m *method) distance(b bound) float64 {
	if m.side[b.k] == primal {
		return m.u[b.k]
	}
	return m.s[b.k]
}

// rootIsDecided reports whether it is clear which of the root's bounds are active.
func (m *method) rootIsDecided() bool {
	for b := range m.bounds {
		if c := m.closeness(b); b.root && c > decisive && c < 1/decisive {
			return false
		}
	}
	return true
}

// purify returns an optimum that is exactly on its active bounds, or nil if no point passes the check.
// An interior point is never exactly on a bound, so the columns that are heading
// for one are put there, and the others make up for it. If the rows cannot then
// be met, the point is taken nearer to the optimum and fewer columns are moved.
func (m *method) purify() *solvers.Solution {
	// The closeness below which a bound is taken to be active.
	attempts := []struct{ root, elsewhere float64 }{{1, decisive}, {1, 0}, {decisive * decisive, 0}, {0, 0}}
	for attempt, limit := range attempts {
		if m.ctx.Err() != nil {
			break
		}
		if attempt > 0 || !m.rootIsDecided() {
			m.sharpen()
		}
		active := m.activeBounds(limit.root, limit.elsewhere)
		u, s, ok := m.u, m.s, m.ctx.Err() == nil
		if ok && len(active) > 0 {
			u, s, ok = m.project(active)
		}
		if !ok {
			continue
		}
		p := m.form.p
		if solution := checked(m.ctx, p, optimumAt(p, m.form.point(m.export(u), m.export(s)), m.duals())); solution != nil {
			return solution
		}
	}
	return nil
}

// activeBounds returns the places of the bounds that are closer than the limits.
// Away from the root a bound counts only if it is within the feasibility tolerance,
// so that moving to it needs no repair.
func (m *method) activeBounds(atRoot, elsewhere float64) (active []int32) {
	for b := range m.bounds {
		c := m.closeness(b)
		if b.root && c < atRoot || c < elsewhere && m.distance(b) < feasibilityTolerance*float64(m.unit[b.k]) {
			active = append(active, b.k)
		}
	}
	return active
}

// sharpen spends a few iterations on shrinking the gap further, and never leaves a worse point.
func (m *method) sharpen() {
	target := m.status.gap / 10
	m.run(sharpeningIterations, func(s measures) float64 { return max(s.infeasibility()/feasibilityTolerance, s.gap/target) })
}

// project returns the nearest point, in the metric of the barrier, that meets the
// rows with the given bounds active, and whether it is feasible and as good.
func (m *method) project(active []int32) (u, s []float64, ok bool) {
	u, s, diagonal, change := m.step.du, m.step.ds, m.trial.ds, m.trial.du
	copy(u, m.u)
	copy(s, m.s)
	for k := range diagonal {
		diagonal[k] = signOf[m.side[k]] * (m.s[k]*m.reciprocal[k] + repairRegularisation)
	}
	for _, k := range active {
		if m.side[k] == primal {
			u[k], diagonal[k] = 0, -rigid
		} else {
			s[k], diagonal[k] = 0, repairRegularisation
		}
	}
	m.factor.Factorise(m.ctx, diagonal)
	for before := math.Inf(1); ; {
		violation, objective := m.rowResiduals(change, u, s)
		if violation <= feasibilityTolerance/100 || !(violation < before/4) {
			worse := (objective - m.status.objective[primal]) / m.status.objectiveSize
			return u, s, violation <= repairTolerance && worse <= gapTolerance && m.ctx.Err() == nil
		}
		before = violation
		m.factor.Solve(m.ctx, change)
		m.repair(u, s, change, diagonal)
	}
}

// repair changes the columns that may move and the rows' slacks, within their bounds.
func (m *method) repair(u, s, change, diagonal []float64) {
	m.sweep(func(from, to int) (_ tally) {
		for k := from; k < to; k++ {
			switch {
			case m.side[k] == dual && s[k] > 0: // a slack of zero marks an active bound
				s[k] = max(s[k]-diagonal[k]*change[k], math.SmallestNonzeroFloat64)
			case m.side[k] == dual || diagonal[k] == -rigid:
			case m.free[k]:
				u[k] += change[k]
			default:
				u[k] = max(u[k]+change[k], 0)
			}
		}
		return
	})
}

// rowResiduals sets r to b - A x + s on the rows and to 0 on the columns. It
// returns the most by which x breaks a row or misses an active bound, and c·x.
func (m *method) rowResiduals(r, u, s []float64) (violation, objective float64) {
	m.factor.Multiply(m.ctx, r, u)
	all := m.sweep(func(from, to int) (t tally) {
		for k := from; k < to; k++ {
			if m.side[k] == primal {
				r[k] = 0
				t.sum[0][primal] += m.q[k] * u[k]
				continue
			}
			missed := m.q[k] - r[k]
			if r[k] = missed + s[k]; s[k] == 0 {
				missed = math.Abs(missed)
			}
			t.most[primal] = max(t.most[primal], missed/(float64(m.unit[k])+math.Abs(m.q[k])))
		}
		return t
	})
	return all.most[primal], all.sum[0][primal]
}

// duals returns those of the problem's rows, with the negligible ones of slack rows set to zero.
func (m *method) duals() []float64 {
	u := slices.Clone(m.u)
	for k, y := range u {
		if u[k] *= duality.Sense(m.form.p); !m.free[k] && y < negligibleMultiplier*float64(m.unit[k]) && y < decisive*m.s[k] {
			u[k] = 0
		}
	}
	return m.form.multipliers(m.export(u))
}
