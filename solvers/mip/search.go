package mip

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/presolve"
	"github.com/recourse-alm/recourse/solvers/internal/revised"
)

const (
	// wholeTolerance is the distance from a whole number within which a value may be one.
	wholeTolerance = 1e-6
	// plungeShare is the share of the gap that a plunge may use up before the best node is taken instead.
	plungeShare = 0.5
	// mostForced limits the branches that are forced within one node, which need not end if an integer has no bounds.
	mostForced = 1000
	// reportEvery is the time between lines of progress.
	reportEvery = time.Second
)

// search is one branch-and-bound search. It minimises the presolved objective
// without its constant, and all its values and bounds are of that.
type search struct {
	ctx       context.Context
	options   solvers.Options
	given     *modeling.Problem
	reduction *presolve.Reduction
	p         *modeling.Problem // presolved and strengthened, without cuts
	integers  []int32
	stages    []int // of p's columns, or nil

	relaxation
	proof
	domain *domain
	solutions
	pseudoCosts pseudoCosts
	heuristics  heuristics

	open    openNodes
	current *node
	// leftOut is the least proven bound of the parts that were pruned, or given up for rounding error.
	leftOut                float64
	nodes, nodeLimit       int
	unbounded, outOfMemory bool
}

func newSearch(ctx context.Context, given *modeling.Problem, options solvers.Options) *search {
	reduction := presolve.Reduce(ctx, given)
	p := new(*reduction.Problem) // Strengthening changes these parts in place.
	p.ColLower, p.ColUpper, p.Matrix.Value = slices.Clone(p.ColLower), slices.Clone(p.ColUpper), slices.Clone(p.Matrix.Value)
	p.RowLower, p.RowUpper = slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	s := &search{
		ctx: ctx, options: options, given: given, reduction: reduction, p: p, stages: stagesOf(given.Structure, reduction.Columns()),
		solutions: newSolutions(p), pseudoCosts: newPseudoCosts(p.Cols()),
		current: &node{bound: math.Inf(-1)}, leftOut: math.Inf(1),
		open: newOpenNodes(), proof: proof{reduced: make([]float64, p.Cols())}, nodeLimit: math.MaxInt,
	}
	for j, integer := range p.Integer {
		if integer {
			s.integers = append(s.integers, int32(j))
		}
	}
	return s
}

// run searches until no node is left or it must stop.
func (s *search) run() {
	if !s.solveRoot() {
		return
	}
	lastReport := time.Now()
	for s.current != nil && s.nodes < s.nodeLimit {
		if s.outOfMemory = s.open.full(len(s.domain.trail)); s.outOfMemory {
			break
		}
		child := s.process(s.current)
		if s.ctx.Err() != nil {
			return
		}
		if child == nil {
			s.open.release(s.current)
		}
		s.nodes++
		s.moveOn(child)
		if time.Since(lastReport) > reportEvery {
			s.report("searching")
			lastReport = time.Now()
		}
	}
	s.report("finished")
}

// bound returns the least value that a solution can still have.
func (s *search) bound() float64 {
	bound := min(s.open.leastBound(), s.leftOut)
	if s.current != nil {
		bound = min(bound, s.current.bound)
	}
	if s.step > 0 {
		bound = max(bound, s.step*math.Ceil(bound/s.step-stepMargin/2))
	}
	return min(bound, s.best)
}

// moveOn makes the child current if its bound is good enough, and otherwise the best open node.
func (s *search) moveOn(child *node) {
	if child != nil {
		if s.open.crowded() || s.isWorthPlunging(child) {
			s.current = child
			return
		}
		s.open.add(child)
	}
	for s.current = s.open.next(); s.current != nil; s.current = s.open.next() {
		if !s.prunes(s.current.bound) {
			s.enter(s.current)
			return
		}
		s.open.release(s.current)
	}
}

