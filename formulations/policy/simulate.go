package policy

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/system/parallel"
)

// detailedPaths is how many paths are followed date by date for the record, which is plenty for a mean or a fan.
const detailedPaths = 20_000

// outcomes is what came of a rule on some paths.
type outcomes struct {
	weight []float64
	// losses is by check and path.
	losses [][]float64
	// wealth is at the horizon, and breach is 1 where limits on weights or turnover could not all be met at some date.
	wealth, breach []float64
	// course has the first paths by stage, if it was asked for.
	course []course
}

// course is what happened at one stage.
type course struct {
	wealth, level, contribution, turnover []float64
	// moments has the weighted sums, over the pairs of paths, from which the mean weight of each asset and of cash is found.
	moments []meanOfPairs
}

// meanOfPairs gathers a weighted mean and its standard error, from the sums s and weights w of independent pairs.
type meanOfPairs struct{ s, w, ss, sw, ww float64 }

func (m *meanOfPairs) add(o meanOfPairs) {
	*m = meanOfPairs{m.s + o.s, m.w + o.w, m.ss + o.ss, m.sw + o.sw, m.ww + o.ww}
}

func (m meanOfPairs) estimate() risk.Estimate {
	mean := m.s / m.w
	return risk.Estimate{Value: mean, StandardError: math.Sqrt(max(m.ss-2*mean*m.sw+mean*mean*m.ww, 0)) / m.w}
}

func (o *outcomes) sample(values []float64) risk.Sample {
	return risk.Sample{Values: values, Weights: o.weight[:len(values)], Paired: true}
}

// simulate follows some rules along the same paths. With detail, which is for the last
// measurement, it keeps the course of the first rule and may use all the time that is left.
func (f *fitter) simulate(ctx context.Context, u use, detail bool, rules ...*table) ([]*outcomes, error) {
	const fewestBlocks = 2 // that are followed even when time has run out
	deadline := f.measureUntil
	if !detail {
		deadline = f.fitUntil
	}
	counts := make([]int, len(rules))
	for k, rule := range rules {
		counts[k] = f.source.available(u, f.freshPaths(rule.kind))
	}
	count := slices.Max(counts)
	size := min(f.batch, count+count%2)
	blocks := make([][]*outcomes, (count+size-1)/size)
	spare := make([]*paths, len(f.walkers))
	err := parallel.Chunks(ctx, f.Threads, len(blocks), 1, func(worker, number, _ int) error {
		if number >= fewestBlocks && passed(deadline) {
			return nil
		}
		program, leaves, err := f.source.block(ctx, u, number, size)
		if err != nil {
			return err
		}
		spare[worker] = f.layOut(program, leaves, spare[worker])
		blocks[number] = make([]*outcomes, len(rules))
		for k, rule := range rules {
			if number*size < counts[k] {
				blocks[number][k] = f.walker(worker).follow(rule, spare[worker], detail && k == 0 && number*size < detailedPaths)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if done := slices.IndexFunc(blocks, func(b []*outcomes) bool { return b == nil }); done >= 0 {
		blocks, f.stopped = blocks[:done], true
	}
	all := blocks[0]
	for k := range all {
		followed := min((counts[k]+size-1)/size, len(blocks))
		for _, block := range blocks[1:followed] {
			all[k].extend(block[k], followed)
			block[k] = nil
		}
	}
	return all, nil
}

// extend appends another block, one of so many in all.
func (o *outcomes) extend(more *outcomes, blocks int) {
	join := func(to *[]float64, values []float64) {
		*to = append(slices.Grow(*to, max(blocks*len(values)-len(*to), 0)), values...)
	}
	join(&o.weight, more.weight)
	join(&o.wealth, more.wealth)
	join(&o.breach, more.breach)
	for j := range o.losses {
		join(&o.losses[j], more.losses[j])
	}
	for stage, c := range more.course {
		to := &o.course[stage]
		to.wealth, to.level = append(to.wealth, c.wealth...), append(to.level, c.level...)
		to.contribution, to.turnover = append(to.contribution, c.contribution...), append(to.turnover, c.turnover...)
		for i, m := range c.moments {
			to.moments[i].add(m)
		}
	}
}

// follow carries a rule along a block of paths.
func (w *walker) follow(rule *table, block *paths, detailed bool) *outcomes {
	n := len(block.weight)
	o := &outcomes{weight: slices.Clone(block.weight), wealth: make([]float64, n), breach: make([]float64, n)}
	for range w.checks {
		o.losses = append(o.losses, make([]float64, n))
	}
	var pair [][]meanOfPairs
	for stage := 0; detailed && stage <= w.horizon; stage++ {
		o.course, pair = append(o.course, course{moments: make([]meanOfPairs, w.assets+1)}), append(pair, make([]meanOfPairs, w.assets+1))
	}
	w.begin(rule, w.path(block, 0))
	for i := range n {
		along := w.path(block, i)
		w.walk(along)
		o.wealth[i] = w.wealth[w.horizon]
		for j := range w.checks {
			o.losses[j][i] = w.loss(along, j)
		}
		for stage, d := range w.decisions {
			if rule.dates[stage] != nil && d.breach {
				o.breach[i] = 1
			}
		}
		for stage := range o.course {
			w.recordStage(&o.course[stage], pair[stage], along, stage, block.weight[i])
			if i%2 == 1 || i == n-1 {
				o.course[stage].closePair(pair[stage])
			}
		}
	}
	return o
}

// recordStage adds a stage of the path last followed to its course. Weights are after trading,
// and count only where there is wealth. At the horizon there are none.
func (w *walker) recordStage(c *course, pair []meanOfPairs, along path, stage int, weight float64) {
	at := w.node(along, stage)
	sizes, units := w.sizes(at), w.units[stage]
	var contribution, traded float64
	if w.rule.dates[stage] != nil {
		d := w.decisions[stage]
		contribution = d.contribution
		if d.available > w.rounding(portfolio.Money) {
			for i, size := range sizes {
				traded += math.Abs(units[i]*size-d.held[i]) / d.available
			}
		}
	}
	c.wealth, c.level = append(c.wealth, w.wealth[stage]), append(c.level, at.level(w.wealth[stage]))
	c.contribution, c.turnover = append(c.contribution, contribution), append(c.turnover, traded)
	wealth := w.cash[stage] + floats.Dot(units, w.prices(at))
	if stage == w.horizon || wealth <= w.rounding(portfolio.Money) {
		return
	}
	for i := range pair {
		value := w.cash[stage]
		if i < w.assets {
			value = units[i] * sizes[i]
		}
		pair[i].s, pair[i].w = pair[i].s+weight*value/wealth, pair[i].w+weight
	}
}

func (c *course) closePair(pair []meanOfPairs) {
	for i, p := range pair {
		c.moments[i].add(meanOfPairs{p.s, p.w, p.s * p.s, p.s * p.w, p.w * p.w})
	}
	clear(pair)
}
