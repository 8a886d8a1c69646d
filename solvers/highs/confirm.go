package highs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
	"github.com/recourse-alm/recourse/solvers/mip"
)

const (
	// A confirmation may take as long as HiGHS did, within these limits.
	leastConfirmation, mostConfirmation = 2 * time.Second, 30 * time.Second
	// sameObjective is the relative difference within which two optima agree.
	sameObjective = 1e-7
)

// confirm puts HiGHS's verdict on an integer program to the native branch and bound.
// HiGHS prunes within absolute tolerances and returns no proof, so with big-M rows
// or near ties its bound can be false.
func confirm(ctx context.Context, p *modeling.Problem, claim *solvers.Solution, took time.Duration, options solvers.Options) (*solvers.Solution, error) {
	limited, cancel := context.WithTimeout(ctx, min(max(took, leastConfirmation), mostConfirmation))
	defer cancel()
	own, err := solvers.Solve(limited, mip.Solver{}, p, solvers.Options{Progress: options.Progress})
	switch {
	case errors.Is(ctx.Err(), context.Canceled):
		return nil, ctx.Err()
	case err != nil || own.X == nil:
	case own.Status == solvers.Optimal && claim.X != nil && agree(p, own.Objective, claim.Objective):
		if claim.Bound = own.Bound; isBetter(p, claim.Objective, own.Bound) {
			claim.Bound = claim.Objective
		}
		return claim, nil
	case own.Status != solvers.Limit || claim.X == nil || isBetter(p, own.Objective, claim.Bound) && !agree(p, own.Objective, claim.Bound):
		return overrule(ctx, p, claim, own, options)
	case isBetter(p, own.Objective, claim.Bound):
		claim.Bound = own.Objective
	}
	if claim.Status == solvers.Optimal {
		note := "the solution is feasible, but that none is better is HiGHS's word: the built-in branch and bound could not confirm it in the time allowed"
		if err == nil && own.Status == solvers.Limit && !math.IsInf(own.Bound, 0) {
			note += fmt.Sprintf(", and proved only a bound of %.10g", own.Bound)
		}
		claim.Notes = append(claim.Notes, note)
	}
	return claim, nil
}

// overrule returns the native answer in place of a claim that it contradicts, after letting its search finish.
func overrule(ctx context.Context, p *modeling.Problem, claim, own *solvers.Solution, options solvers.Options) (*solvers.Solution, error) {
	if own.Status == solvers.Limit {
		longer, err := solvers.Solve(ctx, mip.Solver{}, p, options)
		if err != nil {
			return nil, err
		}
		if longer.Status != solvers.Limit || longer.X != nil && !isBetter(p, own.Objective, longer.Objective) {
			own = longer
		}
	}
	said := "HiGHS found the model infeasible"
	if claim.X != nil {
		said = fmt.Sprintf("HiGHS called %.10g optimal", claim.Objective)
	}
	own.Notes = append(own.Notes, said+", which the built-in branch and bound did not bear out; this is the answer of "+own.Solver)
	return own, nil
}

func isBetter(p *modeling.Problem, a, b float64) bool { return duality.Sense(p)*(a-b) < 0 }

// agree reports whether two objectives are the same. A constant does not make them more alike.
func agree(p *modeling.Problem, a, b float64) bool {
	const rounding = 1e-12
	return math.Abs(a-b) <= sameObjective*min(math.Abs(a), math.Abs(a-p.Offset))+rounding*max(math.Abs(p.Offset), magnitude.Largest(p.Cost))
}
