package credit

import (
	"math"
	"slices"
	"sync"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
)

var _ tree.Valuer = (*Process)(nil)

// Discount implements [tree.Valuer].
func (p *Process) Discount(t float64) (nominal, indexed float64) {
	if p.market.HasInflation() {
		indexed = math.Exp(p.market.LogDiscount(p.market.Real(), t))
	}
	return p.config.Curve.Discount(t), indexed
}

// Revalue implements [tree.Valuer].
func (p *Process) Revalue(shift instrument.Shift) []float64 {
	c, prices := &p.config, make([]float64, len(p.layout.Assets))
	for _, b := range p.bonds {
		prices[b.asset] += b.shifted(shift).PresentValue(func(t float64) float64 {
			return math.Exp(p.market.LogDiscount(b.curve(p.market), t)-b.ownSpread*t) * shift.Factor(t, b.indexed, b.class != government)
		})
	}
	for k, x := range c.Indices {
		prices[p.firstIndex()+k] = x.start() * (1 + shift.Shares)
	}
	for k, f := range c.Funds {
		prices[p.firstIndex()+len(c.Indices)+k] = startingLevel * f.Mean(func(t float64) float64 { return shift.Factor(t, f.Indexed, f.Rating != "") })
	}
	for _, s := range p.swaps {
		prices[s.asset] = s.net(prices[s.asset], s.deposit)
	}
	return prices
}

// Valuing implements [tree.Valuer].
func (p *Process) Valuing(stream *instrument.Stream, durations bool) (tree.Process, error) {
	other := p.clone()
	if durations && p.at.durations == 0 {
		other.nameDurations()
	}
	if stream != nil {
		if len(stream.Indexed) > 0 && !p.market.HasInflation() {
			return nil, fault.Errorf("payments are indexed, but the scenarios have no price index; use the economy generator, with inflation")
		}
		other.addStream(tree.Asset{Name: "(stream)"}, *stream)
	}
	return other, nil
}

// clone returns a process to which assets and factors can be added, or whose market can be replaced.
func (p *Process) clone() *Process {
	other := *p
	other.steps, other.bonds = new(sync.Map), slices.Clip(p.bonds)
	other.layout.Assets, other.layout.Factors = slices.Clip(p.layout.Assets), slices.Clip(p.layout.Factors)
	return &other
}
