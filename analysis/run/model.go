package run

import (
	"context"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/smps"
	"github.com/recourse-alm/recourse/solvers"
)

// Model is a linear or mixed-integer model that has not been solved. Packages mps, lp and smps write its problem to a file.
type Model struct {
	analysis.Outcome
	// Problem is nil for a case that asks for no optimisation, or has a policy.
	Problem *modeling.Problem
	// File is the one that the model was read from, if any.
	File string
	// SMPS names all three files if that is the core of a stochastic program.
	SMPS smps.Files
}

// Build generates the case's tree and builds its model, which checks all that can be checked without solving.
func Build(ctx context.Context, c *cases.Case, options analysis.Options) (*Model, error) {
	j := job.New(c, options)
	if c.Policy != "" {
		return checkPolicy(ctx, j)
	}
	t, err := j.Tree(ctx)
	var p *modeling.Problem
	if err == nil && c.Model != nil {
		p, err = formulations[c.Model.Block()].problem(ctx, j, t)
	}
	if err != nil {
		return nil, err
	}
	return newModel(j, p, ""), nil
}

func newModel(j *job.Job, p *modeling.Problem, file string) *Model {
	m := &Model{Outcome: j.Outcome(), Problem: p, File: file}
	if p != nil {
		m.Size = job.SizeOf(p)
	}
	return m
}

// Solved is a model with the solver's answer, in the model's own rows and columns.
type Solved struct {
	Model
	Solution *solvers.Solution
}

// Solve solves a model.
func Solve(ctx context.Context, m *Model, options analysis.Options) (*Solved, error) {
	if m.Case != nil && m.Case.Policy != "" {
		return nil, fault.Errorf("the case has a policy, which is fitted on paths and has no one model to solve; run the case")
	}
	if m.Problem == nil {
		return nil, fault.Errorf("the case optimises nothing, so there is no model to solve; ask its model block to optimise")
	}
	j := job.New(nil, options)
	j.Case, j.Seconds, j.Notes = m.Case, m.Seconds, m.Notes
	j.Warn(m.Warnings...)
	solution, err := j.SolveMain(ctx, m.Problem)
	if err != nil {
		return nil, err
	}
	outcome := j.OutcomeOf(m.Problem, solution)
	outcome.Tree = m.Tree
	return &Solved{Model{outcome, m.Problem, m.File, m.SMPS}, solution}, nil
}
