package job

import (
	"context"
	"errors"
	"math"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// Agreement is how closely the plan, replayed, must give the solver's objective.
const Agreement = 1e-5

// Portfolio returns the case's model, or a fault if it is not one that rebalances a portfolio.
func (j *Job) Portfolio(command string) (cases.Portfolio, error) {
	model, ok := j.Case.Model.(cases.Portfolio)
	if !ok {
		return nil, j.Faultf("%s works on an alm or tracking block, and the case has neither; add one, or use recourse run", command)
	}
	return model, nil
}

// BuildPortfolio builds the model of an alm or tracking block.
func (j *Job) BuildPortfolio(ctx context.Context, block cases.Portfolio, t *tree.Tree) (*portfolio.Program, *portfolio.Model, error) {
	defer Clock(&j.Seconds.Build)()
	j.Progressf("Building the model")
	program, err := block.Program(t)
	if err != nil {
		return nil, nil, err
	}
	j.Warn(program.Warnings...)
	model, err := program.Build(ctx)
	return program, model, err
}

// HeldUntil returns the stage up to which the holdings chosen at a stage are kept.
func HeldUntil(p *portfolio.Program, stage int) int {
	for stage++; stage < p.Tree().Horizon() && !p.MayTrade(stage); {
		stage++
	}
	return stage
}

// TraderView reports whether a case holds its CVaR limits node by node.
func TraderView(c *cases.Case) (byNode bool) {
	if block, ok := c.Model.(cases.Portfolio); ok {
		block.With(func(s *portfolio.Settings) { byNode = s.TraderView })
	}
	return byNode
}

// CheckPlan warns where the plan, replayed from its holdings alone, is not what the solver promised.
func (j *Job) CheckPlan(plan *analysis.Plan, solution *solvers.Solution) {
	if solution.Status == solvers.Limit {
		j.Warnf("The solver stopped before it had proved this plan the best. %s", DescribeBound(solution))
	}
	for _, l := range plan.Limits {
		if l.Slack < 0 {
			j.Warnf("The plan breaks the %s: it is %s against %s.", l.Label(), l.Unit.Exact(l.Value), l.Unit.Exact(l.Bound))
		}
	}
	objective, typical := plan.Program.Objective, 1.0
	if objective.Unit == portfolio.Money {
		typical = plan.Program.Size()
	}
	if replayed := plan.Objective().Value; solution.Status == solvers.Optimal && math.Abs(replayed-solution.Objective) > Agreement*max(typical, math.Abs(replayed)) {
		j.Warnf("The model's %s of %s counts on buying and selling an asset at once, to lose money on purpose. The plan shown does not, and gives %s.",
			objective.Name, objective.Unit.Exact(solution.Objective), objective.Unit.Exact(replayed))
	}
}

// NoPlan describes a solve that gave no plan, with what would mend an infeasible model.
func (j *Job) NoPlan(ctx context.Context, model *portfolio.Model, solution *solvers.Solution) (analysis.Outcome, error) {
	var conflict portfolio.Conflict
	if solution.Status == solvers.Infeasible {
		j.Progressf("Finding the limits that conflict")
		var err error
		if conflict, err = j.explain(ctx, model); err != nil {
			j.Warnf("The limits that conflict could not be found: %v.", err)
		}
		j.doubtTail(conflict)
	}
	o := j.OutcomeOf(model.Problem, solution)
	o.Conflict = conflict
	return o, ctx.Err()
}

// Unsolved describes a study that cannot go on from the solution of its model:
// either that is no optimum, or err is [ErrStopped]. It passes on any other error.
func (j *Job) Unsolved(ctx context.Context, model *portfolio.Model, solution *solvers.Solution, err error) (analysis.Outcome, error) {
	switch {
	case err != nil && (ctx.Err() != nil || !errors.Is(err, ErrStopped)):
		return analysis.Outcome{}, err
	case err == nil && solution.Status != solvers.Limit:
		return j.NoPlan(ctx, model, solution)
	}
	o := j.OutcomeOf(model.Problem, solution)
	o.Status, o.Empty = solvers.Limit, true
	return o, nil
}
