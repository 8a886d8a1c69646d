package analysis

import "github.com/recourse-alm/recourse/formulations/risk"

// Funding is what a board asks of an alm case: how the fund stands against its liabilities, with the portfolio that it has and with the one proposed.
type Funding struct {
	// Assets is today's wealth, before any contribution or trade, and Liabilities the value of what is owed after today.
	// That is 0 for a case that has only stresses, and then the portfolios have no Dates.
	Assets, Liabilities float64
	// Floor is the case's floor on the funding ratio, or else 1.
	Floor float64
	// Scenarios is how many both portfolios were followed on. Fresh says that they played no part in choosing the proposed one.
	Scenarios int
	Fresh     bool
	// Rebalanced says that the present portfolio returns to today's weights at the case's trading dates. Otherwise
	// it is held. Either way it gets the contributions of the proposed one, and no limit binds it.
	Rebalanced bool
	// Present is nil for a fund that has nothing today. Proposed is after today's contribution and trades.
	Present, Proposed *Position
	// Contributions has what the sponsor pays at each date where it may, and Contributed their sum in each
	// scenario, without interest. Both are empty if there is no sponsor.
	Contributions []Dated
	Contributed   risk.Sample
	// Maturities are where the bands of a [Sensitivity] end, in years; the last is +Inf. They are nil if the scenarios have no curve to shift.
	Maturities []float64
	// Owed is the sensitivity of the liabilities.
	Owed Sensitivity
	// Stresses are the case's own, or else some usual ones.
	Stresses []Stress
}

// Dated is a figure in every scenario at one time.
type Dated struct {
	Time float64
	risk.Sample
}

// Position is one portfolio against the liabilities.
type Position struct {
	Wealth float64
	// Weights are shares of wealth in each asset, or for a swap its notional, and last in cash.
	Weights []float64
	// Dates has today, and each date after which something is still owed.
	Dates []FundingDate
	// EverBelowFloor is the chance that the funding ratio is below the floor at one or more of the dates after today.
	EverBelowFloor float64
	Sensitivity
	// Stressed is the wealth after each of the stresses.
	Stressed []float64
}

// FundingDate is the funding ratio on arrival at a date, in the scenarios where something is still owed.
type FundingDate struct {
	Dated
	BelowFloor float64
}

// Sensitivity is what a value gains, for each band of maturities, when rates fall there by a basis point (PV01) and when
// breakeven inflation rises by one. Each bond's own spread is held.
type Sensitivity struct{ Rates, Inflation []float64 }

// Stress is an instant move in markets, and the value of the liabilities after it.
type Stress struct {
	Name, Description string
	Liabilities       float64
}
