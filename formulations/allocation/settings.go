// Package allocation chooses a mix of assets under limits on its downside, as in
// section 5 of Zagst (2002).
//
// A limit bounds one figure of the portfolio's return, at some dates, in the
// normal scenarios or in those conditional on a forecast. The aim is the greatest
// expected return at the horizon in the normal scenarios. A [Program] judges
// candidate portfolios against the limits, and builds the model that picks the
// best of them or optimises the weights.
package allocation

import "github.com/recourse-alm/recourse/tree"

// Cash is the name under which a portfolio holds cash, unless an asset has that name.
const Cash = "cash"

// Settings describe the choice.
type Settings struct {
	// Return defines the expected return that is maximised.
	Return Return
	// Budget is the money to invest.
	Budget     float64
	Portfolios []Portfolio
	Limits     []Limit
	// Optimise, if set, asks for the best weights in place of the best candidate.
	Optimise *Optimise
}

// Portfolio is a way to invest.
type Portfolio struct {
	Name string
	// Weights are shares of the budget, by asset name. They sum to 1.
	Weights map[string]float64
	// FixedMix restores the weights at every date of the tree, at no cost.
	// Otherwise the assets are bought once and held, and what they pay is kept as cash.
	FixedMix bool
}

// Limit bounds a figure: an expected return from below, and any other from above.
type Limit struct {
	Figure
	Scenarios Set
	// Dates are those at which it applies; with none, every date of the tree.
	Dates []float64
	Bound float64
}

// Set names a set of scenarios.
type Set string

// The sets: without the forecasts, and conditional on them.
const (
	Normal   Set = "normal"
	Forecast Set = "forecast"
)

// Optimise says how to search among the portfolios that are bought and held.
type Optimise struct {
	// Assets are those that may be bought; with none, all that have a price today, but not cash or swaps.
	Assets       []string
	WeightLimits []WeightLimit
	// Safety tightens each limit by that many standard errors, since an optimum
	// that just meets a limit in one sample breaks it in half of all others.
	Safety float64
	// Method is chosen to suit the limits if it is empty.
	Method Method
}

// WeightLimit bounds the weight of an asset or, if that is empty, of each.
type WeightLimit struct {
	Asset    string
	Min, Max float64
}

// Method is a way to state the optimisation as a model.
type Method string

// The methods.
const (
	// Exact has rows for each scenario: it is a linear program, with a binary for
	// each scenario under a limit on shortfall probability or VaR. Any other
	// figure, and the objective, must be of a simple or total return.
	Exact Method = "exact"
	// Cuts has only the weights, under tangent planes of the limits. It takes any
	// figure and any number of scenarios, but proves the optimum of convex limits only.
	Cuts Method = "cuts"
)

// Scenarios are the trees on which portfolios are judged.
type Scenarios struct {
	// Forecast, which may be nil, has the assets, dates and root of Normal.
	Normal, Forecast *tree.Tree
	// Paths is how many nodes of each stage are independent draws, or with
	// Antithetic are in independent pairs; any after them are stress scenarios. It
	// is 0 if the trees are no such sample, and then standard errors are NaN.
	Paths      int
	Antithetic bool
}

// of returns the tree of a set, or nil if there is none.
func (s Scenarios) of(set Set) *tree.Tree {
	switch set {
	case Normal:
		return s.Normal
	case Forecast:
		return s.Forecast
	}
	return nil
}
