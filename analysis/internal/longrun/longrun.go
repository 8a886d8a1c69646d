// Package longrun says how a model that starts from today's curve is held to the
// level of rates in a history: by its price of risk, which is all that moves that level.
package longrun

import (
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/internal/input/series"
)

const (
	// Years is how far ahead the model is to expect the history's mean.
	Years = 20
	// MostPriceOfRisk is about the Sharpe ratio of shares, which a history's mean should not give to bonds.
	MostPriceOfRisk = 0.5
	// LeastHistory is the years below which a history's mean is only that of one phase of the cycle.
	LeastHistory = 10
)

// Shows reports whether a history is long enough to show a long-run level.
func Shows(history *series.Series) bool {
	return float64(history.Len())*history.Step() >= LeastHistory
}

// Bounded returns a price of risk within its bounds, to three decimals.
func Bounded(price float64) float64 {
	return math.Round(1000*min(max(price, -MostPriceOfRisk), MostPriceOfRisk)) / 1000
}

// Missed returns the warning for a level that no price of risk within the bounds reaches.
func Missed(name string, years int, expected, mean float64) string {
	return fmt.Sprintf("In %d years %s is expected at %.2f%%, against a mean of %.2f%% in the history, though its price of risk is at the bound of %g. Use the case for shorter horizons only.",
		years, name, 100*expected, 100*mean, MostPriceOfRisk)
}
