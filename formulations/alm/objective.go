package alm

import (
	"math"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
)

// Objective is what the model optimises.
type Objective string

// The objectives. W is wealth at the horizon, V the value of the liabilities there, and C
// the contributions grown at the cash rate.
const (
	// MaxWealth, also the zero value's meaning, is the greatest E[W - cost C].
	MaxWealth Objective = "max_wealth"
	// MaxFundingRatio is the greatest E[(W - cost C) / V].
	MaxFundingRatio Objective = "max_funding_ratio"
	// MinContributions is the least expected sum of the contributions, each discounted along its path at the cash rate.
	MinContributions Objective = "min_contributions"
)

func chooseObjective(p *portfolio.Program, s Settings) error {
	var faults fault.List
	cost := 1.0
	if s.ContributionCost != nil {
		cost = *s.ContributionCost
		faults.Require(cost >= 0 && cost < math.Inf(1), "contributions.cost", "found %g; give 0 or more, such as 1.5", cost)
	}
	switch s.Objective {
	case MaxWealth, "":
		if s.Utility != nil {
			faults.Add(maximiseUtility(p, *s.Utility))
		}
		if s.Contributions != nil {
			p.Objective = p.Objective.NetOfContributions(cost)
		}
		return faults.Err()
	case MaxFundingRatio:
		faults.Add(maximiseFundingRatio(p, s, cost))
	case MinContributions:
		faults.Require(s.Contributions != nil, "objective", "there are no contributions to minimise; add a contributions block")
		faults.Require(cost == 1, "contributions.cost", "it weighs contributions against wealth, which min_contributions does not count; remove it")
		minimiseContributions(p)
	default:
		return fault.Setting("objective", "found %q; use %s, %s or %s", s.Objective, MaxWealth, MaxFundingRatio, MinContributions)
	}
	faults.Require(s.Utility == nil, "utility", "it takes the place of expected wealth, and the objective is %s; keep one of them", s.Objective)
	return faults.Err()
}

func maximiseUtility(p *portfolio.Program, u Utility) error {
	var faults fault.List
	faults.Require(u.SurplusReward >= 0, "utility.surplus_reward", "found %g; give 0 or more", u.SurplusReward)
	faults.Require(u.ShortfallPenalty >= u.SurplusReward, "utility.shortfall_penalty",
		"a penalty of %g below the reward of %g would seek risk, which a linear model cannot; give at least %[2]g", u.ShortfallPenalty, u.SurplusReward)
	p.Objective = portfolio.Utility(u.Target, u.SurplusReward, u.ShortfallPenalty)
	return faults.Err()
}

func maximiseFundingRatio(p *portfolio.Program, s Settings, cost float64) error {
	t := p.Tree()
	value, err := liabilityValue(t, s, "objective")
	if err != nil {
		return err
	}
	if _, paidOff := owedAt(t, t.Horizon(), value); paidOff > 0 {
		return fault.Setting("objective", "in some or all scenarios nothing is owed after the horizon, so there is no funding ratio there; use %s, or an earlier horizon", MaxWealth)
	}
	p.Objective = portfolio.Expectation("expected funding ratio", portfolio.Fraction, true, func(leaf int) portfolio.Loss {
		if value(leaf) <= 0 { // its probability is 0
			return portfolio.Loss{}
		}
		return portfolio.Loss{PerWealth: 1 / value(leaf)}
	})
	if s.Contributions != nil {
		p.Objective = p.Objective.NetOfContributions(cost)
	}
	return nil
}

// minimiseContributions discounts C from the horizon, which discounts each contribution from its own date.
func minimiseContributions(p *portfolio.Program) {
	t := p.Tree()
	p.Objective = portfolio.Expectation("present value of contributions", portfolio.Money, false, func(node int) portfolio.Loss {
		growth := 1.0
		for ; node > 0; node = t.Parent(node) {
			growth *= t.CashGrowth(node)
		}
		return portfolio.Loss{PerContributed: 1 / growth}
	})
}
