package study

import (
	"context"
	"math"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// agreement is how closely the plan, replayed, must give the solver's objective.
const agreement = 1e-5

// portfolioModel returns the case's model, or a fault if it is not one that rebalances a portfolio.
func (s *Study) portfolioModel(command string) (cases.Portfolio, error) {
	model, ok := s.Case.Model.(cases.Portfolio)
	if !ok {
		return nil, s.faultf("%s works on an alm or tracking block, and the case has neither; add one, or use recourse run", command)
	}
	return model, nil
}

func (s *Study) buildPortfolio(ctx context.Context, t *tree.Tree) (*portfolio.Program, *portfolio.Model, error) {
	defer clock(&s.seconds.Build)()
	s.progress("Building the model")
	block, err := s.portfolioModel("this")
	if err != nil {
		return nil, nil, err
	}
	program, err := block.Program(t)
	if err != nil {
		return nil, nil, err
	}
	s.warn(program.Warnings...)
	model, err := program.Build(ctx)
	return program, model, err
}

func (s *Study) portfolioProblem(ctx context.Context, t *tree.Tree) (*modeling.Problem, error) {
	_, model, err := s.buildPortfolio(ctx, t)
	if err != nil {
		return nil, err
	}
	if model.Scale != 1 {
		s.notes = append(s.notes, "In the model's columns, 1 stands for "+report.General.Show(model.Scale)+" of money or of an asset's units. The objective is not scaled.")
	}
	return model.Problem, nil
}

func (s *Study) runPortfolio(ctx context.Context, t *tree.Tree) (*Result, error) {
	program, model, err := s.buildPortfolio(ctx, t)
	if err != nil {
		return nil, err
	}
	solution, err := s.solveMain(ctx, model.Problem)
	if err != nil {
		return nil, err
	}
	if !hasPoint(solution) {
		return s.reportNoPlan(ctx, model, solution)
	}
	s.progress("Reporting")
	v := &planView{Program: program, Plan: model.Plan(solution.X, solution.RowDual, solution.ReducedCost), tree: t}
	s.checkPlan(v, solution)
	trust, err := s.judgeTrust(ctx, v.Program, v.Plan)
	if err != nil {
		return nil, err
	}
	o := s.outcome(model.Problem, solution)
	r := s.planReport(v, o)
	s.addInputs(r, t, &o)
	return newResult(solution.Status, r, v.json(o, trust))
}

// checkPlan warns where the plan, replayed from its holdings alone, is not what the solver promised.
func (s *Study) checkPlan(v *planView, solution *solvers.Solution) {
	if solution.Status == solvers.Limit {
		s.warnf("The solver stopped before it had proved this plan the best. %s", describeBound(solution))
	}
	for _, l := range v.Limits {
		if l.Slack < 0 {
			s.warnf("The plan breaks the %s: it is %s against %s.", limitName(l), exactly(l.Unit, l.Value), exactly(l.Unit, l.Bound))
		}
	}
	objective, typical := v.Program.Objective, 1.0
	if objective.Unit == portfolio.Money {
		typical = v.InitialWealth()
	}
	if replayed := v.Plan.Objective().Value; solution.Status == solvers.Optimal && math.Abs(replayed-solution.Objective) > agreement*max(typical, math.Abs(replayed)) {
		s.warnf("The model's %s of %s counts on buying and selling an asset at once, to lose money on purpose. The plan shown does not, and gives %s.",
			objective.Name, exactly(objective.Unit, solution.Objective), exactly(objective.Unit, replayed))
	}
}

func describeBound(solution *solvers.Solution) string {
	if math.IsInf(solution.Bound, 0) {
		return "How far it is from the best is not known."
	}
	return "It is within " + report.Percent.Show(relativeGap(solution)) + " of the best possible."
}
