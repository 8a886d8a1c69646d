// Package rules is what the analyses share in fitting, measuring and following the rules of package policy.
package rules

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// ascent is the name that takes the place of a solver's, for a rule that no linear program gave.
const ascent = "gradient"

// Fitter fits rules for a job's case.
type Fitter struct {
	policy.Settings
	job *job.Job
	// solver and size are those of the last linear program that gave a portfolio, and stopped says that it was cut short.
	solver  string
	size    analysis.Size
	stopped bool
}

// NewFitter returns a fitter with the case's settings and the job's options.
func NewFitter(ctx context.Context, j *job.Job) (*Fitter, error) {
	s, err := j.Case.PolicySettings(ctx)
	f := &Fitter{Settings: s, job: j}
	f.Threads, f.TimeLimit, f.Progress, f.Solver = cmp.Or(j.Threads, s.Threads), j.TimeLimit, j.Progress, f.solveFunc
	return f, err
}

// solveFunc takes the best portfolio found if time runs out, as the search for a few holdings often does.
func (f *Fitter) solveFunc(ctx context.Context) portfolio.SolveFunc {
	return func(p *modeling.Problem) (x, rowDual []float64, err error) {
		solution, err := f.job.SolveForPoint(ctx, p, f.Threads)
		if solution == nil {
			return nil, nil, err
		}
		f.solver, f.size, f.stopped = solution.Solver, job.SizeOf(p), solution.Status == solvers.Limit
		return solution.X, solution.RowDual, nil
	}
}

// Fit fits a rule, and makes today's decision on a tree of the case.
func (f *Fitter) Fit(ctx context.Context, t *tree.Tree) (*analysis.Policy, error) {
	program, err := f.Program(t)
	if err != nil {
		return nil, err
	}
	result, err := policy.Fit(ctx, f.Settings)
	if err != nil {
		return nil, err
	}
	result.Stopped = result.Stopped || f.stopped
	plan, _, err := result.Rule.Follow(program)
	p := &analysis.Policy{Result: result, Today: &analysis.Plan{Program: program, Plan: plan}, Unpaid: unpaid(result.Fresh, program.Rounding(portfolio.Money))}
	if !result.Stopped {
		p.LeastLimits = leastLimits(result.Fresh)
	}
	return p, err
}

// FitQuickly is [Fitter.Fit] for one of the many fits of a study, which must be finished. It returns nil if no portfolio meets today's limits.
func (f *Fitter) FitQuickly(ctx context.Context, t *tree.Tree) (*analysis.Policy, error) {
	f.Quick = true
	switch p, err := f.Fit(ctx, t); {
	case errors.Is(err, policy.ErrNoPortfolio):
		return nil, nil
	case err == nil && p.Stopped, errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil:
		return nil, job.ErrStopped
	default:
		return p, err
	}
}

// Case fits the rule that a job's case asks for, given the tree from [job.Job.Paths], and warns of what
// is doubtful in it. There is no rule if the outcome is empty.
func Case(ctx context.Context, j *job.Job, t *tree.Tree) (*analysis.Policy, analysis.Outcome, error) {
	f, err := NewFitter(ctx, j)
	if err != nil {
		return nil, analysis.Outcome{}, err
	}
	stop := job.Clock(&j.Seconds.Solve)
	p, err := f.Fit(ctx, t)
	if stop(); err != nil {
		outcome, err := Unfitted(ctx, j, t, err)
		return nil, outcome, err
	}
	Warn(j, p)
	return p, f.Outcome(p), nil
}

// Outcome describes the last fit. Call it after the last warning.
func (f *Fitter) Outcome(p *analysis.Policy) analysis.Outcome {
	o := f.job.Outcome()
	o.Status, o.Objective, o.Solver, o.Size = analysis.Feasible, p.Fresh.Objective.Value, f.solver, f.size
	if !p.Rule.Exact {
		o.Solver, o.Size = ascent, sizeOf(p.Result)
	}
	switch {
	case p.Stopped:
		o.Status = solvers.Limit
	case p.Fresh.Broken():
		o.Status = solvers.Infeasible
	}
	return o
}

// sizeOf counts the CVaR limits as rows, and the numbers in the rule as columns.
func sizeOf(r *policy.Result) (size analysis.Size) {
	count := func(numbers ...float64) {
		size.Columns += len(numbers)
		size.Nonzeros += floats.Count(func(x float64) bool { return x != 0 }, numbers)
	}
	for _, date := range r.Rule.Dates {
		count(slices.Concat(date.Shares...)...)
		count(date.Contributions...)
		if date.Pace != nil {
			count(*date.Pace)
		}
	}
	for _, tilt := range r.Rule.Tilts {
		count(tilt.PerMove, tilt.PerFall)
	}
	for _, figure := range r.Fresh.Risks {
		if !math.IsInf(figure.Limit, 1) {
			size.Rows++
		}
	}
	return size
}

// Unfitted describes a fit that ended for want of time, or of any portfolio that meets today's
// limits, with those that conflict. It passes on any other error.
func Unfitted(ctx context.Context, j *job.Job, t *tree.Tree, cause error) (analysis.Outcome, error) {
	o := j.Outcome()
	if o.Empty = true; errors.Is(cause, context.DeadlineExceeded) && ctx.Err() == nil {
		o.Status = solvers.Limit
		return o, nil
	}
	if !errors.Is(cause, policy.ErrNoPortfolio) {
		return o, cause
	}
	program, err := j.Case.Model.(cases.Portfolio).Program(t)
	if err != nil {
		return o, err
	}
	// Today's own limits come first, since a rule that trades again might meet a CVaR limit that one that is held cannot.
	for _, risks := range [][]portfolio.Risk{nil, program.Risks} {
		held := program.Held()
		held.Risks, held.Objective = risks, portfolio.Utility(0, 1, 1) // the simplest, as only the limits matter
		model, err := held.Build(ctx)
		if err != nil {
			return o, err
		}
		solution, err := j.Solve(ctx, model.Problem)
		if err != nil {
			return o, err
		}
		if solution.Status == solvers.Infeasible {
			return j.NoPlan(ctx, model, solution)
		}
	}
	o.Status = solvers.Infeasible
	return o, nil
}
