package mip

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/revised"
)

const (
	// relativeGap is the least improvement, as a share of the objective, that is searched for.
	relativeGap = 1e-7
	// leastObjective is the share of its terms that an objective near zero is taken to have.
	leastObjective = 1e-2
	// stepMargin is the share of the objective's step that is left for rounding error.
	stepMargin = 1e-3
	// strictShare is the share of the usual tolerance at which an LP whose answer fails its check is solved again.
	strictShare = 1e-2
)

// solutions holds the best solution so far.
type solutions struct {
	incumbent []float64
	best      float64
	// cutoff is the bound at or above which a node cannot hold anything worth having.
	cutoff float64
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
	x = slices.Clone(x)
	if !s.completes(x) {
		return
	}
	value, terms := 0.0, 0.0
	for j, c := range s.p.Cost {
		value += c * x[j]
		terms += math.Abs(c * x[j])
	}
	if value >= s.best {
		return
	}
	gap := max(relativeGap*math.Abs(value+s.p.Offset), relativeGap*leastObjective*terms, s.engine.Resolution())
	s.incumbent, s.best = x, value
	s.cutoff = min(s.cutoff, value-max(gap, (1-stepMargin)*s.step))
	s.report(source)
}

// completes rounds the integers of x, solves for the other columns afresh, so that
// none rests on an integer's tolerance, and reports whether the result passes the
// check against the problem as it was given.
func (s *search) completes(x []float64) bool {
	if len(s.integers) == len(x) {
		return s.passes(x)
	}
	for _, tolerance := range []float64{s.engine.Tolerance, strictShare * s.engine.Tolerance} {
		if !s.solveContinuous(x, tolerance) {
			return false
		}
		if s.passes(x) {
			return true
		}
	}
	return false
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

func (s *search) solveContinuous(x []float64, tolerance float64) bool {
	if s.completion == nil {
		s.completion = s.engine.WithRows(s.p)
	}
	for _, j := range s.integers {
		s.completion.SetBounds(int(j), math.Round(x[j]), math.Round(x[j]))
	}
	s.completion.Tolerance = tolerance
	s.completion.SetBasis(s.engine.Basis()[:s.p.Cols()+s.p.Rows()])
	before := s.completion.Iterations
	outcome := s.completion.Solve(s.ctx, revised.NoLimits())
	s.otherIterations += s.completion.Iterations - before
	if outcome == revised.Optimal {
		s.completion.Values(x)
	}
	return outcome == revised.Optimal
}
