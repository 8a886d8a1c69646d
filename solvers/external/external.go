// Package external checks the solution that another solver found for an exported model.
package external

import (
	"context"
	"math"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/solutionfile"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

const (
	// printingError is the relative error allowed in a printed objective. Clp prints eight digits.
	printingError = 1e-6

	exportAgain = "export the case again, with the same settings and seed, and solve that file"
)

// answer is the solution in a file.
type answer struct {
	path  string
	p     *modeling.Problem
	claim *solutionfile.File
	// solution has the status Limit until it is shown to be optimal.
	solution solvers.Solution
}

// Solution returns the solution of p in a file, with the status that the evidence
// allows. It refuses one that is infeasible or belongs to another model. If the
// file's duals do not prove it optimal, solve has ten seconds to find a checked
// optimum. Whatever is still unverified then is said in the notes.
func Solution(ctx context.Context, path string, p *modeling.Problem, solve func(context.Context, *modeling.Problem) (*solvers.Solution, error)) (*solvers.Solution, error) {
	claim, err := solutionfile.Read(path, p)
	if err != nil {
		return nil, err
	}
	f := &answer{path, p, claim, solvers.Solution{
		Status: solvers.Limit, Solver: claim.Solver, X: claim.X, Objective: p.Objective(claim.X), Bound: duality.NoBound(p),
	}}
	if err := solvers.Check(p, &f.solution); err != nil {
		return nil, f.faultf("is not a feasible solution of this model: %v; %s", err, exportAgain)
	}
	if !f.near(claim.Objective, printingError) && !f.near(duality.Sense(p)*claim.Objective, printingError) {
		return nil, f.faultf("gives the objective %.9g, but in this model its solution is worth %.9g; %s", claim.Objective, f.solution.Objective, exportAgain)
	}
	if proven := f.provenByDuals(); proven != nil {
		return proven, nil
	}
	return f.askReferee(ctx, solve)
}

func (f *answer) faultf(format string, args ...any) error {
	return fault.Place{File: f.path}.Errorf(format, args...)
}

// near reports whether the solution's objective is value, to within a share of
// its size. Where the terms cancel, a hundredth of their sum stands for the size.
func (f *answer) near(value, share float64) bool {
	terms := math.Abs(f.p.Offset)
	for j, cost := range f.p.Cost {
		terms += math.Abs(cost * f.solution.X[j])
	}
	return math.Abs(value-f.solution.Objective) <= share*max(math.Abs(value), terms/100)
}

// provenByDuals returns the solution as an optimum if the file's duals prove it. The
// file does not say whether the objective was negated, so both signs are tried.
func (f *answer) provenByDuals() *solvers.Solution {
	if f.p.IsMIP() || f.claim.RowDual == nil {
		return nil
	}
	for _, sign := range []float64{1, -1} {
		s, y := f.solution, make([]float64, f.p.Rows())
		for i, dual := range f.claim.RowDual {
			y[i] += sign * dual
		}
		s.Status, s.Bound, s.RowDual, s.ReducedCost = solvers.Optimal, s.Objective, y, duality.ReducedCosts(f.p, y)
		if solvers.Check(f.p, &s) == nil {
			return &s
		}
	}
	return nil
}
