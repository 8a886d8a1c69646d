package alm

import (
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// Liabilities are amounts due on dates. At a date where the tree's factor
// "liability" is not 0 throughout, that gives the amount instead, node by node.
type Liabilities struct {
	// Paid makes each amount L leave the cash account v, and the loss is -v.
	// Otherwise it is a reserve that must be on hand, and the loss is L - v.
	Paid     bool
	Schedule []Liability
	// Confidence is the level of the loss's CVaR.
	Confidence float64
	// CVaRLimit is in money, or +Inf to measure the loss without limiting it.
	CVaRLimit float64
	// InTree says that the tree's factor was made from the Schedule, so that it is no surprise to find both.
	InTree bool
}

// Liability is an amount due at a date, in years. Amounts at one date add up. One that is paid between two
// dates of the tree leaves at the later, grown at the cash rate. One after the horizon needs a tree that values it.
type Liability struct{ Date, Amount float64 }

// coverLiabilities limits the CVaR of the cash that is lacking at each date of a liability.
func coverLiabilities(p *portfolio.Program, l *Liabilities) error {
	if l == nil {
		if slices.Contains(p.Tree().Factors(), "liability") {
			p.Warnings = append(p.Warnings, "The tree has a liability column, which is ignored because the case has no liabilities block.")
		}
		return nil
	}
	var faults fault.List
	due, stages := amountsDue(p, l, &faults)
	faults.Require(len(stages)+len(l.Schedule) > 0, "liabilities.schedule", "nothing is due; list dates and amounts, or give the tree a liability column")
	if math.IsInf(l.CVaRLimit, 1) && !l.Paid { // whether payments need a limit depends on the plan
		p.Warnings = append(p.Warnings, "The liabilities have no cvar_limit, so the cash lacking for them is measured but not limited.")
	}

	lacking := func(node int) portfolio.Loss { return portfolio.Loss{Constant: due(node), PerCash: -1} }
	if l.Paid {
		p.Payment = due
		lacking = func(int) portfolio.Loss { return portfolio.Loss{PerCash: -1} }
	}
	if len(stages) == 0 {
		return faults.Err()
	}
	faults.Add(p.AddRisk(portfolio.Risk{
		Name: "liability", Key: "liabilities.cvar_limit", Unit: portfolio.Money,
		Stages: stages, Confidence: l.Confidence, Limit: l.CVaRLimit, Loss: lacking,
	}))
	return faults.Err()
}

// amountsDue returns the liability at any node, and the stages that have one.
func amountsDue(p *portfolio.Program, l *Liabilities, faults *fault.List) (due func(node int) float64, stages []int) {
	t := p.Tree()
	times := t.Times()
	fixed, scheduled, early := make([]float64, len(times)), make([]bool, len(times)), make([]instrument.CashFlows, len(times))
	valued := slices.Contains(t.Factors(), valueFactor)
	for i, pay := range l.Schedule {
		key := fmt.Sprint("liabilities.schedule.", i)
		stage, onDate := t.StageAt(pay.Date)
		switch later, _ := slices.BinarySearch(times, pay.Date); {
		case onDate:
			fixed[stage], scheduled[stage] = fixed[stage]+pay.Amount, true
		case later == 0:
			faults.Add(fault.Setting(key, "it is before today; leave out what has been paid"))
		case !l.Paid:
			_, err := p.Stage(key, pay.Date)
			faults.Add(err)
		case later < len(times):
			early[later], scheduled[later] = append(early[later], instrument.CashFlow{Time: pay.Date, Amount: pay.Amount}), true
		case !valued:
			valued = true // once is enough to say so
			faults.Add(fault.Setting(key, "it is after the horizon of %s, and the scenarios have no curve to value it on; give a rate, such as liabilities.discount: 4%%", units.FormatTime(times[t.Horizon()])))
		}
	}
	column := slices.Index(t.Factors(), "liability")
	random := make([]bool, len(times))
	for stage, time := range times {
		random[stage] = column >= 0 && hasAmounts(t, stage, column)
		if random[stage] || scheduled[stage] {
			stages = append(stages, stage)
		}
		early[stage] = early[stage].Merged()
		if total := fixed[stage] + early[stage].PresentValue(func(float64) float64 { return 1 }); random[stage] && total != 0 && !l.InTree {
			p.Warnings = append(p.Warnings, fmt.Sprintf("At %s the tree's liability column is used, not the schedule's %g.", units.FormatTime(time), total))
		}
	}
	return func(node int) float64 {
		stage := t.StageOf(node)
		switch {
		case random[stage]:
			return t.FactorValues(node)[column]
		case len(early[stage]) > 0:
			return fixed[stage] + early[stage].Grown(times[stage-1], times[stage], t.CashGrowth(node))
		}
		return fixed[stage]
	}, stages
}

func hasAmounts(t *tree.Tree, stage, column int) bool {
	for node, end := t.Stage(stage); node < end; node++ {
		if t.FactorValues(node)[column] != 0 && t.Probability(node) > 0 {
			return true
		}
	}
	return false
}
