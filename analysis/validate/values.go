package validate

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/selection"
	"github.com/recourse-alm/recourse/internal/system/tasks"
	"github.com/recourse-alm/recourse/tree"
)

// Values compares ways of deciding, on the tree. A figure is NaN where a way cannot meet the limits.
type Values struct {
	// These are the gains in the objective from rebalancing, from planning on
	// scenarios and not on their mean, and from knowing the future.
	Recourse, StochasticSolution, PerfectInformation float64
	// These are the objectives of planning today on the mean scenario, of buying
	// and holding, and of the case as it is stated.
	MeanValue, Anticipative, Stated float64
	// These are the objectives if all is known after the first date, and if all is known today.
	TwoStage, WaitAndSee float64
	// Foresight is the tree on which the last two are solved.
	Foresight ForesightTree
}

// ForesightTree is the tree on which perfect information is valued.
type ForesightTree struct {
	// Smaller says that it stands in for the case's own, whose wait-and-see model would take too long.
	Smaller   bool
	Scenarios int
	// Objective is the optimum on it of the case as it is stated.
	Objective float64
}

func (v *validation) valuesOf(optima []solved) Values {
	objective := func(which variant) float64 { return float64(optima[which].Objective) }
	gain, stated := v.plan.Program.Gain, v.plan.Objective().Value
	return Values{
		Recourse: gain(objective(withoutRecourse), stated), StochasticSolution: gain(objective(onAverages), stated),
		PerfectInformation: gain(objective(asStated), objective(withForesight)),
		MeanValue:          objective(onAverages), Anticipative: objective(withoutRecourse), Stated: stated,
		TwoStage: objective(inTwoStages), WaitAndSee: objective(withForesight),
		Foresight: ForesightTree{v.compared != v.tree, v.compared.Scenarios(), objective(asStated)},
	}
}

// mostSeparateNodes bounds the trading nodes of a generated tree once each scenario has its own.
const mostSeparateNodes = 6000

// mostSeparateHoldings also bounds its scenarios times its assets, where a few are chosen among many.
const mostSeparateHoldings = 100_000

// solved is the optimum of one model. The objective is NaN, and there are no weights, if it is infeasible.
type solved struct {
	Objective tasks.Float
	// Weights are today's shares of wealth in each asset, and last in cash.
	Weights []float64
}

var noOptimum = solved{Objective: tasks.Float(math.NaN())}

func solvedAs(plan *analysis.Plan) solved {
	if plan == nil {
		return noOptimum
	}
	return solved{tasks.Float(plan.Objective().Value), plan.Weights()}
}

// optimise returns the best plan on a tree after the decisions made, or nil if there is none.
func optimise(ctx context.Context, j *job.Job, block cases.Portfolio, t *tree.Tree, made ...decision) (*analysis.Plan, error) {
	program, err := block.Program(t)
	if err != nil {
		return nil, err
	}
	model, err := buildAfter(ctx, program, made)
	if err != nil {
		return nil, err
	}
	x, _, err := j.SolveFunc(ctx)(model.Problem)
	if x == nil || err != nil {
		return nil, err
	}
	return &analysis.Plan{Program: program, Plan: model.Plan(x, nil, nil)}, nil
}

// optimiseToday is [optimise] with no decision made. If the plan that is being judged comes from a
// search, so does this: from a quick one on the generator's paths, or on the tree if that is nil.
func (v *validation) optimiseToday(ctx context.Context, j *job.Job, block cases.Portfolio, t *tree.Tree, g *tree.Generator) (*analysis.Plan, error) {
	if !v.searched {
		return optimise(ctx, j, block, t)
	}
	program, err := block.Program(t)
	if err != nil {
		return nil, err
	}
	model, err := program.Build(ctx)
	if err != nil {
		return nil, err
	}
	settings := j.SearchSettings(block, g)
	settings.Quick = true
	found, err := selection.Solve(ctx, program, model, settings)
	if errors.Is(err, selection.ErrNoPortfolio) {
		return nil, nil
	} else if found.X == nil {
		return nil, err
	}
	return &analysis.Plan{Program: program, Plan: model.Plan(found.X, nil, nil)}, nil
}

// variant is one of the ways of deciding that are compared.
type variant int

// The variants, the slowest to solve first.
const (
	withForesight variant = iota
	inTwoStages
	onAverages
	withoutRecourse
	// asStated is the case's own way, on the tree that the first two use.
	asStated
	variants
)

