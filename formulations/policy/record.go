package policy

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
)

// Record is how a rule did on some paths.
type Record struct {
	Paths     int
	Objective risk.Estimate
	// Wealth is the expected wealth at the horizon.
	Wealth risk.Estimate
	// Risks has each of the program's risks at each of its dates.
	Risks []Figure
	// Breach is the probability that, at some date, the limits on weights, exposures and turnover cannot all be met.
	Breach risk.Estimate
	// Dates has an entry for each stage, on the first of the paths. Only a fresh record has them.
	Dates []Course
}

// Figure is one risk at one date.
type Figure struct {
	Name, Key        string
	Time, Confidence float64
	Unit             portfolio.Unit
	// Limit is +Inf for a risk that is only measured.
	Limit float64
	// LossProbability is the chance of any loss at all.
	VaR, CVaR, LossProbability risk.Estimate
	// Broken says that the CVaR is above its limit by more than two standard errors.
	Broken bool
}

// Course is what happens at one date.
type Course struct {
	Time float64
	// Wealth and Level are on arrival. Turnover is as in [portfolio.Plan.Turnover].
	Wealth, Level, Contribution, Turnover risk.Sample
	// Weights has the mean share of wealth, after trading, in each asset and last in cash,
	// over the paths that have any wealth; for a swap, that of its notional. It is nil at the horizon, or if none has.
	Weights []risk.Estimate
}

// Comparison is a simpler rule beside the one that was asked for.
type Comparison struct {
	Kind      Kind
	Objective risk.Estimate
	// Gain is how much better the objective of the rule asked for is.
	Gain risk.Estimate
	// Broken lists the limits that the simpler rule could not meet.
	Broken []Figure
}

// Broken reports whether any CVaR limit is.
func (r *Record) Broken() bool {
	return slices.ContainsFunc(r.Risks, func(f Figure) bool { return f.Broken })
}

func (f *fitter) record(o *outcomes) *Record {
	times := f.outline.Tree().Times()
	r := &Record{
		Paths: len(o.weight), Objective: f.objective.Measure(o.sample(o.losses[len(f.checks)-1])),
		Wealth: o.sample(o.wealth).Mean(), Breach: o.sample(o.breach).Mean(),
	}
	for j, c := range f.checks[:len(f.checks)-1] {
		losses, stated := o.sample(o.losses[j]), f.outline.Risks[c.risk]
		figure := Figure{Name: stated.Name, Key: stated.Key, Time: times[c.stage], Confidence: c.confidence, Unit: c.unit, Limit: c.limit}
		figure.VaR, figure.CVaR = losses.Tail(c.confidence)
		figure.LossProbability = losses.LowerPartialMoment(0, f.rounding(c.unit))
		figure.LossProbability.Value = max(1-figure.LossProbability.Value, 0)
		figure.Broken = f.isBroken(figure)
		r.Risks = append(r.Risks, figure)
	}
	for stage, c := range o.course {
		date := Course{Time: times[stage], Wealth: o.sample(c.wealth), Level: o.sample(c.level), Contribution: o.sample(c.contribution), Turnover: o.sample(c.turnover)}
		for _, m := range c.moments {
			if m.w > 0 {
				date.Weights = append(date.Weights, m.estimate())
			}
		}
		r.Dates = append(r.Dates, date)
	}
	return r
}

func (p *problem) isBroken(figure Figure) bool {
	const beyondChance = 2
	return figure.CVaR.Value-figure.Limit > beyondChance*figure.CVaR.StandardError+p.rounding(figure.Unit)
}

// compare sets the other rules, the simplest first, beside the first. They met the same
// paths, so a gain is known better than either objective.
func (f *fitter) compare(rules []*table, all []*outcomes) []Comparison {
	var comparisons []Comparison
	own := f.scores(all[0])
	for k := len(rules) - 1; k > 0; k-- {
		record, gains := f.record(all[k]), f.scores(all[k])
		for i, score := range gains {
			gains[i] = f.direction() * (own[i] - score)
		}
		comparisons = append(comparisons, Comparison{
			Kind: rules[k].kind, Objective: record.Objective, Gain: all[k].sample(gains).Mean(),
			Broken: slices.DeleteFunc(record.Risks, func(f Figure) bool { return !f.Broken }),
		})
	}
	return comparisons
}

// scores returns a figure for each path whose mean is the objective.
func (f *fitter) scores(o *outcomes) []float64 {
	last := len(f.checks) - 1
	scores, confidence := slices.Clone(o.losses[last]), f.checks[last].confidence
	valueAtRisk := math.NaN()
	if f.objective.IsCVaR() {
		valueAtRisk = o.sample(scores).Quantiles(confidence)[0]
	}
	for i, loss := range scores {
		if scores[i] = f.PerLoss*loss + f.PerExcess*max(loss, 0); f.objective.IsCVaR() {
			scores[i] = valueAtRisk + max(loss-valueAtRisk, 0)/(1-confidence)
		}
	}
	return scores
}
