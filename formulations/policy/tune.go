package policy

import (
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/risk"
)

// A fit leaves each CVaR near where it was aimed, on either side. Tuning measures it on a large
// sample and, if it is off, fits again to a target on the other side and blends the two rules.
const (
	// A CVaR is aimed so many standard errors within its limit, so that it holds on other paths
	// too, and is left alone if it is within leeway standard errors of that.
	margin, leeway = 2.0, 1.0
	// binding is the slack, as a share of a tail's depth, within which a limit is taken to shape the rule.
	binding    = 0.2
	mostRefits = 3
	// fitNoise is how far a refit may miss its target, in standard errors of the tuning paths, since it sees fewer.
	fitNoise = 3.0
	// leastOvershoot, as a share of the fund, is how far beyond its aim the first refit goes, so
	// that it gets there in spite of its own noise. Each later one goes three times as far.
	leastOvershoot = 3e-4
)

// trial is a rule with its figures on the tuning paths.
type trial struct {
	rule *table
	*Record
	// depth is, by check, the CVaR less the mean loss.
	depth []float64
}

// try measures some rules on the same paths, since drawing them is most of the work.
func (f *fitter) try(ctx context.Context, u use, rules []*table) ([]*trial, error) {
	all, err := f.simulate(ctx, u, false, rules...)
	if err != nil {
		return nil, err
	}
	var trials []*trial
	for k, o := range all {
		t := &trial{rule: rules[k], Record: f.record(o)}
		for j, figure := range t.Risks {
			t.depth = append(t.depth, figure.CVaR.Value-o.sample(o.losses[j]).Mean().Value)
		}
		trials = append(trials, t)
	}
	return trials, nil
}

// excess returns how far a CVaR is above the point that lies so many standard errors within its limit.
func (f *fitter) excess(figure Figure, errors float64) float64 {
	return figure.CVaR.Value + errors*figure.CVaR.StandardError - figure.Limit - f.rounding(figure.Unit)/2
}

// worst returns the greatest such excess, as a share of the fund.
func (f *fitter) worst(t *trial, errors float64) float64 {
	worst := math.Inf(-1)
	for _, figure := range t.Risks {
		worst = max(worst, f.excess(figure, errors)/f.typical(figure.Unit))
	}
	return worst
}

// tune leaves each attempt with the best rule whose CVaRs are all where they are aimed, or else the nearest to that.
func (f *fitter) tune(ctx context.Context, attempts []*attempt, u use) error {
	var rules []*table
	for _, a := range attempts {
		a.best, rules = nil, append(rules, a.rule)
	}
	for refits := 0; len(attempts) > 0; refits++ {
		f.progressf("Tuning the rule to its limits")
		trials, err := f.try(ctx, u, rules)
		if err != nil {
			return err
		}
		var open []*attempt
		rules = nil
		for k, a := range attempts {
			if !f.absorb(a, trials[k]) || refits == mostRefits || f.outOfTime() || !f.retarget(a, trials[k], leastOvershoot*math.Pow(3, float64(refits))) {
				continue
			}
			rule, err := a.refit(ctx, a.targets)
			if err != nil {
				return err
			}
			if rule != nil {
				open, rules = append(open, a), append(rules, rule)
			}
		}
		attempts = open
	}
	return nil
}

// absorb takes in a trial, and reports whether another could be worth its cost.
func (f *fitter) absorb(a *attempt, t *trial) bool {
	if a.best == nil {
		a.best = t
		return true
	}
	a.best = f.blend(a.best, t)
	a.rule = a.best.rule
	return f.worst(a.best, margin-leeway) > 0
}

// retarget moves the targets, from those that gave the last trial, so that a new fit
// should lie beyond the aim as seen from the best. It reports whether one is wanted.
func (f *fitter) retarget(a *attempt, last *trial, overshoot float64) bool {
	if f.worst(a.best, margin-leeway) > 0 {
		// Every limit that is near is tightened, or the refit's noise could break another.
		for j, figure := range a.best.Risks {
			if excess := f.excess(figure, margin); excess > 0 || figure.CVaR.StandardError > f.rounding(figure.Unit) {
				beyond := max(excess/2, fitNoise*figure.CVaR.StandardError, overshoot*f.typical(figure.Unit))
				a.targets[j] -= max(f.excess(last.Risks[j], margin+leeway)+beyond, 0)
			}
		}
		return true
	}
	var slack []int
	for j, figure := range a.best.Risks {
		if figure.CVaR.StandardError <= f.rounding(figure.Unit) { // as for a reserve that is set aside in full
			continue
		}
		if f.excess(figure, margin+leeway) < 0 && -f.excess(figure, 0) < binding*a.best.depth[j] {
			slack = append(slack, j)
		}
	}
	for _, j := range slack {
		a.targets[j] -= f.excess(last.Risks[j], margin-fitNoise/2)
	}
	return len(slack) > 0
}

// blend returns the best rule between two. CVaR is convex in what is held, so between
// two rules that are near each other a straight line errs, if at all, on the safe side.
func (f *fitter) blend(from, to *trial) *trial {
	steps := 200
	if !f.mayBlend(from.rule, to.rule) {
		steps = 1
	}
	best, bestShare := from, 0.0
	for step := 1; step <= steps; step++ {
		share := float64(step) / float64(steps)
		t := &trial{Record: f.between(from.Record, to.Record, share), depth: to.depth}
		better := f.direction()*(t.Objective.Value-best.Objective.Value) > 0
		if worst := f.worst(t, margin); worst <= 0 && better || max(worst, 0) < f.worst(best, margin) {
			best, bestShare = t, share
		}
	}
	if best.rule == nil {
		best.rule = from.rule.towards(to.rule, bestShare)
	}
	return best
}

// between returns the figures a share of the way from one record to another.
func (f *fitter) between(from, to *Record, share float64) *Record {
	mix := func(a, b risk.Estimate) risk.Estimate {
		return risk.Estimate{Value: a.Value + share*(b.Value-a.Value), StandardError: a.StandardError + share*(b.StandardError-a.StandardError)}
	}
	r := &Record{
		Paths: from.Paths, Objective: mix(from.Objective, to.Objective), Wealth: mix(from.Wealth, to.Wealth),
		Breach: mix(from.Breach, to.Breach), Risks: slices.Clone(from.Risks),
	}
	for j, other := range to.Risks {
		figure := &r.Risks[j]
		figure.VaR, figure.CVaR = mix(figure.VaR, other.VaR), mix(figure.CVaR, other.CVaR)
		figure.LossProbability, figure.Broken = mix(figure.LossProbability, other.LossProbability), f.isBroken(*figure)
	}
	return r
}
