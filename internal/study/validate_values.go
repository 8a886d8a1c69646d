package study

import (
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/internal/system/tasks"
	"github.com/recourse-alm/recourse/tree"
)

// mostUnravelled bounds the trading nodes of a generated tree once each scenario has its own.
const mostUnravelled = 6000

// solved is the optimum of one model. The objective is NaN, and there are no weights, if it is infeasible.
type solved struct {
	Objective tasks.Float
	// Weights are today's shares of wealth in each asset, and last in cash.
	Weights []float64
}

var noOptimum = solved{Objective: tasks.Float(math.NaN())}

func solvedAs(plan *portfolio.Plan) solved {
	if plan == nil {
		return noOptimum
	}
	return solved{tasks.Float(plan.Objective().Value), weightsOf(plan)}
}

func weightsOf(plan *portfolio.Plan) []float64 {
	var weights []float64
	wealth := plan.Cash[0]
	for _, t := range plan.Trades {
		weights, wealth = append(weights, t.After*t.Price), wealth+t.After*t.Price
	}
	weights = append(weights, plan.Cash[0])
	for i := range weights {
		if wealth > 0 {
			weights[i] /= wealth
		}
	}
	return weights
}

// optimise returns the best plan on a tree after the decisions made, or nil if there is none.
func (s *Study) optimise(ctx context.Context, block cases.Portfolio, t *tree.Tree, made ...[]float64) (*portfolio.Plan, error) {
	program, err := block.Program(t)
	if err != nil {
		return nil, err
	}
	model, err := program.BuildAfter(ctx, made)
	if err != nil {
		return nil, err
	}
	x, _, err := s.solveFunc(ctx)(model.Problem)
	if x == nil || err != nil {
		return nil, err
	}
	return model.Plan(x, nil, nil), nil
}

// variant is one of the ways of deciding that are compared.
type variant int

// The variants, the slowest to solve first.
const (
	withForesight variant = iota
	inTwoStages
	onAverages
	withoutRecourse
	// asStated is the case's own way, on the tree that the first two unravel.
	asStated
	variants
)

// comparisonTree returns the case's tree or, if unravelling that would take too long, a smaller one like it.
func (v *validation) comparisonTree(ctx context.Context, s *Study) (*tree.Tree, error) {
	most := mostUnravelled / (1 + len(resolveStages(v.view.Program)))
	if s.Case.Generator == nil || v.view.tree.Scenarios() <= most {
		return v.view.tree, nil
	}
	return withAtMost(*s.Case.Generator, most).Generate(ctx)
}

// solveVariant is one task.
func (v *validation) solveVariant(ctx context.Context, s *Study, which variant) (solved, error) {
	if len(resolveStages(v.view.Program)) == 0 && which == inTwoStages {
		which = asStated
	}
	var plan *portfolio.Plan
	var err error
	switch which {
	case withForesight, inTwoStages:
		plan, err = s.optimiseUnravelled(ctx, v.block, v.compared, which == withForesight)
	case onAverages:
		plan, err = s.optimiseAfterAverages(ctx, v.block, v.view.tree)
	case withoutRecourse:
		plan, err = s.optimise(ctx, neverRebalancing(v.block), v.view.tree)
	default:
		if plan = v.view.Plan; v.compared != v.view.tree {
			plan, err = s.optimise(ctx, v.block, v.compared)
		}
	}
	return solvedAs(plan), err
}

// optimiseUnravelled relaxes non-anticipativity: after today, which is the two-stage
// approximation of Jobst, Mitra and Zenios, or with foresight altogether. Each CVaR
// still binds the scenarios together, so in the regulator's view the optimum is a true bound on the case's.
func (s *Study) optimiseUnravelled(ctx context.Context, block cases.Portfolio, t *tree.Tree, foresight bool) (*portfolio.Plan, error) {
	paths, err := unravelled(t, foresight)
	if err != nil {
		return nil, err
	}
	return s.optimise(ctx, block.With(func(settings *portfolio.Settings) {
		settings.TraderView = false // seen from a node with one future, a CVaR would be a worst case
		settings.FixedCost, settings.MinPosition, settings.MaxHoldings = 0, 0, 0
		if foresight && !settings.RebalanceAll {
			settings.RebalanceDates = append(slices.Clone(settings.RebalanceDates), paths.Times()[1])
		}
	}), paths)
}

