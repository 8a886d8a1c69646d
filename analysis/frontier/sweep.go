package frontier

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/numeric/order"
	"github.com/recourse-alm/recourse/internal/system/tasks"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// sweep is a frontier under way.
type sweep struct {
	points int
	block  cases.Portfolio
	tree   *tree.Tree
	// risk is the one whose limit varies, as the case states it, and place its index among the program's.
	risk   portfolio.Risk
	place  int
	reward string
	// least and most are the ends of the range in which the limit matters.
	least, most float64
	// boldest is a policy's rule without the limit.
	boldest *analysis.Policy
}

// part is the result of one task, as a task folder holds it. It has no weights if there is no plan at its limit.
type part struct {
	Limit        tasks.Float
	CVaR, Wealth float64
	ShadowPrice  tasks.Float
	Unsettled    bool `json:",omitempty"` // The solver gave duals, but the price could not be settled.
	UpperBound   bool `json:",omitempty"` // The model is too large for the price to be settled, so it is the dual.
	Cash         float64
	Contribution float64 `json:",omitempty"`
	// The standard errors are a policy's.
	CVaRError, WealthError float64 `json:",omitempty"`
	Holdings, Weights      []float64
}

func newSweep(ctx context.Context, j *job.Job, options Options) (*sweep, error) {
	points := cmp.Or(options.Points, defaultPoints)
	if points < 2 {
		return nil, fault.Setting("Points", "found %d; give 2 or more", points)
	}
	block, err := j.Portfolio("frontier")
	if err != nil {
		return nil, err
	}
	t, err := j.TreeOrPaths(ctx)
	if err != nil {
		return nil, err
	}
	program, err := block.Program(t)
	if err != nil {
		return nil, err
	}
	if len(program.Risks) == 0 {
		return nil, j.Faultf("the case measures no risk, so there is no CVaR limit to vary; add a benchmark or liabilities, with a confidence")
	}
	j.Warn(slices.DeleteFunc(program.Warnings, func(w string) bool { return strings.Contains(w, "no cvar_limit") })...)
	reward := rewardOf(program)
	if program.Objective.Name != reward.Name {
		j.Warnf("The frontier maximises %s, in place of the case's own objective of %s.", reward.Name, program.Objective.Name)
	}
	place, err := chooseRisk(program.Risks, block.Block(), options.Limit)
	if err != nil {
		return nil, err
	}
	return &sweep{points: points, block: block, tree: t, risk: program.Risks[place], place: place, reward: reward.Name}, nil
}

// chooseRisk finds the named risk. With no name it takes the last that has a limit,
// which for ALM prefers the benchmark to the liabilities.
func chooseRisk(risks []portfolio.Risk, block, name string) (int, error) {
	var names []string
	for place, r := range slices.Backward(risks) {
		section, _, _ := strings.Cut(r.Key, ".")
		if slices.Contains([]string{r.Name, section, r.Key, block + "." + r.Key}, name) || name == "" && !math.IsInf(r.Limit, 1) {
			return place, nil
		}
		names = append(names, r.Name)
	}
	if name == "" {
		return len(risks) - 1, nil
	}
	return 0, fault.Errorf("--limit is %q, and the case has no such risk; give %s", name, strings.Join(names, " or "))
}

// rewardOf returns the expected wealth, less any contributions, which would otherwise be money for nothing.
func rewardOf(p *portfolio.Program) portfolio.Objective {
	reward := portfolio.Utility(0, 1, 1)
	reward.Name = "expected wealth"
	if strings.HasPrefix(p.Objective.Name, reward.Name) {
		return p.Objective // with the case's own cost of contributions
	}
	if slices.Max(p.Mandate().MostContribution) > 0 {
		reward = reward.NetOfContributions(1)
	}
	return reward
}

// program returns the program that maximises the reward on a tree, under one value of the limit.
func (w *sweep) program(block cases.Portfolio, t *tree.Tree, limit float64) (*portfolio.Program, error) {
	program, err := block.Program(t)
	if err != nil {
		return nil, err
	}
	program.Risks[w.place].Limit, program.Objective = limit, rewardOf(program)
	return program, nil
}

