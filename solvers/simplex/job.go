package simplex

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
	"github.com/recourse-alm/recourse/solvers/internal/presolve"
	"github.com/recourse-alm/recourse/solvers/internal/revised"
	"github.com/recourse-alm/recourse/solvers/internal/verdict"
)

// An optimum that its duals do not prove to within provenGap, as a share of the
// objective, is given up to polishIterations more.
const provenGap, polishIterations = 1e-9, 1000

// job is one solve.
type job struct {
	ctx        context.Context
	p          *modeling.Problem
	relaxed    *modeling.Problem // p without the huge bounds of its columns
	options    solvers.Options
	basis      []revised.Status // the latest, or nil
	iterations int
}

// attempt is one way to run the engine on the whole problem.
type attempt struct {
	scaling        revised.Scaling
	tolerance      float64 // as a multiple of the engine's own
	afresh         bool
	dropHugeBounds bool
	polish         float64 // the share of the tolerance that is left to reduced costs, if not all
}

// attempts are made in turn until an answer passes the check. The first nearly always does.
var attempts = []attempt{
	{scaling: revised.Scaled, tolerance: 1, dropHugeBounds: true, polish: 1e-2},
	{scaling: revised.Scaled, tolerance: 1e-2, dropHugeBounds: true},
	{scaling: revised.Scaled, tolerance: 1},
	{scaling: revised.Scaled, tolerance: 1e-4},
	{scaling: revised.Unscaled, tolerance: 1e-2},
	{scaling: revised.Scaled, tolerance: 1, afresh: true},
	{scaling: revised.Unscaled, tolerance: 1, afresh: true},
	{scaling: revised.Scaled, tolerance: 10},
	{scaling: revised.Scaled, tolerance: 1e4}, // for a model that is infeasible by too little to prove
}

// solve finds a basis for the presolved problem, and then finishes on the whole
// problem. So every number returned comes from the problem as it was given.
func (j *job) solve() (*solvers.Solution, error) {
	if verdict.PlainlyInfeasible(j.p) {
		return &solvers.Solution{Status: solvers.Infeasible, Bound: -duality.NoBound(j.p), Certificate: verdict.EmptyRowCertificate(j.p)}, nil
	}
	j.relaxed = magnitude.WithoutHugeBounds(j.p)
	j.relaxed.RowLower, j.relaxed.RowUpper = j.p.RowLower, j.p.RowUpper
	if j.basis == nil {
		reduction := presolve.Reduce(j.ctx, j.relaxed)
		reduced := reduction.Problem
		j.logf("presolved to %d rows, %d columns and %d nonzeros", reduced.Rows(), reduced.Cols(), reduced.Nonzeros())
		engine := revised.New(reduced, revised.Scaled)
		if j.run(engine) != revised.Stopped {
			j.basis = reduction.Basis(engine)
		}
	}
	var failure error
	for _, a := range attempts {
		if j.ctx.Err() != nil {
			break
		}
		var solution *solvers.Solution
		if solution, failure = j.try(a); failure == nil {
			return solution, nil
		}
		j.logf("no answer yet: %v", failure)
	}
	switch err := j.ctx.Err(); {
	case errors.Is(err, context.DeadlineExceeded):
		return &solvers.Solution{Status: solvers.Limit, Bound: duality.NoBound(j.p)}, nil
	case err != nil:
		return nil, err
	}
	return nil, fmt.Errorf("the simplex method found no answer that can be trusted, as the model is too ill-conditioned: %w", failure)
}

// try makes one attempt, and returns its answer if that passes the check.
func (j *job) try(a attempt) (*solvers.Solution, error) {
	p := j.p
	if a.dropHugeBounds {
		p = j.relaxed
	}
	engine := revised.New(p, a.scaling)
	engine.Tolerance, engine.Polish = a.tolerance*engine.Tolerance, cmp.Or(a.polish, 1)
	if !a.afresh {
		engine.SetBasis(j.basis)
	}
	outcome := j.run(engine)
	j.basis = engine.Basis()
	solution := engine.Solution(j.p, outcome)
	if solution.Status == solvers.Limit {
		return nil, errors.New("the iterations did not finish")
	}
	if outcome == revised.Optimal && !j.isProven(engine) {
		if polished := j.polish(engine); polished != nil {
			return polished, nil
		}
	}
	return solution, solvers.Check(j.p, solution)
}

// isProven reports whether the engine's duals bound the objective near its value.
func (j *job) isProven(engine *revised.Engine) bool {
	y := make([]float64, j.p.Rows())
	engine.RowDuals(y)
	return engine.Objective()-engine.Bound(y, j.p.ColLower, j.p.ColUpper, nil) <= provenGap*math.Abs(engine.Objective())
}

// polish follows the edges whose reduced costs are within the usual tolerance, and
// returns where they lead if that passes the check.
func (j *job) polish(engine *revised.Engine) *solvers.Solution {
	before, limits := engine.Iterations, revised.NoLimits()
	engine.Polish, limits.Iterations = revised.FinestPolish, polishIterations
	solution := engine.Solution(j.p, engine.Solve(j.ctx, limits))
	j.iterations += engine.Iterations - before
	if solution.Status == solvers.Limit || solution.Status == solvers.Infeasible || solvers.Check(j.p, solution) != nil {
		return nil
	}
	j.basis = engine.Basis()
	return solution
}

func (j *job) run(engine *revised.Engine) revised.Outcome {
	engine.Report = func() {
		line := fmt.Sprintf("simplex iteration %d", j.iterations+engine.Iterations)
		j.logf("%s", line)
		if j.options.Progress != nil {
			j.options.Progress(line)
		}
	}
	outcome := engine.Solve(j.ctx, revised.NoLimits())
	j.iterations += engine.Iterations
	j.logf("%v after %d iterations", outcome, j.iterations)
	return outcome
}

func (j *job) logf(format string, args ...any) {
	if j.options.Log != nil {
		fmt.Fprintf(j.options.Log, format+"\n", args...)
	}
}
