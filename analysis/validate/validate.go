// Package validate judges the plan, or the policy, of an alm or tracking case: on fresh paths,
// against the plans that other seeds give, and against other ways of deciding.
package validate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/analysis/internal/rules"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/selection"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// Options say how thoroughly a plan is judged.
type Options struct {
	analysis.Options
	// Paths is the number of fresh paths to follow: at least 20, or 0 for one that suits the case.
	Paths int
	// Seeds is the number of trees on which to solve the case, its own among them. 0 means 10.
	Seeds int
	// ResolveNodes is about the most nodes in the tree of a re-solve. 0 means 200.
	ResolveNodes int
	// Against, if set, is a tree file whose scenarios take the place of fresh paths.
	Against string
	// CarryMultipliers makes each re-solve carry on today's [portfolio.Multipliers], in place of a new budget of risk.
	CarryMultipliers bool
}

// Result is a plan and its judgement. Only the outcome is set if there is no plan, or a solve reached the time limit.
type Result struct {
	analysis.Outcome
	Plan  *analysis.Plan
	Trust diagnose.Trust
	// Policy takes the place of Plan, Trust and Values in a case that has one.
	Policy *analysis.Policy
	// OutOfSample is nil if the case has a tree file, and no second one is given.
	OutOfSample *analysis.OutOfSample
	// Stability is nil unless the case was solved with several seeds.
	Stability *Stability
	Values    Values
}

const defaultSeeds, defaultResolveNodes = 10, 200

// Below leastPaths a standard error means little.
const leastPaths = 20

// A held portfolio is followed along many paths, and one that rebalances along as
// many as a budget of re-solves allows.
const (
	heldPaths, heldPathsPerTask    = 10_000, 500
	resolveBudget, resolvesPerTask = 15_000, 250
	fewestPaths, mostPaths         = 100, 3000
	// mostSearchedPrices bounds the paths times the assets, where a few are chosen among thousands.
	mostSearchedPrices = 6_000_000
)

// validation is a validation under way.
type validation struct {
	Options
	block cases.Portfolio
	// plan is the one that is being judged, and tree the one on which it was made.
	plan    *analysis.Plan
	tree    *tree.Tree
	promise rules.Promise
	// multipliers are nil unless re-solves carry them on.
	multipliers *portfolio.Multipliers
	// compared is the tree on which the wait-and-see model is solved.
	compared *tree.Tree
	source   *pathSource
	// held is the best portfolio to buy and hold, if the case rebalances and there is one.
	held         *analysis.Plan
	pathsPerTask int
	// searched says that the plan comes from a search for a few assets, as then do those that it is compared with.
	searched bool
}

// validationPart is the result of one task: a variant, a seed, or some paths.
type validationPart struct {
	Solved   *solved   `json:",omitempty"`
	Followed *followed `json:",omitempty"`
}

// Case solves an alm or tracking case, and judges the answer on scenarios that it has not seen.
func Case(ctx context.Context, c *cases.Case, options Options) (*Result, error) {
	j := job.New(c, options.Options)
	v, err := start(ctx, j, options)
	if err != nil {
		return nil, err
	}
	if c.Policy != "" {
		return v.policy(ctx, j)
	}
	program, model, err := j.BuildPortfolio(ctx, v.block, v.tree)
	if err == nil && v.CarryMultipliers && (model.Problem.IsMIP() || job.TraderView(c)) {
		err = j.Faultf("a mixed-integer model has no multipliers to carry on, and nor has the trader's view, whose limits hold node by node; drop --carry-multipliers")
	}
	if err != nil {
		return nil, err
	}
	second, err := v.readSecondTree(ctx, j, program)
	if err != nil {
		return nil, err
	}
	set := v.tasks(j, program)
	if options.Tasks.Prepare { // nothing is solved on a cluster's login node
		_, err := set.Run(ctx, j)
		return nil, err
	}

	solution, err := j.SolvePortfolio(ctx, program, model)
	if err != nil {
		return nil, err
	}
	var parts []validationPart
	if v.searched = solution.Status == analysis.Feasible; v.searched || solution.Status == solvers.Optimal {
		v.plan = &analysis.Plan{Program: program, Plan: model.Plan(solution.X, nil, nil)}
		j.CheckPlan(v.plan, solution)
		if err = v.prepare(ctx, j, model, solution); err == nil {
			parts, err = set.Run(ctx, j)
		}
	}
	result := &Result{}
	if parts == nil || err != nil {
		result.Outcome, err = j.Unsolved(ctx, model, solution, err)
	} else if result, err = v.gather(ctx, j, parts, second); err == nil {
		result.Outcome = j.OutcomeOf(model.Problem, solution)
	}
	if err != nil {
		return nil, err
	}
	return result, nil
}

