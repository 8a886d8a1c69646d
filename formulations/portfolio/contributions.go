package portfolio

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
)

func (p *Program) sponsored() bool { return p.settings.Contributions != nil }

func (p *Program) resolveContributions(faults *fault.List) {
	p.mostContribution = make([]float64, len(p.trades))
	c := p.settings.Contributions
	if c == nil {
		return
	}
	p.sponsorPays = p.tradingStages(faults, "contributions.dates", c.Dates)
	for stage, pays := range p.sponsorPays {
		if pays {
			p.mostContribution[stage] = c.Max
		}
	}
	if keys := p.settings.integerKeys(); len(keys) > 0 {
		faults.Require(!math.IsInf(p.mostContribution[0], 1), "contributions", "%s needs a bound on what can be bought today; give the contributions a max", keys[0])
	}
}

// Size returns the amount against which money is small or large. It is the initial wealth,
// unless a sponsor may pay, when it is at least what the liabilities come to. It must not be
// called before Payment is set.
func (p *Program) Size() float64 { return p.size() }

func (p *Program) measureSize() float64 {
	if !p.sponsored() {
		return p.InitialWealth()
	}
	payments := 0.0
	for node := range p.tree.Len() {
		payments += p.tree.Probability(node) * math.Abs(p.payment(node))
		for _, r := range p.Risks { // a reserve needs money as a payment does
			if r.Unit == Money && slices.Contains(r.Stages, p.tree.StageOf(node)) {
				payments += p.tree.Probability(node) * math.Abs(r.Loss(node).Constant) / float64(len(r.Stages))
			}
		}
	}
	size := max(p.InitialWealth(), payments)
	if column := slices.Index(p.tree.Factors(), "liability_value"); column >= 0 {
		size = max(size, p.tree.FactorValues(0)[column])
	}
	for _, fallback := range []float64{size, p.settings.Contributions.Max} {
		if fallback > 0 && !math.IsInf(fallback, 1) {
			return fallback
		}
	}
	return 1
}

// contributionLimit returns nil if there is none.
func (b *builder) contributionLimit() *limit {
	if !b.sponsored() || math.IsInf(b.settings.Contributions.Max, 1) {
		return nil
	}
	return b.newLimit(Limit{Name: "greatest contribution", Key: "contributions.max", Unit: Money, Bound: b.settings.Contributions.Max},
		func(plan *Plan) float64 { return slices.Max(plan.contribution) })
}

// contribute adds the contribution c at a node, with c <= max, or returns none if the sponsor does not pay there.
func (b *builder) contribute(stage, node int, most *limit) modeling.Var {
	if !b.sponsored() || !b.sponsorPays[stage] {
		return none
	}
	c := b.lp.At(node).Var("contribution", modeling.NonNegative)
	if most != nil {
		most.rows = append(most.rows, b.lp.At(node).Constrain("max_contribution", b.units.Reset().Add(1, c).AtMost(most.Bound/b.Scale)))
	}
	return c
}

// addContributed adds k C to an expression, for the contributions C up to and at a node, grown at the cash rate.
func (b *builder) addContributed(e *modeling.Expr, k float64, stage, node int) {
	for ; stage >= 0; stage, node = stage-1, b.tree.Parent(node) {
		if b.decides(stage) {
			addHeld(e, k, b.position(stage, node).contribution)
		}
		k *= b.tree.CashGrowth(node)
	}
}

// receive records what the sponsor pays at a node, and returns what reaches the cash account.
func (plan *Plan) receive(node int, contribution float64) float64 {
	if plan.contribution == nil {
		return 0
	}
	plan.contribution[node], plan.contributed[node] = contribution, contribution
	if t := plan.program.tree; node > 0 {
		plan.contributed[node] += t.CashGrowth(node) * plan.contributed[t.Parent(node)]
	}
	return contribution
}

// Contribution returns what the sponsor pays at a node.
func (plan *Plan) Contribution(node int) float64 {
	if plan.contribution == nil {
		return 0
	}
	return plan.contribution[node]
}

// Contributed returns the contributions up to and at a node, grown to it at the cash rate.
func (plan *Plan) Contributed(node int) float64 {
	if plan.contributed == nil {
		return 0
	}
	return plan.contributed[node]
}
