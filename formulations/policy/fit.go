package policy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/internal/system/parallel"
)

// fitter is one fit, or one measurement, under way.
type fitter struct {
	Settings
	*problem
	source source
	// outline is the program on a few paths.
	outline *portfolio.Program
	// batch is the number of paths in a block, and so in a step of the ascent.
	batch   int
	walkers []*walker
	// pool holds the blocks being fitted on, and drawn counts all that have been.
	pool  []*paths
	drawn int
	// fitUntil and measureUntil are zero without a time limit.
	fitUntil, measureUntil time.Time
	stopped                bool
}

const (
	// tailPaths is how many paths of a batch should lie in the thinnest tail.
	tailPaths                   = 48
	smallestBatch, largestBatch = 1024, 8192
	// cheapBytes is the size up to which the smallest batch is doubled, since that costs little.
	cheapBytes = 3 << 19
	// blockBytes bounds a block of paths with many dates or assets, down to tinyBatch paths.
	blockBytes, tinyBatch = 24 << 20, 128
	outlinePaths          = 256
	// fitShare is the share of a time limit after which fitting stops, so that the rule can still be measured.
	fitShare = 0.7
)

func newFitter(ctx context.Context, s Settings) (f *fitter, err error) {
	f = &fitter{Settings: s}
	if s.TimeLimit > 0 {
		now := time.Now()
		f.fitUntil, f.measureUntil = now.Add(time.Duration(fitShare*float64(s.TimeLimit))), now.Add(s.TimeLimit)
	}
	switch {
	case s.Program == nil || (s.Generator == nil) == (s.Paths == nil):
		return nil, errors.New("policy: the settings need a Program, and either a Generator or Paths")
	case s.Generator != nil:
		g := &generated{*s.Generator, s.Program}
		g.generator.Threads, g.generator.KeepStates = 1, false // the blocks are drawn side by side
		f.source = g
		f.outline, _, err = g.block(ctx, fitting, 0, outlinePaths)
	default:
		if f.outline, err = s.Program(s.Paths); err == nil {
			f.source = divide(f.outline)
		}
	}
	if err != nil {
		return nil, err
	}
	f.problem = newProblem(f.outline)
	f.batch = min(max(int(tailPaths/f.tailShare()), min(cheapBytes/f.pathBytes(), 2*smallestBatch), smallestBatch), largestBatch, max(blockBytes/f.pathBytes(), tinyBatch))
	f.batch -= f.batch % chunkPaths
	workers := parallel.Workers(s.Threads)
	f.walkers = make([]*walker, workers)
	const copies = 3 // of a block while it is drawn: the tree, its program and the paths
	bytes := float64(f.batch*f.pathBytes()) * float64(poolBlocks+copies*workers)
	return f, memory.Require(bytes, "policy", fmt.Sprintf("a policy of %d dates and %d assets", f.horizon, f.assets), "use fewer dates, assets or threads")
}

func (f *fitter) walker(worker int) *walker {
	if f.walkers[worker] == nil {
		f.walkers[worker] = newWalker(f.problem)
	}
	return f.walkers[worker]
}

func (f *fitter) progressf(format string, args ...any) {
	if f.Progress != nil {
		f.Progress(fmt.Sprintf(format, args...))
	}
}

// outOfTime reports whether fitting must stop.
func (f *fitter) outOfTime() bool {
	f.stopped = f.stopped || passed(f.fitUntil)
	return f.stopped
}

func passed(deadline time.Time) bool { return !deadline.IsZero() && time.Now().After(deadline) }

// freshPaths returns enough paths to measure the thinnest tail to about 1% of its depth,
// but fewer where each has many dates and assets, and fewer again for a rule that is only a comparison.
func (f *fitter) freshPaths(kind Kind) int {
	const inTail, fewest, most, comparisonShare = 15_000, 20_000, 400_000, 3
	if f.FreshPaths > 0 {
		return f.FreshPaths
	}
	mostNumbers := 7e7
	if kind != f.Kind {
		mostNumbers /= comparisonShare
	}
	paths := min(inTail/f.tailShare(), most, max(mostNumbers/float64(f.pathBytes()/8), fewest))
	if f.Quick {
		paths /= quickShare
	}
	return int(paths)
}

