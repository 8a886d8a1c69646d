// Package follow carries a saved rule through the scenarios of a tree file.
package follow

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/analysis/internal/rules"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/internal/input/fault"
)

// Options say which rule is followed, and through what.
type Options struct {
	analysis.Options
	// Policy is a policy file, which must have been fitted to the case.
	Policy string
	// Against is a tree file with the case's dates and at least its assets.
	Against string
}

// Result is what a rule does at every node of a tree, which is the outcome's. The objective is measured on that tree.
type Result struct {
	analysis.Outcome
	Rule *policy.Rule
	Plan *analysis.Plan
	// Breaches lists the nodes at which the limits on weights, exposures and turnover could not all be met.
	Breaches []int

	labels      []string
	borrowLimit float64
}

// Position is the fund at one node.
type Position struct {
	// Node is as the tree file writes it.
	Node string
	Time float64
	// Wealth is on arrival. The others are after trading, and Holdings are in units.
	Wealth, Contribution, Cash float64
	Holdings                   []float64
}

// Case follows a rule that was fitted to an alm or tracking case.
func Case(ctx context.Context, c *cases.Case, options Options) (*Result, error) {
	j := job.New(c, options.Options)
	block, err := j.Portfolio("follow")
	if err != nil {
		return nil, err
	}
	rule, err := policy.ReadFile(options.Policy)
	if err != nil {
		return nil, err
	}
	t, err := job.New(c, options.Options).Paths(ctx) // apart, since what is doubtful in the case's own scenarios does not bear on the answer
	if err != nil {
		return nil, err
	}
	own, err := block.Program(t)
	if err != nil {
		return nil, err
	}
	if err := rule.Fits(block.Program, t); err != nil {
		return nil, misfit(c, options.Policy, err)
	}
	if c.Policy != "" && c.Policy != rule.Kind {
		j.Warnf("The case asks for the policy %s, and the file holds one of the kind %s, which is followed.", c.Policy, rule.Kind)
	}
	j.Progressf("Following the rule through %s", options.Against)
	other, err := rules.ReadOther(ctx, options.Against, block, own)
	if err != nil {
		return nil, err
	}
	j.Warn(other.Warnings...)
	plan, breaches, err := other.Follow(j, rule)
	if err != nil {
		return nil, misfit(c, options.Policy, err)
	}
	j.Notes = nil // they tell of the case's own scenarios
	r := &Result{Outcome: j.Outcome(), Rule: rule, Plan: plan, Breaches: breaches, labels: other.Labels, borrowLimit: other.Mandate().BorrowLimit}
	r.Status, r.Objective, r.Tree = analysis.Feasible, plan.Objective().Value, other.Tree()
	return r, nil
}

func misfit(c *cases.Case, file string, err error) error {
	if c.Policy == "" {
		return fault.Place{File: file}.Errorf("%v; the case has no policy key, so repeat any --set that the rule was fitted with", err)
	}
	return fault.Place{File: file}.Errorf("%v", err)
}

// At returns the position at a node of the outcome's tree. A leaf keeps what it arrived with, unless
// cash is short of what is due and the rule may sell there: it then sells just enough, of each asset alike.
func (r *Result) At(node int) Position {
	t, plan := r.Tree, r.Plan
	stage := t.StageOf(node)
	at := Position{r.labels[node], t.Times()[stage], plan.Wealth[node], plan.Contribution(node), plan.Cash[node], plan.Holdings(node)}
	if stage < t.Horizon() || !plan.Program.MayTrade(stage) || r.Rule.Kind == policy.Hold {
		return at
	}
	afterSellingAll := at.Cash
	at.Cash = t.CashGrowth(node)*plan.Cash[t.Parent(node)] + floats.Dot(t.Flows(node), at.Holdings)
	if plan.Program.Payment != nil {
		at.Cash -= plan.Program.Payment(node)
	}
	needed := r.cashNeeded(node)
	if lacking, proceeds := needed-at.Cash, afterSellingAll-at.Cash; lacking > 0 && proceeds > 0 {
		sold := min(lacking/proceeds, 1)
		at.Cash, at.Holdings = min(needed, afterSellingAll), floats.ScaleTo(make([]float64, len(at.Holdings)), 1-sold, at.Holdings)
	}
	return at
}

// cashNeeded returns the least cash that a leaf should have: enough for any liability, and no more debt than is allowed.
func (r *Result) cashNeeded(leaf int) float64 {
	needed := -r.borrowLimit
	for _, due := range r.Plan.Program.Risks {
		if l := due.Loss(leaf); l.PerWealth == 0 && l.PerCash < 0 && slices.Contains(due.Stages, r.Tree.Horizon()) {
			needed = max(needed, (min(due.Limit, 0)-l.Constant)/l.PerCash)
		}
	}
	return needed
}
