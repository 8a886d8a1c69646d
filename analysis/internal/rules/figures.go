package rules

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/wording"
)

// Beside sets a figure from fresh scenarios beside its promise.
func Beside(promised float64, fresh risk.Estimate) analysis.Figure {
	return analysis.Figure{InSample: promised, Mean: fresh.Value, StandardError: fresh.StandardError}
}

// Promise is what a plan or a fit led one to expect.
type Promise struct {
	Objective, Wealth float64
	Risks             []analysis.Risk
}

// PromiseOf returns a plan's figures on its own tree.
func PromiseOf(plan *analysis.Plan) Promise {
	return Promise{plan.Objective().Value, plan.FinalWealth().Mean().Value, plan.Risks()}
}

// Tuned returns a rule's figures on the paths on which it was tuned.
func Tuned(p *analysis.Policy) Promise {
	promise := Promise{Objective: p.Tuned.Objective.Value, Wealth: p.Tuned.Wealth.Value}
	for _, f := range p.Tuned.Risks {
		promise.Risks = append(promise.Risks, analysis.Risk{
			Name: f.Name, Time: f.Time, Confidence: f.Confidence, Unit: f.Unit, VaR: f.VaR.Value, CVaR: f.CVaR.Value, LossProbability: f.LossProbability.Value,
		})
	}
	return promise
}

// Check sets a record from fresh paths beside the promise, and judges each limit.
func (promise Promise) Check(program *portfolio.Program, record *policy.Record) *analysis.OutOfSample {
	wealth := Beside(promise.Wealth, record.Wealth)
	o := &analysis.OutOfSample{
		Objective: Beside(promise.Objective, record.Objective), ExpectedWealth: wealth, PlainWealth: wealth,
		FinalWealth: record.Dates[len(record.Dates)-1].Wealth, Paths: record.Paths, PathsDrawn: record.Paths,
	}
	for i, f := range record.Risks {
		in := promise.Risks[i]
		cvar := Beside(in.CVaR, f.CVaR)
		o.Risks = append(o.Risks, analysis.CheckedRisk{
			Name: f.Name, Time: f.Time, Confidence: f.Confidence, Unit: f.Unit, Limit: f.Limit,
			VaR: Beside(in.VaR, f.VaR), CVaR: cvar, LossProbability: Beside(in.LossProbability, f.LossProbability),
			Finding: cvar.Against(f.Limit + program.Rounding(f.Unit)),
		})
	}
	return o
}

// OutOfSample returns a rule's record on the fresh paths of its fit.
func OutOfSample(p *analysis.Policy) *analysis.OutOfSample {
	o := Tuned(p).Check(p.Today.Program, p.Fresh)
	for _, simpler := range p.Simpler {
		if simpler.Kind == policy.Hold && len(simpler.Broken) == 0 {
			o.Recourse = new(Beside(math.NaN(), simpler.Gain))
		}
	}
	return o
}

// SpareTraderLimits leaves unjudged each limit after a risk's first date, which in the trader's view holds node by node.
func SpareTraderLimits(risks []analysis.CheckedRisk) {
	for i := 1; i < len(risks); i++ {
		if risks[i].Name == risks[i-1].Name && risks[i].Finding != analysis.NoLimit {
			risks[i].Finding = analysis.ByNode
		}
	}
}

// LeastLimit returns the least limit, under a setting's key, that a record shows to hold at every
// date. It is rounded up to three digits, so that it can be typed.
func LeastLimit(record *policy.Record, key string) float64 {
	least := math.Inf(-1)
	for _, f := range record.Risks {
		if cvar := Beside(0, f.CVaR); f.Key == key {
			least = max(least, cvar.Mean+cvar.Margin())
		}
	}
	if math.Abs(least) < wording.Negligible {
		return 0
	}
	scale := math.Pow(10, 2-math.Floor(math.Log10(math.Abs(least))))
	return math.Ceil(least*scale) / scale
}

func leastLimits(record *policy.Record) (changes []portfolio.Change) {
	for _, f := range record.Risks {
		if f.Broken && !slices.ContainsFunc(changes, func(c portfolio.Change) bool { return c.Limit.Key == f.Key }) {
			limit := portfolio.Limit{Name: f.Name + " CVaR limit", Key: f.Key, Unit: f.Unit, Bound: f.Limit}
			changes = append(changes, portfolio.Change{Limit: limit, To: LeastLimit(record, f.Key)})
		}
	}
	return changes
}

func unpaid(record *policy.Record, rounding float64) risk.Estimate {
	short := record.Dates[0].Wealth
	short.Values = make([]float64, len(short.Values))
	for _, date := range record.Dates {
		for i, wealth := range date.Wealth.Values {
			if wealth+date.Contribution.Values[i] < -rounding {
				short.Values[i] = 1
			}
		}
	}
	return short.Mean()
}
