package mip

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/knownlp"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/mps"
	"github.com/recourse-alm/recourse/solvers"
)

func read(t *testing.T, name string) *modeling.Problem {
	t.Helper()
	p, _, err := mps.ReadFile(filepath.Join("testdata", name+".mps"))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// The models have nearly tied costs, a huge constant and a big M.
func TestOptimumAndBoundEncloseTheKnownMinimum(t *testing.T) {
	for name, minimum := range map[string]float64{"wrong-optimum": 284513.6294, "false-bound": 999999975, "big-m": 1} {
		s, err := solvers.Solve(t.Context(), Solver{}, read(t, name), solvers.Options{})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if s.Status != solvers.Optimal || math.Abs(s.Objective-minimum) > 1e-6 || s.Bound > minimum+1e-6 {
			t.Errorf("%s: got %s at %v with the bound %v, want %v", name, s.Status, s.Objective, s.Bound, minimum)
		}
	}
}

// The model asks for a number that is both odd and even, so the search has no end.
func TestEndlessSearchStopsWithinItsMemory(t *testing.T) {
	p := read(t, "memory")
	s := newSearch(t.Context(), p, solvers.Options{})
	s.open.budget = 2e6
	solution, err := Solver{}.finish(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	if solution.Status != solvers.Limit || !strings.Contains(strings.Join(solution.Notes, ""), "2 MB") {
		t.Errorf("got %+v", solution)
	}
	if used := s.open.bytes + bytesPerChange*cap(s.domain.trail); used > 2*s.open.budget {
		t.Errorf("the search holds %d bytes", used)
	}
}

func TestFinishedSearchHasReleasedItsNodes(t *testing.T) {
	p := knownlp.MarketSplit(0)
	for j := range p.Cols() {
		if p.Integer[j] && j%3 > 0 { // Fixing most of the choices makes it quick.
			p.ColLower[j], p.ColUpper[j] = float64(j%2), float64(j%2)
		}
	}
	s := newSearch(t.Context(), p, solvers.Options{})
	if s.run(); s.nodes < 2 || s.open.bytes > bytesPerNode+2*bytesPerChange*p.Cols() {
		t.Errorf("after %d nodes the tree holds %d bytes", s.nodes, s.open.bytes)
	}
}
