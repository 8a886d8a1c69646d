package backtest

import (
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/analysis/internal/creditfit"
	block "github.com/recourse-alm/recourse/internal/backtest"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// bondMarket is the market of a history of yields and spreads, forecast by the credit or the economy generator.
//
// A bond's realised price is that on the day's curve of its rating. A bond with a
// maturity date ages. One with a term is a maturity bucket: it ages for a
// period, and its value then moves, at no cost, to a new bond of the same term.
type bondMarket struct {
	*block.Setup
	// config is the case's. The history replaces its curves, volatilities, mean reversions and correlations.
	config credit.Config
}

func (b *bondMarket) on(first, now int) (marketState, error) {
	config, warnings, err := b.calibrated(first, now, 0)
	if err != nil {
		return marketState{}, err
	}
	state := marketState{until: func(next int) (growth, error) { return b.between(config, first, now, next) }, warnings: warnings}
	if len(config.Bonds)+len(config.Indices)+len(config.Funds)+len(config.Swaps) > 0 {
		state.process, err = credit.New(config)
	}
	return state, err
}

// calibrated returns the market on the last of some rows, with the bonds that
// are left once those given by a term have aged by some years.
func (b *bondMarket) calibrated(first, now int, age float64) (c credit.Config, warnings []string, err error) {
	c = b.config
	var estimate credit.Config
	if b.Economy != nil {
		estimate, warnings, err = b.adoptEconomy(&c, first, now)
	} else {
		estimate, warnings, err = b.adoptRate(&c, first, now)
	}
	if err != nil {
		return c, nil, err
	}
	c.Today, c.Curve, c.Bonds = estimate.Today, estimate.Curve, aged(c.Bonds, estimate.Today, age)
	err = adoptSpreads(&c, estimate)
	return c, warnings, err
}

// adoptRate estimates the credit generator's market, and takes its short rate.
func (b *bondMarket) adoptRate(c *credit.Config, first, now int) (estimate credit.Config, warnings []string, err error) {
	fit, err := creditfit.New(b.History.Slice(first, now+1), *b.Roles)
	if err != nil {
		return estimate, nil, err
	}
	if !fit.Config.Today.Equal(b.History.Dates[now]) {
		return estimate, nil, fault.Setting("yields", "a yield is missing on %s; fill it in, or leave its column out with columns", b.History.Label(now))
	}
	c.Rate = withPriceOfRisk(fit.Config.Rate, c.Rate)
	return fit.Config, fit.Warnings, nil
}

// withPriceOfRisk keeps the case's view of the risk premium, which a short history cannot estimate.
func withPriceOfRisk(estimated, stated credit.Dynamics) credit.Dynamics {
	estimated.PriceOfRisk = stated.PriceOfRisk
	return estimated
}

// aged returns the bonds that have not matured, without their market prices.
func aged(all []credit.Bond, today time.Time, age float64) []credit.Bond {
	const shortestTerm = 1e-4 // years; a bond with a shorter term has matured
	var left []credit.Bond
	for _, bond := range all {
		bond.Price, bond.Term = 0, max(bond.Term-age, 0)
		if bond.Maturity.After(today) || bond.Maturity.IsZero() && bond.Term > shortestTerm {
			left = append(left, bond)
		}
	}
	return left
}

// adoptSpreads takes the spreads of the ratings that the history has. Any other
// rating keeps the case's spread, and has the shocks of the nearest of those.
func adoptSpreads(c *credit.Config, estimate credit.Config) error {
	var faults fault.List
	requireHistory := func(name, rating string) {
		faults.Require(rating == "" || ratingIndex(estimate, rating) >= 0, "yields", "the history has nothing for the rating %s, so %s has no real price; add its spreads or yields", rating, name)
	}
	for _, bond := range c.Bonds {
		requireHistory(bond.Name, bond.Rating)
	}
	for _, fund := range c.Funds {
		requireHistory(fund.Name, fund.Rating)
	}
	if err := faults.Err(); err != nil {
		return fault.Split(err)[0]
	}
	c.Ratings = slices.Clone(c.Ratings)
	var shock []int // the estimate's row for each factor
	for _, name := range c.Factors() {
		shock = append(shock, max(slices.Index(estimate.Factors(), name), 0))
	}
	rates := 1 + len(c.MoreRates)
	for k := range c.Ratings {
		nearest := math.MaxInt
		for j, other := range c.Ratings {
			if i, distance := ratingIndex(estimate, other.Name), max(j-k, k-j); i >= 0 && distance < nearest {
				shock[rates+k], nearest = rates+i, distance
			}
		}
		if r := &c.Ratings[k]; nearest == 0 {
			estimated := estimate.Ratings[shock[rates+k]-rates]
			r.Spread, r.Dynamics = estimated.Spread, withPriceOfRisk(estimated.Dynamics, r.Dynamics)
		}
	}
	c.Correlation = correlation.Tabulate(len(shock), len(shock), func(i, j int) float64 { return estimate.Correlation[shock[i]][shock[j]] })
	return nil
}

// period is what really happened to the curves and the price index between two dates.
type period struct {
	start, end credit.Config
	// cash and prices are what 1 became in those years.
	years, cash, prices float64
}

// between takes the payments from the assets as they were at the start, and their prices from the curves at the end.
// Cash, and a payment once it is made, earn the default-free rate that is fixed at the start.
func (b *bondMarket) between(start credit.Config, first, now, next int) (g growth, err error) {
	p := period{start: start, years: units.Years(start.Today, b.History.Dates[next]), prices: 1}
	p.cash = 1 / start.Curve.Discount(p.years)
	if p.end, _, err = b.calibrated(first+next-now, next, p.years); err != nil {
		return g, err
	}
	g = growth{value: map[string]float64{}, paid: map[string]float64{}, gain: map[string]float64{}, cash: p.cash, index: math.NaN()}
	if b.Economy != nil {
		if err := b.realiseEconomy(&p, &g, now, next); err != nil {
			return g, err
		}
	}
	cost := map[string]float64{}
	for _, bond := range start.Bonds {
		flows, price, err := priceBond(bond, start)
		if err != nil {
			return g, err
		}
		cost[bond.Name], g.paid[bond.Name] = price, p.paid(flows, bond.Indexed)/price
	}
	for _, bond := range p.end.Bonds {
		_, price, err := priceBond(bond, p.end)
		if err != nil {
			return g, err
		}
		g.value[bond.Name] = price * p.indexation(bond.Indexed, p.years) / cost[bond.Name]
	}
	return g, nil
}

// indexation returns what an amount has grown to some years into the period.
func (p period) indexation(indexed bool, years float64) float64 {
	if indexed {
		return math.Pow(p.prices, years/p.years)
	}
	return 1
}

// paid returns what the payments within the period have become by its end.
func (p period) paid(flows instrument.CashFlows, indexed bool) float64 {
	due, _ := flows.Split(p.years)
	return due.PresentValue(func(t float64) float64 { return p.start.Curve.Discount(t) * p.indexation(indexed, t) }) * p.cash
}

// discountOf returns the discount factors of a rating, which may be none, or the real ones.
func discountOf(c credit.Config, rating string, indexed bool) func(t float64) float64 {
	if indexed {
		return func(t float64) float64 { return c.Curve.Discount(t) / c.Inflation.Breakeven.Discount(t) }
	}
	if k := ratingIndex(c, rating); k >= 0 {
		return func(t float64) float64 { return c.Curve.Discount(t) * c.Ratings[k].Spread.Discount(t) }
	}
	return c.Curve.Discount
}

// priceBond returns a bond's payments, and their value on the curve of its rating.
func priceBond(bond credit.Bond, c credit.Config) (flows instrument.CashFlows, price float64, err error) {
	if terms := bond.Terms(); terms.Floating || terms.Call != (instrument.Payment{}) {
		return nil, 0, fault.Setting("yields", "%s floats or is called, and a history of yields has neither its fixings nor its call; leave it out, or give its cash_flows", bond.Name)
	}
	flows, _, err = bond.CashFlows(c.Today)
	return flows, flows.PresentValue(discountOf(c, bond.Rating, bond.Indexed)), err
}

func ratingIndex(c credit.Config, name string) int {
	return slices.IndexFunc(c.Ratings, func(r credit.Rating) bool { return r.Name == name })
}
