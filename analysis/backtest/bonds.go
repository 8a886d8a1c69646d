package backtest

import (
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/analysis/internal/creditfit"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// bondMarket is the market of a history of yields and spreads, forecast by the credit generator.
//
// A bond's realised price is that on the day's curve of its rating. A bond with a
// maturity date ages. One with a term is a maturity bucket: it ages for a
// period, and its value then moves, at no cost, to a new bond of the same term.
type bondMarket struct {
	yields *series.Series
	roles  quoted.Roles
	// config is the case's. The history replaces its curves, volatilities, mean reversions and correlations.
	config credit.Config
}

func (b *bondMarket) on(first, now int) (marketState, error) {
	config, warnings, err := b.calibrated(first, now, 0)
	if err != nil {
		return marketState{}, err
	}
	state := marketState{until: func(next int) (growth, error) { return b.between(config, first+next-now, next) }, warnings: warnings}
	if len(config.Bonds) > 0 {
		state.process, err = credit.New(config)
	}
	return state, err
}

// calibrated returns the market on the last of some rows, with the bonds that
// are left once those given by a term have aged by some years.
func (b *bondMarket) calibrated(first, now int, age float64) (c credit.Config, warnings []string, err error) {
	c = b.config
	fit, err := creditfit.New(b.yields.Slice(first, now+1), b.roles)
	if err != nil {
		return c, nil, err
	}
	estimate := fit.Config
	if !estimate.Today.Equal(b.yields.Dates[now]) {
		return c, nil, fault.Setting("yields", "a yield is missing on %s; fill it in, or leave its column out with columns", b.yields.Label(now))
	}
	c.Today, c.Curve, c.Rate = estimate.Today, estimate.Curve, withPriceOfRisk(estimate.Rate, c.Rate)
	c.Bonds = aged(c.Bonds, c.Today, age)
	err = adoptSpreads(&c, estimate)
	return c, fit.Warnings, err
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
	for _, bond := range c.Bonds {
		if bond.Rating != "" && ratingIndex(estimate, bond.Rating) < 0 {
			return fault.Setting("yields", "the history has nothing for the rating %s, so %s has no real price; add its spreads or yields", bond.Rating, bond.Name)
		}
	}
	c.Ratings = slices.Clone(c.Ratings)
	shock := make([]int, 1+len(c.Ratings)) // the estimate's row for the short rate, and for each rating
	for k := range c.Ratings {
		nearest := math.MaxInt
		for j, other := range c.Ratings {
			if i, distance := ratingIndex(estimate, other.Name), max(j-k, k-j); i >= 0 && distance < nearest {
				shock[1+k], nearest = 1+i, distance
			}
		}
		if r := &c.Ratings[k]; nearest == 0 {
			estimated := estimate.Ratings[shock[1+k]-1]
			r.Spread, r.Dynamics = estimated.Spread, withPriceOfRisk(estimated.Dynamics, r.Dynamics)
		}
	}
	c.Correlation = correlation.Uniform(len(shock), 0)
	for i, row := range c.Correlation {
		for j := range row {
			row[j] = estimate.Correlation[shock[i]][shock[j]]
		}
	}
	return nil
}

// between takes the payments from the bonds as they were at the start, and their prices from the curves at the end.
// Cash, and a payment once it is made, earn the default-free rate that is fixed at the start.
func (b *bondMarket) between(start credit.Config, first, next int) (growth, error) {
	years := units.Years(start.Today, b.yields.Dates[next])
	g := growth{value: map[string]float64{}, paid: map[string]float64{}, cash: 1 / start.Curve.Discount(years), index: math.NaN()}
	end, _, err := b.calibrated(first, next, years)
	if err != nil {
		return g, err
	}
	cost := map[string]float64{}
	for _, bond := range start.Bonds {
		flows, price, err := priceBond(bond, start)
		if err != nil {
			return g, err
		}
		due, _ := flows.Split(years)
		cost[bond.Name], g.paid[bond.Name] = price, due.PresentValue(start.Curve.Discount)*g.cash/price
	}
	for _, bond := range end.Bonds {
		_, price, err := priceBond(bond, end)
		if err != nil {
			return g, err
		}
		g.value[bond.Name] = price / cost[bond.Name]
	}
	return g, nil
}

// priceBond returns a bond's payments, and their value on the curve of its rating.
func priceBond(bond credit.Bond, c credit.Config) (flows instrument.CashFlows, price float64, err error) {
	discount := c.Curve.Discount
	if k := ratingIndex(c, bond.Rating); k >= 0 {
		discount = func(t float64) float64 { return c.Curve.Discount(t) * c.Ratings[k].Spread.Discount(t) }
	}
	if terms := bond.Terms(); terms.Floating || terms.Call != (instrument.Payment{}) {
		return nil, 0, fault.Setting("yields", "%s floats or is called, and a history of yields has neither its fixings nor its call; leave it out, or give its cash_flows", bond.Name)
	}
	flows, _, err = bond.CashFlows(c.Today)
	return flows, flows.PresentValue(discount), err
}

func ratingIndex(c credit.Config, name string) int {
	return slices.IndexFunc(c.Ratings, func(r credit.Rating) bool { return r.Name == name })
}
