package presolve

import (
	"math"
	"os"
	"testing"

	"github.com/recourse-alm/recourse/solvers/internal/revised"
	"github.com/recourse-alm/recourse/solvers/internal/testset"
)

// A faulty postsolve would go unseen elsewhere, because the simplex method repairs any basis.
func TestOptimumCarriesBackWithoutFurtherIterations(t *testing.T) {
	const mostBytes = 40_000
	for _, model := range testset.Models(t, "netlib") {
		if info, err := os.Stat(model.Path); err != nil || info.Size() > mostBytes {
			continue
		}
		p := model.Read(t)
		reduction := Reduce(t.Context(), p)
		reduced, whole := revised.New(reduction.Problem, revised.Scaled), revised.New(p, revised.Scaled)
		reduced.Solve(t.Context(), revised.NoLimits())
		x := make([]float64, reduction.Problem.Cols())
		reduced.Values(x)
		if got, want := p.Objective(reduction.Values(x)), model.Value(t); !(math.Abs(got-want) <= 1e-6*math.Abs(want)) {
			t.Errorf("%s: the restored point has objective %v, want %v", model.Name, got, want)
		}
		whole.SetBasis(reduction.Basis(reduced))
		// The two problems are scaled differently, so a tolerance may call for a pivot or two.
		if outcome := whole.Solve(t.Context(), revised.NoLimits()); outcome != revised.Optimal || whole.Iterations > 2 {
			t.Errorf("%s: %v after %d more iterations", model.Name, outcome, whole.Iterations)
		}
	}
}
