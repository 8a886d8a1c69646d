package highs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
	"github.com/recourse-alm/recourse/solvers/internal/verdict"
)

// interiorPointRows is the size from which HiGHS's interior-point method, IPX,
// usually beats its simplex method.
const interiorPointRows = 5000

// strategy is one way to put a problem to HiGHS.
type strategy struct {
	description string
	scale       func(*modeling.Problem) scaling
	options     []Option
}

var (
	always = []Option{{"small_matrix_value", "1e-12"}, {"mip_rel_gap", "1e-6"}, {"mip_abs_gap", "1e-9"}}
	tight  = []Option{{"primal_feasibility_tolerance", "1e-9"}, {"dual_feasibility_tolerance", "1e-9"}, {"mip_feasibility_tolerance", "1e-9"}}

	// strategies are tried in turn, until an answer passes the check.
	strategies = []strategy{
		{"its usual tolerances", scaledAsNeeded, nil},
		{"tight tolerances", scaledAsNeeded, tight},
		{"full scaling and tight tolerances", scaledFully, tight},
		{"no scaling, no presolve and tight tolerances", unscaled, append([]Option{{"presolve", "off"}}, tight...)},
	}
)

// errNoAnswer is a failure that another strategy may escape.
var errNoAnswer = errors.New("HiGHS reached no answer")

// Solve solves p. HiGHS judges its answer in a scaled model, so each is checked
// against p itself, and one that fails is sought again with stricter settings.
// A verdict on an integer program is put to package mip for a short time. If that
// contradicts it, its answer is returned; a note tells of any optimum or bound that is not confirmed.
func (s *Solver) Solve(ctx context.Context, p *modeling.Problem, options solvers.Options) (*solvers.Solution, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if max(p.Rows(), p.Cols(), p.Nonzeros()) >= math.MaxInt32 {
		return nil, fmt.Errorf("the model has %d nonzeros, more than HiGHS can be given", p.Nonzeros())
	}
	start := time.Now()
	solution, err := s.tryStrategies(ctx, p, options)
	switch {
	case err != nil || !p.IsMIP():
	case solution.Status == solvers.Optimal || solution.Status == solvers.Infeasible:
		return confirm(ctx, p, solution, time.Since(start), options)
	case solution.Status == solvers.Limit && !math.IsInf(solution.Bound, 0):
		solution.Notes = append(solution.Notes, "the bound is HiGHS's word, which comes without a proof; the solver simplex proves its own")
	}
	return solution, err
}

func (s *Solver) tryStrategies(ctx context.Context, p *modeling.Problem, options solvers.Options) (*solvers.Solution, error) {
	var unproven *solvers.Solution
	var failure error
	for number, how := range strategies {
		solution, err := s.attempt(ctx, p, options, how)
		if err != nil && !errors.Is(err, errNoAnswer) && !errors.Is(err, errAborted) {
			return nil, err
		}
		if err == nil {
			solution.Solver = s.Name()
			err = solvers.Check(p, solution)
		}
		switch {
		case err != nil:
			failure = err
		case !p.IsMIP() && !verdict.Proven(p, solution):
			unproven = solution
		default:
			if number > 0 && solution.Status != solvers.Limit {
				solution.Notes = append(solution.Notes, "HiGHS's first answer failed the check; this one was found with "+how.description)
			}
			return solution, nil
		}
	}
	if unproven != nil {
		return unproven, nil
	}
	return nil, fmt.Errorf("HiGHS found no answer that passes the check: %w", failure)
}

func (s *Solver) attempt(ctx context.Context, p *modeling.Problem, options solvers.Options, how strategy) (*solvers.Solution, error) {
	if verdict.PlainlyInfeasible(p) {
		return &solvers.Solution{Status: solvers.Infeasible, Bound: duality.NoBound(p)}, nil
	}
	if options.Progress != nil {
		options.Progress("solving with HiGHS")
	}
	var solution *solvers.Solution
	err := ctx.Err()
	if err == nil {
		err = s.withSession(ctx, options.Log, func(h *session) (err error) {
			r := run{session: h, p: p, scaling: how.scale(p), users: s.options}
			r.deadline, _ = ctx.Deadline()
			if err = r.configure(options.Threads, slices.Concat(always, how.options)); err == nil {
				r.load()
				solution, err = r.solve()
			}
			return err
		})
	}
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return &solvers.Solution{Status: solvers.Limit, Bound: duality.NoBound(p)}, nil
	case err != nil:
		return nil, err
	}
	return solution, nil
}
