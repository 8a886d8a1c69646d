package simplex_test

import (
	"math"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/knownlp"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/conformance"
	"github.com/recourse-alm/recourse/solvers/simplex"
)

func TestConformance(t *testing.T) { conformance.LP(t, simplex.Solver{}) }

func TestIntegersAreRefused(t *testing.T) {
	p, _ := knownlp.Knapsack(0, 5)
	if _, err := (simplex.Solver{}).Solve(t.Context(), p, solvers.Options{}); err == nil || !strings.Contains(err.Error(), "integer") {
		t.Errorf("got %v, want an error about integers", err)
	}
}

func TestWarmStartSavesIterations(t *testing.T) {
	solver, options := simplex.Solver{}, solvers.Options{}
	p, _ := knownlp.Optimal(1, knownlp.Shape{Rows: 150, Cols: 300})
	_, basis, err := solver.SolveFrom(t.Context(), p, nil, options)
	if err != nil {
		t.Fatal(err)
	}
	for i := range 10 {
		p.RowLower[i] -= 0.5
		p.RowUpper[i] += 0.5
	}
	cold, err := solver.Solve(t.Context(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	warm, _, err := solver.SolveFrom(t.Context(), p, basis, options)
	if err != nil {
		t.Fatal(err)
	}
	if math.Abs(warm.Objective-cold.Objective) > 1e-9*math.Abs(cold.Objective) || 3*warm.Iterations > cold.Iterations {
		t.Errorf("warm: %v in %d iterations; cold: %v in %d", warm.Objective, warm.Iterations, cold.Objective, cold.Iterations)
	}
	other, _ := knownlp.Optimal(1, knownlp.Shape{Rows: 300, Cols: 150})
	if _, _, err := solver.SolveFrom(t.Context(), other, basis, options); err == nil {
		t.Error("a basis of another shape was accepted")
	}
}

func TestAwkwardProgramsAgreeWithEnumeration(t *testing.T) {
	conformance.Enumeration(t, simplex.Solver{}, 3000, false)
}
