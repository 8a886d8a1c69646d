package solvers

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

// Every tolerance is relative to a size taken from the model or the solution,
// so that the verdict does not depend on the unit of money or of the objective.
const (
	tolerance      = 1e-6  // of feasibility, integrality and the duality gap
	mipGap         = 1e-4  // the widest gap at which a MIP may be called optimal
	cancellation   = 1e-9  // a sum this small beside its terms may stand for zero
	roundingFloor  = 1e-6  // no value is judged on a smaller scale than this share of the largest
	mostFloor      = 1e3   // that floor is at most this many times the typical size
	objectiveFloor = 1e-2  // the objective is judged on a scale of at least this share of its terms
	hugeBound      = 1e6   // a bound this many times a value's size away is as good as absent
	roundingError  = 1e-13 // rounding can leave this share of its terms in a sum that is exactly zero
	proofMargin    = 1e-12 // the least share of its terms by which a certificate must win
	proofReach     = 1e4   // an inexact certificate must rule out points this many times the typical size
)

// Solve validates p, solves it with s and checks the answer with [Check]. An
// answer that fails the check is an error, and so is a panic in the back end.
func Solve(ctx context.Context, s Solver, p *modeling.Problem, options Options) (solution *Solution, err error) {
	if err := p.Validate(); err != nil {
		return nil, fmt.Errorf("the model is malformed: %w", err)
	}
	defer func() {
		if cause := recover(); cause != nil {
			solution, err = nil, fmt.Errorf("solver %s failed: %v", s.Name(), cause)
		}
	}()
	if solution, err = s.Solve(ctx, p, options); err != nil {
		return nil, err
	}
	if err := Check(p, solution); err != nil {
		return nil, fmt.Errorf("the answer of solver %s failed its check: %w", s.Name(), err)
	}
	return solution, nil
}

// Check judges s against the problem p, in time proportional to its
// nonzeros, and returns the first thing that is wrong.
//
// A point X, at any status, must be finite, have the stated Objective, be whole
// where it must be, and with those values rounded satisfy each bound and row to
// one part in a million. That is measured against the row's own terms plus its
// largest term at the model's typical size of variable. The terms of integers are
// exact, and excuse an error of 1e-6 at most, however large they are.
//
// An optimal LP must have duals that prove it optimal to one part in a million. A
// reduced cost of the wrong sign, however small, counts for as far as its column
// can move, unless it is within one part in a billion of the terms that make it up.
// In a tree, a column with no cost counts only until it has outgrown one of its rows.
// In a minimisation a positive RowDual or ReducedCost belongs to the lower bound
// and a negative one to the upper; in a maximisation it is the other way round.
// In a MIP, or at a limit, Bound must not be worse than Objective, and an optimal
// MIP must have the two within one part in ten thousand.
//
// A Certificate is checked if there is one, and may have any positive scale. Of
// infeasibility it is y, positive on rows held to their lower bound and negative
// on those held to their upper, whatever the objective's sense: the rows then
// demand more of y·(Matrix x) than the column bounds allow. Of unboundedness it
// is a direction that improves the objective and meets no bound or row.
func Check(p *modeling.Problem, s *Solution) error {
	if err := p.Validate(); err != nil {
		return fmt.Errorf("the model is malformed: %w", err)
	}
	if s == nil {
		return errors.New("there is no solution")
	}
	switch s.Status {
	case Optimal:
		return checkOptimum(p, s)
	case Limit:
		return checkLimit(p, s)
	case Infeasible:
		return checkFarkas(p, s.Certificate)
	case Unbounded:
		if len(s.X) > 0 {
			if _, err := checkPoint(p, s.X); err != nil {
				return err
			}
		}
		return checkRay(p, s.Certificate)
	}
	return fmt.Errorf("the status %q is unknown", s.Status)
}

func checkOptimum(p *modeling.Problem, s *Solution) error {
	at, err := checkObjective(p, s)
	if err != nil {
		return err
	}
	if !p.IsMIP() {
		return at.checkDuals(s.RowDual, s.ReducedCost)
	}
	if gap := math.Abs(s.Objective - s.Bound); !(gap <= mipGap*(at.objectiveSize+math.Abs(p.Offset))) {
		return fmt.Errorf("the objective %g is called optimal, but its bound is %g", s.Objective, s.Bound)
	}
	return at.checkBound(s)
}

func checkLimit(p *modeling.Problem, s *Solution) error {
	if math.IsNaN(s.Bound) {
		return errors.New("the bound is not a number")
	}
	if len(s.X) == 0 {
		return nil
	}
	at, err := checkObjective(p, s)
	if err != nil {
		return err
	}
	return at.checkBound(s)
}

func (at *point) checkBound(s *Solution) error {
	if duality.Sense(at.p)*(s.Bound-s.Objective) > tolerance*(at.objectiveSize+math.Abs(at.p.Offset)) {
		return fmt.Errorf("the objective %g is better than its bound %g", s.Objective, s.Bound)
	}
	return nil
}

// checkObjective checks that X is feasible and has the stated objective.
func checkObjective(p *modeling.Problem, s *Solution) (*point, error) {
	at, err := checkPoint(p, s.X)
	if err != nil {
		return nil, err
	}
	if value := p.Objective(s.X); !(math.Abs(value-s.Objective) <= tolerance*at.objectiveSize+cancellation*math.Abs(p.Offset)) {
		return nil, fmt.Errorf("the objective is given as %g, but is %g at the solution", s.Objective, value)
	}
	return at, nil
}

func checkVector(what string, v []float64, length int) error {
	if len(v) != length {
		return fmt.Errorf("there are %d %s where %d are needed", len(v), what, length)
	}
	for _, x := range v {
		if x-x != 0 {
			return fmt.Errorf("one of the %s is %v", what, x)
		}
	}
	return nil
}
