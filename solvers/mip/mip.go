// Package mip solves mixed-integer programs by branch and bound on the dual
// simplex method, in pure Go.
//
// The problem is presolved and its relaxation tightened with cuts. The search
// then plunges from the node of best bound, branching by pseudo-costs that strong
// branching has made reliable (Achterberg, Koch and Martin, 2005), with bound
// propagation and reduced-cost fixing. Rounding, diving and searches of
// neighbourhoods supply solutions early.
//
// A node is pruned only on a bound that its duals prove in the unscaled model,
// whatever the tolerances of the simplex method let pass.
package mip

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/system/memory"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
	"github.com/recourse-alm/recourse/solvers/simplex"
)

// spareNodes is how many more nodes than the first search a second one, without huge bounds, may take.
const spareNodes = 10_000

// Solver is the native back end for problems with or without integers. It runs
// on one thread. The zero value is ready to use.
type Solver struct{}

// Name returns "simplex": to a user, this and the simplex method are one back end.
func (Solver) Name() string { return simplex.Solver{}.Name() }

// Solve solves p to a relative gap of one part in ten million, and returns the
// bound that it has proven. If the deadline of ctx passes first, or the tree fills
// 500 MB, the status is Limit, with the best solution found, if any.
func (s Solver) Solve(ctx context.Context, p *modeling.Problem, options solvers.Options) (*solvers.Solution, error) {
	if err := p.Validate(); err != nil {
		return nil, fmt.Errorf("the model is malformed: %w", err)
	}
	if !p.IsMIP() {
		return simplex.Solver{}.Solve(ctx, p, options)
	}
	solution, err := s.finish(ctx, newSearch(ctx, p, options))
	if err != nil || solution.Status != solvers.Optimal || magnitude.Largest(solution.X) < magnitude.Huge(p) {
		return solution, err
	}
	return s.avoidHugeBounds(ctx, p, solution, options)
}

// avoidHugeBounds replaces an optimum whose huge values may have cost its objective
// its digits, if the bounds that they rest on prove to be of no consequence.
func (s Solver) avoidHugeBounds(ctx context.Context, p *modeling.Problem, first *solvers.Solution, options solvers.Options) (*solvers.Solution, error) {
	relaxed := magnitude.WithoutHugeBounds(p)
	if slices.Equal(slices.Concat(p.ColLower, p.ColUpper, p.RowLower, p.RowUpper),
		slices.Concat(relaxed.ColLower, relaxed.ColUpper, relaxed.RowLower, relaxed.RowUpper)) {
		return first, nil
	}
	search := newSearch(ctx, relaxed, options)
	search.nodeLimit = first.Nodes + spareNodes
	search.run()
	if errors.Is(ctx.Err(), context.Canceled) {
		return nil, ctx.Err()
	}
	if second := search.solution(); second.Status == solvers.Optimal && solvers.Check(p, second) == nil {
		second.Solver = s.Name()
		return second, nil
	}
	return first, nil
}

// finish runs a search and gives its answer.
func (s Solver) finish(ctx context.Context, search *search) (*solvers.Solution, error) {
	search.run()
	if errors.Is(ctx.Err(), context.Canceled) {
		return nil, ctx.Err()
	}
	solution := search.solution()
	solution.Solver = s.Name()
	switch {
	case search.unbounded, solution.Status == solvers.Infeasible && search.nodes == 0:
		return s.explain(ctx, search.given, solution, search.options)
	case search.outOfMemory:
		solution.Notes = append(solution.Notes, fmt.Sprintf("branch and bound stopped when its tree had filled the %s that it may use; "+
			"give each integer column finite bounds, or try the solver highs", memory.Format(float64(search.open.budget))))
	case solution.Status == solvers.Limit && ctx.Err() == nil:
		if solution.X == nil {
			return nil, errors.New("branch and bound found no answer that can be trusted, as the model is too ill-conditioned")
		}
		solution.Notes = append(solution.Notes, "rounding error left part of the search unfinished, so the solution is not proven optimal")
	}
	return solution, nil
}

// explain completes the answer for a problem that failed at the root, from the
// relaxation of the problem as it was given.
func (s Solver) explain(ctx context.Context, p *modeling.Problem, solution *solvers.Solution, options solvers.Options) (*solvers.Solution, error) {
	relaxed := *p
	relaxed.Integer = nil
	relaxation, err := simplex.Solver{}.Solve(ctx, &relaxed, options)
	switch {
	case err == nil && relaxation.Status == solvers.Infeasible:
		if solvers.Check(p, relaxation) != nil { // The check's sizes differ where columns are integer.
			relaxation.Certificate = nil
		}
		return relaxation, nil
	case solution.Status == solvers.Infeasible && !errors.Is(err, context.Canceled):
		return solution, nil
	case err != nil:
		return nil, err
	case relaxation.Status == solvers.Limit:
		return relaxation, nil
	case relaxation.Status == solvers.Optimal:
		return nil, errors.New("the relaxation is so nearly unbounded that branch and bound cannot be trusted on it")
	}
	// With an unbounded relaxation, the problem is unbounded if it has any solution.
	anyPoint := *p
	anyPoint.Cost = make([]float64, p.Cols())
	if solution, err = s.Solve(ctx, &anyPoint, options); err != nil || solution.Status == solvers.Infeasible {
		return solution, err
	}
	solution.Bound = relaxation.Bound
	if solution.X != nil {
		solution.Status, solution.Objective, solution.Certificate = solvers.Unbounded, p.Objective(solution.X), relaxation.Certificate
	}
	return solution, nil
}

// solution reports the state of the search in the terms of the problem as it was given.
func (s *search) solution() *solvers.Solution {
	bound := s.bound()
	solution := &solvers.Solution{Status: solvers.Limit, Bound: s.inGivenTerms(bound), Iterations: s.iterations(), Nodes: s.nodes}
	if s.incumbent != nil {
		solution.X = s.reduction.Values(s.incumbent)
		solution.Objective = s.given.Objective(solution.X)
		if !math.IsInf(bound, 0) { // Measured from the objective, the bound is free of the presolve's rounding.
			solution.Bound = solution.Objective - duality.Sense(s.given)*(s.best-bound)
		}
	}
	switch {
	case s.incumbent != nil && bound >= s.cutoff:
		solution.Status = solvers.Optimal
	case math.IsInf(bound, 1):
		solution.Status = solvers.Infeasible
	}
	return solution
}

// inGivenTerms converts a value of the search's objective to the given problem's.
func (s *search) inGivenTerms(value float64) float64 {
	return duality.Sense(s.given) * (value + s.p.Offset)
}

// report tells the user how the search stands.
func (s *search) report(event string) {
	if s.options.Log == nil && s.options.Progress == nil {
		return
	}
	line := fmt.Sprintf("node %d: bound %.8g", s.nodes, s.inGivenTerms(s.bound()))
	if s.incumbent != nil {
		line += fmt.Sprintf(", best %.8g", s.inGivenTerms(s.best))
	}
	if s.options.Log != nil {
		fmt.Fprintf(s.options.Log, "%s, %d iterations (%s)\n", line, s.iterations(), event)
	}
	if s.options.Progress != nil {
		s.options.Progress(line)
	}
}
