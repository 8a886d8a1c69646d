package mip_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/knownlp"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/conformance"
	"github.com/recourse-alm/recourse/solvers/mip"
)

func TestConformance(t *testing.T) { conformance.MIP(t, mip.Solver{}) }

func compile(t *testing.T, m *modeling.Model) *modeling.Problem {
	t.Helper()
	p, err := m.Compile()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// optimum returns the least value of p, which is infinite if it is infeasible.
func optimum(t testing.TB, p *modeling.Problem) float64 {
	t.Helper()
	s, err := solvers.Solve(t.Context(), mip.Solver{}, p, solvers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if s.Status != solvers.Optimal && s.Status != solvers.Infeasible {
		t.Fatalf("the status is %s", s.Status)
	}
	if s.Status == solvers.Infeasible {
		return math.Inf(1)
	}
	return s.Objective
}

// enumerate finds the optimum by solving an LP for each value of the integers from column j on.
func enumerate(t *testing.T, p *modeling.Problem, j int) float64 {
	q := *p
	if j == p.Cols() {
		q.Integer = nil
		return optimum(t, &q)
	}
	if !p.Integer[j] {
		return enumerate(t, p, j+1)
	}
	q.ColLower, q.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	best := math.Inf(1)
	for value := p.ColLower[j]; value <= p.ColUpper[j]; value++ {
		q.ColLower[j], q.ColUpper[j] = value, value
		best = min(best, enumerate(t, &q, j+1))
	}
	return best
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-6*(1+min(math.Abs(a), math.Abs(b))) }

func TestAgreesWithEnumeration(t *testing.T) {
	for seed := range uint64(25) {
		p := compile(t, smallProgram(rand.New(rand.NewPCG(seed, 0))))
		if got, want := optimum(t, p), enumerate(t, p, 0); !near(got, want) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestBigMModelsDoNotDependOnTheUnitOfMoney(t *testing.T) {
	for name, build := range families {
		for seed := range uint64(24) {
			solve := func(money float64) float64 {
				return optimum(t, compile(t, build(rand.New(rand.NewPCG(seed, 0)), 4+int(seed%4), money))) / money
			}
			if units, billions := solve(1), solve(1e9); !near(1e3*units, 1e3*billions) {
				t.Errorf("%s, seed %d: %v in units, %v in billions", name, seed, units, billions)
			}
		}
	}
}

// expiring is a context whose deadline passes after it has been consulted so many times.
type expiring struct {
	context.Context
	left *int
}

func (c expiring) Err() error {
	if *c.left--; *c.left < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestBoundAndSolutionEncloseTheOptimumWheneverItStops(t *testing.T) {
	p, best := knownlp.Knapsack(3, 18)
	limits := 0
	for looks := 0; ; looks += 1 + looks/20 {
		left := looks
		s, err := solvers.Solve(expiring{t.Context(), &left}, mip.Solver{}, p, solvers.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if s.Bound < best-1e-9 || s.X != nil && s.Objective > best+1e-9 {
			t.Fatalf("after %d looks: %v to %v, but the maximum is %v", looks, s.Objective, s.Bound, best)
		}
		if s.Status != solvers.Limit {
			break
		}
		if s.X != nil && !math.IsInf(s.Bound, 0) {
			limits++
		}
	}
	if limits == 0 {
		t.Error("it never stopped with both a solution and a bound")
	}
}

func TestAwkwardProgramsAgreeWithEnumeration(t *testing.T) {
	conformance.Enumeration(t, mip.Solver{}, 3000, true)
}
