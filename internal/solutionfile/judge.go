package solutionfile

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
)

const (
	// patience is how long a referee may take. Whoever brings a solution from
	// elsewhere may well have a model that takes hours here.
	patience = 10 * time.Second

	lpGap, mipGap = 1e-6, 1e-4 // the widest gaps that count as optimal
	// foreignGap is more than any solver misses an optimum by, and still calls it one.
	foreignGap = 1e-3
)

// Referee solves a problem within the deadline of ctx, and checks its answer.
type Referee func(ctx context.Context, p *modeling.Problem) (*solvers.Solution, error)

// Solution returns the file's solution with the status that the evidence allows.
// If its duals do not prove it optimal, the referee has a short time to find the
// optimum. Whatever is still unverified then is said in the notes.
func (f *File) Solution(ctx context.Context, referee Referee) (*solvers.Solution, error) {
	s := f.solution
	if s.Status == solvers.Optimal {
		return &s, nil
	}
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	best, err := referee(limited, f.p)
	switch {
	case errors.Is(ctx.Err(), context.Canceled):
		return nil, ctx.Err()
	case err == nil && best.Status == solvers.Optimal:
		return f.beside(best)
	case err == nil && best.Status == solvers.Unbounded:
		return nil, f.faultf("cannot be the optimum of this model, which is unbounded; %s", exportAgain)
	case err == nil && best.Status == solvers.Limit && best.X != nil && f.isRefutedBy(best):
		return nil, f.refutation(best)
	}
	return f.unverified(), nil
}

// beside judges the solution by an optimum. Any optimal duals suit any optimal point.
func (f *File) beside(best *solvers.Solution) (*solvers.Solution, error) {
	s, gap := f.solution, lpGap
	if f.p.IsMIP() {
		gap = mipGap
	}
	if s.Bound = best.Bound; !f.isBeatenBy(best) {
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

func (f *File) isBeatenBy(other *solvers.Solution) bool {
	if f.p.Maximize {
		return other.Objective > f.solution.Objective
	}
	return other.Objective < f.solution.Objective
}

func (f *File) isRefutedBy(other *solvers.Solution) bool {
	return f.listing.optimal && f.isBeatenBy(other) && !f.near(other.Objective, foreignGap)
}

func (f *File) refutation(better *solvers.Solution) error {
	return f.faultf("calls the objective %.9g optimal, but %s finds %.9g, so it solves another model or ignored OBJSENSE; %s",
		f.solution.Objective, better.Solver, better.Objective, exportAgain)
}

// unverified takes the other solver's word only where nothing speaks against it.
func (f *File) unverified() *solvers.Solution {
	s, l := f.solution, f.listing
	note := "the solution in " + f.path + " is feasible, but "
	switch {
	case !l.optimal:
		note += l.solver + " stopped before it had an optimum"
	case len(l.rowDuals) > 0 && !f.p.IsMIP():
		note += "its duals do not prove it optimal; solve again with tighter tolerances"
	default:
		s.Status = solvers.Optimal
		note += "only " + l.solver + "'s word says that it is optimal, as the file has no duals to prove it"
		if l.solver == coin && !f.p.IsMIP() {
			note += "; add -printingOptions all before -solution"
		}
	}
	s.Notes = []string{note}
	return &s
}
