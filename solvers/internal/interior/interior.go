// Package interior is the engine of the interior-point method that package ipm
// describes. Its factorisation also serves for least squares on a tree.
package interior

import (
	"context"
	"errors"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
	"github.com/recourse-alm/recourse/solvers/internal/verdict"
)

// Solve solves the linear program p. Its answer has been checked, but names no solver.
func Solve(ctx context.Context, p *modeling.Problem, options solvers.Options) (*solvers.Solution, error) {
	log := &logger{options: options}
	solution, err := solve(ctx, p, options.Threads, log)
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		solution = &solvers.Solution{Status: solvers.Limit, Bound: duality.NoBound(p)}
	case err != nil:
		return nil, err
	}
	solution.Iterations = log.iterations
	return solution, nil
}

func solve(ctx context.Context, p *modeling.Problem, threads int, log *logger) (*solvers.Solution, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if verdict.PlainlyInfeasible(p) {
		return &solvers.Solution{Status: solvers.Infeasible, Bound: duality.NoBound(p)}, nil
	}
	if solution := solveScreened(ctx, p, threads, log); solution != nil {
		return solution, nil
	}
	return solveWhole(ctx, p, threads, log)
}
