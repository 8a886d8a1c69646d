package tails

import (
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/parallel"
)

// tolerance is the share of a limit's terms by which the groups may understate it.
const tolerance = 1e-10

// Expand returns the point of the whole problem with the reduced one's decisions
// and the least excesses. It reports whether that point does as well in every
// limit. If not, the groups that are to blame have been split.
func (s *Screen) Expand(ctx context.Context, reduced []float64) (x []float64, exact bool, err error) {
	x = make([]float64, s.p.Cols())
	for t, j := range s.cols {
		x[j] = reduced[t]
	}
	err = parallel.Chunks(ctx, s.threads, len(s.outcomes), pollEvery, func(_, from, to int) error {
		for t, o := range s.outcomes[from:to] {
			s.need[from+t] = (o.bound - s.p.Matrix.Dot(int(o.row), x)) / o.slope
			x[o.excess] = max(s.need[from+t], 0)
		}
		return nil
	})
	if err != nil {
		return nil, false, err
	}
	broken := s.brokenLimits(x, reduced)
	groups := make([]group, 0, len(s.groups))
	for _, gr := range s.groups {
		if need := s.need[gr.from:gr.to]; broken[gr.limit] && slices.Min(need) < 0 && slices.Max(need) > 0 {
			groups = append(groups, s.split(gr)...)
		} else {
			groups = append(groups, gr)
		}
	}
	exact = len(groups) == len(s.groups)
	s.groups = groups
	return x, exact, nil
}

// brokenLimits finds the limits, and perhaps the objective, in which the true
// excesses cost more than the groups' did, and more than there is room for.
func (s *Screen) brokenLimits(x, reduced []float64) map[int32]bool {
	hidden := map[int32]float64{}
	for g, gr := range s.groups {
		sum, terms := -gr.weight*reduced[len(s.cols)+g], math.Abs(gr.bound)
		for t, o := range s.outcomes[gr.from:gr.to] {
			sum += o.weight * max(s.need[gr.from+t], 0)
		}
		for t, c := range gr.index {
			terms += math.Abs(gr.value[t] * reduced[c])
		}
		hidden[gr.limit] += sum - tolerance*gr.weight*terms
	}
	broken := map[int32]bool{}
	for limit, cost := range hidden {
		if broken[limit] = cost > 0; cost > 0 && limit != objective {
			sign, bound := side(s.p, int(limit))
			broken[limit] = sign*(s.p.Matrix.Dot(int(limit), x)-bound) < 0
		}
	}
	return broken
}

// split parts the outcomes of a group that need no excess from those that do.
// Finer cuts would save rounds, but cost more than that in rows.
func (s *Screen) split(gr group) []group {
	var tail []outcome
	middle := gr.from
	for t := gr.from; t < gr.to; t++ {
		if s.need[t] > 0 {
			tail = append(tail, s.outcomes[t])
		} else {
			s.outcomes[middle] = s.outcomes[t]
			middle++
		}
	}
	copy(s.outcomes[middle:], tail)
	return []group{{from: gr.from, to: middle, limit: gr.limit}, {from: middle, to: gr.to, limit: gr.limit}}
}
