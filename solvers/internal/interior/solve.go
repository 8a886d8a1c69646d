package interior

import (
	"context"
	"errors"
	"math"

	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

// errStalled is the end of a solve that proved nothing.
var errStalled = errors.New("the interior-point method stalled before it could prove an answer; try another solver")

const (
	// restarts is how often a problem that stalled, though it has an optimum, is tried again.
	restarts = 3
	// elasticity is how far a row gives, for each 1 of its multiplier, in the search
	// for a proof of infeasibility, which ends at a complementarity of leastComplementarity.
	elasticity, leastComplementarity = 1e-4, 1e-14
)

// solveWhole solves p with all its rows.
func solveWhole(ctx context.Context, p *modeling.Problem, threads int, log *logger) (*solvers.Solution, error) {
	m, err := prepare(ctx, p, threads, log)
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
	return solution, nil
}

// prepare returns the method for p, scaled and ordered but not started.
func prepare(ctx context.Context, p *modeling.Problem, threads int, log *logger) (*method, error) {
	// The standard form and its ordering come before the factor's size is known.
	const bytesPerEntry, bytesPerLine = 40, 160
	bytes := bytesPerEntry*float64(p.Nonzeros()) + bytesPerLine*float64(p.Rows()+p.Cols())
	if err := memory.Require(bytes, "", "the interior-point method", "use a smaller model"); err != nil {
		return nil, err
	}
	f, err := newForm(ctx, p)
	if err != nil {
		return nil, err
	}
	if err := f.equilibrate(ctx); err != nil {
		return nil, err
	}
	return newMethod(ctx, f, threads, log)
}

// solve returns nil if it proves nothing.
func (m *method) solve() *solvers.Solution {
	m.start(keepBoth)
	if solution := m.optimise(); solution != nil {
		return solution
	}
	m.cautious = true
	sizes := m.currentSizes()
	solution := m.diagnose()
	for attempt := 0; attempt < restarts && solution == nil && m.ctx.Err() == nil; attempt++ {
		m.log.phase("starting again")
		m.restart(sizes)
		solution, sizes = m.optimise(), m.currentSizes()
	}
	return solution
}

// optimise returns an optimum, a proof of infeasibility, or nil.
func (m *method) optimise() *solvers.Solution {
	switch ended := m.run(maxIterations, optimality()); {
	case ended == foundProof:
		return m.noOptimum(solvers.Infeasible, nil)
	case ended == converged || ended == stalled && m.status.toleranceRatio() <= worthChecking:
		return m.purify()
	}
	return nil
}

// optimality returns the tolerance ratio of an optimum. Once iterations gain little, as
// the last ones on a huge tree do, it asks for slightly less.
func optimality() func(measures) float64 {
	const littleGain, margin = 0.75, 4
	previous := math.Inf(1)
	return func(s measures) float64 {
		now, before := s.toleranceRatio(), previous
		if previous = now; now <= margin && now > littleGain*before {
			return 1
		}
		return now
	}
}

// optimumAt returns the solution with the given point and duals.
func optimumAt(p *modeling.Problem, x, rowDual []float64) *solvers.Solution {
	objective := p.Objective(x)
	return &solvers.Solution{
		Status: solvers.Optimal, X: x, Objective: objective, Bound: objective,
		RowDual: rowDual, ReducedCost: duality.ReducedCosts(p, rowDual),
	}
}

// checked returns the solution if it holds for p as it was given, and otherwise nil.
func checked(ctx context.Context, p *modeling.Problem, solution *solvers.Solution) *solvers.Solution {
	if ctx.Err() != nil || solvers.Check(p, solution) != nil {
		return nil
	}
	return solution
}

// proveInfeasible drops the costs and minimises the sum of squares by which the
// rows are broken. That always has an optimum, to which the iterates converge
// quickly, and unless it is zero its multipliers are Farkas' proof.
func (m *method) proveInfeasible() bool {
	m.log.phase("looking for a proof of infeasibility")
	m.elasticity[dual] = elasticity
	defer func() { m.elasticity[dual] = 0 }()
	m.start(dropCosts)
	return m.run(maxIterations, func(s measures) float64 { return s.complementarity / leastComplementarity }) == foundProof
}

// diagnose settles a problem that seems to have no optimum. Without its costs it
// has a feasible point or a proof that there is none. Without its right-hand
// sides it has a ray, unless the costs are bounded after all.
func (m *method) diagnose() *solvers.Solution {
	ray := m.certificate
	if ray == nil && m.proveInfeasible() {
		return m.noOptimum(solvers.Infeasible, nil)
	}
	m.log.phase("looking for a feasible point")
	m.start(dropCosts)
	switch m.run(maxIterations, func(s measures) float64 { return s.residual[primal] / feasibilityTolerance }) {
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
		if m.run(maxIterations, func(s measures) float64 { return s.residual[dual] / feasibilityTolerance }) != foundRay {
			return nil
		}
	}
	return checked(m.ctx, m.form.p, m.noOptimum(solvers.Unbounded, x))
}

func (m *method) noOptimum(status solvers.Status, x []float64) *solvers.Solution {
	p := m.form.p
	solution := &solvers.Solution{Status: status, X: x, Bound: duality.NoBound(p), Certificate: m.certificate}
	if x != nil {
		solution.Objective = p.Objective(x)
	}
	return solution
}
