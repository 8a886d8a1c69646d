package backtest

import (
	"math"

	"github.com/recourse-alm/recourse/tree"
)

// Record is the course of a backtest with one seed. Task folders keep it as JSON, so its keys must not change.
type Record struct {
	Assets []tree.Asset
	// Years is the length of a period.
	Years float64
	// Dates has each decision, and then the end.
	Dates []Date
	// Warnings are those of the first date's calibration.
	Warnings []string `json:"Doubts"`
}

// Date is the portfolio on one date, and what was decided.
type Date struct {
	// Label is the date as 2006-01-02, or "row 7" in a history without dates.
	Label string
	// Portfolio and Index are the values on arrival, after Paid has left both and Contribution has entered both.
	Portfolio, Index, Paid float64
	Contribution           float64 `json:",omitempty"`
	// Infeasible says that no plan met the limits, so that nothing was traded.
	Infeasible bool
	// Broken says that the rule of a policy, which was followed, broke a CVaR limit on its fresh paths.
	Broken bool `json:",omitempty"`
	// Values has the money in each asset after trading, and Cash the rest.
	Values []float64
	Cash   float64
	// Notionals has that of each swap that is held after trading. A swap is renewed at par on each date, so its value is 0.
	Notionals map[string]float64 `json:",omitempty"`
	// LiabilityValue is that of the later payments, if the case values them.
	LiabilityValue float64 `json:",omitempty"`
	// Traded is the value bought plus that sold, and Cost what that cost.
	Traded, Cost float64
	// Due says that a liability fell due, and Shortfall is by how much it exceeded the cash.
	Due       bool
	Shortfall float64 `json:"Lacking"`
	// Forecasts are the plan's, for each date of a limit on trailing the index or on the funding ratio.
	Forecasts []Forecast
}

// Forecast is the probability that a plan gave of trailing the index, or the floor of the funding ratio, by more than the limit, some years on.
type Forecast struct {
	Name         string
	Years, Limit float64
	Probability  float64 `json:"Chance"`
	// Floor is that of the forecast named funding.
	Floor float64 `json:",omitempty"`
}

// FundingRatio returns wealth on arrival, before any contribution, over the value of the liabilities. It is NaN where they have none.
func (d Date) FundingRatio() float64 {
	if d.LiabilityValue <= 0 {
		return math.NaN()
	}
	return (d.Portfolio - d.Contribution) / d.LiabilityValue
}

// InfeasibleDates returns the labels of the dates on which no plan met the limits.
func (r Record) InfeasibleDates() []string {
	return r.labels(func(d Date) bool { return d.Infeasible })
}

func (r Record) labels(wanted func(Date) bool) []string {
	var dates []string
	for _, d := range r.Dates {
		if wanted(d) {
			dates = append(dates, d.Label)
		}
	}
	return dates
}
