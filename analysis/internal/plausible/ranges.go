package plausible

import (
	"slices"
	"strings"
)

// kind is a sort of yearly figure, with the range in which it is plausible.
type kind struct {
	// plural names the figures, and remedy says what usually takes them out of range.
	plural, remedy string
	low, high      float64
	// isFactor knows the kind's factors by their names.
	isFactor func(name string) bool
}

// priceIndex is the factor that holds the level of prices.
const priceIndex = "cpi"

const tameDynamics = "Shorten the horizon, or check the volatility, mean reversion and price of risk"

var (
	rates = &kind{"interest rates", tameDynamics, -0.02, 0.25, func(name string) bool {
		return name == "short_rate" || slices.Contains(strings.Fields(name), "yield")
	}}
	spreads   = &kind{"credit spreads", tameDynamics, -0.005, 0.3, func(name string) bool { return strings.HasPrefix(name, "spread_") }}
	inflation = &kind{"rates of inflation", tameDynamics, -0.04, 0.2, func(name string) bool { return name == "inflation" }}
	// factorKinds needs a line for each new sort of factor.
	factorKinds = []*kind{rates, spreads, inflation}

	// returns is the range of an asset's return from today, and meanReturns that of its expectation.
	returns     = &kind{plural: "returns", remedy: "Check the expected returns and volatilities, and their units", low: -0.7, high: 2}
	meanReturns = &kind{plural: returns.plural, remedy: returns.remedy, low: -0.5, high: 0.5}
)

// around widens a range for a market that is already near its edge, or beyond it.
func (k *kind) around(today float64) (low, high float64) {
	const lowestToday, highestToday = -0.03, 0.5 // beyond these, a percentage has probably lost its sign
	return min(k.low, max(today, lowestToday)+k.low), max(k.high, 2*min(today, highestToday))
}
