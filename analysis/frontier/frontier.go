// Package frontier traces the expected wealth that a case can reach against one of its CVaR limits.
package frontier

import (
	"context"
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/solvers"
)

// Options say which CVaR limit a frontier varies, and how finely.
type Options struct {
	analysis.Options
	// Limit is the name of a risk or the key of its limit. If empty, one is chosen.
	Limit string
	// Points is how many values of the limit are tried, beside the case's own: at least 2, or 0 for 10.
	Points int
}

const defaultPoints = 10

// Result is a frontier. Its outcome and trust are those of the case's own limit or, if that
// is out of reach, of the least. Only the outcome is set if no value of the limit has a
// plan, or a solve reached the time limit.
type Result struct {
	analysis.Outcome
	// Reward names what is maximised: expected wealth, net of any contributions.
	Reward string
	// Risk is the one whose limit varies, as the case states it.
	Risk portfolio.Risk
	// Least is the lowest limit that can be met, and Most the lowest that restrains nothing.
	Least, Most   float64
	InitialWealth float64
	// Points has the safest first.
	Points []Point
	Trust  diagnose.Trust
}

// Point is the best plan, or a quickly fitted policy, under one value of the limit.
type Point struct {
	// CVaR is the plan's own, at the date where it is greatest.
	Limit, CVaR float64
	// ExpectedWealth is net of any contributions.
	ExpectedWealth float64
	// CVaRError and WealthError are the standard errors of a policy's figures, which come from fresh paths. They are 0 on a tree.
	CVaRError, WealthError float64
	// ShadowPrice is the rate at which expected wealth rises as the limit is eased, or NaN where it is not known.
	ShadowPrice float64
	// Stated says that the limit is the case's own.
	Stated bool
	// Cash and Holdings, in units, are today's decision, and Weights are as [analysis.Plan.Weights] gives them.
	Cash, Contribution float64
	Holdings, Weights  []float64
}

// Case finds the greatest expected wealth of an alm or tracking case for each of some
// values of a CVaR limit, from the least that can be met to the least that costs nothing.
func Case(ctx context.Context, c *cases.Case, options Options) (*Result, error) {
	j := job.New(c, options.Options)
	w, err := newSweep(ctx, j, options)
	if err != nil {
		return nil, err
	}
	if c.Policy != "" {
		return w.policies(ctx, j)
	}
	// The last task is the case's own limit.
	set := job.Tasks[part]{Command: "frontier", Settings: fmt.Sprintf("%s, %d points", w.risk.Key, w.points), Count: w.points + 1, Do: w.do}
	if options.Tasks.Prepare { // nothing is solved on a cluster's login node
		_, err := set.Run(ctx, j)
		return nil, err
	}

	j.Progressf("Finding the range of the limit")
	_, model, err := w.build(ctx, 0)
	if err != nil {
		return nil, err
	}
	if w.least, w.most, err = model.Range(w.risk.Key, j.SolveFunc(ctx)); err != nil {
		return unsolved(j.Unsolved(ctx, model, &solvers.Solution{}, err))
	}
	limit := max(w.risk.Limit, w.least)
	if math.IsNaN(limit) { // the other limits conflict
		limit = math.Inf(1)
	}
	stop := job.Clock(&j.Seconds.Build)
	program, model, err := w.build(ctx, limit)
	if stop(); err != nil {
		return nil, err
	}
	solution, err := j.SolveMain(ctx, model.Problem)
	if err != nil {
		return nil, err
	}
	var parts []part
	if solution.Status == solvers.Optimal {
		parts, err = set.Run(ctx, j)
	}
	if parts == nil || err != nil {
		return unsolved(j.Unsolved(ctx, model, solution, err))
	}
	return w.gather(ctx, j, parts, program, model, solution)
}

func unsolved(outcome analysis.Outcome, err error) (*Result, error) {
	if err != nil {
		return nil, err
	}
	return &Result{Outcome: outcome}, nil
}

// gather puts the tasks' points beside the solution of the model at the case's own limit.
func (w *sweep) gather(ctx context.Context, j *job.Job, parts []part, program *portfolio.Program, model *portfolio.Model, solution *solvers.Solution) (*Result, error) {
	trust, err := diagnose.Plan(ctx, j.Case, &analysis.Plan{Program: program, Plan: model.Plan(solution.X, nil, nil)}, j.Options)
	if err != nil {
		return nil, err
	}
	j.Warn(trust.Warnings...)
	r := &Result{Reward: w.reward, Risk: w.risk, Least: w.least, Most: w.most, InitialWealth: program.InitialWealth(), Points: w.pointsOf(j, parts), Trust: trust}
	if len(r.Points) == 0 {
		return nil, fmt.Errorf("no limit from %g to %g could be met, though both ends were found to be; try another solver", w.least, w.most)
	}
	if r.Outcome = j.OutcomeOf(model.Problem, solution); w.least > w.risk.Limit {
		r.Objective = math.NaN() // the case's own limit has none
	}
	return r, nil
}
