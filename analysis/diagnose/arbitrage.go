package diagnose

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/numeric/order"
	"github.com/recourse-alm/recourse/internal/system/parallel"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/simplex"
	"github.com/recourse-alm/recourse/tree"
)

const (
	// nodesChecked is the most nodes of one trading date that are checked. Where
	// there are more, a systematic sample by probability stands for them.
	nodesChecked = 100
	// noReturn is the excess return that is only rounding, as in a tree file of six or seven digits.
	noReturn = 1e-6
	// noArbitrage is the expected gain, on positions of at most 1 in each asset, that counts as none.
	noArbitrage = 1e-4
)

// Arbitrage is the result of the arbitrage check. Sums of money are expected values, at the horizon.
type Arbitrage struct {
	// TradingNodes counts the nodes at which holdings are chosen, and Checked those that stood for them.
	TradingNodes, Checked int
	// WithoutStatePrices counts the nodes checked at which a trader who could sell
	// short, at no cost, would have an arbitrage.
	WithoutStatePrices int
	// Used counts those at which the plan's own holdings contain one.
	Used int
	// RisklessGain is what those holdings earn above cash, and GainOverCash what all holdings do.
	RisklessGain float64
	GainOverCash float64
}

// nodeCheck is the check of one trading node, which stands for some probability.
type nodeCheck struct {
	node, until int
	probability float64

	arbitrage          bool
	riskless, overCash float64
}

// findArbitrage checks the trading nodes. In a matched tree, or one of a single scenario, a lone
// outcome is an expectation and not a sure thing, so what the plan earns there is not put down to arbitrage.
func findArbitrage(ctx context.Context, p *portfolio.Program, plan *portfolio.Plan, matched bool, threads int) (Arbitrage, error) {
	var found Arbitrage
	var checks []nodeCheck
	t := p.Tree()
	for _, stage := range append([]int{0}, p.RebalanceStages()...) {
		found.TradingNodes += len(t.Probabilities(stage))
		checks = append(checks, sampleNodes(t, stage, job.HeldUntil(p, stage))...)
	}
	err := parallel.Chunks(ctx, threads, len(checks), 1, func(_, i, _ int) error { return checks[i].run(ctx, t, plan, matched) })
	growth := cashGrowthToHorizon(t)
	for _, c := range checks {
		found.Checked++
		if c.arbitrage {
			found.WithoutStatePrices++
		}
		if c.riskless > 0 {
			found.Used++
		}
		weight := c.probability * growth[t.StageOf(c.node)]
		found.RisklessGain += weight * c.riskless
		found.GainOverCash += weight * c.overCash
	}
	return found, err
}

// sampleNodes picks the nodes of a stage to check: all, or those at evenly spaced levels of cumulative probability.
func sampleNodes(t *tree.Tree, stage, until int) []nodeCheck {
	var checks []nodeCheck
	first, end := t.Stage(stage)
	cumulative := 0.0
	for node := first; node < end; node++ {
		share := t.Probability(node)
		if end-first > nodesChecked {
			before := math.Round(cumulative * nodesChecked)
			cumulative += share
			share = (math.Round(cumulative*nodesChecked) - before) / nodesChecked
		}
		if share > 0 {
			checks = append(checks, nodeCheck{node: node, until: until, probability: share})
		}
	}
	return checks
}

// cashGrowthToHorizon returns about what 1 of cash at each stage becomes.
func cashGrowthToHorizon(t *tree.Tree) []float64 {
	growth := slices.Repeat([]float64{1}, t.Horizon()+1)
	for stage := t.Horizon(); stage > 0; stage-- {
		growth[stage-1] = growth[stage] * risk.AtStage(t, stage, t.CashGrowth).Mean().Value
	}
	return growth
}

// outcomesSampled is about how many of a great many outcomes are searched first.
const outcomesSampled = 50_000

func (c *nodeCheck) run(ctx context.Context, t *tree.Tree, plan *portfolio.Plan, matched bool) (err error) {
	// Leaving outcomes out can only add arbitrages, so a sample without one settles it.
	first, end := t.Descendants(c.node, c.until)
	stride := max((end-first)/outcomesSampled, 1)
	m := holdingPeriodOf(t, c.node, c.until, stride)
	if c.arbitrage, err = m.lacksStatePrices(ctx); c.arbitrage && stride > 1 {
		m = holdingPeriodOf(t, c.node, c.until, 1)
		c.arbitrage, err = m.lacksStatePrices(ctx)
	}
	held := make([]float64, len(m.mean)) // in money, or for a swap in notional
	floats.MulTo(held, plan.Holdings(c.node), t.Sizes(c.node))
	invested, value := floats.Sum(held), floats.Dot(plan.Holdings(c.node), t.Prices(c.node))
	costs := max(plan.Wealth[c.node]+plan.Contribution(c.node)-plan.Cash[c.node]-value, 0)
	c.overCash = floats.Dot(m.mean, held) - costs

	if err != nil || !c.arbitrage || invested <= 0 || matched && len(m.returns) == 1 {
		return err
	}
	floats.Scale(1/invested, held)
	gain, err := m.risklessGain(ctx, make([]float64, len(held)), held, costs/invested)
	if gain > noReturn {
		c.riskless = gain * invested
	}
	return err
}

