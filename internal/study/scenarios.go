package study

import (
	"context"

	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// Scenarios generates the case's tree and reports on it.
func (s *Study) Scenarios(ctx context.Context) (*Result, *tree.Tree, error) {
	t, err := s.tree(ctx)
	if err != nil {
		return nil, nil, err
	}
	result, err := newResult(solvers.Optimal, s.newReport("Scenarios", "", s.treeFacts(t)), shapeOf(t))
	return result, t, err
}
