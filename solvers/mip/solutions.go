package mip

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
	"github.com/recourse-alm/recourse/solvers/internal/revised"
)

const (
	// relativeGap is the least improvement, as a share of the objective, that is searched for.
	relativeGap = 1e-7
	// termsGap is the same as a share of the objective's terms, for one in which they cancel.
	termsGap = 1e-11
	// stepMargin is the share of the objective's step that is left for rounding error.
	stepMargin = 1e-3
)

// solutions holds the best solution so far.
type solutions struct {
	incumbent []float64
	best      float64
	// cutoff is the bound at or above which a node cannot hold anything worth having.
	cutoff float64
	// leastGap is the gap at an objective of zero.
	leastGap float64
	// step divides the value of every solution, or is 0.
	step float64
	// completion is the LP that finds the continuous columns for given integers.
	completion *revised.Engine
}

func newSolutions(p *modeling.Problem) solutions {
	return solutions{best: math.Inf(1), cutoff: math.Inf(1), step: objectiveStep(p)}
}

// objectiveStep returns the greatest common divisor of the costs, if all are whole and on integers.
func objectiveStep(p *modeling.Problem) float64 {
	step := 0.0
	for j, c := range p.Cost {
		if c != 0 && (!p.Integer[j] || c != math.Floor(c)) {
			return 0
		}
		for c = math.Abs(c); c != 0; {
			step, c = c, math.Mod(step, c)
		}
	}
	return step
}

// offer rounds the integers of x and keeps the solution that follows, if it is the best so far.
func (s *search) offer(x []float64, source string) {
	if x = slices.Clone(x); s.completes(x) {
		s.keep(x, source)
	}
}

// keep makes a solution the incumbent if it is the best so far.
func (s *search) keep(x []float64, source string) {
	value, _ := s.valueAt(x)
	if value >= s.best {
		return
	}
	s.incumbent, s.best = x, value
	s.cutoff = min(s.cutoff, value-max(s.gapAt(x), (1-stepMargin)*s.step))
	s.report(source)
}

// valueAt returns the objective at x, and the sum of its terms' sizes.
func (s *search) valueAt(x []float64) (value, terms float64) {
	for j, c := range s.p.Cost {
		value += c * x[j]
		terms += math.Abs(c * x[j])
	}
	return value, terms
}

// gapAt returns the least improvement on x that is searched for. A constant in the
// objective can narrow it, but never widens it.
func (s *search) gapAt(x []float64) float64 {
	value, terms := s.valueAt(x)
	size := min(math.Abs(value), math.Abs(value+s.p.Offset))
	return max(relativeGap*size, termsGap*terms, s.leastGap)
}

// smallestGap returns the gap for an objective whose terms are all zero, going by the cheapest column.
func (s *search) smallestGap() float64 {
	least, typical := math.Inf(1), magnitude.TypicalValue(s.p)
	for j, c := range s.p.Cost {
		if !s.p.Integer[j] {
			c *= min(typical, s.engine.TypicalSize(j))
		}
		if c != 0 {
			least = min(least, math.Abs(c))
		}
	}
	if math.IsInf(least, 1) {
		return 1 // Without costs, any solution is optimal.
	}
	return termsGap * least
}

// completes rounds the integers of x, solves for the other columns again, so that
// none rests on an integer's tolerance, and reports whether the result is worth
// keeping and passes the check against the problem as it was given.
func (s *search) completes(x []float64) bool {
	if len(s.integers) == len(x) {
		return s.passes(x)
	}
	if !s.solveContinuous(x) {
		return false
	}
	if value, _ := s.valueAt(x); value >= s.best {
		return false
	}
	// In a row that is scaled by its big M, the engine's tolerance is a real quantity.
	if s.passes(x) && meetsRowsExactly(s.reduction.Problem, x) {
		return true
	}
	lp := s.solveAfresh(s.reduction.Problem, x, x)
	copy(x, lp.X)
	return lp.Status == solvers.Optimal && s.passes(x)
}

// meetsRowsExactly reports whether x, once it is put within its bounds, breaks no row by more than rounding error.
func meetsRowsExactly(p *modeling.Problem, x []float64) bool {
	const ownShare, largestShare = 1e-12, 1e-15
	noise := largestShare * magnitude.Largest(x)
	for i := range p.RowLower {
		var sum, allowed float64
		index, value := p.Matrix.Line(i)
		for k, j := range index {
			term := value[k] * min(max(x[j], p.ColLower[j]), p.ColUpper[j])
			if sum, allowed = sum+term, allowed+ownShare*math.Abs(term); !p.Integer[j] {
				allowed += noise * math.Abs(value[k])
			}
		}
		if sum < p.RowLower[i]-allowed || sum > p.RowUpper[i]+allowed {
			return false
		}
	}
	return true
}

func (s *search) passes(x []float64) bool {
	for _, j := range s.integers {
		if x[j] = math.Round(x[j]); x[j] == 0 {
			x[j] = 0 // not a negative zero
		}
	}
	full := s.reduction.Values(x)
	objective := s.given.Objective(full)
	return solvers.Check(s.given, &solvers.Solution{Status: solvers.Limit, X: full, Objective: objective, Bound: objective}) == nil
}

func (s *search) solveContinuous(x []float64) bool {
	if s.completion == nil {
		s.completion = s.engine.WithRows(s.p)
	}
	for _, j := range s.integers {
		s.completion.SetBounds(int(j), math.Round(x[j]), math.Round(x[j]))
	}
	s.completion.SetBasis(s.engine.Basis()[:s.p.Cols()+s.p.Rows()])
	before := s.completion.Iterations
	outcome := s.completion.Solve(s.ctx, revised.NoLimits())
	s.otherIterations += s.completion.Iterations - before
	if outcome == revised.Optimal {
		s.completion.Values(x)
	}
	return outcome == revised.Optimal
}
