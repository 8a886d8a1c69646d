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
	Funding     *Funding
	Stresses    []Stress
	// Objective is MaxWealth unless given. A Utility needs that one.
	Objective Objective
	// ContributionCost is what 1 of the sponsor's money counts for in the objective, or nil for 1.
	ContributionCost *float64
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
	// GrowsPayments makes R grow at Return, so that a fund that earns just that has no loss.
	GrowsPayments bool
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
		faults.Add(limitShortfall(p, *s.Benchmark, s.Contributions != nil))
	}
	if s.Benchmark != nil && s.Contributions != nil {
		p.Warnings = append(p.Warnings, "Contributions count as wealth against the benchmark, so the sponsor's money can make up for a poor return.")
	}
	if s.Funding != nil {
		faults.Add(limitUnderfunding(p, s))
	}
	for place := range s.Stresses {
		faults.Add(limitStress(p, s, place))
	}
	faults.Add(chooseObjective(p, s))
	readFundingRatio(p, s)
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return p, nil
}

// limitShortfall limits the CVaR of the shortfall from the benchmark.
func limitShortfall(p *portfolio.Program, b Benchmark, sponsored bool) error {
	var faults fault.List
	faults.Require(b.Return > -1 && b.Return < math.Inf(1), "benchmark.return", "found %g; give a yearly rate, such as 4%%", b.Return)
	faults.Require(p.InitialWealth() > 0 || !sponsored, "benchmark", "it grows from today's wealth, which is %g; give the fund some cash, or remove it", p.InitialWealth())
	stages, err := p.Stages("benchmark.dates", b.Dates)
	faults.Add(err)

	t, paid := p.Tree(), paidSoFar(p, b)
	var level []float64
	for _, time := range t.Times() {
		level = append(level, p.InitialWealth()*math.Pow(1+b.Return, time))
	}
	shortfall := portfolio.Risk{
		Name: "benchmark", Key: "benchmark.cvar_limit", Unit: portfolio.Fraction,
		Stages: stages, Confidence: b.Confidence, Limit: b.CVaRLimit, Relative: true,
		Loss: func(node int) portfolio.Loss { return portfolio.Shortfall(level[t.StageOf(node)], paid[node]) },
	}
	faults.Add(p.AddRisk(shortfall))
	p.Level = shortfall.Lead("wealth over the benchmark")
	return faults.Err()
}

// paidSoFar returns R at each node: the payments up to it, with their growth.
func paidSoFar(p *portfolio.Program, b Benchmark) []float64 {
	t := p.Tree()
	paid := make([]float64, t.Len())
	if p.Payment != nil {
		paid[0] = p.Payment(0)
		for stage := 1; stage <= t.Horizon(); stage++ {
			growth := math.Pow(1+b.Return, t.Times()[stage]-t.Times()[stage-1])
			for node, end := t.Stage(stage); node < end; node++ {
				if !b.GrowsPayments {
					growth = t.CashGrowth(node)
				}
				paid[node] = growth*paid[t.Parent(node)] + p.Payment(node)
			}
		}
	}
	return paid
}
