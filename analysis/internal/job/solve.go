package job

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/external"
)

// ErrStopped says that a solve whose answer was needed ended at the time limit.
var ErrStopped = fmt.Errorf("the time limit passed: %w", context.DeadlineExceeded)

// Solve solves a problem within the time limit. A failure on a tree of absurd numbers is a fault in the scenarios.
func (j *Job) Solve(ctx context.Context, p *modeling.Problem) (*solvers.Solution, error) {
	if j.scenarios.Hopeless {
		return nil, j.blameScenarios()
	}
	if j.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, j.TimeLimit)
		defer cancel()
	}
	solution, err := j.Solver.Solve(ctx, p, solvers.Options{Threads: j.Threads, Log: j.Log, Progress: j.Progress})
	if j.scenarios.Absurd != "" && ctx.Err() == nil && (err != nil || solution.Status == solvers.Unbounded) {
		return nil, j.blameScenarios()
	}
	return solution, err
}

func (j *Job) blameScenarios() error {
	return j.Faultf("scenarios: their numbers are too large for a model, since %s. %s",
		j.scenarios.Absurd, cmp.Or(strings.Join(j.scenarios.Warnings, " "), "Shorten the horizon, or check the volatilities and units."))
}

// SolveMain solves the problem whose answer is reported, timing it and keeping the solver's notes.
func (j *Job) SolveMain(ctx context.Context, p *modeling.Problem) (*solvers.Solution, error) {
	defer Clock(&j.Seconds.Solve)()
	j.Progressf("Solving %d rows by %d columns", p.Rows(), p.Cols())
	solution, err := j.solveOrImport(ctx, p)
	if err != nil {
		return nil, err
	}
	j.Warn(solution.Notes...)
	return solution, nil
}

// solveOrImport solves p, or reads its solution from the SolutionFile.
func (j *Job) solveOrImport(ctx context.Context, p *modeling.Problem) (*solvers.Solution, error) {
	if j.SolutionFile == "" {
		return j.Solve(ctx, p)
	}
	j.Progressf("Checking %s", j.SolutionFile)
	return external.Solution(ctx, j.SolutionFile, p, j.Solve)
}

// SolveFunc solves the side problems of a formulation, each to the end.
func (j *Job) SolveFunc(ctx context.Context) portfolio.SolveFunc {
	quiet := &Job{Options: j.Options}
	quiet.Progress, quiet.Log = nil, nil
	return func(p *modeling.Problem) (x, rowDual []float64, err error) {
		solution, err := quiet.Solve(ctx, p)
		switch {
		case err != nil:
			return nil, nil, err
		case solution.Status == solvers.Limit:
			return nil, nil, ErrStopped
		case solution.Status == solvers.Unbounded:
			return nil, nil, j.unbounded()
		case solution.Status == solvers.Infeasible:
			return nil, nil, nil
		}
		return solution.X, solution.RowDual, nil
	}
}

func (j *Job) unbounded() error {
	return j.Faultf("the model is unbounded: some portfolio gains without limit; give the contributions a max, and check the prices and cash flows")
}

// OutcomeOf describes a solve. Call it after the last warning.
func (j *Job) OutcomeOf(p *modeling.Problem, solution *solvers.Solution) analysis.Outcome {
	o := j.Outcome()
	o.Status, o.Solver, o.Size = solution.Status, solution.Solver, SizeOf(p)
	if o.Empty = !HasPoint(solution); o.Empty {
		return o
	}
	o.Objective = solution.Objective
	if p.IsMIP() || solution.Status == solvers.Limit {
		o.Bound = &analysis.Bound{Value: solution.Bound, Gap: relativeGap(solution)}
	}
	return o
}

// SizeOf measures a problem.
func SizeOf(p *modeling.Problem) analysis.Size {
	return analysis.Size{Rows: p.Rows(), Columns: p.Cols(), Nonzeros: p.Nonzeros()}
}

// HasPoint reports whether a solve found something that can be acted on.
func HasPoint(s *solvers.Solution) bool {
	return s.X != nil && (s.Status == solvers.Optimal || s.Status == solvers.Limit || s.Status == analysis.Feasible)
}

// relativeGap returns how far the objective may be from the optimum, as a share of its size.
func relativeGap(s *solvers.Solution) float64 {
	if s.Bound == s.Objective {
		return 0
	}
	return math.Abs(s.Bound-s.Objective) / max(math.Abs(s.Bound), math.Abs(s.Objective))
}

// DescribeBound says, for a warning, how far a solution may be from the best.
func DescribeBound(solution *solvers.Solution) string {
	if math.IsInf(solution.Bound, 0) {
		return "How far it is from the best is not known."
	}
	return "It is within " + wording.Percent(relativeGap(solution)) + " of the best possible."
}
