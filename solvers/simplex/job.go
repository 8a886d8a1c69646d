package simplex

import (
	"context"
	"errors"
	"fmt"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
	"github.com/recourse-alm/recourse/solvers/internal/presolve"
	"github.com/recourse-alm/recourse/solvers/internal/revised"
)

// job is one solve.
type job struct {
	ctx        context.Context
	p          *modeling.Problem
	relaxed    *modeling.Problem // p without its huge bounds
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
	polish         bool
}

// attempts are made in turn until an answer passes the check. The first nearly always does.
var attempts = []attempt{
	{scaling: revised.Scaled, tolerance: 1, dropHugeBounds: true, polish: true},
	{scaling: revised.Scaled, tolerance: 1e-2, dropHugeBounds: true},
	{scaling: revised.Scaled, tolerance: 1},
	{scaling: revised.Scaled, tolerance: 1e-4},
	{scaling: revised.Unscaled, tolerance: 1e-2},
	{scaling: revised.Scaled, tolerance: 1, afresh: true},
	{scaling: revised.Unscaled, tolerance: 1, afresh: true},
	{scaling: revised.Scaled, tolerance: 10},
}

// solve finds a basis for the presolved problem, and then finishes on the whole
// problem. So every number returned comes from the problem as it was given.
func (j *job) solve() (*solvers.Solution, error) {
	j.relaxed = withoutHugeBounds(j.p)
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
	engine.Tolerance, engine.Polish = a.tolerance*engine.Tolerance, a.polish
	if !a.afresh {
		engine.SetBasis(j.basis)
	}
	outcome := j.run(engine)
	j.basis = engine.Basis()
	solution := engine.Solution(j.p, outcome)
	if solution.Status == solvers.Limit {
		return nil, errors.New("the iterations did not finish")
	}
	return solution, solvers.Check(j.p, solution)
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
