package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// Validation says how thoroughly a decision is judged.
type Validation struct {
	// Paths is the number of fresh paths to follow, or 0 for one that suits the case.
	Paths int
	// Seeds is the number of trees on which to solve the case, its own among them.
	Seeds int
	// ResolveNodes is about the most nodes in the tree of a re-solve.
	ResolveNodes int
	// Against, if set, is a tree file whose scenarios take the place of fresh paths.
	Against string
}

// A held portfolio is followed along many paths, and one that rebalances along as
// many as a budget of re-solves allows.
const (
	heldPaths, heldPathsPerTask    = 10_000, 500
	resolveBudget, resolvesPerTask = 15_000, 250
	fewestPaths, mostPaths         = 100, 3000
)

// validation is a validation under way.
type validation struct {
	Validation
	block cases.Portfolio
	// view is the plan that is being judged.
	view *planView
	// compared is the tree that is unravelled, to find what foresight is worth.
	compared *tree.Tree
	source   *pathSource
	// held is the best portfolio to buy and hold, if the case rebalances and there is one.
	held          []float64
	heldObjective float64
	pathsPerTask  int
}

// validationPart is the result of one task: a variant, a seed, or some paths.
type validationPart struct {
	Solved   *solved   `json:",omitempty"`
	Followed *followed `json:",omitempty"`
}

type validationJSON struct {
	outcome
	Decision       decision         `json:"decision"`
	InitialWealth  float64          `json:"initial_wealth"`
	ExpectedWealth float64          `json:"expected_wealth"`
	OutOfSample    *outOfSampleJSON `json:"out_of_sample"`
	Stability      *stabilityJSON   `json:"stability"`
	Values         valuesJSON       `json:"values"`
	Trust          trustJSON        `json:"trust"`
	Verdict        string           `json:"verdict"`
}

// Validate solves the case, and judges the answer on scenarios that it has not seen.
func (s *Study) Validate(ctx context.Context, settings Validation, spread Spread) (*Result, error) {
	block, ok := s.Case.Model.(cases.Portfolio)
	if !ok {
		return nil, s.faultf("validate judges an alm or tracking block, and the case has neither; for any other, repeat recourse run with another --seed to see how far its answer moves")
	}
	t, err := s.tree(ctx)
	if err != nil {
		return nil, err
	}
	program, model, err := s.buildPortfolio(ctx, t)
	if err != nil {
		return nil, err
	}
	v := &validation{Validation: settings, block: block}
	second, err := v.readSecondTree(ctx, s, program)
	if err != nil {
		return nil, err
	}
	set := v.tasks(s, program)
	if spread.Prepare { // nothing is solved on a login node
		_, submitted, err := set.run(ctx, s, spread)
		return submitted, err
	}

	solution, failure, err := s.solveForStudy(ctx, model)
	if err != nil || failure != nil {
		return failure, err
	}
	v.view = &planView{Program: program, Plan: model.Plan(solution.X, nil, nil), tree: t}
	s.checkPlan(v.view, solution)
	if err := v.prepare(ctx, s); err != nil {
		return s.reportStopped(ctx, model, solution, err)
	}
	parts, interim, err := set.run(ctx, s, spread)
	if err != nil {
		return s.reportStopped(ctx, model, solution, err)
	}
	if interim != nil {
		return interim, nil
	}

	j, err := v.gather(ctx, s, parts, second)
	if err != nil {
		return nil, err
	}
	j.outcome = s.outcome(model.Problem, solution)
	r := v.report(s, j)
	s.addInputs(r, t, &j.outcome)
	return newResult(solution.Status, r, j)
}

// solveForStudy solves the model that a study starts from. If it has no optimum, the result says why.
func (s *Study) solveForStudy(ctx context.Context, model *portfolio.Model) (solution *solvers.Solution, failure *Result, err error) {
	switch solution, err = s.solveMain(ctx, model.Problem); {
	case err != nil:
	case solution.Status == solvers.Limit:
		failure, err = s.reportStopped(ctx, model, solution, errStopped)
	case !hasPoint(solution):
		failure, err = s.reportNoPlan(ctx, model, solution)
	}
	return solution, failure, err
}

// reportStopped turns a solve that ran out of time into the result of the study. It passes on any other error.
func (s *Study) reportStopped(ctx context.Context, model *portfolio.Model, solution *solvers.Solution, err error) (*Result, error) {
	if ctx.Err() != nil || !errors.Is(err, errStopped) {
		return nil, err
	}
	value := noPlanJSON{outcome: s.outcome(model.Problem, solution), Explanation: "A solve reached the time limit, and a study needs each one finished. Allow more time, or use a smaller tree."}
	value.Status = solvers.Limit
	result, err := newResult(solvers.Limit, s.newReport("Study stopped", value.Explanation), value)
	result.Empty = true
	return result, err
}

