// Package ipm solves linear programs by a primal-dual interior-point method
// whose linear algebra follows the scenario tree, so that an iteration costs time
// in proportion to the number of nodes.
//
// It is Mehrotra's predictor-corrector method with Gondzio's centrality
// correctors, on a regularised quasi-definite system. A problem without a
// [modeling.Structure] is ordered by minimum degree instead. The answer does not
// depend on the number of threads.
//
// An optimum is accurate to about one part in 10^8. Where several solutions tie
// it lies between them, not at a vertex, but the columns that are at a bound in
// all of them are returned exactly at that bound.
package ipm

import (
	"context"
	"errors"
	"fmt"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/interior"
)

// Solver is the interior-point back end. The zero value is ready to use.
type Solver struct{}

// Name returns "ipm".
func (Solver) Name() string { return "ipm" }

// Solve solves a linear program, and refuses one with integer columns. At a
// limit it returns no point, since its iterates are not feasible until late.
// Every point and certificate that it returns has passed [solvers.Check].
func (s Solver) Solve(ctx context.Context, p *modeling.Problem, options solvers.Options) (*solvers.Solution, error) {
	if err := p.Validate(); err != nil {
		return nil, fmt.Errorf("the model is malformed: %w", err)
	}
	if p.IsMIP() {
		return nil, errors.New("the interior-point solver cannot keep columns whole; use the solver auto, highs or simplex")
	}
	solution, err := interior.Solve(ctx, p, options)
	if err == nil {
		solution.Solver = s.Name()
	}
	return solution, err
}