// comparisonTree returns the case's tree or, if its wait-and-see model would take too long, a smaller one like it.
func (v *validation) comparisonTree(ctx context.Context, j *job.Job) (*tree.Tree, error) {
	most := mostSeparateNodes / (1 + len(v.plan.Program.RebalanceStages()))
	if v.searched {
		most = min(most, max(mostSeparateHoldings/len(v.tree.Assets()), fewestPaths))
	}
	if j.Case.Generator == nil || v.tree.Scenarios() <= most {
		return v.tree, nil
	}
	return withAtMost(*j.Case.Generator, most).Generate(ctx)
}

// solveVariant is one task.
func (v *validation) solveVariant(ctx context.Context, j *job.Job, which variant) (solved, error) {
	if len(v.plan.Program.RebalanceStages()) == 0 && which == inTwoStages {
		which = asStated
	}
	var plan *analysis.Plan
	var err error
	switch which {
	case withForesight, inTwoStages:
		plan, err = v.optimiseWaitAndSee(ctx, j, which == withForesight)
	case onAverages:
		plan, err = v.optimiseAfterAverages(ctx, j)
	case withoutRecourse:
		if plan = v.plan; !v.searched || len(plan.Program.RebalanceStages()) > 0 {
			plan, err = v.optimiseToday(ctx, j, neverRebalancing{v.block}, v.tree, nil)
		}
	default:
		if plan = v.plan; v.compared != v.tree {
			plan, err = v.optimiseToday(ctx, j, v.block, v.compared, nil)
		}
	}
	return solvedAs(plan), err
}

// optimiseWaitAndSee relaxes non-anticipativity: after today, which is the two-stage
// approximation of Jobst, Mitra and Zenios, or with foresight altogether. Each CVaR
// still binds the scenarios together, so in the regulator's view the optimum is a true bound on the case's.
func (v *validation) optimiseWaitAndSee(ctx context.Context, j *job.Job, foresight bool) (*analysis.Plan, error) {
	paths, err := separatePaths(v.compared, foresight)
	if err != nil {
		return nil, err
	}
	block := v.block.With(func(settings *portfolio.Settings) {
		settings.TraderView = false // seen from a node with one future, a CVaR would be a worst case
		settings.FixedCost, settings.MinPosition, settings.MaxHoldings = 0, 0, 0
		if foresight {
			postponeToday(settings, paths)
		}
	})
	if !foresight {
		return optimise(ctx, j, block, paths)
	}
	return optimise(ctx, j, block, paths, decision{holdings: v.plan.Program.Mandate().Holdings})
}

// postponeToday moves today's trading, with its limits and contribution, to a tree's first stage.
func postponeToday(s *portfolio.Settings, t *tree.Tree) {
	postponed := func(dates []float64) []float64 {
		dates = slices.Clone(dates)
		for i, date := range dates {
			if stage, _ := t.StageAt(date); stage == 0 {
				dates[i] = t.Times()[1]
			}
		}
		return dates
	}
	if !s.RebalanceAll {
		s.RebalanceDates = append(slices.Clone(s.RebalanceDates), t.Times()[1])
	}
	s.WeightLimits, s.ExposureLimits = slices.Clone(s.WeightLimits), slices.Clone(s.ExposureLimits)
	for i, l := range s.WeightLimits {
		if l.Scope != nil {
			s.WeightLimits[i].Scope = &portfolio.WeightScope{Names: l.Scope.Names, Dates: postponed(l.Scope.Dates)}
		}
	}
	for i, l := range s.ExposureLimits {
		s.ExposureLimits[i].Dates = postponed(l.Dates)
	}
	if l := s.TurnoverLimit; l != nil {
		s.TurnoverLimit = &portfolio.TurnoverLimit{Max: l.Max, Dates: postponed(l.Dates)}
	}
	if c := s.Contributions; c != nil {
		s.Contributions = &portfolio.Contributions{Max: c.Max, Dates: postponed(c.Dates)}
	}
}

// optimiseAfterAverages takes today's decision as if the mean scenario were sure,
// and later ones as well as can be. It returns nil if that must break a limit.
func (v *validation) optimiseAfterAverages(ctx context.Context, j *job.Job) (*analysis.Plan, error) {
	mean, err := meanPath(v.tree)
	if err != nil {
		return nil, err
	}
	naive, err := v.optimiseToday(ctx, j, v.block, mean, nil)
	if naive == nil || err != nil {
		return nil, err
	}
	plan, err := optimise(ctx, j, v.block, v.tree, decisionAt(naive.Plan, 0))
	if plan == nil || err != nil {
		return nil, err
	}
	// The model left out the limits at the first date, which today's decision alone settles.
	for _, r := range plan.Program.Risks {
		if slices.Contains(r.Stages, 1) && plan.Losses(r, 1).CVaR(r.Confidence).Value > r.Limit+plan.Program.Rounding(r.Unit) {
			return nil, nil
		}
	}
	return plan, nil
}
