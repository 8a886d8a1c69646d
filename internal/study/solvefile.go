package study

import (
	"context"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
)

// solveOrImport solves p, or reads its solution from the SolutionFile.
func (s *Study) solveOrImport(ctx context.Context, p *modeling.Problem) (*solvers.Solution, error) {
	return s.solve(ctx, p)
}
