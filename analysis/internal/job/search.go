package job

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/selection"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

const (
	// mostProvable is the most nonzeros in a model on which branch and bound is tried before a search.
	mostProvable = 1_000_000
	// It has a first try of a few seconds and, if its gap is then below promisingGap, a longer one.
	firstTry, secondTry, promisingGap = 5 * time.Second, 25 * time.Second, 0.5
	// searchName takes the place of a solver's.
	searchName = "search"
)

// SolvePortfolio is [Job.SolveMain] for the model of the case's alm or tracking block. If that has integer rules
// on many assets, and no optimum is soon proven, a search gives the plan, with the status [analysis.Feasible].
func (j *Job) SolvePortfolio(ctx context.Context, program *portfolio.Program, model *portfolio.Model) (*solvers.Solution, error) {
	if j.SolutionFile != "" || j.scenarios.Hopeless || !selection.Suits(program) {
		return j.SolveMain(ctx, model.Problem)
	}
	defer Clock(&j.Seconds.Solve)()
	start := time.Now()
	exact, err := j.tryToProve(ctx, model.Problem)
	if err != nil {
		return nil, err
	}
	if exact.Status != solvers.Limit {
		j.Warn(exact.Notes...)
		return exact, nil
	}
	j.Progressf("Choosing the assets")
	settings := j.SearchSettings(j.Case.Model.(cases.Portfolio), j.Case.Generator)
	if j.TimeLimit > 0 {
		settings.Deadline = start.Add(j.TimeLimit)
	}
	found, err := selection.Solve(ctx, program, model, settings)
	switch {
	case errors.Is(err, selection.ErrNoPortfolio):
		return &solvers.Solution{Status: solvers.Infeasible, Solver: searchName}, nil
	case err != nil && (ctx.Err() != nil || !errors.Is(err, context.DeadlineExceeded)):
		return nil, err
	case found.X == nil && exact.X == nil:
		return j.lastResort(ctx, model.Problem, exact)
	}
	solution := &solvers.Solution{Status: analysis.Feasible, Solver: searchName, X: found.X, Bound: exact.Bound}
	objective := func(x []float64) float64 { return model.Plan(x, nil, nil).Objective().Value }
	// A portfolio that was chosen on many paths is better than one that fits the tree more closely.
	if found.X == nil || found.Paths == 0 && exact.X != nil && program.Gain(objective(found.X), objective(exact.X)) > 0 {
		solution.Solver, solution.X = exact.Solver, exact.X
	}
	if solution.Objective = objective(solution.X); found.Stopped {
		solution.Status = solvers.Limit
	}
	if found.Paths > 0 {
		j.Notes = append(j.Notes, "The assets and their weights were chosen by a search on "+wording.Plural(found.Paths, "path")+" other than the tree's, and then brought within the tree's limits.")
	}
	return solution, nil
}

// tryToProve gives branch and bound a short time. The status is Limit if that was not enough.
func (j *Job) tryToProve(ctx context.Context, p *modeling.Problem) (solution *solvers.Solution, err error) {
	solution = &solvers.Solution{Status: solvers.Limit, Solver: searchName, Bound: math.Inf(-1)}
	if p.Maximize {
		solution.Bound = math.Inf(1)
	}
	if p.Nonzeros() > mostProvable {
		return solution, nil
	}
	j.Progressf("Solving %d rows by %d columns", p.Rows(), p.Cols())
	for _, patience := range []time.Duration{firstTry, secondTry} {
		if j.TimeLimit > 0 {
			patience = min(patience, j.TimeLimit/3)
		}
		timed, cancel := context.WithTimeout(ctx, patience)
		solution, err = j.Solve(timed, p)
		cancel()
		if err != nil || solution.Status != solvers.Limit || patience < firstTry || solution.X != nil && !(relativeGap(solution) < promisingGap) {
			break
		}
	}
	return solution, err
}

// lastResort leaves a model for which the search found nothing to branch and bound, unless it is too big for that.
func (j *Job) lastResort(ctx context.Context, p *modeling.Problem, stopped *solvers.Solution) (*solvers.Solution, error) {
	if p.Nonzeros() <= mostProvable {
		return j.Solve(ctx, p)
	}
	j.Warnf("The search found no portfolio within the limits, and the model is too big to prove that there is none. Ease the limits, or set policy: hold, which gives the portfolio that comes nearest to them.")
	return stopped, nil
}

// explain finds the limits that conflict. With many yes-or-no columns that could take for ever, so it has only so long.
func (j *Job) explain(ctx context.Context, model *portfolio.Model) (portfolio.Conflict, error) {
	const fewIntegers = 32
	p := model.Problem
	if len(slices.DeleteFunc(slices.Clone(p.Integer), func(integer bool) bool { return !integer })) > fewIntegers {
		if p.Nonzeros() > mostProvable {
			return portfolio.Conflict{}, errors.New("the model is too big")
		}
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, secondTry)
		defer cancel()
	}
	return model.Explain(j.SolveFunc(ctx))
}

// SearchSettings returns those of a search on a generator's paths or, if that is nil, on a program's own tree.
func (j *Job) SearchSettings(block cases.Portfolio, g *tree.Generator) selection.Settings {
	s := selection.Settings{Threads: j.Threads, Solver: func(ctx context.Context) portfolio.SolveFunc {
		return func(p *modeling.Problem) (x, rowDual []float64, err error) {
			solution, err := j.SolveForPoint(ctx, p, j.Threads)
			if solution == nil {
				return nil, nil, err
			}
			return solution.X, solution.RowDual, nil
		}
	}}
	if g != nil {
		single := *g
		single.Threads, single.KeepStates = 1, false // the blocks are drawn side by side
		s.Draw = func(ctx context.Context, number, paths int) (*portfolio.Program, error) {
			t, err := single.Sample(ctx, paths, uint64(number))
			if err != nil {
				return nil, err
			}
			return block.Program(t)
		}
	}
	return s
}

// SolveForPoint solves until ctx ends, and takes the best point found by then. The solution is nil if the problem is infeasible.
func (j *Job) SolveForPoint(ctx context.Context, p *modeling.Problem, threads int) (*solvers.Solution, error) {
	solution, err := j.Solver.Solve(ctx, p, solvers.Options{Threads: threads, Log: j.Log})
	switch {
	case err != nil:
		return nil, err
	case HasPoint(solution):
		return solution, nil
	case solution.Status == solvers.Limit:
		return nil, ErrStopped
	case solution.Status == solvers.Unbounded:
		return nil, j.unbounded()
	}
	return nil, nil
}
