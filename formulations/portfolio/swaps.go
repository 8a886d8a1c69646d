package portfolio

import (
	"math"

	"github.com/recourse-alm/recourse/formulations/internal/mandate"
	"github.com/recourse-alm/recourse/internal/input/fault"
)

// limitNotional bounds the swaps together. A swap costs nothing to enter, so no budget does.
func (p *Program) limitNotional(faults *fault.List) {
	const key = "notional_limit"
	all := mandate.Exposure{Key: key, Name: "notional of the swaps", Min: math.Inf(-1), Max: 1, Applies: p.tradingStages(faults, key, nil)}
	for i := range p.tree.Assets() {
		if p.tree.IsSwap(i) {
			all.Assets, all.Coefficients = append(all.Assets, i), append(all.Coefficients, 1)
		}
	}
	if most := p.settings.NotionalLimit; most != nil {
		all.Max = *most
		faults.Require(all.Assets != nil, key, "the scenarios have no swaps; add some, or remove the limit")
	}
	if all.Assets == nil {
		return
	}
	for _, other := range p.settings.integerKeys() {
		faults.Add(fault.Setting(other, "it counts holdings by their value, which says nothing of a swap; remove it, or the swaps"))
	}
	p.exposures = append(p.exposures, exposure{Exposure: all, kind: "notional", subject: "swaps", family: all.Name, unit: Fraction})
}
