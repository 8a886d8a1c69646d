package backtest

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/analysis/internal/economyfit"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// adoptEconomy estimates an economy with as many rate factors as the case has, and takes its rates, inflation and indices.
// The premiums stay the case's. Each swap becomes one at par on that date.
func (b *bondMarket) adoptEconomy(c *credit.Config, first, now int) (estimate credit.Config, warnings []string, err error) {
	h := b.Economy.Slice(first, now+1)
	if c.Inflation == nil {
		h = h.WithoutInflation()
	} else if err := b.requireInflation(now); err != nil {
		return estimate, nil, err
	}
	fit, err := economyfit.New(h, 1+len(c.MoreRates))
	if err != nil {
		return estimate, nil, err
	}
	estimate = fit.Config
	economyfit.KeepPremium(&estimate, *c)
	c.Rate, c.MoreRates, c.Indices, c.Swaps = estimate.Rate, estimate.MoreRates, slices.Clone(c.Indices), slices.Clone(c.Swaps)
	if c.Inflation != nil {
		estimate.Inflation.Dynamics = withPriceOfRisk(estimate.Inflation.Dynamics, c.Inflation.Dynamics)
		c.Inflation = estimate.Inflation
	}
	for i := range c.Indices {
		c.Indices[i].Volatility = estimate.Indices[i].Volatility
	}
	for i := range c.Swaps {
		c.Swaps[i].Rate = nil
	}
	return estimate, fit.Warnings, nil
}

// requireInflation checks that a row has the price index, and real yields if any asset is priced on them.
func (b *bondMarket) requireInflation(row int) error {
	h, c := b.Economy, b.config
	if h.Prices < 0 || math.IsNaN(h.Columns[h.Prices].Values[row]) {
		return fault.Setting("levels", "the history has no price index on %s, and the economy has inflation; add a file of it, or choose dates that it covers", h.Label(row))
	}
	indexed := slices.ContainsFunc(c.Bonds, func(b credit.Bond) bool { return b.Indexed }) ||
		slices.ContainsFunc(c.Funds, func(f credit.Fund) bool { return f.Indexed }) || slices.ContainsFunc(c.Swaps, credit.Swap.IsIndexed)
	if indexed && !slices.ContainsFunc(h.Real.In(h.Series).Columns, func(c series.Column) bool { return !math.IsNaN(c.Values[row]) }) {
		return fault.Setting("yields", "the history has no real yields on %s, so the indexed assets have no real price; add a file of them, or choose dates that it covers", h.Label(row))
	}
	return nil
}

// realiseEconomy records the inflation of a period, and what became of the indices, the funds and the swaps.
func (b *bondMarket) realiseEconomy(p *period, g *growth, now, next int) error {
	h, start := b.Economy, p.start
	if start.Inflation != nil {
		p.prices = h.Columns[h.Prices].Values[next] / h.Columns[h.Prices].Values[now]
		g.inflation = p.prices - 1
	}
	for _, x := range h.Indices {
		g.value[x.Name] = 1
		for row := now + 1; row <= next; row++ {
			if g.value[x.Name] *= x.Growth(h.Series, row); math.IsNaN(g.value[x.Name]) {
				return h.Columns[x.Level].Errorf("a level or dividend is missing on or just before %s, so the portfolio cannot be followed there; fill it in", h.Label(row))
			}
		}
	}
	for _, f := range start.Funds {
		g.value[f.Name] = f.Mean(func(maturity float64) float64 {
			return p.worth(instrument.CashFlows{{Time: maturity, Amount: 1}}, f.Rating, f.Indexed) / discountOf(start, f.Rating, f.Indexed)(maturity)
		})
	}
	for _, s := range start.Swaps {
		legs, err := s.Legs(start.Curve.Discount, discountOf(start, "", s.IsIndexed()))
		if err != nil {
			return err
		}
		g.gain[s.Name] = (p.worth(legs.Fixed, "", false) + p.worth(legs.Indexed, "", true) + legs.Deposit*p.cash) / legs.Notional
	}
	return nil
}

// worth returns the value at the end of the period of payments that were held from its start.
func (p period) worth(flows instrument.CashFlows, rating string, indexed bool) float64 {
	_, later := flows.Split(p.years)
	discount := discountOf(p.end, rating, indexed)
	return p.paid(flows, indexed) + p.indexation(indexed, p.years)*later.PresentValue(func(t float64) float64 { return discount(t - p.years) })
}
