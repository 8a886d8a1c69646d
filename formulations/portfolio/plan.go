package portfolio

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Plan is what happens at every node when some decisions are followed. It is
// worked out from the holdings alone, apart from the model that chose them, so
// that its figures are a check on that model.
type Plan struct {
	// Wealth is on arrival at each node, and Cash after any trading there.
	Wealth, Cash []float64
	// Trades has today's decision for each asset.
	Trades []Trade
	// Limits is filled in by [Model.Plan].
	Limits []Limit

	program  *Program
	held     [][]float64 // the units on leaving each node before the horizon
	invested []float64   // the value of those units
	// contribution is what the sponsor pays at each node, and contributed the sum so far with
	// its interest. Both are nil if there is no sponsor.
	contribution, contributed []float64
}

// Trade is today's decision on one asset. Before and After are in units.
type Trade struct {
	Before, After float64
	Price         float64
	// Cost is the money lost in trading, with any fixed cost.
	Cost float64
}

// Arrival is the portfolio on reaching a node, after its cash flows and payment.
type Arrival struct {
	Cash     float64
	Holdings []float64
}

// Policy returns the units to hold after trading at a node. It is called on a
// node after its ancestors, and must not change what it is given.
type Policy func(node int, arrival Arrival) []float64

// Follow returns the plan that comes of a policy.
func (p *Program) Follow(policy Policy) *Plan {
	return p.FollowWithContributions(func(node int, arrival Arrival) ([]float64, float64) { return policy(node, arrival), 0 })
}

// FollowWithContributions is [Program.Follow] for a policy that also says what the sponsor
// pays before trading. That counts only where the program has contributions.
func (p *Program) FollowWithContributions(policy func(node int, arrival Arrival) (units []float64, contribution float64)) *Plan {
	plan := p.walk(p.tree.Horizon()+1, policy)
	for i, price := range p.tree.Prices(0) {
		before, after := p.holdings[i], plan.held[0][i]
		plan.Trades = append(plan.Trades, Trade{before, after, price, p.tradingCost(0, i, after-before)})
	}
	return plan
}

// Holdings returns the units held on leaving a node; at a leaf, those with which it arrived.
func (plan *Plan) Holdings(node int) []float64 {
	if node >= len(plan.held) {
		node = plan.program.tree.Parent(node)
	}
	return plan.held[node]
}

// walk follows a policy through the first stages.
func (p *Program) walk(stages int, policy func(int, Arrival) ([]float64, float64)) *Plan {
	t := p.tree
	plan := &Plan{program: p}
	if stages == 0 {
		return plan
	}
	_, nodes := t.Stage(stages - 1)
	plan.Wealth, plan.Cash = make([]float64, nodes), make([]float64, nodes)
	plan.held = make([][]float64, min(nodes, t.Len()-t.Scenarios()))
	plan.invested = make([]float64, len(plan.held))
	if p.sponsored() {
		plan.contribution, plan.contributed = make([]float64, nodes), make([]float64, nodes)
	}
	for stage := range stages {
		first, end := t.Stage(stage)
		for node := first; node < end; node++ {
			a := plan.arrive(node)
			plan.Wealth[node] = a.Cash + floats.Dot(t.Prices(node), a.Holdings)
			held, contribution := a.Holdings, 0.0
			switch {
			case p.decides(stage):
				held, contribution = policy(node, a)
				a.Cash += p.proceeds(node, a.Holdings, held)
			case p.trades[stage]:
				a.Cash += p.proceeds(node, a.Holdings, nil)
			}
			plan.Cash[node] = a.Cash + plan.receive(node, contribution)
			if node < len(plan.held) {
				plan.held[node], plan.invested[node] = held, floats.Dot(t.Prices(node), held)
			}
		}
	}
	return plan
}

func (plan *Plan) arrive(node int) Arrival {
	p, t := plan.program, plan.program.tree
	if node == 0 {
		return Arrival{p.settings.Cash - p.payment(0), p.holdings}
	}
	parent := t.Parent(node)
	held := plan.held[parent]
	return Arrival{t.CashGrowth(node)*plan.Cash[parent] + floats.Dot(t.Flows(node), held) - p.payment(node), held}
}

// proceeds returns the cash raised by changing the holdings at a node; to nil, by selling them all.
func (p *Program) proceeds(node int, from, to []float64) float64 {
	sum := 0.0
	for i, price := range p.tree.Prices(node) {
		change := -from[i]
		if to != nil {
			change += to[i]
		}
		sum -= price*change + p.tradingCost(node, i, change)
	}
	return sum
}

func (p *Program) tradingCost(node, asset int, change float64) float64 {
	cost := p.cost[asset] * p.tree.Sizes(node)[asset] * math.Abs(change)
	if node == 0 && change != 0 {
		cost += p.settings.FixedCost
	}
	return cost
}
