package ipm

import (
	"math"
	"slices"
)

const (
	// decisive is the ratio between a value and its multiplier that shows which of them is bound for zero.
	decisive = 1e-3
	// maxDecidingIterations is how many iterations are spent on making the root's bounds clear.
	maxDecidingIterations = 3
	// rigid is a diagonal entry that stops an unknown from moving.
	rigid = 1e30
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
	if m.side[b.k] == primal {
		return m.u[b.k] / m.s[b.k]
	}
	return m.s[b.k] / m.u[b.k]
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

// purify returns the columns' values without dust. An interior point is never
// exactly on a bound, so the columns that are bound for one are put there, and the
// others make up for it. If the rows cannot then be met, fewer columns are moved.
// The point must also pass the caller's test.
func (m *method) purify(passes func(x []float64) bool) (x []float64, ok bool) {
	for attempt, limits := range []struct{ root, elsewhere float64 }{{1, 0.1}, {1, 0}, {decisive * decisive, 0}} {
		var active []int32
		for b := range m.bounds {
			if c := m.closeness(b); c < limits.elsewhere || b.root && c < limits.root {
				active = append(active, b.k)
			}
		}
		if u, s, ok := m.project(active); ok {
			if x := m.form.point(m.export(u), m.export(s)); passes(x) {
				debugf("purified at attempt %d\n", attempt)
				return x, true
			}
		}
	}
	debugf("not purified\n")
	x = m.form.point(m.export(m.u), m.export(m.s))
	return x, passes(x)
}

// project returns the nearest point, in the metric of the barrier, that meets the
// rows with the given bounds active, and whether it is feasible and as good.
func (m *method) project(active []int32) (u, s []float64, ok bool) {
	u, s, diagonal, change := m.step.du, m.step.ds, m.trial.ds, m.trial.du
	copy(u, m.u)
	copy(s, m.s)
	m.fillDiagonal(diagonal)
	for _, k := range active {
		if m.side[k] == primal {
			u[k], diagonal[k] = 0, -rigid
		} else {
			s[k], diagonal[k] = 0, m.regularisation
		}
	}
	m.factor.Factorise(m.ctx, diagonal)
	const rounds = 3
	for round := 0; ; round++ {
		violation, objective := m.rowResiduals(change, u, s)
		if violation <= feasibilityTolerance/100 || round == rounds {
			worse := (objective - m.status.objective[primal]) / m.objectiveSize(objective)
			debugf("project round %d violation %.1e worse %.1e\n", round, violation, worse)
			return u, s, violation <= max(feasibilityTolerance, m.status.residual[primal]) && worse <= gapTolerance && m.ctx.Err() == nil
		}
		m.factor.Solve(m.ctx, change)
		m.sweep(func(from, to int) (_ tally) {
			for k := from; k < to; k++ {
				switch {
				case m.side[k] == dual && s[k] > 0:
					s[k] = max(s[k]-diagonal[k]*change[k], math.SmallestNonzeroFloat64)
				case m.side[k] == dual || diagonal[k] == -rigid:
				case m.weight[k] == 0:
					u[k] += change[k]
				default:
					u[k] = max(u[k]+change[k], 0)
				}
			}
			return
		})
	}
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
			t.most[0][primal] = max(t.most[0][primal], missed/(float64(m.unit[k])+math.Abs(m.q[k])))
		}
		return t
	})
	return all.most[0][primal], all.sum[0][primal]
}

// multipliers returns those of the problem's rows, with dust on slack rows swept away.
func (m *method) multipliers() []float64 {
	u := slices.Clone(m.u)
	for k, y := range u {
		if m.weight[k] > 0 && y < negligibleMultiplier*float64(m.unit[k]) && y < decisive*m.s[k] {
			u[k] = 0
		}
	}
	return m.form.multipliers(m.export(u))
}
