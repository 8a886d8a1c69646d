// Package run solves a case, or builds its model without solving it, or solves a model from a file.
package run

import (
	"context"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/analysis/internal/board"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/tree"
)

// Options say how a case is run.
type Options struct {
	analysis.Options
	// SolutionFile, if set, is another solver's solution of the exported model, to be checked and used in place of solving.
	SolutionFile string
	// SkipFresh leaves out the trial of a held plan on fresh paths.
	SkipFresh bool
}

// Result is the answer to a case. Only the fields of the case's model block are set.
type Result struct {
	analysis.Outcome
	// Plan and Trust are those of an alm or tracking block. Plan is nil if none was found.
	Plan  *analysis.Plan
	Trust diagnose.Trust
	// Policy takes their place if the block has one. It is nil if no rule was found.
	Policy *analysis.Policy
	// OutOfSample is the record on fresh paths of the policy, or of a plan that is held. It is nil for one that is untested.
	OutOfSample *analysis.OutOfSample
	// Funding sets the present portfolio beside the plan or the policy. It is nil unless an alm block has valued liabilities or stresses.
	Funding *analysis.Funding
	// Allocation and Guarantee are those of the blocks with these names.
	Allocation *Allocation
	Guarantee  *Guarantee
}

// formulation is how one model block is carried out on the case's tree.
type formulation struct {
	// problem builds the model. It returns nil if the case asks for no optimisation.
	problem func(context.Context, *job.Job, *tree.Tree) (*modeling.Problem, error)
	run     func(context.Context, *job.Job, *tree.Tree) (*Result, error)
}

var formulations = map[string]formulation{
	"allocation": {allocationProblem, runAllocation},
	"guarantee":  {guaranteeProblem, runGuarantee},
	"alm":        {portfolioProblem, runPortfolio},
	"tracking":   {portfolioProblem, runPortfolio},
}

// Case generates the case's tree, and solves its model; or else it fits the case's policy.
func Case(ctx context.Context, c *cases.Case, options Options) (*Result, error) {
	j := job.New(c, options.Options)
	j.SolutionFile = options.SolutionFile
	if c.Model == nil {
		return nil, j.Faultf("the case has no model; add an alm, tracking, allocation or guarantee block")
	}
	if c.Policy != "" {
		result, err := runPolicy(ctx, j)
		if err == nil && result.Policy != nil {
			result.Funding, err = board.OfPolicy(ctx, j, result.Policy)
		}
		return result, err
	}
	t, err := j.Tree(ctx)
	if err != nil {
		return nil, err
	}
	result, err := formulations[c.Model.Block()].run(ctx, j, t)
	if err != nil || result.Plan == nil {
		return result, err
	}
	if result.Funding = board.OfPlan(j.Case, result.Plan); !options.SkipFresh {
		err = checkHeld(ctx, j, result)
	}
	return result, err
}
