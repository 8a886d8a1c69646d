package study

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/internal/system/tasks"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// Frontier says which CVaR limit a frontier varies, and how finely.
type Frontier struct {
	// Limit is the name of a risk or the key of its limit. If empty, one is chosen.
	Limit string
	// Points is how many values of the limit are tried, beside the case's own.
	Points int
}

// sweep is a frontier under way.
type sweep struct {
	Frontier
	block cases.Portfolio
	tree  *tree.Tree
	// risk is the one whose limit varies, as the case states it, and place its index among the program's.
	risk  portfolio.Risk
	place int
	// least and most are the ends of the range in which the limit matters.
	least, most float64
}

// frontierPart is the result of one task. It has no weights if there is no plan at its limit.
type frontierPart struct {
	Limit             tasks.Float
	CVaR, Wealth      float64
	ShadowPrice       tasks.Float
	Cash              float64
	Holdings, Weights []float64
}

type frontierJSON struct {
	outcome
	// Key is the setting that varies, as --set takes it.
	Key           string      `json:"key"`
	Confidence    float64     `json:"confidence"`
	InitialWealth float64     `json:"initial_wealth"`
	Points        []pointJSON `json:"points"`
	Trust         trustJSON   `json:"trust"`
}

type pointJSON struct {
	Limit          float64           `json:"cvar_limit"`
	CVaR           float64           `json:"cvar"`
	ExpectedWealth float64           `json:"expected_wealth"`
	ShadowPrice    report.Number     `json:"shadow_price"`
	Stated         bool              `json:"stated"`
	Decision       decision          `json:"decision"`
	Weights        *allocationShares `json:"weights"`
}

// Frontier finds the greatest expected wealth for each of some values of a CVaR
// limit, from the least that can be met to the least that costs nothing.
func (s *Study) Frontier(ctx context.Context, settings Frontier, spread Spread) (*Result, error) {
	w, err := s.newSweep(ctx, settings)
	if err != nil {
		return nil, err
	}
	// The last task is the case's own limit.
	set := taskSet[frontierPart]{command: "frontier", settings: fmt.Sprintf("%s, %d points", w.risk.Key, w.Points), count: w.Points + 1, do: w.do}
	if spread.Prepare { // nothing is solved on a login node
		_, submitted, err := set.run(ctx, s, spread)
		return submitted, err
	}

	s.progress("Finding the range of the limit")
	_, model, err := w.build(ctx, 0)
	if err != nil {
		return nil, err
	}
	if w.least, w.most, err = model.Range(w.risk.Key, s.solveFunc(ctx)); err != nil {
		return s.reportStopped(ctx, model, &solvers.Solution{}, err)
	}
	// The JSON's status and the warnings are those of the case's own limit or, if that is out of reach, the least.
	limit := max(w.risk.Limit, w.least)
	if math.IsNaN(limit) { // the other limits conflict
		limit = math.Inf(1)
	}
	stop := clock(&s.seconds.Build)
	program, model, err := w.build(ctx, limit)
	if stop(); err != nil {
		return nil, err
	}
	solution, failure, err := s.solveForStudy(ctx, model)
	if err != nil || failure != nil {
		return failure, err
	}
	parts, interim, err := set.run(ctx, s, spread)
	if err != nil {
		return s.reportStopped(ctx, model, solution, err)
	}
	if interim != nil {
		return interim, nil
	}
	return w.gather(ctx, s, parts, program, model, solution)
}

// gather reports the tasks' points, beside the solution of the model at the case's own limit.
func (w *sweep) gather(ctx context.Context, s *Study, parts []frontierPart, program *portfolio.Program, model *portfolio.Model, solution *solvers.Solution) (*Result, error) {
	var err error
	j := frontierJSON{Key: w.block.Block() + "." + w.risk.Key, Confidence: w.risk.Confidence, InitialWealth: program.InitialWealth()}
	if j.Trust, err = s.judgeTrust(ctx, program, model.Plan(solution.X, nil, nil)); err != nil {
		return nil, err
	}
	if parts = w.inOrder(s, parts); len(parts) == 0 {
		return nil, fmt.Errorf("no limit from %g to %g could be met, though both ends were found to be; try another solver", w.least, w.most)
	}
	for _, part := range parts {
		j.Points = append(j.Points, w.pointOf(part))
	}
	if j.outcome = s.outcome(model.Problem, solution); w.least > w.risk.Limit {
		j.Objective = report.Number(math.NaN()) // the case's own limit has none
	}
	r := w.report(s, parts, program.InitialWealth())
	s.addInputs(r, w.tree, &j.outcome)
	return newResult(solution.Status, r, j)
}