func (w *sweep) build(ctx context.Context, limit float64) (*portfolio.Program, *portfolio.Model, error) {
	program, err := w.program(w.block, w.tree, limit)
	if err != nil {
		return nil, nil, err
	}
	model, err := program.Build(ctx)
	return program, model, err
}

func (p *part) decide(plan *analysis.Plan) {
	p.Cash, p.Contribution, p.Holdings, p.Weights = plan.Cash[0], plan.Contribution(0), plan.Holdings(0), plan.Weights()
}

// limitAt returns the limit of a task, or NaN if it has none. The frontier bends
// most near its safe end, so the points lie closer there.
func (w *sweep) limitAt(task int) float64 {
	switch share := float64(task) / float64(w.points-1); {
	case task == w.points && w.risk.Limit >= w.least && !math.IsInf(w.risk.Limit, 1):
		return w.risk.Limit
	case task == w.points:
		return math.NaN()
	case task == w.points-1:
		return w.most
	default:
		return w.least + share*share*(w.most-w.least)
	}
}

func (w *sweep) do(ctx context.Context, j *job.Job, task int) (part, error) {
	limit := w.limitAt(task)
	found := part{Limit: tasks.Float(limit)}
	if math.IsNaN(limit) {
		return found, nil
	}
	program, model, err := w.build(ctx, limit)
	if err != nil {
		return found, err
	}
	solution, err := j.Solve(ctx, model.Problem)
	switch {
	case err != nil:
		return found, err
	case solution.Status == solvers.Limit:
		return found, job.ErrStopped
	case !job.HasPoint(solution):
		return found, nil
	}
	plan := &analysis.Plan{Program: program, Plan: model.Plan(solution.X, nil, nil)}
	found.Wealth, found.CVaR = plan.Objective().Value, math.Inf(-1)
	found.decide(plan)
	var dates []int // The limit is eased at all its dates at once.
	for k, l := range plan.Limits {
		if l.Key == w.risk.Key {
			found.CVaR, dates = max(found.CVaR, l.Value), append(dates, k)
		}
	}
	price, upperBound, err := j.ShadowPrices(ctx, model.Problem, solution, []modeling.Easing{model.Easing(plan.Plan, dates...)},
		func(int) string { return "limit of " + w.risk.Unit.Exact(limit) })
	found.ShadowPrice, found.Unsettled = tasks.Float(price[0]), solution.RowDual != nil && math.IsNaN(price[0])
	found.UpperBound = upperBound
	return found, err
}

// pointsOf returns the points that have a plan, each once, the safest first.
func (w *sweep) pointsOf(j *job.Job, parts []part) []Point {
	var points []Point
	for _, p := range parts {
		switch limit := float64(p.Limit); {
		case p.Weights != nil:
			if p.UpperBound {
				j.Warnf("The model is too large for every shadow price to be settled, so a price is the most that easing the limit could gain.")
			}
			if p.Unsettled {
				j.Warnf("The shadow price at a limit of %s could not be settled, and is left out.", w.risk.Unit.Exact(limit))
			}
			points = append(points, Point{
				Limit: limit, CVaR: p.CVaR, ExpectedWealth: p.Wealth, ShadowPrice: float64(p.ShadowPrice),
				Stated: limit == w.risk.Limit, Cash: p.Cash, Holdings: p.Holdings, Weights: p.Weights,
				Contribution: p.Contribution, CVaRError: p.CVaRError, WealthError: p.WealthError,
			})
		case !math.IsNaN(limit):
			j.Warnf("No plan was found that meets a limit of %s, so that point is left out.", w.risk.Unit.Exact(limit))
		}
	}
	order.Descending(points, func(p Point) float64 { return -p.Limit })
	return slices.CompactFunc(points, func(a, b Point) bool { return a.Limit == b.Limit })
}
