package credit

import (
	"math"

	"github.com/recourse-alm/recourse/tree"
)

// The names of factors, in a tree and in forecasts.
const (
	shortRateFactor  = "short_rate"
	spreadPrefix     = "spread_"
	inflationFactor  = "inflation"
	priceIndexFactor = "cpi"
)

// places says where each run of a node's factors starts, after the short rate and the spreads. It is 0 if there is no such run.
type places struct{ counts, inflation, notionals, durations int }

// addFactors adds a run of factors, and returns its place.
func (p *Process) addFactors(names ...string) (first int) {
	first, p.layout.Factors = len(p.layout.Factors), append(p.layout.Factors, names...)
	return first
}

func (p *Process) nameFactors(c *Config) {
	p.addFactors(shortRateFactor)
	for _, r := range c.Ratings {
		p.addFactors(spreadPrefix + r.Name)
	}
	if len(p.issuers) > 0 {
		p.at.counts = p.addFactors("defaults", "downgrades")
	}
	if c.Inflation != nil {
		p.at.inflation = p.addFactors(inflationFactor, priceIndexFactor)
	}
	p.at.notionals = p.addFactors()
	for _, s := range c.Swaps {
		p.addFactors("notional:" + s.Name)
	}
}

// nameDurations adds one for each bond, then each fund, and then each swap.
func (p *Process) nameDurations() {
	p.at.durations = p.addFactors()
	c := &p.config
	for i, asset := range p.layout.Assets[:len(c.Bonds)+len(c.Indices)+len(c.Funds)+len(c.Swaps)] {
		if i < len(c.Bonds) || i >= len(c.Bonds)+len(c.Indices) {
			p.addFactors("duration:" + asset.Name)
		}
	}
}

func (p *Process) recordToday(root *tree.Node) {
	for k := range p.market.Classes() {
		root.Factor[k] = p.market.Centre(k, 0)
	}
	if at := p.at.inflation; at > 0 {
		root.Factor[at], root.Factor[at+1] = -p.market.Centre(p.market.Real(), 0), 1
	}
	p.recordNotionals(root, 0)
	p.recordDurations(root, func(i int) (value, timed float64) {
		b := &p.bonds[i]
		discount := func(t float64) float64 { return math.Exp(p.market.LogDiscount(b.curve(p.market), t) - b.ownSpread*t) }
		return b.flows.PresentValue(discount), b.flows.PresentValue(func(t float64) float64 { return t * discount(t) }) - b.resetToday(discount)
	})
}

// record writes the market's state, its factors and the growth of cash into a child.
func (v *valuer) record(child *tree.Node) {
	copy(child.State, v.outcome.End)
	copy(child.State[len(v.outcome.End):], v.running)
	v.outcome.Rates(child.Factor)
	if at := v.at.inflation; at > 0 {
		child.Factor[at], child.Factor[at+1] = v.outcome.Inflation(), v.outcome.PriceIndex
	}
	v.recordNotionals(child, v.step.To)
	child.CashGrowth = v.outcome.CashGrowth
}

func (p *Process) recordNotionals(node *tree.Node, now float64) {
	for k := range p.swaps {
		if s := &p.swaps[k]; s.livesAfter(now) {
			node.Factor[p.at.notionals+k] = s.notional
		}
	}
}

// recordDurations takes the value of each bond's later payments, and the sum of their values times their terms.
func (p *Process) recordDurations(node *tree.Node, sums func(bond int) (value, timed float64)) {
	if p.at.durations == 0 {
		return
	}
	c, durations := &p.config, node.Factor[p.at.durations:]
	for i := range c.Bonds {
		if value, timed := sums(i); value > 0 {
			durations[i] = timed / value
		}
	}
	for k, f := range c.Funds {
		durations[len(c.Bonds)+k] = f.Mean(func(maturity float64) float64 { return maturity })
	}
	for i := len(c.Bonds); i < p.traded; i++ { // the legs of the swaps
		k := p.bonds[i].asset - p.swaps[0].asset
		_, timed := sums(i)
		durations[len(c.Bonds)+len(c.Funds)+k] += timed / p.swaps[k].notional
	}
}
