package policy

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/system/parallel"
)

// A round draws a pool of new blocks, and takes a step on each of them several
// times, since drawing a path costs more than following it.
const (
	poolBlocks, passes = 8, 6
	roundSteps         = poolBlocks * passes
	// smoothing is the rate at which rows are drawn towards their neighbours, per length of step.
	smoothing = 0.15
)

// phase is some rounds over which the step length falls geometrically.
type phase struct {
	// levels, if not 0, is how many the rule is first given at each date.
	levels   int
	rounds   int
	from, to float64
	// averaged says that the outcome is the mean of the rules along the way, which is far less noisy than the last.
	averaged bool
}

// ascent is the fit of one kind of rule.
type ascent struct {
	*fitter
	// rule is the present iterate, and mean the average over the last phase.
	rule, mean *table
	prices     []price
	adam       *adam
	// objectiveSize is the objective's typical size, by which it is divided.
	objectiveSize float64
	steps         int
	batchSpace    batchSpace
}

// schedule returns the phases of a kind of rule. One that is only a start, or a comparison,
// gets fewer rounds. With many assets the gradient is noisier, which calls for more and shorter
// steps, and for fewer levels.
func (f *fitter) schedule(kind Kind) []phase {
	const fewAssets = 3
	long, levels, length := 1, 14, 0.03
	if f.assets > fewAssets {
		long, levels, length = 2, 9, 0.015
	}
	phases := []phase{{0, 2 * long, 0.03, 0.005, false}, {0, 2 * long, 0.004, 0.002, true}}
	switch kind {
	case Adaptive:
		// A fixed set of paths is learnt by heart unless the rule has few levels.
		affordable := int(math.Sqrt(float64(f.source.available(fitting, math.MaxInt32))/float64(f.assets+1)) / 3)
		levels = max(min(levels, affordable), 2)
		phases = []phase{
			{min(levels, 6), 3 * long, 0.03, 0.02, false},
			{levels, 4 * long, length, length / 2, false},
			{levels, 6 * long, length / 2, length / 6, false},
			{0, 6 * long, length / 6, length / 10, true},
		}
	case f.Kind:
		phases[0].rounds, phases[1].rounds = 6*long, 4*long
	}
	if kind == GlidePath {
		phases[0].levels = 1
	}
	for i := range phases {
		if f.Quick {
			phases[i].rounds = max(phases[i].rounds*2/quickShare, 1)
		}
	}
	return phases
}

// ascend fits a kind of rule, starting from a simpler one if there is one.
func (f *fitter) ascend(ctx context.Context, kind Kind, simpler *ascent) (*ascent, error) {
	a := &ascent{fitter: f}
	if f.pool == nil {
		if err := f.refill(ctx); err != nil {
			return nil, err
		}
	}
	if simpler == nil {
		a.prices = f.firstPrices()
		a.adopt(f.firstRule(kind))
		if err := a.requirePortfolio(); err != nil {
			return nil, err
		}
	} else {
		a.rule, a.prices = simpler.mean, slices.Clone(simpler.prices)
	}
	phases := f.schedule(kind)
	done, total := 0, 0
	for _, p := range phases {
		total += p.rounds
	}
	for _, p := range phases {
		if p.levels > 0 && (a.rule.kind != kind || !f.outOfTime()) {
			a.adopt(f.refine(a.rule, kind, p.levels))
		}
		err := a.run(ctx, p, func() {
			f.progressf("Fitting the %s rule: %d%%", kind.words(), 100*done/total)
			done++
		})
		if err != nil {
			return nil, err
		}
	}
	return a, nil
}

// adopt carries on with a rule of a new shape.
func (a *ascent) adopt(rule *table) {
	seen := a.survey(rule)
	a.rule, a.adam, a.objectiveSize = rule, a.newAdam(rule, seen), 1
	if a.objective.Unit == portfolio.Money {
		a.objectiveSize = a.fund
		if a.objective.Maximize {
			a.objectiveSize = max(seen.wealth, a.fund)
		}
	}
	a.adam.project(rule.parameters)
}

// requirePortfolio tries today's limits with the most that the sponsor may pay, which eases them most.
func (a *ascent) requirePortfolio() error {
	w, today := a.walker(0), a.rule.dates[0]
	funded := a.rule.with(slices.Clone(a.rule.parameters))
	if today.contributions != absent {
		funded.parameters[today.contributions] = min(a.MostContribution[0]/a.fund, mostLeverage)
	}
	if w.begin(funded, a.path(a.pool[0], 0)); w.decisions[0].breach {
		return ErrNoPortfolio
	}
	return nil
}

func (a *ascent) run(ctx context.Context, p phase, progress func()) error {
	sum, steps := make([]float64, len(a.rule.parameters)), 0
	for round := range p.rounds {
		if a.outOfTime() {
			break
		}
		progress()
		// A rule with few parameters, or one that is still far from its end, may see its paths more often.
		if round%2 == 0 || p.averaged && a.rule.kind == a.Kind {
			if err := a.refill(ctx); err != nil {
				return err
			}
		}
		for step := 0; step < roundSteps && !a.outOfTime(); step++ {
			gradient, err := a.gradient(ctx, a.pool[step%poolBlocks], p.averaged)
			if err != nil {
				return err
			}
			length := p.from * math.Pow(p.to/p.from, float64(steps)/float64(p.rounds*roundSteps))
			a.adam.step(a.rule.parameters, gradient, length)
			a.rule.smooth(a.assets, smoothing*length)
			floats.Add(sum, a.rule.parameters)
			steps++
		}
	}
	if p.averaged && steps > 0 {
		floats.Scale(1/float64(steps), sum)
		a.adam.tidy(sum)
	} else {
		copy(sum, a.rule.parameters)
	}
	a.mean = a.rule.with(sum)
	return nil
}

// refill replaces the pool with new paths.
func (f *fitter) refill(ctx context.Context) error {
	if f.pool == nil {
		f.pool = make([]*paths, poolBlocks)
	}
	first := 1 + f.drawn/f.batch
	f.drawn += poolBlocks * f.batch
	return parallel.Chunks(ctx, f.Threads, poolBlocks, 1, func(_, i, _ int) error {
		program, leaves, err := f.source.block(ctx, fitting, first+i, f.batch)
		if err == nil {
			f.pool[i] = f.layOut(program, leaves, f.pool[i])
		}
		return err
	})
}

// attempt offers the rule for tuning, which carries the ascent on towards other targets.
func (a *ascent) attempt() *attempt {
	return &attempt{rule: a.mean, targets: a.limits(), refit: func(ctx context.Context, targets []float64) (*table, error) {
		if slices.ContainsFunc(a.prices, func(p price) bool { return p.outOfReach() }) {
			return nil, nil
		}
		for j := range a.prices {
			a.prices[j].target = targets[j]
		}
		phases := a.schedule(a.rule.kind)
		last := phases[len(phases)-1]
		for _, p := range []phase{{0, 1, last.from, last.from, false}, {0, max(last.rounds/3, 1), last.to, last.to, true}} {
			if err := a.run(ctx, p, func() {}); err != nil {
				return nil, err
			}
		}
		return a.mean, nil
	}}
}
