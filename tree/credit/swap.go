package credit

import (
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// swap is what a swap has beside its fixed and indexed legs, which are kept as bonds.
type swap struct {
	asset                       int
	maturity, notional, deposit float64
}

func (s *swap) livesAfter(t float64) bool { return s.maturity > t+years.Instant }

// net returns the sum of the legs. Where they cancel it is exactly 0, since a solver may take rounding error for a coefficient.
func (s *swap) net(legs, deposit float64) float64 {
	const rounding = 1e-12 // of the notional
	if math.Abs(legs+deposit) < rounding*s.notional {
		return 0
	}
	return legs + deposit
}

func (p *Process) addSwaps(c *Config) error {
	var faults fault.List
	nominal := func(t float64) float64 { factor, _ := p.Discount(t); return factor }
	indexed := func(t float64) float64 { _, factor := p.Discount(t); return factor }
	for i, given := range c.Swaps {
		legs, err := given.Legs(nominal, indexed)
		if faults.Add(fault.Within(fmt.Sprint("swaps.", i), err)); err != nil {
			continue
		}
		if given.Rate == nil {
			p.notes = append(p.notes, fmt.Sprintf("The swap %s is struck at its par rate, %s.", given.Name, units.FormatRate(legs.Rate)))
		}
		p.swaps = append(p.swaps, swap{len(p.layout.Assets), given.Term, legs.Notional, legs.Deposit})
		p.addStream(tree.Asset{Name: given.Name, Maturity: given.Term}, instrument.Stream{Fixed: legs.Fixed, Indexed: legs.Indexed})
	}
	return faults.Err()
}

// addStream adds an asset whose payments are sure, as a bond for each kind of them.
func (p *Process) addStream(asset tree.Asset, stream instrument.Stream) {
	for kind, flows := range []instrument.CashFlows{stream.Fixed, stream.Indexed} {
		if len(flows) > 0 {
			p.bonds = append(p.bonds, bond{asset: len(p.layout.Assets), flows: flows, indexed: kind == 1, issuer: -1, ownSpread: stream.Spread})
		}
	}
	p.layout.Assets = append(p.layout.Assets, asset)
}

// addDeposits adds the floating legs. Interest that is paid as it accrues, and
// then earns the cash rate, comes to the growth of cash less 1.
func (v *valuer) addDeposits(child *tree.Node) {
	for _, s := range v.swaps {
		if s.livesAfter(v.step.To) {
			child.Price[s.asset] = s.net(child.Price[s.asset], s.deposit)
			child.Flow[s.asset] = s.net(child.Flow[s.asset], s.deposit*(v.outcome.CashGrowth-1))
		} else if s.livesAfter(v.step.From) {
			child.Flow[s.asset] = s.net(child.Flow[s.asset], s.deposit*v.outcome.CashGrowth)
		}
	}
}
