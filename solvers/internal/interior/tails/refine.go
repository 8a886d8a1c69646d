package tails

import (
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/system/parallel"
)

// tolerance is the share of a limit's terms by which the groups may understate it.
const tolerance = 1e-11

// Expand returns the point of the whole problem that has the reduced one's
// decisions and the least excesses, if it does as well in every limit. If not,
// it splits the groups that are to blame and returns nil.
func (s *Screen) Expand(ctx context.Context, reduced []float64) ([]float64, error) {
	for t, j := range s.cols {
		s.x[j] = reduced[t]
	}
	err := parallel.Chunks(ctx, s.threads, len(s.outcomes), pollEvery, func(_, from, to int) error {
		for t, o := range s.outcomes[from:to] {
			s.need[from+t] = o.weight * (o.bound - s.p.Matrix.Dot(int(o.row), s.x)) / o.slope
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	broken := s.brokenLimits(reduced)
	before := s.groups
	s.groups = make([]group, 0, 2*len(before))
	for _, gr := range before {
		if broken[gr.limit] && gr.straddles {
			s.groups = append(s.groups, s.split(gr)...)
		} else {
			s.groups = append(s.groups, gr)
		}
	}
	if len(s.groups) > len(before) {
		return nil, nil
	}
	for t, o := range s.outcomes {
		s.x[o.excess] = max(s.need[t]/o.weight, 0)
	}
	return s.x, nil
}

// brokenLimits finds the limits, and perhaps the objective, in which the true
// excesses cost more than the groups' did, and more than there is room for. It
// also marks the groups that straddle zero.
func (s *Screen) brokenLimits(reduced []float64) map[int32]bool {
	cost, allowed := map[int32]float64{}, map[int32]float64{}
	for g := range s.groups {
		gr := &s.groups[g]
		var above, below float64
		for _, t := range gr.members {
			size := math.Abs(s.need[t])
			above, below = above+(size+s.need[t])/2, below+(size-s.need[t])/2
		}
		gr.straddles = above > 0 && below > 0
		terms := math.Abs(gr.bound)
		for t, c := range gr.index {
			terms += math.Abs(gr.value[t] * reduced[c])
		}
		cost[gr.limit] += above
		allowed[gr.limit] += gr.weight * (reduced[len(s.cols)+g] + tolerance*terms)
	}
	broken := map[int32]bool{}
	for limit := range cost {
		if broken[limit] = cost[limit] > allowed[limit]; broken[limit] && limit != objective {
			sign, bound := side(s.p, int(limit))
			broken[limit] = cost[limit] > sign*(s.p.Matrix.Dot(int(limit), s.x)-bound)
		}
	}
	return broken
}

// split parts the outcomes of a group that need no excess from those that do.
// Finer cuts would save rounds, but cost more than that in rows.
func (s *Screen) split(gr group) []group {
	const large = 1 << 12
	safe, tail, tailWeight := gr.members[:0], s.scratch[:0], 0.0
	for _, t := range gr.members {
		if s.need[t] > 0 {
			tail, tailWeight = append(tail, t), tailWeight+s.outcomes[t].weight
		} else {
			safe = append(safe, t)
		}
	}
	copy(gr.members[len(safe):], tail)
	parts := []group{{members: safe, limit: gr.limit}, {members: gr.members[len(safe):], limit: gr.limit}}
	if len(gr.members) >= large {
		if tailWeight > gr.weight/2 {
			slices.Reverse(parts)
		}
		parts[0].whole = &gr
	}
	return parts
}
