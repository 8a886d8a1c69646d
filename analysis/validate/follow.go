package validate

import (
	"context"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/tree"
)

// pathOutcome is what came of a plan on one fresh path.
type pathOutcome struct {
	Weight float64
	// Wealth is at the horizon.
	Wealth float64
	// Control is the control variate: the part of wealth that was not expected one
	// step before, summed over the steps. Its mean is 0 under any plan.
	Control float64 `json:"Luck"`
	// Losses has the loss of each risk at each of its dates, and last that of the objective.
	Losses []float64
}

// followed is a task's share of the fresh paths. Task folders hold it under these JSON keys.
type followed struct {
	// Today is the holdings from which the paths set out.
	Today []float64
	Drawn int
	// Plan is the case's own plan, and Held the best that never rebalances, on the same paths.
	Plan, Held []pathOutcome
	// Resolves counts the re-solves, and Infeasible those that were infeasible.
	Resolves   int
	Infeasible int `json:"Softened"`
	// InfeasibleWeight is the weight of the paths on which any was.
	InfeasibleWeight float64 `json:"SoftenedWeight"`
}

// follower carries out a plan along fresh paths.
type follower struct {
	*validation
	job    *job.Job
	random *rand.Rand
	followed
}

// follow is one task: it follows the given number of paths.
func (v *validation) follow(ctx context.Context, j *job.Job, task, paths int) (followed, error) {
	random := streamOf(j.Case.Generator.Seed, firstTaskStream+uint64(task))
	// Re-solves have a stream of their own, so that the paths do not depend on them.
	f := &follower{job: j, validation: v, random: streamOf(random.Uint64(), firstTaskStream), followed: followed{Today: v.plan.Holdings(0)}}
	for paths > 0 {
		bundles, drawn, kept, err := v.source.next(ctx, random, paths)
		if err != nil {
			return followed{}, err
		}
		f.Drawn, paths = f.Drawn+drawn, paths-kept
		for _, b := range bundles {
			if err := f.followBundle(ctx, b); err != nil {
				return followed{}, err
			}
		}
	}
	return f.followed, nil
}

func (f *follower) followBundle(ctx context.Context, b *bundle) error {
	program, err := f.block.Program(b.tree)
	if err != nil {
		return err
	}
	chosen := map[int]decision{0: decisionAt(f.plan.Plan, 0)}
	for path, weight := range b.weight {
		if weight > 0 {
			if err := f.decideAlong(ctx, program, b, path, chosen); err != nil {
				return err
			}
		}
	}
	expected, err := b.expectations(ctx)
	if err != nil {
		return err
	}
	f.Plan = append(f.Plan, outcomesOf(program, replay(program, chosen), b.weight, expected)...)
	if f.held != nil {
		program = program.Held()
		f.Held = append(f.Held, outcomesOf(program, replay(program, map[int]decision{0: decisionAt(f.held.Plan, 0)}), b.weight, expected)...)
	}
	return nil
}

// neverRebalancing is a block whose programs trade, and take contributions, today only.
type neverRebalancing struct{ cases.Portfolio }

func (n neverRebalancing) Program(t *tree.Tree) (*portfolio.Program, error) {
	program, err := n.Portfolio.Program(t)
	if err != nil {
		return nil, err
	}
	return program.Held(), nil
}

// decision is what is held on leaving a node, and what the sponsor pays there.
type decision struct {
	holdings     []float64
	contribution float64
}

func decisionAt(plan *portfolio.Plan, node int) decision {
	return decision{plan.Holdings(node), plan.Contribution(node)}
}

// buildAfter returns the model of what is still to be decided, after a decision at each of the first stages.
func buildAfter(ctx context.Context, program *portfolio.Program, made []decision) (*portfolio.Model, error) {
	var holdings [][]float64
	var contributions []float64
	for _, d := range made {
		holdings, contributions = append(holdings, d.holdings), append(contributions, d.contribution)
	}
	return program.BuildAfterContributions(ctx, holdings, contributions)
}

// replay makes the decisions chosen at some nodes, and trades at no others.
func replay(program *portfolio.Program, chosen map[int]decision) *portfolio.Plan {
	return program.FollowWithContributions(func(node int, arrival portfolio.Arrival) ([]float64, float64) {
		if d, ok := chosen[node]; ok {
			return d.holdings, d.contribution
		}
		return arrival.Holdings, 0
	})
}

