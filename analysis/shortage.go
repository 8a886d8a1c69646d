package analysis

import (
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
)

// Shortage is money that a plan lacks in some of its scenarios. The zero value is none.
type Shortage struct {
	// Probability is the chance of lacking any, and Mean the average lacking where some is.
	Probability, Mean float64
}

// Debt is what the fund still owes at the horizon when all its assets are spent.
func (p *Plan) Debt() Shortage {
	sells := p.Program.MayTrade(p.Program.Tree().Horizon())
	return p.shortage(func(leaf int) float64 {
		if sells {
			return -p.Cash[leaf]
		}
		return -p.Wealth[leaf]
	})
}

// CashLacking is the most cash that each scenario lacks on a date of a liability. What
// borrow_limit allows does not count as lacking for a payment.
func (p *Plan) CashLacking() Shortage {
	k := slices.IndexFunc(p.Program.Risks, func(r portfolio.Risk) bool { return r.Name == "liability" })
	if k < 0 {
		return Shortage{}
	}
	r, t, allowed := p.Program.Risks[k], p.Program.Tree(), 0.0
	if p.Program.Payment != nil {
		allowed = p.Program.Mandate().BorrowLimit
	}
	most := make([]float64, t.Len())
	for stage := range t.Times() {
		due := slices.Contains(r.Stages, stage)
		for node, end := t.Stage(stage); node < end; node++ {
			if node > 0 {
				most[node] = most[t.Parent(node)]
			}
			if due {
				most[node] = max(most[node], p.Loss(r, node)-allowed)
			}
		}
	}
	return p.shortage(func(leaf int) float64 { return most[leaf] })
}

func (p *Plan) shortage(lacking func(leaf int) float64) Shortage {
	var s Shortage
	t, rounding := p.Program.Tree(), p.Program.Rounding(portfolio.Money)
	for leaf, end := t.Stage(t.Horizon()); leaf < end; leaf++ {
		if amount := lacking(leaf); amount > rounding {
			s.Probability += t.Probability(leaf)
			s.Mean += t.Probability(leaf) * amount
		}
	}
	if s.Probability > 0 {
		s.Mean, s.Probability = s.Mean/s.Probability, min(s.Probability, 1)
	}
	return s
}
