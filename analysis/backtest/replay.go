package backtest

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/tracking"
	block "github.com/recourse-alm/recourse/internal/backtest"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// replay is the backtest of one seed, under way.
type replay struct {
	*block.Setup
	Record
	job    *job.Job
	market market
	// One of alm and tracking is set.
	alm      *alm.Settings
	tracking *tracking.Settings
	// generator gives the shape and seed of each date's tree.
	generator tree.Generator
	// valued is nil unless the case values its liabilities.
	valued *valuedLiabilities
	// now is the date being worked on. Until its decision, Values and Cash are those on arrival.
	now Date
}

// newReplay takes the number that is added to the case's seed.
func newReplay(j *job.Job, m market, seedOffset uint64) *replay {
	r := &replay{Setup: j.Case.Backtest, job: j, market: m, generator: *j.Case.Generator}
	if v := r.generator.Valuation; v != nil { // the schedule runs through the history, so no date's tree holds it
		r.generator.Valuation = &tree.Valuation{Durations: v.Durations}
	}
	r.Assets, r.Years = r.generator.Process.Layout().Assets, r.elapsed(1)
	r.generator.Seed, r.generator.Threads = r.generator.Seed+seedOffset, cmp.Or(j.Threads, r.generator.Threads)
	switch model := j.Case.Model.(type) {
	case *cases.ALM:
		r.alm, r.valued = &model.Settings, valuedIn(model.Settings, j.Case.Generator.Valuation)
	case *cases.Tracking:
		r.tracking = &model.Settings
	}
	return r
}

// elapsed returns the years from the first decision to the k-th.
func (r *replay) elapsed(k int) float64 { return float64(r.Rows[k]-r.Rows[0]) * r.Step }

func (r *replay) run(ctx context.Context) (Record, error) {
	last := len(r.Rows) - 1
	for k := range last {
		r.now.Label = r.History.Label(r.Rows[k])
		r.job.Progressf("Deciding at %s, date %d of %d", r.now.Label, k+1, last)
		if err := r.period(ctx, k); err != nil {
			return Record{}, fmt.Errorf("at %s: %w", r.now.Label, err)
		}
	}
	r.now.Label = r.History.Label(r.Rows[last])
	if err := r.valueAtEnd(ctx, last); err != nil {
		return Record{}, fmt.Errorf("at %s: %w", r.now.Label, err)
	}
	r.settle(last)
	r.allowForSale()
	r.Dates = append(r.Dates, r.now)
	return r.Record, nil
}

// marketOn returns the market on the k-th date, as its window shows it.
func (r *replay) marketOn(k int) (marketState, error) {
	first := 0
	if r.Window > 0 {
		first = max(r.Rows[k]-r.Window, 0)
	}
	return r.market.on(first, r.Rows[k])
}

// period decides on the k-th date, and holds the portfolio until the next.
func (r *replay) period(ctx context.Context, k int) error {
	market, err := r.marketOn(k)
	if err != nil {
		return err
	}
	if k == 0 {
		r.Warnings = market.warnings
	}
	switch {
	case market.process != nil:
		err = r.decide(ctx, k, market.process)
	case k == 0:
		err = fault.Errorf("every asset has matured; start the backtest earlier")
	default:
		r.topUp(k)
	}
	if err != nil {
		return err
	}
	r.settle(k)
	r.Dates = append(r.Dates, r.now)
	realised, err := market.until(r.Rows[k+1])
	if err == nil {
		r.advance(realised)
		r.valued.advance(r.elapsed(k), r.elapsed(k+1), realised)
	}
	return err
}

// advance moves the portfolio and the index to the next date.
func (r *replay) advance(g growth) {
	next := Date{Cash: r.now.Cash * g.cash, Values: slices.Clone(r.now.Values), Notionals: maps.Clone(r.now.Notionals), Index: r.now.Index * r.indexGrowth(g)}
	for i, a := range r.Assets {
		next.Cash += next.Values[i]*g.paid[a.Name] + next.Notionals[a.Name]*g.gain[a.Name]
		next.Values[i] *= g.value[a.Name]
		next.Portfolio += next.Values[i]
	}
	next.Portfolio += next.Cash
	r.now = next
}

// indexGrowth is that of the tracked index, with its weights restored on each
// date; for an ALM model, that of its benchmark, or else of cash.
func (r *replay) indexGrowth(g growth) float64 {
	switch {
	case r.alm != nil && r.alm.Benchmark != nil:
		return math.Pow(1+r.alm.Benchmark.Return, r.Years)
	case r.alm != nil:
		return g.cash
	case len(r.tracking.IndexWeights) == 0:
		return g.index
	}
	var sum, total float64
	for _, name := range slices.Sorted(maps.Keys(r.tracking.IndexWeights)) {
		value, isHeld := g.value[name]
		paid, pays := g.paid[name]
		if !isHeld && !pays { // the weight is that of cash, or of a bond that has matured
			value = g.cash
		}
		weight := r.tracking.IndexWeights[name]
		sum, total = sum+weight*(value+paid), total+weight
	}
	return sum / total
}