// tasks settles the defaults and numbers the work: the variants, the other seeds, and then the paths.
func (v *validation) tasks(s *Study, program *portfolio.Program) taskSet[validationPart] {
	paths := heldPaths
	v.pathsPerTask = heldPathsPerTask
	if resolves := len(resolveStages(program)); resolves > 0 {
		paths, v.pathsPerTask = min(max(resolveBudget/resolves, fewestPaths), mostPaths), max(resolvesPerTask/resolves, 1)
	}
	if v.Paths == 0 {
		v.Paths = paths
	}
	var files []string
	if v.Against != "" {
		v.Paths, files = 0, []string{v.Against}
	}
	if s.Case.Generator == nil {
		v.Paths, v.Seeds = 0, 1
	}
	return taskSet[validationPart]{
		command: "validate", settings: fmt.Sprintf("%d paths, %d seeds, %d nodes", v.Paths, v.Seeds, v.ResolveNodes), files: files,
		count: v.firstPathTask() + (v.Paths+v.pathsPerTask-1)/v.pathsPerTask, do: v.do,
	}
}

func (v *validation) firstPathTask() int { return int(variants) + v.Seeds - 1 }

func (v *validation) do(ctx context.Context, s *Study, task int) (validationPart, error) {
	if task < int(variants) {
		optimum, err := v.solveVariant(ctx, s, variant(task))
		return validationPart{Solved: &optimum}, err
	}
	if task < v.firstPathTask() {
		optimum, err := v.solveSeed(ctx, s, task-int(variants)+1)
		return validationPart{Solved: &optimum}, err
	}
	task -= v.firstPathTask()
	paths, err := v.follow(ctx, s, task, min(v.pathsPerTask, v.Paths-task*v.pathsPerTask))
	return validationPart{Followed: &paths}, err
}

// prepare makes what the tasks share.
func (v *validation) prepare(ctx context.Context, s *Study) (err error) {
	s.progress("Preparing the fresh paths")
	if v.compared, err = v.comparisonTree(ctx, s); err != nil || v.Paths == 0 {
		return err
	}
	if v.source, err = newPathSource(ctx, *s.Case.Generator); err != nil || len(resolveStages(v.view.Program)) == 0 {
		return err
	}
	held, err := s.optimise(ctx, neverRebalancing(v.block), v.view.tree)
	if held != nil {
		v.held, v.heldObjective = held.Holdings(0), held.Objective().Value
	}
	return err
}

// gather works out every figure from the tasks' results and, if there is one, the second tree.
func (v *validation) gather(ctx context.Context, s *Study, parts []validationPart, second *portfolio.Program) (*validationJSON, error) {
	var optima []solved
	for _, part := range parts[:v.firstPathTask()] {
		optima = append(optima, *part.Solved)
	}
	view := v.view
	j := &validationJSON{
		Decision: decisionOf(view.tree, view.Plan), InitialWealth: view.InitialWealth(),
		ExpectedWealth: view.finalWealth().Mean().Value, Values: v.valuesOf(optima),
	}
	if v.Seeds > 1 {
		j.Stability = stabilityOf(view.tree, s.Case.Generator.Seed, slices.Concat([]solved{solvedAs(view.Plan)}, optima[variants:]))
	}
	var err error
	if j.Trust, err = s.judgeTrust(ctx, view.Program, view.Plan); err != nil {
		return nil, err
	}
	switch {
	case second != nil:
		j.OutOfSample = v.holdThrough(s, second)
	case v.Paths > 0:
		j.OutOfSample = v.outOfSample(s, v.join(s, parts[v.firstPathTask():]), true)
	default:
		s.warnf("The plan was not tried on fresh scenarios, since a tree file has none.")
	}
	j.Verdict = v.verdict(j)
	return j, nil
}

// join puts the tasks' paths together.
func (v *validation) join(s *Study, parts []validationPart) followed {
	const sameDecision = 1e-4 // of initial wealth
	var all followed
	for _, part := range parts {
		f := part.Followed
		all.Plan, all.Held = append(all.Plan, f.Plan...), append(all.Held, f.Held...)
		all.Drawn, all.Resolves = all.Drawn+f.Drawn, all.Resolves+f.Resolves
		all.Softened, all.SoftenedWeight = all.Softened+f.Softened, all.SoftenedWeight+f.SoftenedWeight
		moved := 0.0
		for i, t := range v.view.Trades {
			moved += math.Abs(f.Today[i]-t.After) * t.Price
		}
		if moved > sameDecision*v.view.InitialWealth() {
			s.warnf("Some tasks followed another optimal decision than the one shown, as they ran with other solvers installed. Name one with --solver, and start a new folder.")
		}
	}
	return all
}
