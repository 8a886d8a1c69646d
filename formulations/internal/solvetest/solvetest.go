// Package solvetest solves the small problems of the formulations' tests and
// examples with the native solvers. It panics on an error, which fails either.
package solvetest

import (
	"context"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/mip"
	"github.com/recourse-alm/recourse/solvers/simplex"
)

// Must returns the value of a call that must not fail.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Solve returns a problem's checked solution, whatever its status.
func Solve(p *modeling.Problem) *solvers.Solution {
	var solver solvers.Solver = simplex.Solver{}
	if p.IsMIP() {
		solver = mip.Solver{}
	}
	return Must(solvers.Solve(context.Background(), solver, p, solvers.Options{}))
}

// Optimum is a [portfolio.SolveFunc].
func Optimum(p *modeling.Problem) (x, rowDual []float64, err error) {
	if s := Solve(p); s.Status == solvers.Optimal {
		return s.X, s.RowDual, nil
	}
	return nil, nil, nil
}

// Plan returns the optimal plan of a program.
func Plan(program *portfolio.Program) *portfolio.Plan {
	model := Must(program.Build(context.Background()))
	return model.Plan(Solve(model.Problem).X, nil, nil)
}
