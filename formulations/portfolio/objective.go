package portfolio

import (
	"context"
	"fmt"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/modeling"
)

// Objective is what a program optimises, a function of one loss at the horizon.
type Objective struct {
	// Name is such as "expected wealth".
	Name     string
	Unit     Unit
	Maximize bool

	// The objective is the CVaR of risk if tail is set, and otherwise
	// E[perLoss loss + perExcess max(loss, 0)].
	risk               Risk
	tail               bool
	perLoss, perExcess float64
}

func expectedWealth() Objective {
	o := Utility(0, 1, 1)
	o.Name = "expected wealth"
	return o
}

// Utility maximises E[reward (W - target)+ - penalty (target - W)+]. The
// penalty must be no less than the reward.
func Utility(target, reward, penalty float64) Objective {
	shortfall := Risk{Name: "target", Loss: func(int) Loss { return Loss{Constant: target, PerWealth: -1} }}
	return Objective{Name: "expected utility", Unit: Money, Maximize: true, risk: shortfall, perLoss: -reward, perExcess: reward - penalty}
}

// Expectation maximises, or else minimises, the expected value of a figure at the
// horizon, which is written in the form of a loss.
func Expectation(name string, unit Unit, maximize bool, figure func(node int) Loss) Objective {
	return Objective{Name: name, Unit: unit, Maximize: maximize, risk: Risk{Name: "objective", Loss: figure}, perLoss: 1}
}

// NetOfContributions returns an objective of [Utility] or of [Expectation] with W - cost C in place of W.
func (o Objective) NetOfContributions(cost float64) Objective {
	gross := o.risk.Loss
	if cost == 1 {
		o.Name += " net of contributions"
	} else {
		o.Name += fmt.Sprintf(" net of %g times the contributions", cost)
	}
	o.risk.Loss = func(node int) Loss {
		l := gross(node)
		l.PerContributed = -cost * l.PerWealth
		return l
	}
	return o
}

// LeastCVaR minimises the CVaR of a risk at the horizon, over the whole tree.
func LeastCVaR(r Risk) Objective {
	return Objective{Name: r.Name + " CVaR", Unit: r.Unit, risk: r, tail: true}
}

// LeastDeviation minimises the mean absolute value of a risk's loss at the horizon.
func LeastDeviation(r Risk) Objective {
	return Objective{Name: "mean absolute deviation", Unit: r.Unit, risk: r, perLoss: -1, perExcess: 2}
}

func (o Objective) linear() bool { return !o.tail && o.perExcess == 0 }

func (b *builder) setObjective(ctx context.Context) error {
	o, horizon := b.Objective, b.tree.Horizon()
	if o.Maximize {
		b.lp.Maximize(modeling.Constant(0))
	}
	scale := b.perRow(o.Unit)
	if o.tail {
		b.lp.AddToObjective(scale, b.cvar(b.lp.For("objective"), o.risk, 0, horizon))
		return nil
	}
	excessName, rowName := o.risk.Name+"_shortfall", o.risk.Name+"_gap"
	return b.eachNode(ctx, horizon, func(leaf int) {
		weight, loss := scale*b.tree.Probability(leaf), b.loss(horizon, leaf, o.risk.Loss(leaf), o.Unit)
		b.lp.AddToObjective(weight*o.perLoss, loss)
		if o.perExcess != 0 {
			excess := b.lp.At(leaf).Var(excessName, modeling.NonNegative)
			b.lp.At(leaf).Constrain(rowName, loss.Scale(-1).Add(1, excess).AtLeast(0))
			b.lp.AddToObjective(weight*o.perExcess, excess)
		}
	})
}

// Objective measures the program's objective on the plan. The standard error
// holds only if the tree's scenarios are independent paths.
func (plan *Plan) Objective() risk.Estimate {
	o := plan.program.Objective
	return o.Measure(plan.Losses(o.risk, plan.program.tree.Horizon()))
}

// Risk returns the loss, at the horizon, of which the objective is a function.
func (o Objective) Risk() Risk { return o.risk }

// Measure returns the objective's value on a sample of the losses of [Objective.Risk].
func (o Objective) Measure(losses risk.Sample) risk.Estimate {
	if o.tail {
		return losses.CVaR(o.risk.Confidence)
	}
	scores := losses
	scores.Values = make([]float64, len(losses.Values))
	for i, loss := range losses.Values {
		scores.Values[i] = o.perLoss*loss + o.perExcess*max(loss, 0)
	}
	return scores.Mean()
}

// IsCVaR reports whether the objective is the CVaR of its loss, and not an expectation.
func (o Objective) IsCVaR() bool { return o.tail }
