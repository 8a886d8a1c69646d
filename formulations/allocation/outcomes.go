package allocation

import (
	"math"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree"
)

// Outcomes are what 1 invested in a portfolio becomes, in every scenario.
type Outcomes struct {
	program   *Program
	portfolio Portfolio
	values    map[Set][]float64 // by node
}

// Follow works out the outcomes of a portfolio.
func (p *Program) Follow(portfolio Portfolio) (*Outcomes, error) {
	weights, err := p.weights("weights", portfolio)
	if err != nil {
		return nil, err
	}
	strategy := buyAndHold
	if portfolio.FixedMix {
		strategy = fixedMix
	}
	o := &Outcomes{program: p, portfolio: portfolio, values: map[Set][]float64{}}
	for _, set := range []Set{Normal, Forecast} {
		if t := p.scenarios.of(set); t != nil {
			o.values[set] = strategy(t, weights[:p.cash()], weights[p.cash()])
		}
	}
	return o, nil
}

// held returns the assets that have a weight.
func held(weights []float64) []int {
	var assets []int
	for i, weight := range weights {
		if weight > 0 {
			assets = append(assets, i)
		}
	}
	return assets
}

func buyAndHold(t *tree.Tree, weights []float64, cashWeight float64) []float64 {
	assets, today := held(weights), t.Prices(0)
	values, cash := make([]float64, t.Len()), make([]float64, t.Len())
	values[0], cash[0] = 1, cashWeight
	for node := 1; node < t.Len(); node++ {
		prices, flows := t.Prices(node), t.Flows(node)
		cash[node] = t.CashGrowth(node) * cash[t.Parent(node)]
		for _, i := range assets {
			holding := weights[i] / today[i]
			cash[node] += holding * flows[i]
			values[node] += holding * prices[i]
		}
		values[node] += cash[node]
	}
	return values
}

// fixedMix keeps in cash the share of an asset that has matured or defaulted.
func fixedMix(t *tree.Tree, weights []float64, cashWeight float64) []float64 {
	assets, values := held(weights), make([]float64, t.Len())
	values[0] = 1
	for node := 1; node < t.Len(); node++ {
		before, prices, flows := t.Prices(t.Parent(node)), t.Prices(node), t.Flows(node)
		growth := cashWeight * t.CashGrowth(node)
		for _, i := range assets {
			if before[i] > 0 {
				growth += weights[i] * (prices[i] + flows[i]) / before[i]
			} else {
				growth += weights[i] * t.CashGrowth(node)
			}
		}
		values[node] = values[t.Parent(node)] * growth
	}
	return values
}

// Values returns the portfolio's value at each node of a stage, in a set that exists.
func (o *Outcomes) Values(set Set, stage int) risk.Sample {
	t := o.program.scenarios.of(set)
	first, end := t.Stage(stage)
	return risk.Sample{Values: o.values[set][first:end], Weights: t.Probabilities(stage)}
}

// Estimate measures a figure at a stage after today, in a set that exists. It
// fails if a scenario leaves too little for the figure's return to be defined.
func (o *Outcomes) Estimate(f Figure, set Set, stage int) (risk.Estimate, error) {
	scenarios := o.program.scenarios
	time := scenarios.Normal.Times()[stage]
	// A value below 0, which only a negative cash flow can cause, ranks with the total losses.
	returns := transformed(o.Values(set, stage), func(v float64) float64 {
		if v < 0 && !f.Return.linear() {
			return math.Inf(-1)
		}
		return f.Return.of(v, time)
	})
	estimate := f.estimate(returns)
	if !(math.Abs(estimate.Value) < math.Inf(1)) {
		return estimate, fault.Setting("return", "the portfolio %s loses everything by %s in some scenario, so its %s return has no %s; use return: %s or %s",
			units.Quote(o.portfolio.Name), units.FormatTime(time), f.Return, f.Measure, Simple, Total)
	}
	estimate.StandardError = scenarios.standardError(f, returns, estimate.Value)
	return estimate, nil
}

// standardError returns a figure's standard error, to which stress scenarios contribute nothing.
func (s Scenarios) standardError(f Figure, returns risk.Sample, value float64) float64 {
	if s.Paths == 0 {
		return math.NaN()
	}
	drawn := risk.Sample{Values: returns.Values[:min(s.Paths, len(returns.Values))], Paired: s.Antithetic}
	share := returns.Weights[0] * float64(len(drawn.Values))
	switch {
	case len(drawn.Values) == len(returns.Values):
		return f.estimate(drawn).StandardError
	case f.Measure == VaR:
		// The same loss is a quantile of the paths alone, at another level.
		f.Confidence = 1 - drawn.LowerPartialMoment(0, -value).Value
		return f.estimate(drawn).StandardError
	}
	return share * transformed(drawn, f.influence(returns, value)).Mean().StandardError
}

// Holdings returns the cash, and the units of each asset of the tree, that the budget buys today.
func (o *Outcomes) Holdings() (cash float64, holdings []float64) {
	p := o.program
	holdings, _ = p.weights("", o.portfolio) // Follow has checked them
	for _, i := range held(holdings) {
		holdings[i] *= p.settings.Budget / p.price(i)
	}
	return holdings[p.cash()], holdings[:p.cash()]
}
