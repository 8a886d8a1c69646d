package validate

import (
	"context"
	"fmt"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/analysis/internal/rules"
	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/internal/system/tasks"
)

// policy fits the case's rule as run does, and judges it. Its tasks are the quick fits of the seeds.
func (v *validation) policy(ctx context.Context, j *job.Job) (*Result, error) {
	program, err := v.block.Program(v.tree)
	if err != nil {
		return nil, err
	}
	second, err := v.readSecondTree(ctx, j, program)
	if err != nil {
		return nil, err
	}
	set := job.Tasks[solved]{Command: "validate", Settings: fmt.Sprintf("%d seeds of a policy", v.Seeds), Count: v.Seeds, Do: v.fitSeed}
	if j.Case.Generator == nil || v.Seeds == 1 {
		set.Count = 0
	}
	optima, err := set.Run(ctx, j)
	if err != nil {
		return unfitted(rules.Unfitted(ctx, j, v.tree, err))
	}
	p, outcome, err := rules.Case(ctx, j, v.tree)
	if p == nil {
		return unfitted(outcome, err)
	}
	r := &Result{Outcome: outcome, Policy: p}
	if len(optima) > 0 {
		r.Stability = stabilityOf(j.Case.Generator.Seed, optima)
	}
	if r.OutOfSample, err = v.tryRule(ctx, j, p, second); err != nil {
		return nil, err
	}
	r.Warnings = j.Outcome().Warnings
	return r, nil
}

func unfitted(outcome analysis.Outcome, err error) (*Result, error) {
	if err != nil {
		return nil, err
	}
	return &Result{Outcome: outcome}, nil
}

// fitSeed is one task: a quick fit, with the case's seed moved on by offset.
func (v *validation) fitSeed(ctx context.Context, j *job.Job, offset int) (solved, error) {
	f, err := rules.NewFitter(ctx, j)
	if err != nil {
		return solved{}, err
	}
	f.Generator = new(*f.Generator)
	f.Generator.Seed += uint64(offset)
	p, err := f.FitQuickly(ctx, v.tree)
	if p == nil || p.Tuned.Broken() {
		return noOptimum, err
	}
	return solved{tasks.Float(p.Fresh.Objective.Value), p.Today.Weights()}, err
}

// tryRule measures a rule on the second tree, or on the number of fresh paths asked for, or else on those of its own fit.
func (v *validation) tryRule(ctx context.Context, j *job.Job, p *analysis.Policy, second *rules.Other) (*analysis.OutOfSample, error) {
	v.plan, v.promise = p.Today, rules.Tuned(p)
	switch {
	case second != nil:
		done, _, err := second.Follow(j, p.Rule)
		if err != nil {
			return nil, err
		}
		return v.measureOn(j, second.Program, done.Plan), nil
	case v.Paths == 0:
		return rules.OutOfSample(p), nil
	case j.Case.Generator == nil:
		j.Warnf("The number of paths is not used, since the scenarios come from a file. The rule is judged on the quarter of them that its fit left aside.")
		return rules.OutOfSample(p), nil
	}
	f, err := rules.NewFitter(ctx, j)
	if err != nil {
		return nil, err
	}
	j.Progressf("Following the rule along fresh paths")
	f.FreshPaths = v.Paths
	record, err := policy.Measure(ctx, f.Settings, p.Rule)
	if err != nil {
		return nil, err
	}
	return v.promise.Check(p.Today.Program, record), nil
}
