package alm

import (
	"fmt"
	"maps"
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
)

// Stress is an instant change in today's prices. Its limits hold on the portfolio after today's trades.
type Stress struct {
	// Description says what moves, such as "rates -100 bp".
	Name, Description string
	// Changes holds what a unit of an asset gains, by name. The others keep their prices.
	Changes map[string]float64
	// Liabilities is what their value V gains.
	Liabilities float64
	// MaxLoss, if not nil, is the greatest share of wealth that may be lost.
	MaxLoss *float64
	// MaxFall, if not nil, is the greatest share of itself that the funding ratio may lose.
	MaxFall *float64
}

// limitStress adds a stress's limits. If it takes prices from P to P' and the liabilities from V to V', the
// funding ratio loses the share 1 - (W'/V') / (W/V), which is the loss P - P' V/V' on each unit, over W.
func limitStress(p *portfolio.Program, s Settings, place int) error {
	stress, key, prices := s.Stresses[place], fmt.Sprint("stresses.", place), p.Tree().Prices(0)
	var faults fault.List
	stressed := slices.Clone(prices)
	for _, name := range slices.Sorted(maps.Keys(stress.Changes)) {
		asset, err := p.Asset(key+".assets."+name, name)
		if faults.Add(err); err == nil {
			stressed[asset] += stress.Changes[name]
		}
	}
	limit := func(name, setting string, kept, most float64) {
		faults.Require(most > -1 && most <= 1, key+setting, "found %g; give a share, such as 10%%", most)
		losses := make([]float64, len(prices))
		for i := range losses {
			losses[i] = prices[i] - kept*stressed[i]
		}
		p.LimitLoss(name+" under stress "+stress.Name, key+setting, losses, 1-kept, most)
	}
	if stress.MaxLoss != nil {
		limit("loss", ".max_loss", 1, *stress.MaxLoss)
	}
	if stress.MaxFall != nil {
		value, err := liabilityValue(p.Tree(), s, key+".max_fall")
		if faults.Add(err); err == nil && faults.Require(min(value(0), value(0)+stress.Liabilities) > 0, key+".max_fall", "nothing is owed, so there is no funding ratio; use max_loss") {
			limit("fall in the funding ratio", ".max_fall", value(0)/(value(0)+stress.Liabilities), *stress.MaxFall)
		}
	}
	return faults.Err()
}
