package alm

import (
	"fmt"
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/tree"
)

// Funding limits the CVaR of Floor - W / V, where V is the tree's factor
// "liability_value": the value at a node of the payments after it.
type Funding struct {
	Floor float64
	// Dates are those at which the loss is measured; with none, all after today at which something is still owed.
	Dates      []float64
	Confidence float64
	// CVaRLimit is +Inf to measure the loss without limiting it.
	CVaRLimit float64
}

// valueFactor is the factor that holds V.
const valueFactor = "liability_value"

// highestFloor is the floor above which a percentage was probably written without its sign.
const highestFloor = 10

// liabilityValue returns V at any node, or a fault in the setting key that needs it.
func liabilityValue(t *tree.Tree, s Settings, key string) (func(node int) float64, error) {
	column := slices.Index(t.Factors(), valueFactor)
	switch {
	case s.Liabilities == nil || !s.Liabilities.Paid:
		return nil, fault.Setting(key, "a funding ratio needs liabilities that are paid out of the fund; add liabilities with treatment: paid")
	case column < 0:
		return nil, fault.Setting(key, "the scenarios have no curve to value the liabilities on; give a rate, such as liabilities.discount: 4%%, or give a tree file a liability_value column")
	}
	return func(node int) float64 { return t.FactorValues(node)[column] }, nil
}

// owedAt returns the probabilities that something is still owed at a stage, and that nothing is.
func owedAt(t *tree.Tree, stage int, value func(node int) float64) (owed, paidOff float64) {
	for node, end := t.Stage(stage); node < end; node++ {
		if value(node) > 0 {
			owed += t.Probability(node)
		} else {
			paidOff += t.Probability(node)
		}
	}
	return owed, paidOff
}

// limitUnderfunding limits the CVaR of the funding ratio's fall below its floor.
func limitUnderfunding(p *portfolio.Program, s Settings) error {
	f, t := s.Funding, p.Tree()
	value, err := liabilityValue(t, s, "funding")
	if err != nil {
		return err
	}
	var faults fault.List
	faults.Require(f.Floor >= 0 && f.Floor <= highestFloor, "funding.floor", "found %g; give a funding ratio, such as 1.05 or 105%%", f.Floor)
	var stages []int
	for stage := 1; stage <= t.Horizon() && len(f.Dates) == 0; stage++ {
		stages = append(stages, stage)
	}
	if len(f.Dates) > 0 {
		stages, err = p.Stages("funding.dates", f.Dates)
		faults.Add(err)
	}
	stages = slices.DeleteFunc(stages, func(stage int) bool {
		owed, _ := owedAt(t, stage, value)
		switch date := units.FormatTime(t.Times()[stage]); {
		case owed == 0 && len(f.Dates) > 0:
			p.Warnings = append(p.Warnings, fmt.Sprintf("Nothing is owed after %s, so there is no funding ratio to limit at that date.", date))
		case owed > 0 && owed < 1-f.Confidence-wording.Negligible:
			p.Warnings = append(p.Warnings, fmt.Sprintf("After %s something is owed in only %s of scenarios, so those that owe nothing fill the rest of the funding CVaR's tail and lower it. Raise funding.confidence above %s.",
				date, wording.Percent(owed), wording.Percent(1-owed)))
		}
		return owed == 0
	})
	if len(stages) == 0 {
		p.Warnings = append(p.Warnings, "The funding limit applies at no date, since nothing is owed after any of them.")
		return faults.Err()
	}
	faults.Add(p.AddRisk(portfolio.Risk{
		Name: "funding", Key: "funding.cvar_limit", Unit: portfolio.Fraction,
		Stages: stages, Confidence: f.Confidence, Limit: f.CVaRLimit,
		Loss: func(node int) portfolio.Loss {
			if value(node) <= 0 {
				return portfolio.Loss{Constant: -1} // with nothing owed, the node is far from the tail
			}
			return portfolio.Loss{Constant: f.Floor, PerWealth: -1 / value(node)}
		},
	}))
	return faults.Err()
}

// readFundingRatio makes the funding ratio the level that a rule reads, unless a benchmark is all that the fund minds.
func readFundingRatio(p *portfolio.Program, s Settings) {
	value, err := liabilityValue(p.Tree(), s, "")
	if err != nil || value(0) <= 0 || s.Funding == nil && (s.Benchmark != nil || s.Utility != nil) {
		return
	}
	p.Level = portfolio.Level{Name: "funding ratio", Unit: portfolio.Fraction, At: func(node int) (float64, float64) {
		if value(node) <= 0 { // wealth is then read against today's liabilities
			return 0, 1 / value(0)
		}
		return 0, 1 / value(node)
	}}
}
