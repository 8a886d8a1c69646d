package analysis

import (
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// Outcome says how an analysis ended, and what it rests on.
type Outcome struct {
	// Status is Optimal for an analysis that solves nothing.
	Status solvers.Status
	// Empty says that there is no answer, so that the rest of the result is not filled in.
	Empty bool
	// Objective is NaN where there is no solution.
	Objective float64
	// Bound is nil unless the model is mixed-integer or the solve stopped at a limit.
	Bound *Bound
	// Conflict says why an alm or tracking model is infeasible, as far as that could be found.
	Conflict portfolio.Conflict
	// Solver names the back end that gave the answer, if any did.
	Solver  string
	Size    Size
	Seconds Seconds
	// Warnings are reasons to doubt the answer.
	Warnings []string
	// Notes tell what was made of the inputs, such as a repaired matrix.
	Notes []string
	// Case and Tree are nil where the analysis had none.
	Case *cases.Case
	Tree *tree.Tree
}

// Bound is what a solver has proved of the optimum.
type Bound struct {
	// Value is the best that the objective could be, and Gap its distance from the objective, as a share of their size.
	Value, Gap float64
}

// Size is that of a linear or mixed-integer model.
type Size struct{ Rows, Columns, Nonzeros int }

// Seconds is the time spent on each step.
type Seconds struct{ Scenarios, Build, Solve float64 }