func (s *Study) newSweep(ctx context.Context, settings Frontier) (*sweep, error) {
	block, err := s.portfolioModel("frontier")
	if err != nil {
		return nil, err
	}
	t, err := s.tree(ctx)
	if err != nil {
		return nil, err
	}
	program, err := block.Program(t)
	if err != nil {
		return nil, err
	}
	if len(program.Risks) == 0 {
		return nil, s.faultf("the case measures no risk, so there is no CVaR limit to vary; add a benchmark or liabilities, with a confidence")
	}
	s.warn(slices.DeleteFunc(program.Warnings, func(w string) bool { return strings.Contains(w, "no cvar_limit") })...)
	if !maximisesWealth(program) {
		s.warnf("The frontier maximises expected wealth, in place of the case's own objective of %s.", program.Objective.Name)
	}
	place, err := chooseRisk(program.Risks, block.Block(), settings.Limit)
	if err != nil {
		return nil, err
	}
	return &sweep{Frontier: settings, block: block, tree: t, risk: program.Risks[place], place: place}, nil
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

// build returns the model that maximises expected wealth under one value of the limit.
func (w *sweep) build(ctx context.Context, limit float64) (*portfolio.Program, *portfolio.Model, error) {
	program, err := w.block.Program(w.tree)
	if err != nil {
		return nil, nil, err
	}
	program.Risks[w.place].Limit = limit
	program.Objective = portfolio.Utility(0, 1, 1)
	program.Objective.Name = expectedWealthName
	model, err := program.Build(ctx)
	return program, model, err
}

// limitAt returns the limit of a task, or NaN if it has none. The frontier bends
// most near its safe end, so the points lie closer there.
func (w *sweep) limitAt(task int) float64 {
	switch share := float64(task) / float64(w.Points-1); {
	case task == w.Points && w.risk.Limit >= w.least && !math.IsInf(w.risk.Limit, 1):
		return w.risk.Limit
	case task == w.Points:
		return math.NaN()
	case task == w.Points-1:
		return w.most
	default:
		return w.least + share*share*(w.most-w.least)
	}
}

func (w *sweep) do(ctx context.Context, s *Study, task int) (frontierPart, error) {
	limit := w.limitAt(task)
	part := frontierPart{Limit: tasks.Float(limit)}
	if math.IsNaN(limit) {
		return part, nil
	}
	program, model, err := w.build(ctx, limit)
	if err != nil {
		return part, err
	}
	solution, err := s.solve(ctx, model.Problem)
	switch {
	case err != nil:
		return part, err
	case solution.Status == solvers.Limit:
		return part, errStopped
	case !hasPoint(solution):
		return part, nil
	}
	v := &planView{Program: program, Plan: model.Plan(solution.X, solution.RowDual, solution.ReducedCost), tree: w.tree}
	part.Wealth, part.CVaR = v.finalWealth().Mean().Value, math.Inf(-1)
	part.Cash, part.Holdings, part.Weights = v.Cash[0], v.Holdings(0), weightsOf(v.Plan)
	for _, l := range v.Limits {
		if l.Key == w.risk.Key {
			part.CVaR, part.ShadowPrice = max(part.CVaR, l.Value), part.ShadowPrice+tasks.Float(l.ShadowPrice)
		}
	}
	return part, nil
}

// inOrder returns the points that have a plan, each once, the safest first.
func (w *sweep) inOrder(s *Study, parts []frontierPart) []frontierPart {
	parts = slices.DeleteFunc(parts, func(p frontierPart) bool {
		if limit := float64(p.Limit); p.Weights == nil && !math.IsNaN(limit) {
			s.warnf("The solver found no plan at a limit of %s, so that point is left out.", exactly(w.risk.Unit, limit))
		}
		return p.Weights == nil
	})
	sortByDescending(parts, func(p frontierPart) float64 { return -float64(p.Limit) })
	return slices.CompactFunc(parts, func(a, b frontierPart) bool { return a.Limit == b.Limit })
}

func (w *sweep) isStated(p frontierPart) bool { return float64(p.Limit) == w.risk.Limit }

func (w *sweep) pointOf(p frontierPart) pointJSON {
	point := pointJSON{
		Limit: float64(p.Limit), CVaR: p.CVaR, ExpectedWealth: p.Wealth, ShadowPrice: report.Number(p.ShadowPrice),
		Stated: w.isStated(p), Decision: decision{Cash: p.Cash}, Weights: sharesOf(w.tree, p.Weights),
	}
	for i, a := range w.tree.Assets() {
		point.Decision.Holdings.Add(a.Name, p.Holdings[i])
	}
	return point
}
