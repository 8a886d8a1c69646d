package mip

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/revised"
)

const (
	// heuristicShare is the share of all iterations that heuristics may take after the root.
	heuristicShare = 0.1
	// diveIterations limits each solve of a dive.
	diveIterations = 5000
	// diveSteps is about the most solves in a dive: with more fractions than that, it rounds several at once.
	diveSteps = 50
	// A neighbourhood is searched, for neighbourhoodNodes, if leastAgreement of the integers are fixed in it.
	leastAgreement     = 0.5
	neighbourhoodNodes = 300
)

// heuristics is the account of the searches for solutions outside the tree.
type heuristics struct {
	iterations, turn int
	nested           bool // the search is itself of a neighbourhood
}

// diveRule picks the way to round a fraction, and says how eager it is to. The most eager goes first.
type diveRule func(s *search, down branch) (way branch, eagerness float64)

var diveRules = []diveRule{largestUp, leastRegret, towardsIncumbent}

// largestUp suits choices of a few among many, such as a limit on holdings.
func largestUp(_ *search, down branch) (branch, float64) { return down.other(), down.distance }

// leastRegret takes the way that pseudo-costs most favour over the other.
func leastRegret(s *search, down branch) (branch, float64) {
	up := down.other()
	least := leastGain * s.pseudoCosts.mean()
	ratio := (s.pseudoCosts.estimate(up) + least) / (s.pseudoCosts.estimate(down) + least)
	if ratio > 1 {
		return down, ratio
	}
	return up, 1 / ratio
}

// towardsIncumbent rounds towards the best solution or, without one, to the nearest.
func towardsIncumbent(s *search, down branch) (branch, float64) {
	way := down
	if s.incumbent == nil && down.distance > 0.5 || s.incumbent != nil && s.incumbent[down.column] > down.bound {
		way = down.other()
	}
	return way, -way.distance
}

// roundAtRoot looks for a first solution without a dive. It rounds the integers in
// turn, largest first, each within what the earlier ones have left it.
func (s *search) roundAtRoot() {
	order := slices.Clone(s.integers)
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(s.x[b], s.x[a]) })
	upwards := func(x float64) float64 { return math.Ceil(x - wholeTolerance) }
	for _, round := range []func(float64) float64{math.Round, upwards} {
		s.roundInOrder(order, round)
	}
}

func (s *search) roundInOrder(order []int32, round func(float64) float64) {
	d, x := s.domain, slices.Clone(s.x)
	defer d.undo(d.mark())
	for _, j := range order {
		x[j] = min(max(round(x[j]), d.lower[j]), d.upper[j])
		d.narrow(change{j, true, x[j]})
		if !d.impose(change{j, false, x[j]}) || s.ctx.Err() != nil {
			return
		}
	}
	s.offer(x, "rounding")
}

// runHeuristics runs every heuristic at the root, and elsewhere the next in turn
// if they are within their share. The node's relaxation has just been solved.
func (s *search) runHeuristics(basis []revised.Status) {
	h, turns := &s.heuristics, 1
	if s.nodes == 0 {
		turns = len(diveRules) + 1
	} else if float64(h.iterations) > heuristicShare*float64(s.iterations()) {
		return
	}
	x, before := slices.Clone(s.x), s.iterations()
	for range turns {
		if turn := h.turn % (len(diveRules) + 1); turn < len(diveRules) {
			s.dive(diveRules[turn])
		} else {
			s.searchNeighbourhood()
		}
		h.turn++
		s.engine.SetBasis(basis)
		copy(s.x, x)
	}
	h.iterations += s.iterations() - before + 1
}

// dive rounds fractions and solves again until the relaxation is whole or has nothing to offer.
func (s *search) dive(rule diveRule) {
	defer s.domain.undo(s.domain.mark())
	for range len(s.integers) + diveSteps {
		candidates := s.fractional()
		if len(candidates) == 0 {
			s.offer(s.x, "dive")
			return
		}
		slices.SortStableFunc(candidates, func(a, b branch) int {
			_, first := rule(s, a)
			_, second := rule(s, b)
			return cmp.Compare(second, first)
		})
		ways := candidates[:1+len(candidates)/diveSteps]
		for k, down := range ways {
			ways[k], _ = rule(s, down)
		}
		if !s.descend(ways...) && !s.descend(ways[0].other()) {
			return
		}
	}
}

// descend takes the branches if the relaxation is still of interest after them.
func (s *search) descend(ways ...branch) bool {
	mark := s.domain.mark()
	for _, way := range ways {
		s.domain.narrow(way.change)
	}
	if s.domain.propagate() && s.solveRelaxation(diveIterations) == revised.Optimal && s.value < s.cutoff {
		return true
	}
	s.domain.undo(mark)
	return false
}

// searchNeighbourhood fixes the integers on which the relaxation agrees with the
// best solution, and searches the rest briefly (Danna, Rothberg and Le Pape, 2005).
// Without a solution, it searches the roundings of the relaxation.
func (s *search) searchNeighbourhood() {
	if s.heuristics.nested {
		return
	}
	p, agreed := *s.p, 0
	p.ColLower, p.ColUpper, p.Offset = slices.Clone(p.ColLower), slices.Clone(p.ColUpper), 0
	for _, j := range s.integers {
		if s.incumbent == nil {
			p.ColLower[j], p.ColUpper[j] = math.Floor(s.x[j]+wholeTolerance), math.Ceil(s.x[j]-wholeTolerance)
		} else if math.Abs(s.x[j]-s.incumbent[j]) < wholeTolerance {
			p.ColLower[j], p.ColUpper[j] = s.incumbent[j], s.incumbent[j]
		}
		if p.ColLower[j] == p.ColUpper[j] {
			agreed++
		}
	}
	if float64(agreed) < leastAgreement*float64(len(s.integers)) {
		return
	}
	nested := newSearch(s.ctx, &p, solvers.Options{})
	nested.heuristics.nested, nested.nodeLimit, nested.cutoff = true, neighbourhoodNodes, s.cutoff-nested.p.Offset
	nested.run()
	s.otherIterations += nested.iterations() + len(s.integers) // a charge for setting it up
	if nested.incumbent != nil {
		s.offer(nested.reduction.Values(nested.incumbent), "neighbourhood")
	}
}
