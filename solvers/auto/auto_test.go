package auto

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/testsupport/knownlp"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/highs"
	"github.com/recourse-alm/recourse/solvers/internal/conformance"
	"github.com/recourse-alm/recourse/solvers/mip"
)

func named(t *testing.T, name string) solvers.Solver {
	t.Helper()
	s, err := Named(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestConformance(t *testing.T) {
	conformance.LP(t, named(t, "auto"))
	conformance.MIP(t, named(t, "auto"))
}

func TestRanking(t *testing.T) {
	small, _ := knownlp.Optimal(0, knownlp.Shape{Rows: 200, Cols: 200})
	large, _ := knownlp.Optimal(0, knownlp.Shape{Rows: 20_000, Cols: 200})
	integers, _ := knownlp.Knapsack(0, 5)
	onTree := *small
	onTree.Structure = &modeling.Structure{}
	for _, c := range []struct {
		p        *modeling.Problem
		external *highs.Solver
		want     string
	}{
		{small, nil, "simplex ipm"}, {small, &highs.Solver{}, "simplex highs ipm"},
		{&onTree, nil, "ipm simplex"}, {large, &highs.Solver{}, "ipm highs simplex"},
		{integers, nil, "simplex"}, {integers, &highs.Solver{}, "highs simplex"},
	} {
		var names []string
		for _, s := range rank(c.p, c.external) {
			names = append(names, s.Name())
		}
		if got := strings.Join(names, " "); got != c.want {
			t.Errorf("the order is %q, want %q", got, c.want)
		}
	}
}

func TestMisuseIsAFault(t *testing.T) {
	t.Setenv("HIGHS_LIBRARY", filepath.Join(t.TempDir(), "absent"))
	integers, _ := knownlp.Knapsack(0, 5)
	_, unknown := Named("gurobi")
	_, missing := Named("highs")
	_, options := Named("auto", highs.Option{Name: "presolve", Value: "off"})
	_, relaxed := named(t, "ipm").Solve(t.Context(), integers, solvers.Options{})
	for i, err := range []error{unknown, missing, options, relaxed} {
		if !fault.Is(err) {
			t.Errorf("misuse %d gave the error: %v", i, err)
		}
	}
	s, err := named(t, "auto").Solve(t.Context(), integers, solvers.Options{})
	if err != nil || s.Solver != "simplex" || !strings.Contains(strings.Join(s.Notes, ""), "HiGHS was not used") {
		t.Errorf("with a broken HiGHS, got %+v and the error: %v", s, err)
	}
}

// claims is a back end that gives one answer to every problem.
type claims struct {
	name   string
	status solvers.Status
}

func (c claims) Name() string { return c.name }

func (c claims) Solve(_ context.Context, p *modeling.Problem, _ solvers.Options) (*solvers.Solution, error) {
	s := &solvers.Solution{Status: c.status, Solver: c.name}
	switch c.status {
	case "":
		return nil, errors.New("it stalled")
	case solvers.Optimal:
		s.X = make([]float64, p.Cols())
	}
	return s, nil
}

func TestWrongAnswersAreCaught(t *testing.T) {
	shape := knownlp.Shape{Rows: 10, Cols: 10}
	feasible, optimum := knownlp.Optimal(0, shape)
	infeasible := knownlp.Infeasible(0, shape)
	honest, denier := mip.Solver{}, claims{"denier", solvers.Infeasible}
	for name, c := range map[string]struct {
		p       *modeling.Problem
		solvers []solvers.Solver
		status  solvers.Status // empty for an error
		says    string
	}{
		"failure":         {feasible, []solvers.Solver{claims{"first", ""}, honest}, solvers.Optimal, "fell back from first to simplex: it stalled"},
		"false optimum":   {feasible, []solvers.Solver{claims{"first", solvers.Optimal}, honest}, solvers.Optimal, "failed its check"},
		"false verdict":   {feasible, []solvers.Solver{denier, honest}, solvers.Optimal, "denier found the model infeasible without a proof, and was wrong"},
		"false unbounded": {infeasible, []solvers.Solver{claims{"first", solvers.Unbounded}, honest}, solvers.Infeasible, "was wrong"},
		"true verdict":    {infeasible, []solvers.Solver{denier, honest}, solvers.Infeasible, ""},
		"lone verdict":    {infeasible, []solvers.Solver{denier, claims{"second", ""}}, solvers.Infeasible, "no other solver confirmed it"},
		"all fail":        {feasible, []solvers.Solver{claims{"first", ""}, claims{"second", ""}}, "", "second failed: it stalled"},
	} {
		t.Run(name, func(t *testing.T) {
			solver := &checked{"auto", func(*modeling.Problem) (plan, error) { return plan{solvers: c.solvers, referees: c.solvers}, nil }}
			s, err := solver.Solve(t.Context(), c.p, solvers.Options{})
			if err != nil {
				s = &solvers.Solution{Notes: []string{err.Error()}}
			}
			said := strings.Join(s.Notes, "\n")
			if s.Status != c.status || !strings.Contains(said, c.says) || c.says == "" && (said != "" || s.Certificate == nil) {
				t.Errorf("got %+v", s)
			}
			if s.Status == solvers.Optimal && math.Abs(s.Objective-optimum) > 1e-6 {
				t.Errorf("the objective is %v, want %v", s.Objective, optimum)
			}
		})
	}
}

// Left to itself, HiGHS 1.15 calls a worse point optimal on one of these, and fails on another.
func TestAwkwardProgramsAgreeWithEnumeration(t *testing.T) {
	conformance.Enumeration(t, named(t, "auto"), 100, true)
}
