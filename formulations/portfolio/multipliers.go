package portfolio

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// Multipliers are what a plan's CVaR limits cost it, with its values at risk.
//
// With the multiplier m and the value at risk a of each limit, the objective less the sum
// of m E[(loss - a)+] / (1 - confidence) has the plan as an optimum. Unlike a CVaR limit it is
// an expectation, so what it prefers at a later node is what the plan foresaw there.
type Multipliers struct {
	charges []charge
	// valueAtRisk is that of the objective, if it is a CVaR.
	valueAtRisk float64
}

// charge is the rate at which the objective pays for a risk's loss beyond a threshold, at one stage.
type charge struct {
	risk, stage     int
	threshold, rate float64
}

// isCharged reports whether a risk's limit gives way to a charge. A limit on cash does
// not: it is met by selling once the need is known, and so is no budget of risk.
func isCharged(r Risk) bool { return r.Unit == Fraction && !math.IsInf(r.Limit, 1) }

// Multipliers returns those of the model's optimal plan, given the solver's duals of the rows.
// The model must be a linear one from [Program.Build], in the regulator's view.
func (m *Model) Multipliers(plan *Plan, rowDual []float64) (*Multipliers, error) {
	p, found := m.program, new(Multipliers)
	if len(rowDual) != m.Problem.Rows() || m.Problem.IsMIP() || p.settings.TraderView || len(m.made) > 0 {
		return nil, errors.New("portfolio: multipliers need the duals of today's linear model, in the regulator's view")
	}
	for i, r := range p.Risks {
		if !isCharged(r) {
			continue
		}
		for k, l := range withKey(m.limits, r.Key) {
			threshold := plan.Losses(r, r.Stages[k]).Quantiles(r.Confidence)[0]
			if rate := math.Abs(rowDual[l.rows[0]]) / (1 - r.Confidence); rate > limitTolerance*p.typicalSize(p.Objective.Unit) {
				found.charges = append(found.charges, charge{i, r.Stages[k], threshold, rate})
			}
		}
	}
	if o := p.Objective; o.tail {
		found.valueAtRisk = plan.Losses(o.risk, p.tree.Horizon()).Quantiles(o.risk.Confidence)[0]
	}
	return found, nil
}

// Carrying returns a copy of the program in which the multipliers of the same case take the place of its CVaR
// limits, except those on cash. An objective that is a CVaR becomes the expected loss beyond the same value at risk.
func (p *Program) Carrying(m *Multipliers) *Program {
	carried := *p
	carried.Risks, carried.charges = slices.Clone(p.Risks), m.charges
	for i, r := range p.Risks {
		if isCharged(r) {
			carried.Risks[i].Limit = math.Inf(1)
		}
	}
	if o := &carried.Objective; o.tail {
		o.tail, o.perExcess = false, 1/(1-o.risk.Confidence)
		o.risk.Loss = func(node int) Loss {
			l := p.Objective.risk.Loss(node)
			l.Constant -= m.valueAtRisk
			return l
		}
	}
	return &carried
}

// chargeRisks makes the objective pay rate E[(loss - threshold)+] for each charge.
func (b *builder) chargeRisks(ctx context.Context) error {
	for _, c := range b.charges {
		r, rate := b.Risks[c.risk], c.rate
		if b.settled(r, c.stage) {
			continue
		}
		if b.Objective.Maximize {
			rate = -rate
		}
		err := b.eachNode(ctx, c.stage, func(node int) {
			excess := b.lp.At(node).Var(r.Name+"_excess", modeling.NonNegative)
			b.lp.At(node).Constrain(r.Name+"_charge", b.loss(c.stage, node, r.Loss(node), r.Unit).Scale(-1).Add(1, excess).AtLeast(-c.threshold))
			b.lp.AddToObjective(rate*b.tree.Probability(node), excess)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
