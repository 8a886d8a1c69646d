package portfolio

import "github.com/recourse-alm/recourse/formulations/internal/mandate"

// Mandate returns the program's rules of trading, as package policy needs them. Its type
// is internal to this module, and may change.
func (p *Program) Mandate() mandate.Mandate {
	m := mandate.Mandate{
		Cash: p.settings.Cash, Holdings: p.holdings, Cost: p.cost, Excluded: p.excluded,
		FixedCost: p.settings.FixedCost, BorrowLimit: p.settings.BorrowLimit,
		MostTurnover: p.mostTurnover, MostContribution: p.mostContribution,
		PerLoss: p.Objective.perLoss, PerExcess: p.Objective.perExcess,
		TraderView: p.settings.TraderView, IntegerKeys: p.settings.integerKeys(),
		MinPosition: p.settings.MinPosition, MaxHoldings: p.settings.MaxHoldings,
	}
	for _, e := range p.exposures {
		m.Exposures = append(m.Exposures, e.Exposure)
	}
	return m
}
