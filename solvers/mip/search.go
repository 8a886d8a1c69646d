package mip

import (
	"context"
	"math"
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

	relaxation
	domain *domain
	solutions
	pseudoCosts pseudoCosts
	heuristics  heuristics

	open    openNodes
	current *node
	// abandoned is the least bound of the nodes that rounding error made it give up.
	abandoned        float64
	nodes, nodeLimit int
	unbounded        bool
}

func newSearch(ctx context.Context, given *modeling.Problem, options solvers.Options) *search {
	reduction := presolve.Reduce(ctx, given)
	p := reduction.Problem
	s := &search{
		ctx: ctx, options: options, given: given, reduction: reduction, p: p,
		solutions: newSolutions(p), pseudoCosts: newPseudoCosts(p.Cols()),
		current: &node{bound: math.Inf(-1)}, abandoned: math.Inf(1), nodeLimit: math.MaxInt,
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
		child := s.process(s.current)
		if s.ctx.Err() != nil {
			return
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
	bound := min(s.open.leastBound(), s.abandoned, s.best)
	if s.current != nil {
		bound = min(bound, s.current.bound)
	}
	return bound
}

// moveOn makes the child current if its bound is good enough, and otherwise the best open node.
func (s *search) moveOn(child *node) {
	if child != nil {
		least := min(s.open.leastBound(), child.bound)
		if s.open.crowded() || child.bound-least <= plungeShare*(s.cutoff-least) {
			s.current = child
			return
		}
		s.open.add(child)
	}
	for s.current = s.open.next(); s.current != nil; s.current = s.open.next() {
		if s.current.bound < s.cutoff {
			s.enter(s.current)
			return
		}
	}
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

// process solves a node. If that does not settle it, it opens one child and returns the other.
func (s *search) process(n *node) (child *node) {
	mark := s.domain.mark()
	if n.parent != nil && !s.domain.impose(n.branch.change) {
		return nil
	}
	for first := true; s.solveNode(n); first = false {
		if first && n.parent != nil {
			s.pseudoCosts.observe(n.branch, s.value-n.parent.bound)
		}
		basis, candidates := s.engine.Basis(), s.fractional()
		if !s.fixByReducedCost() {
			return nil
		}
		if len(candidates) == 0 {
			if candidates = s.settleWhole(n); len(candidates) == 0 {
				return nil
			}
		} else if first {
			s.runHeuristics(basis)
		}
		if n.bound >= s.cutoff {
			return nil
		}
		choice, forced := s.chooseBranch(candidates, n.bound, basis)
		if !forced {
			n.changes, n.basis = s.domain.integerChangesSince(mark), nil
			s.open.add(&node{parent: n, bound: n.bound, basis: basis, branch: choice.other()})
			return &node{parent: n, bound: n.bound, basis: basis, branch: choice}
		}
		if !s.domain.impose(choice.change) {
			return nil
		}
	}
	return nil
}

// solveNode solves the node's relaxation, and reports whether it may hold a better solution.
func (s *search) solveNode(n *node) bool {
	outcome := s.solveRelaxation(math.MaxInt)
	if outcome == revised.Failed || outcome == revised.Unbounded {
		s.load(s.withCuts, nil)
		outcome = s.solveRelaxation(math.MaxInt)
	}
	switch outcome {
	case revised.Optimal:
		n.bound = max(n.bound, s.value)
		return n.bound < s.cutoff
	case revised.Failed, revised.Unbounded:
		s.abandoned = min(s.abandoned, n.bound)
	}
	return false
}

// fractional returns a downward branch for each integer that is not whole.
func (s *search) fractional() []branch {
	var candidates []branch
	for _, j := range s.integers {
		if x := s.x[j]; math.Abs(x-math.Round(x)) > wholeTolerance && x > s.domain.lower[j] && x < s.domain.upper[j] {
			candidates = append(candidates, branchDown(j, x))
		}
	}
	return candidates
}

// settleWhole offers the solution of a relaxation that is whole to within the
// tolerance. That can fall short of the bound, when a big M has turned a tiny
// fraction into a real quantity, and then it returns a branch on the least whole integer.
func (s *search) settleWhole(n *node) []branch {
	var candidates []branch
	worst := -1.0
	for _, j := range s.integers {
		lower, upper := s.domain.lower[j], s.domain.upper[j]
		if off := math.Abs(s.x[j] - math.Round(s.x[j])); lower < upper && off > worst {
			below := min(max(math.Floor(s.x[j]), lower), upper-1)
			candidates, worst = append(candidates[:0], branchDown(j, below+0.5)), off
		}
	}
	if s.offer(s.x, "relaxation"); n.bound >= s.cutoff {
		return nil
	}
	if len(candidates) == 0 && !s.completes(s.x) {
		s.abandoned = min(s.abandoned, n.bound)
	}
	return candidates
}

// fixByReducedCost bounds each integer by how far it can move, at its reduced
// cost, before the relaxation reaches the cutoff.
func (s *search) fixByReducedCost() bool {
	room := s.cutoff - s.value
	for _, j := range s.integers {
		d, lower, upper := s.engine.ReducedCost(int(j)), s.domain.lower[j], s.domain.upper[j]
		if limit := s.x[j] + room/d; d > 0 && limit < upper {
			s.domain.narrow(change{j, true, math.Floor(limit + wholeTolerance)})
		} else if d < 0 && limit > lower {
			s.domain.narrow(change{j, false, math.Ceil(limit - wholeTolerance)})
		}
	}
	return s.domain.propagate()
}