// holdingPeriod is the market from one trading node to the next chance to trade.
type holdingPeriod struct {
	// returns has a row for each outcome: what 1 in each asset gains over cash,
	// discounted at the cash rate. It is 0 for an asset that has no price.
	returns [][]float64
	mean    []float64
}

// holdingPeriodOf takes the mean over all outcomes, and the returns of one in every stride.
func holdingPeriodOf(t *tree.Tree, node, until, stride int) holdingPeriod {
	prices, sizes := t.Prices(node), t.Sizes(node)
	value := make([]float64, len(prices))
	m := holdingPeriod{mean: make([]float64, len(prices))}
	for outcome, end := t.Descendants(node, until); outcome < end; outcome++ {
		if t.Probability(outcome) == 0 {
			continue
		}
		copy(value, t.Prices(outcome))
		for at := outcome; at != node; at = t.Parent(at) {
			floats.Add(value, t.Flows(at))
			floats.Scale(1/t.CashGrowth(at), value)
		}
		for i, price := range prices {
			if value[i] = value[i]/sizes[i] - price/sizes[i]; sizes[i] == 0 || math.Abs(value[i]) < noReturn {
				value[i] = 0
			}
		}
		if outcome%stride == 0 {
			m.returns = append(m.returns, slices.Clone(value))
		}
		floats.AddScaled(m.mean, t.Probability(outcome)/t.Probability(node), value)
	}
	return m
}

// lacksStatePrices uses Stiemke's lemma: positive state prices exist unless some
// position, long or short, never loses against cash and sometimes gains.
func (m holdingPeriod) lacksStatePrices(ctx context.Context) (bool, error) {
	for i, mean := range m.mean { // one asset alone often settles it
		if math.Abs(mean) > noArbitrage && !slices.ContainsFunc(m.returns, func(r []float64) bool { return r[i]*mean < 0 }) {
			return true, nil
		}
	}
	ones := func(sign float64) []float64 { return slices.Repeat([]float64{sign}, len(m.mean)) }
	gain, err := m.risklessGain(ctx, ones(-1), ones(1), 0)
	return gain > noArbitrage, err
}

// risklessGain returns the greatest expected gain of a position y within bounds that loses in no outcome:
//
//	maximise (mean - cost)·y  subject to  (returns - cost) y >= 0
//
// There may be very many outcomes, so they are added as they are found to lose.
func (m holdingPeriod) risklessGain(ctx context.Context, lower, upper []float64, cost float64) (float64, error) {
	const percent = 100 // brings returns near the size that the solver's tolerances suit
	net := func(returns []float64) []float64 {
		scaled := floats.ScaleTo(make([]float64, len(returns)), percent, returns)
		floats.AddConst(-percent*cost, scaled)
		return scaled
	}
	var watched []int
	for {
		lp, y := modeling.New("arbitrage"), make([]modeling.Var, len(lower))
		for i := range y {
			y[i] = lp.Var("position", modeling.Between(lower[i], upper[i]))
		}
		lp.Maximize(modeling.Dot(net(m.mean), y))
		for _, outcome := range watched {
			lp.Constrain("no_loss", modeling.Dot(net(m.returns[outcome]), y).AtLeast(0))
		}
		best, err := solveSmall(ctx, lp)
		if err != nil || best.Objective <= percent*noReturn {
			return 0, err
		}
		losing := m.worstOutcomes(best.X, cost, watched)
		if len(losing) == 0 {
			return best.Objective / percent, nil
		}
		watched = append(watched, losing...)
	}
}

// worstOutcomes returns the outcomes not yet watched in which a position loses most, a few for each asset.
func (m holdingPeriod) worstOutcomes(y []float64, cost float64, watched []int) []int {
	var losing []int
	losses, paid := make([]float64, len(m.returns)), cost*floats.Sum(y)
	for outcome, returns := range m.returns {
		losses[outcome] = paid - floats.Dot(returns, y)
	}
	for _, outcome := range watched {
		losses[outcome] = 0
	}
	for outcome, loss := range losses {
		if loss > noReturn/100 {
			losing = append(losing, outcome)
		}
	}
	order.Descending(losing, func(outcome int) float64 { return losses[outcome] })
	return losing[:min(len(losing), 2*len(y))]
}

func solveSmall(ctx context.Context, lp *modeling.Model) (*solvers.Solution, error) {
	p, err := lp.Compile()
	if err != nil {
		return nil, err
	}
	solution, err := simplex.Solver{}.Solve(ctx, p, solvers.Options{})
	if err == nil && solution.Status != solvers.Optimal {
		err = fmt.Errorf("the arbitrage check ended as %s", solution.Status)
	}
	return solution, err
}
