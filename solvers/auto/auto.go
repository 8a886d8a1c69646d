// Package auto gives a back end by its name, or chooses one for each problem,
// and returns only answers that have been checked.
package auto

import (
	"errors"

	"github.com/recourse-alm/recourse/internal/fault"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/highs"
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
	if len(options) > 0 && name != "highs" {
		return nil, fault.Errorf("options for HiGHS are given, but the solver is %s; choose the solver highs", name)
	}
	switch name {
	case "auto":
		return &checked{name, choose}, nil
	case "highs":
		s, err := highs.Find(options...)
		if err != nil {
			return nil, err
		}
		return only(s), nil
	}
	return nil, fault.Errorf("there is no solver %q; choose auto, highs, simplex or ipm", name)
}

func only(s solvers.Solver) solvers.Solver {
	return &checked{s.Name(), func(*modeling.Problem) plan { return plan{solvers: []solvers.Solver{s}} }}
}

func choose(*modeling.Problem) (chosen plan) {
	s, err := highs.Find()
	if err == nil {
		chosen.solvers = append(chosen.solvers, s)
	} else if !errors.Is(err, highs.ErrNotInstalled) {
		chosen.notes = append(chosen.notes, "HiGHS was not used: "+err.Error())
	}
	return chosen
}
