package ipm

import (
	"context"
	"errors"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
)

// errStalled is the end of a solve that proved nothing.
var errStalled = errors.New("the interior-point method stalled before it could prove an answer; try another solver")

// tightening is the factor by which the tolerances shrink for a point that met
// them and yet failed the check against the problem as it was given.
const tightening = 1000

// solveWhole solves p with all its rows.
func solveWhole(ctx context.Context, p *modeling.Problem, threads int, log *logger) (*solvers.Solution, error) {
	f, err := newForm(ctx, p)
	if err != nil {
		return nil, err
	}
	if err := f.equilibrate(ctx); err != nil {
		return nil, err
	}
	m, err := newMethod(ctx, f, threads, log)
	if err != nil {
		return nil, err
	}
	solution := m.solve()
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case solution == nil:
		return nil, errStalled
	}
	solution.Nodes = m.solves
	return solution, nil
}

// solve returns nil if it proves nothing.
func (m *method) solve() *solvers.Solution {
	m.start(keepBoth)
	switch ended := m.run(m.shortOfOptimal()); {
	case ended == interrupted:
		return nil
	case ended == foundProof:
		return m.noOptimum(solvers.Infeasible, nil)
	case ended == converged || ended == stalled && m.status.shortfall() <= nearEnough:
		if solution := m.optimum(); solution != nil {
			return solution
		}
		m.remeasure()
		if m.run(func() float64 { return tightening * m.status.shortfall() }); m.status.shortfall() <= nearEnough {
			return m.optimum()
		}
	}
	return m.diagnose()
}

// shortOfOptimal returns the test of an optimum: the tolerances, and then a few
// more iterations if they are needed to tell which of the root's bounds are active.
func (m *method) shortOfOptimal() func() float64 {
	extra := 0
	return func() float64 {
		shortfall := m.status.shortfall()
		if shortfall <= 1 && extra < maxDecidingIterations && !m.rootIsDecided() {
			extra++
			return 1 + shortfall
		}
		return shortfall
	}
}

// optimum returns the solution at the current point, or nil if it fails the check.
func (m *method) optimum() *solvers.Solution {
	m.dump()
	p := m.form.p
	solution := &solvers.Solution{Status: solvers.Optimal, RowDual: m.multipliers()}
	for i := range solution.RowDual {
		solution.RowDual[i] *= sense(p)
	}
	solution.ReducedCost = reducedCosts(p, solution.RowDual)
	_, ok := m.purify(func(x []float64) bool {
		solution.X, solution.Objective = x, p.Objective(x)
		solution.Bound = solution.Objective
		err := solvers.Check(p, solution)
		debugf("check %v\n", err)
		return m.ctx.Err() == nil && err == nil
	})
	if !ok {
		return nil
	}
	return solution
}

func reducedCosts(p *modeling.Problem, rowDual []float64) []float64 {
	costs := slices.Clone(p.Cost)
	for i, y := range rowDual {
		if y != 0 {
			index, value := p.Matrix.Line(i)
			for t, j := range index {
				costs[j] -= value[t] * y
			}
		}
	}
	return costs
}

// diagnose settles a problem that seems to have no optimum. Without its costs it
// has a feasible point or a proof that there is none. Without its right-hand
// sides it has a ray, unless the costs are bounded after all.
func (m *method) diagnose() *solvers.Solution {
	ray := m.certificate
	m.log.phase("looking for a feasible point")
	m.start(dropCosts)
	switch m.run(func() float64 { return m.status.residual[primal] / feasibilityTolerance }) {
	case foundProof:
		return m.noOptimum(solvers.Infeasible, nil)
	case converged:
	default:
		return nil
	}
	x := m.form.point(m.export(m.u), m.export(m.s))
	if ray == nil {
		m.log.phase("looking for a ray")
		m.start(dropLimits)
		if m.run(func() float64 { return m.status.residual[dual] / feasibilityTolerance }) != foundRay {
			return nil
		}
	}
	if solution := m.noOptimum(solvers.Unbounded, x); solvers.Check(m.form.p, solution) == nil {
		return solution
	}
	return nil
}

func (m *method) noOptimum(status solvers.Status, x []float64) *solvers.Solution {
	p := m.form.p
	solution := &solvers.Solution{Status: status, X: x, Bound: noBound(p), Certificate: m.certificate}
	if x != nil {
		solution.Objective = p.Objective(x)
	}
	return solution
}
