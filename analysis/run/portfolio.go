package run

import (
	"context"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/tree"
)

func portfolioProblem(ctx context.Context, j *job.Job, t *tree.Tree) (*modeling.Problem, error) {
	_, model, err := j.BuildPortfolio(ctx, j.Case.Model.(cases.Portfolio), t)
	if err != nil {
		return nil, err
	}
	if model.Scale != 1 {
		scale := wording.Grouped(model.Scale, wording.Decimals(model.Scale, 1, 0, 15))
		j.Notes = append(j.Notes, "In the model's columns, 1 stands for "+scale+" of money or of an asset's units. The objective is not scaled.")
	}
	return model.Problem, nil
}

func runPortfolio(ctx context.Context, j *job.Job, t *tree.Tree) (*Result, error) {
	program, model, err := j.BuildPortfolio(ctx, j.Case.Model.(cases.Portfolio), t)
	if err != nil {
		return nil, err
	}
	solution, err := j.SolvePortfolio(ctx, program, model)
	if err != nil {
		return nil, err
	}
	if !job.HasPoint(solution) {
		outcome, err := j.NoPlan(ctx, model, solution)
		return &Result{Outcome: outcome}, err
	}
	j.Progressf("Checking the plan")
	plan := &analysis.Plan{Program: program, Plan: model.Plan(solution.X, nil, nil)}
	j.CheckPlan(plan, solution)
	if err := j.PriceLimits(ctx, model, plan.Plan, solution); err != nil {
		return nil, err
	}
	trust, err := diagnose.Plan(ctx, j.Case, plan, j.Options)
	j.Warn(trust.Warnings...)
	return &Result{Outcome: j.OutcomeOf(model.Problem, solution), Plan: plan, Trust: trust}, err
}
