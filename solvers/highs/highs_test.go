package highs

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/testsupport/knownlp"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/mps"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/conformance"
)

func installedBuild(t *testing.T) *Solver {
	t.Helper()
	s, err := findWebAssembly()
	if err != nil {
		testenv.Missing(t, "`recourse solvers install highs`")
	}
	return s
}

func eachLoader(t *testing.T, test func(*testing.T, *Solver)) {
	t.Run("WebAssembly", func(t *testing.T) { test(t, installedBuild(t)) })
	t.Run("library", func(t *testing.T) {
		if os.Getenv(libraryVariable) == "" {
			t.Skip("needs " + libraryVariable)
		}
		s, err := Find()
		if err != nil {
			t.Fatal(err)
		}
		test(t, s)
	})
}

func solve(t *testing.T, s *Solver, p *modeling.Problem) *solvers.Solution {
	t.Helper()
	solution, err := solvers.Solve(t.Context(), s, p, solvers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

func TestConformance(t *testing.T) {
	eachLoader(t, func(t *testing.T, s *Solver) {
		conformance.LP(t, s)
		conformance.MIP(t, s)
	})
}

func TestInteriorPointConformance(t *testing.T) {
	eachLoader(t, func(t *testing.T, s *Solver) {
		s.options = []Option{{"solver", "ipm"}}
		for seed := range uint64(4) {
			shape := knownlp.Shape{Rows: 30, Cols: 40}
			p, optimum := knownlp.Optimal(seed, shape)
			if got := solve(t, s, p).Objective; math.Abs(got-optimum) > 1e-6*(1+math.Abs(optimum)) {
				t.Errorf("the objective is %v, want %v", got, optimum)
			}
			if got := solve(t, s, knownlp.Infeasible(seed, shape)); got.Status != solvers.Infeasible || got.Certificate == nil {
				t.Errorf("got %s with the certificate %v, want a proof of infeasibility", got.Status, got.Certificate)
			}
		}
	})
}

// A leaf's probability is far below what HiGHS keeps in a matrix or sees in a cost.
func TestTinyProbabilitiesAreKept(t *testing.T) {
	const probability = 1e-13
	m := modeling.New("leaves")
	x := m.Vars("loss", []string{"a", "b"}, modeling.NonNegative)
	m.Constrain("mean", new(modeling.Expr).Add(probability, x[0]).Add(2*probability, x[1]).AtMost(6*probability))
	m.Maximize(new(modeling.Expr).Add(probability, x[0]).Add(3*probability, x[1]))
	p, err := m.Compile()
	if err != nil {
		t.Fatal(err)
	}
	eachLoader(t, func(t *testing.T, s *Solver) {
		if got := solve(t, s, p); got.Status != solvers.Optimal || math.Abs(got.X[1]-3) > 1e-9 || math.Abs(got.RowDual[0]-1.5) > 1e-9 {
			t.Errorf("got %+v, want b = 3 and a dual of 1.5", got)
		}
	})
}

// Given the half-unit bounds of these integers, HiGHS 1.15 calls 155.125 optimal,
// then 101.125, and the last program infeasible. The optima are those of package mip.
func TestFractionalBoundsOnIntegers(t *testing.T) {
	eachLoader(t, func(t *testing.T, s *Solver) {
		for seed, optimum := range map[uint64]float64{82: 147.625, 418: 100.5, 1363: 345.8125} {
			p, _ := knownlp.Optimal(seed, knownlp.Shape{Rows: 8, Cols: 10, Integer: 0.6})
			for j := range p.Cost {
				p.Cost[j] += float64(j%3) - 1
				p.ColLower[j], p.ColUpper[j] = max(p.ColLower[j], -20), min(p.ColUpper[j], 20)
			}
			if got := solve(t, s, p); math.Abs(got.Objective-optimum) > 1e-6 {
				t.Errorf("seed %d: got %s at %v, want %v", seed, got.Status, got.Objective, optimum)
			}
		}
	})
}

func TestRareScenariosDoNotUpsetTheScale(t *testing.T) {
	m := modeling.New("tail")
	excess := m.Vars("excess", []string{"usual", "rare"}, modeling.NonNegative)
	m.Constrain("cvar", modeling.Dot([]float64{1, 1e-14}, excess).AtMost(1))
	m.Constrain("tail", modeling.Sum(excess[1]).AtLeast(2))
	p, err := m.Compile()
	if err != nil {
		t.Fatal(err)
	}
	if got := scaledAsNeeded(p); !reflect.DeepEqual(got, unscaled(p)) {
		t.Errorf("the scaling is %+v, want none", got)
	}
}

// The optima are those of the Netlib and MIPLIB indexes; e226's includes its constant.
func TestPublishedModels(t *testing.T) {
	eachLoader(t, func(t *testing.T, s *Solver) {
		for file, optimum := range map[string]float64{
			"netlib/e226": -11.63892907, "netlib/forplan": -664.2189613, "netlib/boeing2": -315.018728, "miplib/p0033": 3089,
		} {
			if got := solve(t, s, published(t, file)); math.Abs(got.Objective-optimum) > 1e-6*math.Abs(optimum) {
				t.Errorf("%s is %s at %v, want %v", file, got.Status, got.Objective, optimum)
			}
		}
		if got := solve(t, s, published(t, "netlib-infeasible/bgetam")); got.Status != solvers.Infeasible || got.Certificate == nil {
			t.Errorf("bgetam is %s, want a proof of infeasibility", got.Status)
		}
	})
}

func published(t *testing.T, file string) *modeling.Problem {
	t.Helper()
	p, _, err := mps.ReadFile(testenv.Shared(t, "data", file+".mps.gz"))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// No duals would reveal it if the scaling hid an integer model's real costs.
func TestPenaltiesDoNotHideCosts(t *testing.T) {
	eachLoader(t, func(t *testing.T, s *Solver) {
		for seed := range uint64(4) {
			p, optimum := knownlp.Knapsack(seed, 10)
			a := p.Matrix.Transpose(p.Cols())
			for i := range 30 { // columns that buy capacity at a prohibitive price
				a.Index, a.Value = append(a.Index, int32(i%p.Rows())), append(a.Value, -1)
				a.Start = append(a.Start, len(a.Value))
				p.Cost, p.Integer = append(p.Cost, -1e12), append(p.Integer, false)
				p.ColLower, p.ColUpper = append(p.ColLower, 0), append(p.ColUpper, 1e12)
			}
			p.Matrix = a.Transpose(p.Rows())
			if got := solve(t, s, p); math.Abs(got.Objective-optimum) > 1e-6 {
				t.Errorf("seed %d: got %s at %v, want %v", seed, got.Status, got.Objective, optimum)
			}
		}
	})
}

func TestOptionsAndLog(t *testing.T) {
	p, _ := knownlp.Optimal(0, knownlp.Shape{Rows: 60, Cols: 60})
	eachLoader(t, func(t *testing.T, s *Solver) {
		var log strings.Builder
		s.options = []Option{{"presolve", "off"}, {"simplex_iteration_limit", "2"}}
		solution, err := solvers.Solve(t.Context(), s, p, solvers.Options{Log: &log})
		if err != nil || solution.Status != solvers.Limit || !strings.Contains(log.String(), "Iteration limit reached") {
			t.Errorf("got %+v, %v and the log:\n%s", solution, err, &log)
		}
		for _, bad := range []Option{{"presolv", "off"}, {"presolve", "maybe"}, {"threads", "many"}} {
			s.options = []Option{bad}
			if _, err := s.Solve(t.Context(), p, solvers.Options{}); !fault.Is(err) || !strings.Contains(err.Error(), bad.Value) {
				t.Errorf("%v gave the error: %v", bad, err)
			}
		}
	})
}

func TestLimitKeepsTheBestSolutionAndItsBound(t *testing.T) {
	eachLoader(t, func(t *testing.T, s *Solver) {
		s.options = []Option{{"mip_max_nodes", "1"}}
		got := solve(t, s, knownlp.MarketSplit(0))
		if got.Status != solvers.Limit || got.X == nil || math.Abs(got.Bound) > 1e-6 || got.Objective < 1 {
			t.Errorf("got %s with the objective %v and the bound %v", got.Status, got.Objective, got.Bound)
		}
		if len(got.Notes) != 1 || !strings.Contains(got.Notes[0], "without a proof") {
			t.Errorf("the notes %q do not say that the bound is unproven", got.Notes)
		}
	})
}

// A session that is left behind must wind down, or it would burn a core for days.
func TestAbandonedSessionStops(t *testing.T) {
	eachLoader(t, func(t *testing.T, s *Solver) {
		ctx, cancel := context.WithCancel(t.Context())
		stopped, p := make(chan struct{}), knownlp.MarketSplit(0)
		err := s.withSession(ctx, nil, func(h *session) error {
			defer close(stopped)
			r := run{session: h, p: p, scaling: unscaled(p)}
			r.load()
			time.AfterFunc(50*time.Millisecond, cancel)
			r.optimise()
			return nil
		})
		if <-stopped; !errors.Is(err, context.Canceled) {
			t.Errorf("got the error: %v", err)
		}
	})
}

func TestOutOfMemoryIsExplained(t *testing.T) {
	s := installedBuild(t)
	s.loader = &webAssembly{compile: s.loader.(*webAssembly).compile, memoryLimit: 0}
	p, _ := knownlp.Optimal(0, knownlp.Shape{Rows: 100_000, Cols: 100_000})
	if _, err := s.Solve(t.Context(), p, solvers.Options{}); !errors.Is(err, errOutOfMemory) {
		t.Errorf("got the error: %v", err)
	}
}

func TestLibraryThatIsNotHiGHS(t *testing.T) {
	t.Setenv(libraryVariable, filepath.Join(t.TempDir(), "libhighs.so"))
	if _, err := Find(); !fault.Is(err) || !strings.Contains(err.Error(), libraryVariable) {
		t.Errorf("got the error: %v", err)
	}
}
