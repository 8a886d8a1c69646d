package policy

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/internal/solvetest"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/tree"
)

const randomFunds = 60

// lagrangian measures, with package risk, the function whose gradient the ascent follows.
func lagrangian(a *ascent, rule *table) float64 {
	o := a.walker(0).follow(rule, a.pool[0], false)
	b, last := &a.batchSpace, len(a.checks)-1
	sum := b.perObjective * a.objective.Measure(o.sample(o.losses[last])).Value
	for j, c := range a.checks[:last] {
		sum += b.perTail[j] * (1 - c.confidence) * o.sample(o.losses[j]).CVaR(c.confidence).Value
	}
	return sum
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	const h = 1e-7
	for seed := range uint64(randomFunds) {
		a, random := randomRule(t.Context(), seed), rand.New(rand.NewPCG(seed, 2))
		a.feedback = 1
		if err := a.measureBatch(t.Context(), a.pool[0]); err != nil {
			t.Fatal(err)
		}
		a.weighChecks()
		gradient := solvetest.Must(a.sweepBack(t.Context(), a.pool[0], false))
		for range 3 {
			direction := make([]float64, len(gradient))
			for i := range direction {
				direction[i] = random.NormFloat64()
			}
			at := func(step float64) float64 {
				return lagrangian(a, a.rule.with(floats.AddScaledTo(make([]float64, len(gradient)), a.rule.parameters, step, direction)))
			}
			if got, want := floats.Dot(gradient, direction), (at(h)-at(-h))/(2*h); math.Abs(got-want) > 1e-4*floats.Norm(gradient, 2) {
				t.Errorf("fund %d: the derivative is %g, and by differences %g", seed, got, want)
			}
		}
	}
}

// The accounts of package portfolio, which know nothing of rules, agree with the walker's, and find every limit met.
func TestRuleKeepsTheAccountsAndTheLimits(t *testing.T) {
	var nodes, breached int
	for seed := range uint64(randomFunds) {
		a := randomRule(t.Context(), seed)
		program, leaves, _ := a.source.block(t.Context(), checking, 0, 100)
		plan, breaches, err := a.publish(a.rule, a.outline).Follow(program)
		if err != nil {
			t.Fatal(err)
		}
		o := a.walker(0).follow(a.rule, a.layOut(program, leaves, nil), false)
		for j, c := range a.checks[:len(a.checks)-1] {
			if want := plan.Losses(program.Risks[c.risk], c.stage).Values; !floats.EqualApprox(o.losses[j], want, 1e-9) {
				t.Errorf("fund %d: the %s losses at stage %d differ from the plan's", seed, program.Risks[c.risk].Name, c.stage)
			}
		}
		for node := range program.Tree().Len() - program.Tree().Scenarios() {
			if nodes++; slices.Contains(breaches, node) {
				breached++
			} else if broken := brokenLimit(program, plan, node); broken != "" {
				t.Fatalf("fund %d, node %d: %s", seed, node, broken)
			}
		}
	}
	if breached*20 > nodes {
		t.Errorf("the limits were said to conflict at %d nodes of %d", breached, nodes)
	}
}

func brokenLimit(program *portfolio.Program, plan *portfolio.Plan, node int) string {
	const rounding = 1e-9
	t, m, held := program.Tree(), program.Mandate(), plan.Holdings(node)
	stage, prices := t.StageOf(node), t.Prices(node)
	wealth := plan.Cash[node] + floats.Dot(prices, held)
	switch {
	case !program.MayTrade(stage):
		return ""
	case floats.Min(held) < 0 || m.Excluded[3] && held[3]*prices[3] > 0:
		return "a holding is short or excluded"
	case plan.Cash[node] < -m.BorrowLimit-rounding:
		return "too much is borrowed"
	case plan.Turnover(node) > m.MostTurnover[stage]+rounding:
		return "the turnover is too high"
	case plan.Contribution(node) > m.MostContribution[stage]:
		return "the contribution is too high"
	case stage > 0 && plan.Loss(program.Risks[0], node) > program.Risks[0].Limit+rounding:
		return "the reserve is not on hand"
	}
	for _, e := range m.Exposures {
		coefficients := e.Coefficients
		if e.At != nil {
			coefficients = make([]float64, len(e.Assets))
			e.At(node, coefficients)
		}
		value, alive := e.Cash*plan.Cash[node], e.Cash != 0
		for k, i := range e.Assets {
			value, alive = value+coefficients[k]*t.Sizes(node)[i]*held[i], alive || t.Sizes(node)[i] > 0
		}
		if alive && e.Applies[stage] && (value/wealth > e.Max+rounding || value/wealth < e.Min-rounding) {
			return "the " + e.Name + " is beyond its limits"
		}
	}
	return ""
}

// grafted returns the first of some paths up to a stage, and from then on the second.
func grafted(paths *tree.Tree, until int) *tree.Tree {
	d := tree.Data{Assets: paths.Assets(), Factors: paths.Factors(), Times: paths.Times()}
	for stage := range paths.Times() {
		node, _ := paths.Stage(stage)
		if stage > until {
			node++
		}
		d.Parent, d.Probability, d.CashGrowth = append(d.Parent, int32(stage-1)), append(d.Probability, 1), append(d.CashGrowth, paths.CashGrowth(node))
		d.Price, d.Flow, d.Factor = append(d.Price, paths.Prices(node)...), append(d.Flow, paths.Flows(node)...), append(d.Factor, paths.FactorValues(node)...)
	}
	return solvetest.Must(tree.New(d))
}

func TestAPathsFutureNeverChangesItsEarlierTrades(t *testing.T) {
	const until = 3
	for seed := range uint64(randomFunds) {
		a := randomRule(t.Context(), seed)
		rule := a.publish(a.rule, a.outline)
		var plans []*portfolio.Plan
		for _, shared := range []int{a.horizon, until} {
			plan, _, err := rule.Follow(solvetest.Must(a.Program(grafted(a.outline.Tree(), shared))))
			if err != nil {
				t.Fatal(err)
			}
			plans = append(plans, plan)
		}
		for node := range until + 1 {
			// A sponsored fund's size, by which contributions are scaled and unscaled, turns on all its payments.
			if !floats.EqualApprox(plans[0].Holdings(node), plans[1].Holdings(node), 1e-12) || math.Abs(plans[0].Cash[node]-plans[1].Cash[node]) > 1e-10 {
				t.Errorf("fund %d: the trades at stage %d changed with the future", seed, node)
			}
		}
		if plans[0].Wealth[a.horizon] == plans[1].Wealth[a.horizon] {
			t.Errorf("fund %d: the futures did not differ", seed)
		}
	}
}

func TestBatchTailMatchesPackageRisk(t *testing.T) {
	losses := risk.Sample{Values: []float64{0, 0, 0, 1, 1, 5}, Weights: []float64{3, 3, 2, 0.6, 0.9, 0.5}}
	got, inTail := tailOf(losses, 0.9, 0), 0.0
	for i, loss := range losses.Values {
		inTail += losses.Weights[i] * got.share(loss) / 10
	}
	if want := losses.CVaR(0.9).Value; math.Abs(got.cvar-want) > 1e-12 || math.Abs(inTail-0.1) > 1e-12 || got.safe {
		t.Errorf("got %+v with %g in the tail, want a CVaR of %g", got, inTail, want)
	}
}