// quickShare is how many times fewer paths a quick fit is measured on. It has twice that share of the rounds.
const quickShare = 5

// attempt is a rule of one kind, with the means to fit it again to other limits.
type attempt struct {
	rule *table
	// refit aims each check at a target. It returns nil if it can do nothing.
	refit func(ctx context.Context, targets []float64) (*table, error)
	// targets are those of the last fit.
	targets []float64
	// best is the rule with its figures on the tuning paths.
	best *trial
}

func (f *fitter) fit(ctx context.Context) (*Result, error) {
	attempts, err := f.attempts(ctx)
	if err != nil {
		return nil, err
	}
	if err := f.tune(ctx, attempts, tuning); err != nil {
		return nil, err
	}
	if f.stopped {
		attempts = []*attempt{f.fallBack(attempts)} // an unfinished rule makes no fair comparison
	}
	return f.check(ctx, attempts)
}

// fallBack chooses the rule of a fit that ran out of time. If the first breaks a limit, it is the best
// of the simpler ones that break none, or else the one that comes nearest.
func (f *fitter) fallBack(attempts []*attempt) *attempt {
	sound := slices.DeleteFunc(slices.Clone(attempts), func(a *attempt) bool { return a.best.Broken() })
	switch {
	case len(sound) == 0:
		return slices.MinFunc(attempts, func(a, b *attempt) int { return cmp.Compare(f.worst(a.best, 0), f.worst(b.best, 0)) })
	case sound[0] == attempts[0]:
		return attempts[0]
	}
	return slices.MaxFunc(sound, func(a, b *attempt) int {
		return cmp.Compare(f.direction()*a.best.Objective.Value, f.direction()*b.best.Objective.Value)
	})
}

// attempts fits the kind that was asked for, which comes first, and the simpler ones.
func (f *fitter) attempts(ctx context.Context) ([]*attempt, error) {
	if f.Kind == Hold {
		a, err := f.fitHold(ctx)
		return []*attempt{a}, err
	}
	var all []*attempt
	var last *ascent
	for _, kind := range []Kind{FixedMix, GlidePath, Adaptive} {
		next, err := f.ascend(ctx, kind, last)
		if err != nil {
			return nil, err
		}
		if all, last = slices.Insert(all, 0, next.attempt()), next; kind == f.Kind {
			break
		}
	}
	if f.Quick {
		return all[:1], nil
	}
	if f.outOfTime() {
		return all, nil
	}
	held, err := f.ascend(ctx, Hold, nil)
	if err != nil {
		return nil, err
	}
	return append(all, held.attempt()), nil
}

// check measures the rules on fresh paths. If the first breaks a limit there that it met when
// it was tuned, it is tuned on those paths too, and measured on others.
func (f *fitter) check(ctx context.Context, attempts []*attempt) (*Result, error) {
	result := new(Result)
	for tunedOn := tuning; ; tunedOn++ {
		var rules []*table
		for _, a := range attempts {
			rules = append(rules, a.rule)
		}
		f.progressf("Measuring the rule on fresh paths")
		fresh, err := f.simulate(ctx, tunedOn+1, true, rules...)
		if err != nil {
			return nil, err
		}
		result.Fresh, result.Simpler = f.record(fresh[0]), f.compare(rules, fresh)
		result.Tuned = attempts[0].best.Record
		if !result.Fresh.Broken() || result.Tuned.Broken() || tunedOn+1 == rechecking || f.Paths != nil || f.outOfTime() {
			break
		}
		if err := f.tune(ctx, attempts[:1], checking); err != nil {
			return nil, err
		}
	}
	var err error
	result.Rule, err = f.ruleOf(attempts[0].rule)
	result.FittedPaths, result.Stopped = f.source.available(fitting, f.drawn), f.stopped
	return result, err
}

// limits returns each check's limit, as the first targets of a fit.
func (p *problem) limits() []float64 {
	limits := slices.Repeat([]float64{math.Inf(1)}, len(p.checks))
	for j, c := range p.checks {
		limits[j] = c.limit
	}
	return limits
}
