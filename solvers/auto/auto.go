// Package auto gives a back end by its name, or chooses one for each problem,
// and returns only answers that have been checked.
package auto

import (
	"errors"
	"slices"
	"sync"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/highs"
	"github.com/recourse-alm/recourse/solvers/ipm"
	"github.com/recourse-alm/recourse/solvers/mip"
)

// The sizes from which the interior-point method is the quickest.
const (
	largeTreeRows = 100
	largeNonzeros = 20_000
)

// Named returns the solver "auto", "highs", "simplex" or "ipm". Its Solve checks
// every answer, as [solvers.Solve] does, and asks a second back end about a verdict
// of infeasible or unbounded that comes without proof.
//
// "auto" chooses by the problem and by what is installed, and if its choice fails
// it falls back on the others and says so in the solution's notes. "simplex" uses
// branch and bound on a problem with integers, which "ipm" refuses. Only "highs"
// takes options.
func Named(name string, options ...highs.Option) (solvers.Solver, error) {
	find := sync.OnceValues(func() (*highs.Solver, error) { return highs.Find(options...) })
	switch {
	case !slices.Contains([]string{"auto", "highs", "simplex", "ipm"}, name):
		return nil, fault.Errorf("there is no solver %q; choose auto, highs, simplex or ipm", name)
	case name == "highs":
		if _, err := find(); err != nil {
			return nil, err
		}
	case len(options) > 0:
		return nil, fault.Errorf("options for HiGHS are given, but the solver is %s; choose the solver highs", name)
	}
	return &checked{name, func(p *modeling.Problem) (plan, error) {
		external, err := find()
		return planFor(name, p, external, err)
	}}, nil
}

// planFor plans a solve by the named solver. HiGHS is nil if it was not found.
func planFor(name string, p *modeling.Problem, external *highs.Solver, notFound error) (plan, error) {
	ranked := rank(p, external)
	if name == "auto" {
		chosen := plan{solvers: ranked, referees: ranked}
		if notFound != nil && !errors.Is(notFound, highs.ErrNotInstalled) {
			chosen.notes = []string{"HiGHS was not used: " + notFound.Error()}
		}
		return chosen, nil
	}
	at := slices.IndexFunc(ranked, func(s solvers.Solver) bool { return s.Name() == name })
	if at < 0 {
		return plan{}, fault.Errorf("the model has integer columns, which the solver %s cannot keep whole; choose auto, highs or simplex", name)
	}
	return plan{solvers: ranked[at : at+1], referees: ranked}, nil
}

// rank returns the back ends that can solve p, the likely quickest first.
func rank(p *modeling.Problem, external *highs.Solver) []solvers.Solver {
	var installed []solvers.Solver
	if external != nil {
		installed = []solvers.Solver{external}
	}
	simplex, interior := []solvers.Solver{mip.Solver{}}, []solvers.Solver{ipm.Solver{}}
	switch {
	case p.IsMIP() && p.Structure != nil && external != nil && external.IsWebAssembly():
		// A tree's dense rows make its cuts and heuristics slow there.
		return slices.Concat(simplex, installed)
	case p.IsMIP():
		return slices.Concat(installed, simplex)
	case p.Structure != nil && p.Rows() >= largeTreeRows, p.Nonzeros() >= largeNonzeros:
		return slices.Concat(interior, installed, simplex)
	}
	return slices.Concat(simplex, installed, interior)
}
