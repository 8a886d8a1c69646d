// Package mandate holds what a portfolio program allows, resolved against its
// tree's assets and dates. The linear program and the policies both work from it.
package mandate

import "github.com/recourse-alm/recourse/modeling"

// Mandate is today's portfolio and the rules of trading. Its slices are shared, and must not be changed.
type Mandate struct {
	Cash float64
	// Holdings, Cost and Excluded are by asset. Holdings are in units.
	Holdings, Cost []float64
	Excluded       []bool
	FixedCost      float64
	BorrowLimit    float64
	Exposures      []Exposure
	// MostTurnover is by stage, and +Inf where there is no limit.
	MostTurnover []float64
	// MostContribution is by stage, and 0 where the sponsor does not pay.
	MostContribution []float64
	// PerLoss and PerExcess make an objective that is an expectation: E[PerLoss loss + PerExcess max(loss, 0)].
	PerLoss, PerExcess float64
	TraderView         bool
	// IntegerKeys lists the settings given that need yes-or-no variables.
	IntegerKeys []string
	// MinPosition and MaxHoldings are 0 where they do not apply.
	MinPosition float64
	MaxHoldings int
}

// Today is where today's decision is in a model. A column that the model lacks is below 0.
type Today struct {
	// By asset: the units, and the yes-or-no columns for holding any and for trading any.
	Hold, Held, Traded []modeling.Var
	Contribution       modeling.Var
}

// Exposure keeps the sum of some assets' values, each times a coefficient, between
// two shares of wealth after trading. A limit on a group's weight has coefficients of 1.
type Exposure struct {
	// Key is the setting that states the limit, and Name is such as "weight of rating Baa".
	Key, Name    string
	Assets       []int
	Coefficients []float64
	// At, if set, fills in coefficients that differ from node to node, as durations do.
	At func(node int, coefficients []float64)
	// Cash is the coefficient of cash.
	Cash float64
	// Min and Max are infinite where there is no limit.
	Min, Max float64
	// Applies says, by stage, where the limit holds.
	Applies []bool
}
