package mip

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/solvers/internal/revised"
)

const (
	// reliable is the number of observations each way after which a pseudo-cost is trusted.
	reliable = 4
	// lookahead is the number of probes in a row, with no better candidate, that ends the probing.
	lookahead = 8
	// probeIterations limits one probe.
	probeIterations = 100
	// probeShare of all iterations, plus probeAllowance, may be spent on probes.
	probeShare     = 0.5
	probeAllowance = 5000
	// leastGain, as a share of the mean, lets the gain one way count when the other way has none.
	leastGain = 1e-6
)

// branch moves an integer down or up from a fractional value.
type branch struct {
	change
	distance float64
}

func branchDown(j int32, x float64) branch {
	return branch{change{j, true, math.Floor(x)}, x - math.Floor(x)}
}

func (b branch) other() branch {
	if b.isUpper {
		return branch{change{b.column, false, b.bound + 1}, 1 - b.distance}
	}
	return branch{change{b.column, true, b.bound - 1}, 1 - b.distance}
}

// pseudoCosts record how much the bound has risen for each unit that an integer was moved.
type pseudoCosts struct {
	down, up []average
	overall  average
	// probing counts the iterations spent on probes.
	probing int
}

type average struct{ sum, count float64 }

func newPseudoCosts(columns int) pseudoCosts {
	return pseudoCosts{down: make([]average, columns), up: make([]average, columns)}
}

func (p *pseudoCosts) of(b branch) *average {
	if b.isUpper {
		return &p.down[b.column]
	}
	return &p.up[b.column]
}

func (p *pseudoCosts) observe(b branch, gain float64) {
	for _, a := range []*average{p.of(b), &p.overall} {
		a.sum += max(gain, 0) / b.distance
		a.count++
	}
}

func (p *pseudoCosts) mean() float64 {
	if p.overall.sum == 0 {
		return 1
	}
	return p.overall.sum / p.overall.count
}

// estimate returns the gain to be expected of a branch.
func (p *pseudoCosts) estimate(b branch) float64 {
	if a := p.of(b); a.count > 0 {
		return b.distance * a.sum / a.count
	}
	return b.distance * p.mean()
}

// score is the product of the gains each way, which favours a balanced tree.
func (p *pseudoCosts) score(down, up float64) float64 {
	least := leastGain * p.mean()
	return max(down, least) * max(up, least)
}

func (p *pseudoCosts) expectedScore(b branch) float64 {
	return p.score(p.estimate(b), p.estimate(b.other()))
}

// chooseBranch returns the branch to follow first from a node with the given value
// and basis. It is forced if a probe has shown that the other way holds nothing.
func (s *search) chooseBranch(candidates []branch, value float64, basis []revised.Status) (choice branch, forced bool) {
	costs := &s.pseudoCosts
	slices.SortStableFunc(candidates, func(a, b branch) int { return cmp.Compare(costs.expectedScore(b), costs.expectedScore(a)) })
	best, fruitless := -1.0, 0
	for _, down := range candidates {
		up, score := down.other(), costs.expectedScore(down)
		affordable := float64(costs.probing) < probeShare*float64(s.iterations())+probeAllowance && s.ctx.Err() == nil
		if affordable && fruitless < lookahead && min(costs.of(down).count, costs.of(up).count) < reliable {
			downGain := s.probe(down, value, basis)
			if math.IsInf(downGain, 1) {
				return up, true
			}
			upGain := s.probe(up, value, basis)
			if math.IsInf(upGain, 1) {
				return down, true
			}
			score, fruitless = costs.score(downGain, upGain), fruitless+1
		}
		if score > best {
			choice, best, fruitless = down, score, 0
		}
	}
	return s.promisingWay(choice), false
}

// probe returns the gain that a few iterations find in a branch, or infinity if it is proven to hold nothing.
func (s *search) probe(b branch, value float64, basis []revised.Status) float64 {
	defer s.domain.undo(s.domain.mark())
	if !s.domain.impose(b.change) {
		return math.Inf(1)
	}
	defer s.engine.SetBasis(basis)
	before := s.iterations()
	outcome := s.solveRelaxation(probeIterations)
	s.pseudoCosts.probing += s.iterations() - before + 1
	switch outcome {
	case revised.Infeasible, revised.CutOff:
		if s.prove(outcome); s.prunes(s.proven) {
			return math.Inf(1)
		}
	case revised.Optimal, revised.Stopped:
		s.pseudoCosts.observe(b, s.value-value)
		return s.value - value
	}
	return 0
}

// promisingWay returns the way that is likelier to lead to a solution. Going up
// usually decides more, as when it picks one of a set.
func (s *search) promisingWay(down branch) branch {
	const leastFractionToGoUp = 0.3
	if down.distance < leastFractionToGoUp {
		return down
	}
	return down.other()
}