// optimiseAfterAverages takes today's decision as if the mean scenario were sure,
// and later ones as well as can be. It returns nil if that must break a limit.
func (s *Study) optimiseAfterAverages(ctx context.Context, block cases.Portfolio, t *tree.Tree) (*portfolio.Plan, error) {
	mean, err := meanPath(t)
	if err != nil {
		return nil, err
	}
	naive, err := s.optimise(ctx, block, mean)
	if naive == nil || err != nil {
		return nil, err
	}
	plan, err := s.optimise(ctx, block, t, naive.Holdings(0))
	if plan == nil || err != nil {
		return nil, err
	}
	// The model left out the limits at the first date, which today's decision alone settles.
	program, err := block.Program(t)
	if err != nil {
		return nil, err
	}
	for _, r := range program.Risks {
		if slices.Contains(r.Stages, 1) && plan.Losses(r, 1).CVaR(r.Confidence).Value > r.Limit+roundingIn(program, r.Unit) {
			return nil, nil
		}
	}
	return plan, nil
}

// roundingIn returns the size below which a figure in a unit is the solver's rounding.
func roundingIn(p *portfolio.Program, unit portfolio.Unit) float64 { return 1e-6 * typicalIn(p, unit) }

// typicalIn returns the size against which a figure in a unit is small or large.
func typicalIn(p *portfolio.Program, unit portfolio.Unit) float64 {
	if unit == portfolio.Money {
		return p.InitialWealth()
	}
	return 1
}

// valuesJSON compares ways of deciding. A value is the gain in the
// objective, and is null, as an objective is, where a way cannot meet the limits.
type valuesJSON struct {
	Recourse           report.Number `json:"recourse"`
	StochasticSolution report.Number `json:"stochastic_solution"`
	PerfectInformation report.Number `json:"perfect_information"`
	Objectives         struct {
		MeanValue    report.Number `json:"mean_value"`
		Anticipative report.Number `json:"anticipative"`
		Stated       report.Number `json:"stated"`
		TwoStage     report.Number `json:"two_stage_approximation"`
		WaitAndSee   report.Number `json:"wait_and_see"`
	} `json:"objectives"`
	// Unravelled is the tree on which the last two are solved, with the case's own optimum there.
	Unravelled struct {
		Scenarios int           `json:"scenarios"`
		Objective report.Number `json:"objective"`
	} `json:"foresight_tree"`
}

func (v *validation) valuesOf(optima []solved) valuesJSON {
	objective := func(which variant) report.Number { return report.Number(optima[which].Objective) }
	gain := func(from, to report.Number) report.Number { return report.Number(v.gain(float64(from), float64(to))) }
	var values valuesJSON
	o := &values.Objectives
	o.MeanValue, o.Anticipative, o.Stated = objective(onAverages), objective(withoutRecourse), report.Number(v.view.Plan.Objective().Value)
	o.TwoStage, o.WaitAndSee = objective(inTwoStages), objective(withForesight)
	values.Unravelled.Scenarios, values.Unravelled.Objective = v.compared.Scenarios(), objective(asStated)
	values.Recourse, values.StochasticSolution = gain(o.Anticipative, o.Stated), gain(o.MeanValue, o.Stated)
	values.PerfectInformation = gain(objective(asStated), o.WaitAndSee)
	return values
}

// gain returns how much better one value of the objective is than another.
func (v *validation) gain(from, to float64) float64 {
	switch p := v.view.Program; {
	case math.Abs(to-from) < roundingIn(p, p.Objective.Unit):
		return 0
	case p.Objective.Maximize:
		return to - from
	}
	return from - to
}