func (s *search) isWorthPlunging(child *node) bool {
	least := s.open.leastBound()
	return child.bound <= least || child.bound-least <= plungeShare*(s.cutoff-least)
}

// enter puts the domain and the basis in the state in which n's parent left them.
func (s *search) enter(n *node) {
	s.engine.SetBasis(n.basis)
	s.domain.reset()
	for a := n.parent; a != nil; a = a.parent {
		for _, c := range a.changes {
			s.domain.restore(c)
		}
	}
}

// fractional returns a downward branch for each integer that is not whole, at the earliest stage that has any.
func (s *search) fractional() []branch {
	var candidates []branch
	for _, j := range s.integers {
		if x := s.x[j]; math.Abs(x-math.Round(x)) > wholeTolerance && x > s.domain.lower[j] && x < s.domain.upper[j] {
			candidates = append(candidates, branchDown(j, x))
		}
	}
	return s.earliest(candidates)
}

// process solves a node. If that does not settle it, it opens one child and returns the other.
func (s *search) process(n *node) (child *node) {
	mark := s.domain.mark()
	if n.parent != nil && !s.domain.impose(n.branch.change) {
		return nil
	}
	for pass := 0; ; pass++ {
		outcome := s.solveAndProve()
		if n.bound = max(n.bound, s.proven); s.ctx.Err() != nil || s.prunes(n.bound) {
			return nil
		}
		basis := s.engine.Basis()
		candidates := s.candidates(n, outcome, basis, pass == 0)
		if len(candidates) == 0 || s.prunes(n.bound) {
			return nil
		}
		choice, forced := s.chooseBranch(candidates, n.value, basis)
		if !forced || pass == mostForced {
			s.open.expand(n, s.domain.integerChangesSince(mark))
			if !forced {
				s.open.add(s.open.child(n, choice.other(), basis))
			}
			return s.open.child(n, choice, basis)
		}
		if !s.domain.impose(choice.change) {
			return nil
		}
	}
}

// candidates makes what use it can of a node's relaxation, and returns the branches
// to choose from. There are none if the node is settled.
func (s *search) candidates(n *node, outcome revised.Outcome, basis []revised.Status, first bool) []branch {
	if outcome != revised.Optimal {
		return s.split(n)
	}
	if n.value = s.value; first && n.parent != nil {
		s.pseudoCosts.observe(n.branch, n.value-n.parent.value)
	}
	fractional := s.fractional()
	if len(fractional) == 0 {
		if s.offer(s.x, "relaxation"); s.prunes(n.bound) {
			return nil
		}
		return s.split(n)
	}
	if !s.fixByReducedCost() {
		return nil
	}
	if first {
		s.runHeuristics(basis)
	}
	return fractional
}

// split handles a node that has no fraction to branch on and yet is not settled,
// as when a big M has turned a tiny fraction into a real quantity. It returns a
// branch on the least whole integer. If all are fixed, the node is a linear
// program, and the checked answer to that settles it.
func (s *search) split(n *node) (candidates []branch) {
	worst := -1.0
	for _, j := range s.integers {
		lower, upper := s.domain.lower[j], s.domain.upper[j]
		if off := math.Abs(s.x[j] - math.Round(s.x[j])); lower < upper && off > worst {
			below := min(max(math.Floor(s.x[j]), lower), upper-1)
			candidates, worst = append(candidates[:0], branchDown(j, below+0.5)), off
		}
	}
	if len(candidates) > 0 {
		return candidates
	}
	switch lp := s.solveAfresh(s.reduction.Problem, s.domain.lower, s.domain.upper); {
	case lp.Status == solvers.Infeasible:
	case lp.Status != solvers.Optimal:
		s.leave(n.bound)
	case s.passes(lp.X):
		s.keep(lp.X, "relaxation")
		s.leave(lp.Objective)
	case slices.Contains(s.given.Integer, false): // With integers alone, the one point in the node is infeasible.
		s.leave(max(n.bound, lp.Objective))
	}
	return nil
}
