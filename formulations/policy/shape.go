package policy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/numeric/polytope"
)

// survey is where a rule leads on the paths in the pool, by stage.
type survey struct {
	levels []risk.Sample
	// investable is the share of wealth that is not set aside, at each node.
	investable []risk.Sample
	// wealth is the mean size of wealth at the horizon.
	wealth float64
}

func (f *fitter) survey(rule *table) survey {
	s := survey{levels: make([]risk.Sample, f.horizon), investable: make([]risk.Sample, f.horizon)}
	w, total := f.walker(0), 0.0
	w.begin(rule, f.path(f.pool[0], 0))
	for _, block := range f.pool {
		for i, weight := range block.weight {
			along := f.path(block, i)
			w.walk(along)
			s.wealth, total = s.wealth+weight*math.Abs(w.wealth[f.horizon]), total+weight
			for stage, date := range rule.dates[:f.horizon] {
				if d, at := w.decisions[stage], f.node(along, stage); date != nil && !d.soldOut {
					include(&s.levels[stage], at.level(w.wealth[stage]), weight)
					include(&s.investable[stage], 1-d.aside, weight)
				}
			}
		}
	}
	s.wealth /= total
	return s
}

func include(s *risk.Sample, value, weight float64) {
	if weight > 0 {
		s.Values, s.Weights = append(s.Values, value), append(s.Weights, weight)
	}
}

// firstRule returns a rule of one row, half in cash and half shared equally.
func (f *fitter) firstRule(kind Kind) *table {
	rule := &table{kind: kind, dates: make([]*tradingDate, f.horizon+1), tilts: absent}
	shares := rule.add(append(slices.Repeat([]float64{0.5 / float64(max(f.assets-len(f.swaps), 1))}, f.assets), 0.5)...)
	for stage := range f.horizon {
		if stage > 0 && (kind == Hold || !f.trades[stage]) {
			continue
		}
		date := &tradingDate{levels: []float64{0}, shares: shares, contributions: absent, pace: absent}
		if most := f.MostContribution[stage] / f.fund; most > 0 {
			// A fund that has nothing must be given something, or no choice of assets matters.
			date.contributions = rule.add(0)
			if stage == 0 {
				rule.parameters[date.contributions] = min(max(1-f.outline.InitialWealth()/f.fund, 0), most)
			}
		}
		rule.dates[stage] = date
	}
	return rule
}

// refine returns a rule that does what another does, and has about so many levels at each date to do more.
func (f *fitter) refine(from *table, kind Kind, levels int) *table {
	rule := &table{kind: kind, dates: make([]*tradingDate, f.horizon+1), tilts: absent}
	seen := f.survey(from)
	for stage, old := range from.dates {
		if old == nil {
			continue
		}
		date := &tradingDate{levels: f.chooseLevels(seen.levels[stage], levels), shares: len(rule.parameters), contributions: absent, pace: absent}
		for _, level := range date.levels {
			at := old.locate(level)
			row := floats.ScaleTo(make([]float64, f.assets+1), 1-at.along, old.row(from.parameters, at.below, f.assets))
			floats.AddScaled(row, at.along, old.row(from.parameters, at.above, f.assets))
			rule.add(row...)
		}
		if old.contributions != absent {
			date.contributions = len(rule.parameters)
			for _, level := range date.levels {
				rule.add(old.locate(level).between(from.parameters[old.contributions:]))
			}
		}
		if old.pace != absent {
			date.pace = rule.add(from.parameters[old.pace])
		} else if kind == Adaptive && stage > 0 && f.highestCost > 0 {
			date.pace = rule.add(1)
		}
		date.usual, date.perMove = old.usual, old.perMove
		if kind == Adaptive && from.kind != Adaptive && stage > 0 {
			date.usual, date.perMove = f.usualPrices(stage)
		}
		rule.dates[stage] = date
	}
	if from.tilts != absent {
		rule.tilts = rule.add(from.parameters[from.tilts:][:2*f.assets]...)
	} else if slices.ContainsFunc(rule.dates, func(d *tradingDate) bool { return d != nil && d.perMove != nil }) {
		rule.tilts = rule.add(make([]float64, 2*f.assets)...)
	}
	return rule
}

// chooseLevels returns quantiles that are evenly spaced as normal scores, from well inside
// the thinnest tail to near the top, so that the rule has most detail where its limits bite.
func (f *fitter) chooseLevels(seen risk.Sample, count int) []float64 {
	const deepest, highest, closest = 0.1, 0.98, 0.01
	if len(seen.Values) == 0 {
		return []float64{0}
	}
	median := seen.Quantiles(0.5)
	if count == 1 {
		return median
	}
	lowest := max(deepest*f.tailShare(), fewestPathsBelow/float64(f.source.available(fitting, math.MaxInt32)))
	scores := floats.Span(make([]float64, count), distuv.UnitNormal.Quantile(lowest), distuv.UnitNormal.Quantile(highest))
	for i, score := range scores {
		scores[i] = distuv.UnitNormal.CDF(score)
	}
	quantiles := seen.Quantiles(scores...)
	gap := max(closest*(median[0]-quantiles[0]), 1e-6*math.Abs(median[0]))
	levels := quantiles[:1]
	for _, q := range quantiles[1:] {
		if q > levels[len(levels)-1]+gap {
			levels = append(levels, q)
		}
	}
	return levels
}

// fewestPathsBelow is how many paths of a fixed set must lie below a rule's lowest level.
const fewestPathsBelow = 10

// usualPrices returns each bond's median price at a stage, and 1 over half the distance
// between its 16th and 84th percentiles. Both are nil if there is no bond to tilt.
func (f *fitter) usualPrices(stage int) (usual, perMove []float64) {
	if f.Paths != nil { // a fixed set of paths is too easily learnt by heart
		return nil, nil
	}
	usual, perMove = make([]float64, f.assets), make([]float64, f.assets)
	for asset, a := range f.outline.Tree().Assets() {
		if a.Maturity == 0 || f.Excluded[asset] || slices.Contains(f.swaps, asset) {
			continue
		}
		var prices risk.Sample
		for _, block := range f.pool {
			for i, weight := range block.weight {
				if price := f.prices(f.node(f.path(block, i), stage))[asset]; price > 0 {
					include(&prices, price, weight)
				}
			}
		}
		const least = 1e-5 // of the price
		if q := prices.Quantiles(0.16, 0.5, 0.84); q[2]-q[0] > least*q[1] {
			usual[asset], perMove[asset] = q[1], 2/(q[2]-q[0])
		}
	}
	if floats.Max(perMove) == 0 {
		return nil, nil
	}
	return usual, perMove
}

// allowedShares returns the rows that meet the limits at a typical node of a stage, so that
// the table itself keeps to them. Where there are none, it allows any shares of what can be bought.
func (f *fitter) allowedShares(stage int, investable risk.Sample) *polytope.Set {
	typical, total := make(record, f.stride), 0.0
	for _, block := range f.pool {
		for i, weight := range block.weight {
			floats.AddScaled(typical, weight, f.node(f.path(block, i), stage))
			total += weight
		}
	}
	floats.Scale(1/total, typical)
	limits, share := newLimitSet(f.problem, stage), 1.0
	if len(investable.Values) > 0 {
		share = investable.Quantiles(0.5)[0]
	}
	limits.update(typical, share)
	if !limits.meet(&limits.toGoal, make([]float64, f.assets)) {
		limits.single, limits.rowOf, limits.Rows, limits.alive = nil, nil, limits.Rows[:1], nil
		limits.update(typical, share)
	}
	return limits.ofShares()
}
