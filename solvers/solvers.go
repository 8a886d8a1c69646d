// Package solvers defines what a solver of linear and mixed-integer programs
// is, and checks what one returns. The back ends are in the packages below it.
package solvers

import (
	"context"
	"io"

	"github.com/recourse-alm/recourse/modeling"
)

// Solver is a back end. It is safe for concurrent use.
type Solver interface {
	// Name is the back end's name on the command line.
	Name() string
	// Solve solves p, which it does not change. How the solve ended is the
	// solution's status; an error means that no answer was reached. When the
	// deadline of ctx passes the status is Limit, and when ctx is cancelled the
	// error is that of ctx. Either takes about a second at most.
	Solve(ctx context.Context, p *modeling.Problem, options Options) (*Solution, error)
}

// Options are the settings that every back end shares. The zero value is ready to use.
type Options struct {
	// Threads is the most goroutines to compute on; 0 means one for each core.
	Threads int
	// Log, if set, receives the back end's own log.
	Log io.Writer
	// Progress, if set, is called now and then with one line about the solve.
	Progress func(line string)
}

// Status says how a solve ended.
type Status string

// The ways in which a solve can end.
const (
	Optimal    Status = "optimal"
	Infeasible Status = "infeasible"
	Unbounded  Status = "unbounded"
	Limit      Status = "limit"
)

// Solution is the result of a solve, in the problem's own sense and scale.
type Solution struct {
	Status Status
	// Solver names the back end that gave the answer.
	Solver string
	// X is a feasible point: the optimum, or at a limit the best one found, if any.
	X []float64
	// Objective is the value at X.
	Objective float64
	// Bound is the best value that the objective is proven not to pass. It is
	// infinite when nothing is proven.
	Bound float64
	// RowDual and ReducedCost are the rates at which the optimum changes with
	// the active bound of each row and column, so that
	// ReducedCost = Cost - Matrix' RowDual. Only an optimal LP has them.
	RowDual, ReducedCost []float64
	// Certificate proves an LP infeasible (a multiplier for each row, by Farkas'
	// lemma) or unbounded (an improving direction over the columns).
	Certificate []float64
	// Iterations counts simplex or interior-point iterations, and Nodes the
	// branch-and-bound nodes.
	Iterations, Nodes int
	// Notes tell the user of anything unusual, such as a fallback to another back end.
	Notes []string
}
