package external

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

const (
	// refereeTime is how long a referee may take. Whoever brings a solution from
	// elsewhere may well have a model that takes hours here.
	refereeTime = 10 * time.Second

	lpGap, mipGap = 1e-6, 1e-4 // the widest gaps that count as optimal
	// foreignGap is wider than the gap at which any solver calls a solution optimal.
	foreignGap = 1e-3
)

// askReferee judges the solution by what another solver finds in a short time.
func (f *answer) askReferee(ctx context.Context, referee func(context.Context, *modeling.Problem) (*solvers.Solution, error)) (*solvers.Solution, error) {
	limited, cancel := context.WithTimeout(ctx, refereeTime)
	defer cancel()
	best, err := referee(limited, f.p)
	switch {
	case errors.Is(ctx.Err(), context.Canceled):
		return nil, ctx.Err()
	case err == nil && best.Status == solvers.Optimal:
		return f.compareWith(best)
	case err == nil && best.Status == solvers.Unbounded:
		return nil, f.faultf("cannot be the optimum of this model, which is unbounded; %s", exportAgain)
	case err == nil && best.Status == solvers.Limit && best.X != nil && f.isRefutedBy(best):
		return nil, f.refutation(best)
	}
	return f.unverified(), nil
}

// compareWith judges the solution by an optimum. Any optimal duals suit any optimal point.
func (f *answer) compareWith(best *solvers.Solution) (*solvers.Solution, error) {
	s, gap := f.solution, lpGap
	if f.p.IsMIP() {
		gap = mipGap
	}
	if s.Bound = best.Bound; duality.Sense(f.p)*(s.Bound-s.Objective) > 0 {
		s.Bound = s.Objective
	}
	switch {
	case !f.isBeatenBy(best) || f.near(best.Objective, gap):
		s.Status, s.RowDual, s.ReducedCost = solvers.Optimal, best.RowDual, best.ReducedCost
	case f.isRefutedBy(best):
		return nil, f.refutation(best)
	default:
		s.Notes = []string{fmt.Sprintf("the solution in %s is feasible but not optimal: its objective is %.9g, and %s finds %.9g",
			f.path, s.Objective, best.Solver, best.Objective)}
	}
	return &s, nil
}

func (f *answer) isBeatenBy(other *solvers.Solution) bool {
	return duality.Sense(f.p)*(other.Objective-f.solution.Objective) < 0
}

func (f *answer) isRefutedBy(other *solvers.Solution) bool {
	return f.claim.Optimal && f.isBeatenBy(other) && !f.near(other.Objective, foreignGap)
}

func (f *answer) refutation(better *solvers.Solution) error {
	return f.faultf("calls the objective %.9g optimal, but %s finds %.9g, so it solves another model or ignored OBJSENSE; %s",
		f.solution.Objective, better.Solver, better.Objective, exportAgain)
}

// unverified takes the other solver's word only where nothing speaks against it.
func (f *answer) unverified() *solvers.Solution {
	s, l := f.solution, f.claim
	note := "the solution in " + f.path + " is feasible, but "
	switch {
	case !l.Optimal:
		note += l.Solver + " stopped before it had an optimum"
	case l.RowDual != nil && !f.p.IsMIP():
		note += "its duals do not prove it optimal; solve again with tighter tolerances"
	default:
		s.Status = solvers.Optimal
		note += "only " + l.Solver + "'s word says that it is optimal, as the file has no duals to prove it"
		if l.Solver == "clp" && !f.p.IsMIP() {
			note += "; add -printingOptions all before -solution"
		}
	}
	s.Notes = []string{note}
	return &s
}