// start checks the options and the case, and generates its tree.
func start(ctx context.Context, j *job.Job, o Options) (*validation, error) {
	o.Seeds, o.ResolveNodes = cmp.Or(o.Seeds, defaultSeeds), cmp.Or(o.ResolveNodes, defaultResolveNodes)
	var faults fault.List
	faults.Require(o.Paths == 0 || o.Paths >= leastPaths, "Paths", "found %d; give %d or more, or 0 for a number that suits the case", o.Paths, leastPaths)
	faults.Require(o.Seeds > 0, "Seeds", "found %d; give 1 or more", o.Seeds)
	faults.Require(o.ResolveNodes > 0, "ResolveNodes", "found %d; give 1 or more", o.ResolveNodes)
	block, ok := j.Case.Model.(cases.Portfolio)
	if !ok {
		faults.Add(j.Faultf("validate judges an alm or tracking block, and the case has neither; for any other, repeat recourse run with another --seed to see how far its answer moves"))
	}
	if o.CarryMultipliers && j.Case.Policy != "" {
		faults.Add(j.Faultf("a policy is followed without solving again, so there are no multipliers to carry on; drop --carry-multipliers"))
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	t, err := j.TreeOrPaths(ctx)
	return &validation{Options: o, block: block, tree: t}, err
}

// tasks settles the defaults and numbers the work: the variants, the other seeds, and then the paths.
func (v *validation) tasks(j *job.Job, program *portfolio.Program) job.Tasks[validationPart] {
	paths := heldPaths
	v.pathsPerTask = heldPathsPerTask
	if resolves := len(program.RebalanceStages()); resolves > 0 {
		paths, v.pathsPerTask = min(max(resolveBudget/resolves, fewestPaths), mostPaths), max(resolvesPerTask/resolves, 1)
	}
	if selection.Suits(program) {
		paths = min(paths, max(mostSearchedPrices/len(program.Tree().Assets()), fewestPaths))
	}
	if v.Paths == 0 {
		v.Paths = paths
	}
	var files []string
	if v.Against != "" {
		v.Paths, files = 0, []string{v.Against}
	}
	if j.Case.Generator == nil {
		v.Paths, v.Seeds = 0, 1
	}
	settings := fmt.Sprintf("%d paths, %d seeds, %d nodes", v.Paths, v.Seeds, v.ResolveNodes)
	if v.CarryMultipliers {
		settings += ", multipliers carried on"
	}
	return job.Tasks[validationPart]{
		Command: "validate", Settings: settings, Files: files,
		Count: v.firstPathTask() + (v.Paths+v.pathsPerTask-1)/v.pathsPerTask, Do: v.do,
	}
}

func (v *validation) firstPathTask() int { return int(variants) + v.Seeds - 1 }

func (v *validation) do(ctx context.Context, j *job.Job, task int) (validationPart, error) {
	if task < int(variants) {
		optimum, err := v.solveVariant(ctx, j, variant(task))
		return validationPart{Solved: &optimum}, err
	}
	if task < v.firstPathTask() {
		optimum, err := v.solveSeed(ctx, j, task-int(variants)+1)
		return validationPart{Solved: &optimum}, err
	}
	task -= v.firstPathTask()
	paths, err := v.follow(ctx, j, task, min(v.pathsPerTask, v.Paths-task*v.pathsPerTask))
	return validationPart{Followed: &paths}, err
}

// prepare makes what the tasks share.
func (v *validation) prepare(ctx context.Context, j *job.Job, model *portfolio.Model, solution *solvers.Solution) (err error) {
	j.Progressf("Preparing the fresh paths")
	v.promise = rules.PromiseOf(v.plan)
	if v.compared, err = v.comparisonTree(ctx, j); err != nil || v.Paths == 0 {
		return err
	}
	if v.source, err = newPathSource(ctx, *j.Case.Generator); err != nil || len(v.plan.Program.RebalanceStages()) == 0 {
		return err
	}
	if v.CarryMultipliers {
		if v.multipliers, err = model.Multipliers(v.plan.Plan, solution.RowDual); err != nil {
			return err
		}
	}
	v.held, err = v.optimiseToday(ctx, j, neverRebalancing{v.block}, v.tree, nil)
	return err
}

// gather works out every figure from the tasks' results and, if there is one, the second tree.
func (v *validation) gather(ctx context.Context, j *job.Job, parts []validationPart, second *rules.Other) (*Result, error) {
	var optima []solved
	for _, part := range parts[:v.firstPathTask()] {
		optima = append(optima, *part.Solved)
	}
	trust, err := diagnose.Plan(ctx, j.Case, v.plan, j.Options)
	if err != nil {
		return nil, err
	}
	j.Warn(trust.Warnings...)
	r := &Result{Plan: v.plan, Trust: trust, Values: v.valuesOf(optima)}
	if v.Seeds > 1 {
		r.Stability = stabilityOf(j.Case.Generator.Seed, slices.Concat([]solved{solvedAs(v.plan)}, optima[variants:]))
	}
	switch {
	case second != nil:
		r.OutOfSample = v.measureOn(j, second.Program, replay(second.Program, map[int]decision{0: decisionAt(v.plan.Plan, 0)}))
	case v.Paths > 0:
		r.OutOfSample = v.outOfSample(j, v.join(j, parts[v.firstPathTask():]), true)
	default:
		j.Warnf("The plan was not tried on fresh scenarios, since a tree file has none.")
	}
	return r, nil
}

// join puts the tasks' paths together.
func (v *validation) join(j *job.Job, parts []validationPart) followed {
	const sameDecision = 1e-4 // of the fund
	var all followed
	for _, part := range parts {
		f := part.Followed
		all.Plan, all.Held = append(all.Plan, f.Plan...), append(all.Held, f.Held...)
		all.Drawn, all.Resolves = all.Drawn+f.Drawn, all.Resolves+f.Resolves
		all.Infeasible, all.InfeasibleWeight = all.Infeasible+f.Infeasible, all.InfeasibleWeight+f.InfeasibleWeight
		moved := 0.0
		for i, t := range v.plan.Trades {
			moved += math.Abs(f.Today[i]-t.After) * t.Price
		}
		if moved > sameDecision*v.plan.Program.Size() {
			j.Warnf("Some tasks followed another optimal decision than the one shown, as they ran with other solvers installed. Name one with --solver, and start a new folder.")
		}
	}
	return all
}
