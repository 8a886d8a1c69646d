package auto

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/verdict"
	"github.com/recourse-alm/recourse/solvers/ipm"
)

// A second opinion may take this long, or this many times as long as the first.
const (
	leastRefereeTime  = 10 * time.Second
	refereeTimeFactor = 5
)

// plan is how to go about one problem.
type plan struct {
	// solvers are tried in order until one answers.
	solvers []solvers.Solver
	// referees are asked in order about a verdict that has no proof.
	referees []solvers.Solver
	notes    []string
}

// checked is a solver that follows a plan.
type checked struct {
	name string
	plan func(*modeling.Problem) (plan, error)
}

func (c *checked) Name() string { return c.name }

func (c *checked) Solve(ctx context.Context, p *modeling.Problem, options solvers.Options) (*solvers.Solution, error) {
	if err := p.Validate(); err != nil {
		return nil, fmt.Errorf("the model is malformed: %w", err)
	}
	plan, err := c.plan(p)
	if err != nil {
		return nil, err
	}
	notes, referees := plan.notes, slices.Clone(plan.referees)
	for i, s := range plan.solvers {
		referees = slices.DeleteFunc(referees, func(w solvers.Solver) bool { return w.Name() == s.Name() })
		solution, err := solveAndConfirm(ctx, s, referees, p, options)
		switch {
		case err == nil:
			solution.Notes = slices.Concat(notes, solution.Notes)
			return solution, nil
		case errors.Is(ctx.Err(), context.Canceled):
			return nil, ctx.Err()
		case len(plan.solvers) == 1 && len(notes) == 0:
			return nil, err
		case fault.Is(err) && p.Structure != nil && !p.IsMIP(): // a tree too big for the first choice is so for all
			return nil, err
		case i+1 < len(plan.solvers):
			notes = append(notes, fmt.Sprintf("fell back from %s to %s: %v", s.Name(), plan.solvers[i+1].Name(), err))
		default:
			notes = append(notes, fmt.Sprintf("%s failed: %v", s.Name(), err))
		}
	}
	return nil, errors.New("no solver gave an answer that can be trusted:\n  " + strings.Join(notes, "\n  "))
}

// solveChecked is [solvers.Solve], but does not repeat the check that the
// interior-point method makes of each of its answers, which is slow on a big tree.
func solveChecked(ctx context.Context, s solvers.Solver, p *modeling.Problem, options solvers.Options) (solution *solvers.Solution, err error) {
	if s != (ipm.Solver{}) {
		return solvers.Solve(ctx, s, p, options)
	}
	defer func() {
		if cause := recover(); cause != nil {
			solution, err = nil, fmt.Errorf("solver %s failed: %v", s.Name(), cause)
		}
	}()
	return s.Solve(ctx, p, options)
}

func solveAndConfirm(ctx context.Context, s solvers.Solver, referees []solvers.Solver, p *modeling.Problem, options solvers.Options) (*solvers.Solution, error) {
	start := time.Now()
	solution, err := solveChecked(ctx, s, p, options)
	if err != nil || verdict.Proven(p, solution) {
		return solution, err
	}
	limited, cancel := context.WithTimeout(ctx, max(leastRefereeTime, refereeTimeFactor*time.Since(start)))
	defer cancel()
	return confirm(limited, referees, p, options, solution)
}

// confirm seeks a second opinion on a verdict of infeasible or unbounded. Evidence
// outranks a verdict without it; two verdicts without it must agree.
func confirm(ctx context.Context, referees []solvers.Solver, p *modeling.Problem, options solvers.Options, first *solvers.Solution) (*solvers.Solution, error) {
	said := fmt.Sprintf("%s found the model %s without a proof", first.Solver, first.Status)
	for _, referee := range referees {
		second, err := solveChecked(ctx, referee, p, options)
		switch {
		case errors.Is(ctx.Err(), context.Canceled):
			return nil, ctx.Err()
		case err != nil, second.Status == solvers.Limit && (len(second.X) == 0 || first.Status == solvers.Unbounded):
			continue
		case second.Status == first.Status:
			if verdict.Proven(p, second) {
				first.X, first.Objective, first.Certificate = second.X, second.Objective, second.Certificate
			}
			return first, nil
		case verdict.Proven(p, second):
			second.Notes = append(second.Notes, fmt.Sprintf("%s, and was wrong; this is the checked answer of %s", said, second.Solver))
			return second, nil
		}
		return nil, fmt.Errorf("%s, and %s found it %s; the model is probably badly scaled", said, second.Solver, second.Status)
	}
	first.Notes = append(first.Notes, said+", and no other solver confirmed it")
	return first, nil
}
