package policy

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/internal/mandate"
	"github.com/recourse-alm/recourse/formulations/portfolio"
)

// problem is what all the programs of one case share, whatever their paths.
type problem struct {
	mandate.Mandate
	assets, horizon int
	// trades says, by stage, where the case allows trading.
	trades    []bool
	objective portfolio.Objective
	// checks has each risk at each of its dates, and last the loss of the objective.
	checks []check
	// moneyLimits lists, by stage, the checks that limit a loss in money.
	moneyLimits [][]check
	// highestCost is the highest rate. The cost of buying a whole portfolio, as a share of
	// wealth, is at most mostBuyingCost without borrowing, and mostTradingCost with it.
	highestCost, mostBuyingCost, mostTradingCost float64
	// varying is where in a node's record each exposure's coefficients start, or 0 if they are constant.
	varying []int
	// swaps lists the assets that are swaps. A node's sizes start at firstSize in its record, which without swaps is firstPrice.
	swaps     []int
	firstSize int
	// stride is the length of a node's record.
	stride int
	// fund is the size of the fund in money, against which an amount is small or large.
	fund float64
	// rounding gives the loss below which there is none.
	rounding func(portfolio.Unit) float64
	// feedback is 1 for the exact gradient: see [dampedFeedback].
	feedback float64
}

// check is one risk at one date.
type check struct {
	// risk is the place in the program's risks, or -1 for the objective's.
	risk, stage       int
	confidence, limit float64
	unit              portfolio.Unit
}

func (c check) limited() bool { return !math.IsInf(c.limit, 1) }

func newProblem(program *portfolio.Program) *problem {
	t := program.Tree()
	p := &problem{Mandate: program.Mandate(), assets: len(t.Assets()), horizon: t.Horizon(), objective: program.Objective, fund: program.Size(), rounding: program.Rounding, feedback: dampedFeedback}
	for stage := range p.horizon + 1 {
		p.trades = append(p.trades, program.MayTrade(stage))
	}
	for i, r := range program.Risks {
		for _, stage := range r.Stages {
			p.checks = append(p.checks, check{i, stage, r.Confidence, r.Limit, r.Unit})
		}
	}
	p.checks = append(p.checks, check{-1, p.horizon, p.objective.Risk().Confidence, math.Inf(1), p.objective.Unit})
	p.moneyLimits = make([][]check, p.horizon+1)
	for _, c := range p.checks {
		if c.limited() && c.unit == portfolio.Money {
			p.moneyLimits[c.stage] = append(p.moneyLimits[c.stage], c)
		}
	}
	p.highestCost = slices.Max(append([]float64{0}, p.Cost...))
	p.firstSize, p.stride = firstPrice, firstPrice+2*p.assets
	for i := range p.assets {
		if t.IsSwap(i) {
			p.swaps = append(p.swaps, i)
		}
	}
	if p.swaps != nil {
		p.firstSize, p.stride = p.stride, p.stride+p.assets
	}
	p.mostBuyingCost, p.mostTradingCost = p.highestCost, p.highestCost
	if p.swaps != nil {
		p.mostBuyingCost *= mostLeverage
	}
	if p.swaps != nil || p.BorrowLimit > 0 {
		p.mostTradingCost *= mostLeverage
	}
	p.varying = make([]int, len(p.Exposures))
	for i, e := range p.Exposures {
		if e.At != nil {
			p.varying[i] = p.stride
			p.stride += len(e.Assets)
		}
	}
	return p
}

// typical returns the size against which a figure in a unit is small or large.
func (p *problem) typical(unit portfolio.Unit) float64 {
	if unit == portfolio.Money {
		return p.fund
	}
	return 1
}

// direction is 1 for an objective that is maximised, and -1 for one that is minimised.
func (p *problem) direction() float64 {
	if p.objective.Maximize {
		return 1
	}
	return -1
}

// tailShare returns the probability of the thinnest tail that is limited or minimised.
func (p *problem) tailShare() float64 {
	share := 0.1
	for _, c := range p.checks {
		if c.limited() || c.risk < 0 && p.objective.IsCVaR() {
			share = min(share, 1-c.confidence)
		}
	}
	return share
}