// decideAlong solves the model again at each trading date of a path, on a new
// tree that starts from what is known by then, and notes what is chosen.
func (f *follower) decideAlong(ctx context.Context, program *portfolio.Program, b *bundle, path int, chosen map[int]decision) error {
	made, infeasibleBefore := []decision{chosen[0]}, f.Infeasible
	for _, stage := range program.RebalanceStages() {
		for len(made) < stage {
			made = append(made, decision{holdings: made[len(made)-1].holdings})
		}
		g := lookahead(*f.job.Case.Generator, stage, job.HeldUntil(program, stage), f.ResolveNodes)
		g.Process, g.Seed = b.process, f.random.Uint64()
		future, err := g.Continue(ctx, b.tree, b.node(path, stage))
		if err != nil {
			return err
		}
		plan, err := f.resolve(ctx, future, made)
		if err != nil {
			return err
		}
		made = append(made, decisionAt(plan, stage))
		chosen[b.node(path, stage)] = made[stage]
	}
	if f.Infeasible > infeasibleBefore {
		f.InfeasibleWeight += b.weight[path]
	}
	return nil
}

// resolve returns the best plan after the decisions made, or where none meets the limits, the nearest.
func (f *follower) resolve(ctx context.Context, future *tree.Tree, made []decision) (*portfolio.Plan, error) {
	program, err := f.block.Program(future)
	if err != nil {
		return nil, err
	}
	if f.multipliers != nil {
		program = program.Carrying(f.multipliers)
	}
	model, err := buildAfter(ctx, program, made)
	if err != nil {
		return nil, err
	}
	f.Resolves++
	solve := f.job.SolveFunc(ctx)
	x, _, err := solve(model.Problem)
	switch {
	case err != nil:
		return nil, err
	case x != nil:
		return model.Plan(x, nil, nil), nil
	}
	f.Infeasible++
	return model.Nearest(solve)
}

// expectation is what a unit of each asset, and of cash, was expected to be worth at a node, one step before.
type expectation struct {
	payoff []float64
	growth float64
}

// expectations covers the nodes of the kept paths, where the process knows its expectations.
func (b *bundle) expectations(ctx context.Context) (map[int]expectation, error) {
	expected, times := map[int]expectation{}, b.tree.Times()
	stepper, err := b.process.Stepper(times[0], times[1])
	if _, knows := stepper.(tree.Expecter); err != nil || !knows {
		return nil, err
	}
	for path, weight := range b.weight {
		for stage := 1; weight > 0 && stage < len(times); stage++ {
			// The lone child of a matched tree is the expectation.
			g := tree.Generator{Process: b.process, Valuation: b.valuation, Dates: times[stage : stage+1], Branching: []tree.Branching{lone}, Threads: 1}
			mean, err := g.Continue(ctx, b.tree, b.node(path, stage-1))
			if err != nil {
				return nil, err
			}
			payoff := slices.Clone(mean.Prices(stage))
			floats.Add(payoff, mean.Flows(stage))
			expected[b.node(path, stage)] = expectation{payoff, mean.CashGrowth(stage)}
		}
	}
	return expected, nil
}

// outcomesOf returns a plan's outcome at each leaf that has a weight.
func outcomesOf(program *portfolio.Program, plan *portfolio.Plan, weights []float64, expected map[int]expectation) []pathOutcome {
	t := program.Tree()
	measured := program.Objective.Risk()
	measured.Stages = []int{t.Horizon()}
	firstLeaf, _ := t.Stage(t.Horizon())
	var outcomes []pathOutcome
	for i, weight := range weights {
		if weight == 0 {
			continue
		}
		path := ancestry(t, firstLeaf+i)
		o := pathOutcome{Weight: weight, Wealth: plan.Wealth[firstLeaf+i], Control: controlAlong(t, plan, path, expected)}
		for _, r := range append(slices.Clone(program.Risks), measured) {
			for _, stage := range r.Stages {
				o.Losses = append(o.Losses, plan.Loss(r, path[stage]))
			}
		}
		outcomes = append(outcomes, o)
	}
	return outcomes
}

// ancestry returns the nodes from the root to a node.
func ancestry(t *tree.Tree, node int) []int {
	path := make([]int, t.StageOf(node)+1)
	for stage := len(path) - 1; stage > 0; stage-- {
		path[stage], node = node, t.Parent(node)
	}
	return path
}

// controlAlong sums x·(payoff - E payoff) + v (growth - E growth) over the steps of a
// path. The holdings x and cash v are fixed before each step, so this is a martingale.
func controlAlong(t *tree.Tree, plan *portfolio.Plan, path []int, expected map[int]expectation) float64 {
	control := 0.0
	for _, node := range path[1:] {
		if mean, ok := expected[node]; ok {
			x, v := plan.Holdings(t.Parent(node)), plan.Cash[t.Parent(node)]
			control += floats.Dot(x, t.Prices(node)) + floats.Dot(x, t.Flows(node)) - floats.Dot(x, mean.payoff) + v*(t.CashGrowth(node)-mean.growth)
		}
	}
	return control
}
