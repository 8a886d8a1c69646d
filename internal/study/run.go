package study

import (
	"context"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// formulation is how one model block is carried out on the case's tree.
type formulation struct {
	// problem builds the model. It returns nil if the case asks for no optimisation.
	problem func(*Study, context.Context, *tree.Tree) (*modeling.Problem, error)
	run     func(*Study, context.Context, *tree.Tree) (*Result, error)
}

var formulations = map[string]formulation{
	"allocation": {(*Study).allocationProblem, (*Study).runAllocation},
	"alm":        {(*Study).portfolioProblem, (*Study).runPortfolio},
	"guarantee":  {(*Study).guaranteeProblem, (*Study).runGuarantee},
	"tracking":   {(*Study).portfolioProblem, (*Study).runPortfolio},
}

// Run generates the tree, solves the model and reports.
func (s *Study) Run(ctx context.Context) (*Result, error) {
	if s.Case.Model == nil {
		return nil, s.faultf("the case has no model; add an alm, tracking, allocation or guarantee block")
	}
	t, err := s.tree(ctx)
	if err != nil {
		return nil, err
	}
	return formulations[s.Case.Model.Block()].run(s, ctx, t)
}

// Check builds the tree and the model without solving, and reports their sizes.
func (s *Study) Check(ctx context.Context) (*Result, error) {
	result, _, err := s.build(ctx, "Check", "The case is valid.")
	return result, err
}

// Export returns the case's model, with a report of its size.
func (s *Study) Export(ctx context.Context) (*Result, *modeling.Problem, error) {
	result, p, err := s.build(ctx, "Export", "")
	if err == nil && p == nil {
		err = s.faultf("the case optimises nothing, so there is no model to export; add an alm or tracking block, or ask the model block to optimise")
	}
	return result, p, err
}

// build returns a nil problem if the case asks for no optimisation.
func (s *Study) build(ctx context.Context, title, verdict string) (*Result, *modeling.Problem, error) {
	t, err := s.tree(ctx)
	if err != nil {
		return nil, nil, err
	}
	value := struct {
		Model    string    `json:"model,omitempty"`
		Tree     treeShape `json:"tree"`
		Size     size      `json:"size"`
		Seconds  seconds   `json:"seconds"`
		Warnings []string  `json:"warnings"`
		Notes    []string  `json:"notes,omitempty"`
	}{Tree: shapeOf(t)}
	facts := s.treeFacts(t)
	var p *modeling.Problem
	if model := s.Case.Model; model != nil {
		if p, err = formulations[model.Block()].problem(s, ctx, t); err != nil {
			return nil, nil, err
		}
		value.Model = model.Block()
	}
	if p != nil {
		value.Size = sizeOf(p)
		facts.Add("Model", report.Str(value.Model), value.Size.String())
	}
	value.Seconds, value.Warnings, value.Notes = s.seconds, s.warningList(), s.notes
	result, err := newResult(solvers.Optimal, s.newReport(title, verdict, facts), value)
	return result, p, err
}

// Build returns the case's model, or nil if it asks for no optimisation.
func (s *Study) Build(ctx context.Context) (analysis.Outcome, *modeling.Problem, error) {
	o := analysis.Outcome{Status: solvers.Optimal, Case: s.Case}
	var err error
	if o.Tree, err = s.tree(ctx); err != nil {
		return o, nil, err
	}
	p, err := formulations[s.Case.Model.Block()].problem(s, ctx, o.Tree)
	if p != nil {
		o.Size = analysis.Size(sizeOf(p))
	}
	o.Seconds, o.Warnings, o.Notes = analysis.Seconds(s.seconds), s.warnings, s.notes
	return o, p, err
}

// faultf returns a fault in the case as a whole.
func (s *Study) faultf(format string, args ...any) error {
	return fault.Place{File: s.Case.Files()[0]}.Errorf(format, args...)
}
