// Package simplex solves linear programs by the sparse revised simplex method,
// in pure Go. It gives a vertex with its duals, or a certificate that the problem
// is infeasible or unbounded, and can start from the basis of an earlier solve.
package simplex

import (
	"context"
	"errors"
	"fmt"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/revised"
)

// Solver is the simplex back end. It runs on one thread. The zero value is ready to use.
type Solver struct{}

// Basis is the vertex at which a solve ended.
type Basis struct {
	rows   int
	status []revised.Status
}

// Name returns "simplex".
func (Solver) Name() string { return "simplex" }

// Solve solves the linear program p. Integer columns are an error: they need package mip.
func (s Solver) Solve(ctx context.Context, p *modeling.Problem, options solvers.Options) (*solvers.Solution, error) {
	solution, _, err := s.SolveFrom(ctx, p, nil, options)
	return solution, err
}

// SolveFrom is Solve with a warm start. It starts from the basis of an earlier
// solve, or from nothing if that is nil, and returns the basis at which it ends, if any.
// The two problems must have the same numbers of rows and columns; the less else
// differs, the quicker it is.
func (s Solver) SolveFrom(ctx context.Context, p *modeling.Problem, start *Basis, options solvers.Options) (*solvers.Solution, *Basis, error) {
	if err := p.Validate(); err != nil {
		return nil, nil, fmt.Errorf("the model is malformed: %w", err)
	}
	if p.IsMIP() {
		return nil, nil, errors.New("the model has integer columns, which the simplex method alone cannot solve; use package mip")
	}
	j := &job{ctx: ctx, p: p, options: options}
	if start != nil {
		if start.rows != p.Rows() || len(start.status) != p.Rows()+p.Cols() {
			return nil, nil, fmt.Errorf("the starting basis is for %d rows and %d columns, but the model has %d and %d",
				start.rows, len(start.status)-start.rows, p.Rows(), p.Cols())
		}
		j.basis = start.status
	}
	solution, err := j.solve()
	if err != nil {
		return nil, nil, err
	}
	solution.Solver, solution.Iterations = s.Name(), j.iterations
	if j.basis == nil {
		return solution, nil, nil
	}
	return solution, &Basis{p.Rows(), j.basis}, nil
}
