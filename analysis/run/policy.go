package run

import (
	"context"

	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/analysis/internal/rules"
	"github.com/recourse-alm/recourse/cases"
)

func runPolicy(ctx context.Context, j *job.Job) (*Result, error) {
	if j.SolutionFile != "" {
		return nil, j.Faultf("the case has a policy, which is fitted on paths and has no model for another solver; drop --solution, or remove policy")
	}
	t, err := j.Paths(ctx)
	if err != nil {
		return nil, err
	}
	p, outcome, err := rules.Case(ctx, j, t)
	if err != nil {
		return nil, err
	}
	result := &Result{Outcome: outcome, Policy: p}
	if p != nil {
		result.OutOfSample = rules.OutOfSample(p)
	}
	return result, nil
}

// checkPolicy states a case with a policy on a few paths. It has no one model to build.
func checkPolicy(ctx context.Context, j *job.Job) (*Model, error) {
	t, err := j.Paths(ctx)
	if err != nil {
		return nil, err
	}
	program, err := j.Case.Model.(cases.Portfolio).Program(t)
	if err != nil {
		return nil, err
	}
	j.Warn(program.Warnings...)
	return newModel(j, nil, ""), nil
}
