package alm

import (
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree"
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
}

// Liability is an amount due at a date, in years. Amounts at one date add up.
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
	due, stages := amountsDue(p, l.Schedule, &faults)
	faults.Require(len(stages) > 0, "liabilities.schedule", "nothing is due; list dates and amounts, or give the tree a liability column")
	if math.IsInf(l.CVaRLimit, 1) && !l.Paid { // whether payments need a limit depends on the plan
		p.Warnings = append(p.Warnings, "The liabilities have no cvar_limit, so the cash lacking for them is measured but not limited.")
	}

	lacking := func(node int) portfolio.Loss { return portfolio.Loss{Constant: due(node), PerCash: -1} }
	if l.Paid {
		p.Payment = due
		lacking = func(int) portfolio.Loss { return portfolio.Loss{PerCash: -1} }
	}
	faults.Add(p.AddRisk(portfolio.Risk{
		Name: "liability", Key: "liabilities.cvar_limit", Unit: portfolio.Money,
		Stages: stages, Confidence: l.Confidence, Limit: l.CVaRLimit, Loss: lacking,
	}))
	return faults.Err()
}

// amountsDue returns the liability at any node, and the stages that have one.
func amountsDue(p *portfolio.Program, schedule []Liability, faults *fault.List) (due func(node int) float64, stages []int) {
	t := p.Tree()
	fixed, scheduled := make([]float64, len(t.Times())), make([]bool, len(t.Times()))
	for i, l := range schedule {
		stage, err := p.Stage(fmt.Sprint("liabilities.schedule.", i), l.Date)
		faults.Add(err)
		fixed[stage], scheduled[stage] = fixed[stage]+l.Amount, true
	}
	column := slices.Index(t.Factors(), "liability")
	random := make([]bool, len(t.Times()))
	for stage, time := range t.Times() {
		random[stage] = column >= 0 && hasAmounts(t, stage, column)
		if random[stage] || scheduled[stage] {
			stages = append(stages, stage)
		}
		if random[stage] && fixed[stage] != 0 {
			p.Warnings = append(p.Warnings, fmt.Sprintf("At %s the tree's liability column is used, not the schedule's %g.", units.FormatTime(time), fixed[stage]))
		}
	}
	return func(node int) float64 {
		stage := t.StageOf(node)
		if random[stage] {
			return t.FactorValues(node)[column]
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
