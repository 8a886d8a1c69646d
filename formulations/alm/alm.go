// Package alm is the asset and liability model of Jobst, Mitra and Zenios: the
// greatest expected wealth, under CVaR limits on falling short of the
// liabilities and of a benchmark return. The anticipative, two-stage and
// multistage models differ only in the dates at which they may trade.
package alm

import (
	"math"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// Settings describe an ALM model. Each part but the portfolio is optional.
type Settings struct {
	portfolio.Settings
	Liabilities *Liabilities
	Benchmark   *Benchmark
	Utility     *Utility
}

// Benchmark is B(t) = W0 (1 + Return)^t, for the initial wealth W0. The loss is
// (B - W - R) / B, where R is the payments made so far, grown at the cash rate.
type Benchmark struct {
	Return float64
	// Dates are those at which the loss is measured; with none, the horizon.
	Dates      []float64
	Confidence float64
	// CVaRLimit is a fraction of B, or +Inf to measure the loss without limiting it.
	CVaRLimit float64
}

// Utility replaces expected wealth at the horizon by
// E[SurplusReward (W - Target)+ - ShortfallPenalty (Target - W)+].
type Utility struct {
	Target, SurplusReward, ShortfallPenalty float64
}

// New returns the model's program on a tree.
func New(t *tree.Tree, s Settings) (*portfolio.Program, error) {
	p, err := portfolio.New("alm", t, s.Settings)
	var faults fault.List
	faults.Add(err)
	faults.Add(coverLiabilities(p, s.Liabilities))
	if s.Benchmark != nil {
		faults.Add(limitShortfall(p, *s.Benchmark))
	}
	if s.Utility != nil {
		faults.Add(maximiseUtility(p, *s.Utility))
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return p, nil
}

// limitShortfall limits the CVaR of the shortfall from the benchmark.
func limitShortfall(p *portfolio.Program, b Benchmark) error {
	var faults fault.List
	faults.Require(b.Return > -1 && b.Return < math.Inf(1), "benchmark.return", "found %g; give a yearly rate, such as 4%%", b.Return)
	stages, err := p.Stages("benchmark.dates", b.Dates)
	faults.Add(err)

	t, paid := p.Tree(), paidSoFar(p)
	var level []float64
	for _, time := range t.Times() {
		level = append(level, p.InitialWealth()*math.Pow(1+b.Return, time))
	}
	faults.Add(p.AddRisk(portfolio.Risk{
		Name: "benchmark", Key: "benchmark.cvar_limit", Unit: portfolio.Fraction,
		Stages: stages, Confidence: b.Confidence, Limit: b.CVaRLimit,
		Loss: func(node int) portfolio.Loss { return portfolio.Shortfall(level[t.StageOf(node)], paid[node]) },
	}))
	return faults.Err()
}

// paidSoFar returns R at each node: the payments up to it, grown at the cash rate.
func paidSoFar(p *portfolio.Program) []float64 {
	t := p.Tree()
	paid := make([]float64, t.Len())
	if p.Payment != nil {
		paid[0] = p.Payment(0)
		for node := 1; node < t.Len(); node++ {
			paid[node] = t.CashGrowth(node)*paid[t.Parent(node)] + p.Payment(node)
		}
	}
	return paid
}

func maximiseUtility(p *portfolio.Program, u Utility) error {
	var faults fault.List
	faults.Require(u.SurplusReward >= 0, "utility.surplus_reward", "found %g; give 0 or more", u.SurplusReward)
	faults.Require(u.ShortfallPenalty >= u.SurplusReward, "utility.shortfall_penalty",
		"a penalty of %g below the reward of %g would seek risk, which a linear model cannot; give at least %[2]g", u.ShortfallPenalty, u.SurplusReward)
	p.Objective = portfolio.Utility(u.Target, u.SurplusReward, u.ShortfallPenalty)
	return faults.Err()
}
