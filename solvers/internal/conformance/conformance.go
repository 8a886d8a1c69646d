// Package conformance is the one test suite that every back end must pass.
package conformance

import (
	"fmt"
	"math"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/recourse-alm/recourse/internal/testsupport/knownlp"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
)

const (
	tolerance = 1e-6 // of an objective, relative to 1 plus its size
	seeds     = 12   // programs of each shape
)

var shapes = map[string]knownlp.Shape{
	"tiny":       {Rows: 2, Cols: 3},
	"wide":       {Rows: 15, Cols: 40},
	"tall":       {Rows: 40, Cols: 15},
	"degenerate": {Rows: 30, Cols: 30, Degenerate: 0.6},
	"ill-scaled": {Rows: 20, Cols: 30, ScaleBits: 10},
	"no rows":    {Cols: 6},
}

// LP tests s on linear programs.
func LP(t *testing.T, s solvers.Solver) {
	for name, shape := range shapes {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(seeds) {
				t.Run(fmt.Sprint(seed), func(t *testing.T) { allOutcomes(t, s, seed, shape) })
			}
		})
	}
	t.Run("duals", func(t *testing.T) { duals(t, s) })
	t.Run("units", func(t *testing.T) { units(t, s) })
	t.Run("crossed bounds", func(t *testing.T) { crossedBounds(t, s) })
	t.Run("no columns", func(t *testing.T) { noColumns(t, s) })
	t.Run("concurrent", func(t *testing.T) { concurrent(t, s) })
	t.Run("stopping", func(t *testing.T) {
		p, _ := knownlp.Optimal(0, knownlp.Shape{Rows: 4000, Cols: 4000})
		stopping(t, s, p)
	})
}

// MIP tests s on programs with integers.
func MIP(t *testing.T, s solvers.Solver) {
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint("mixed ", seed), func(t *testing.T) {
			allOutcomes(t, s, seed, knownlp.Shape{Rows: 10, Cols: 12, Integer: 0.4})
		})
		t.Run(fmt.Sprint("knapsack ", seed), func(t *testing.T) {
			p, optimum := knownlp.Knapsack(seed, 12)
			wantOptimum(t, s, p, optimum)
		})
	}
	t.Run("only the relaxation is feasible", func(t *testing.T) {
		m := modeling.New("parity")
		x, y := m.Var("x", modeling.Between(0, 9).Integer()), m.Var("y", modeling.Between(0, 9).Integer())
		m.Constrain("odd", new(modeling.Expr).Add(2, x).Add(4, y).Between(7, 7))
		wantStatus(t, s, compile(t, m), solvers.Infeasible)
	})
	t.Run("stopping", func(t *testing.T) { stopping(t, s, knownlp.MarketSplit(0)) })
}

func allOutcomes(t *testing.T, s solvers.Solver, seed uint64, shape knownlp.Shape) {
	p, optimum := knownlp.Optimal(seed, shape)
	wantOptimum(t, s, p, optimum)
	wantStatus(t, s, knownlp.Infeasible(seed, shape), solvers.Infeasible)
	wantStatus(t, s, knownlp.Unbounded(seed, shape), solvers.Unbounded)
}

// wantStatus solves p, with the answer checked, and makes sure that p is unchanged.
func wantStatus(t *testing.T, s solvers.Solver, p *modeling.Problem, want solvers.Status) *solvers.Solution {
	t.Helper()
	before := fmt.Sprint(*p)
	solution, err := solvers.Solve(t.Context(), s, p, solvers.Options{})
	switch {
	case err != nil:
		t.Fatalf("want %s, got the error: %v", want, err)
	case solution.Status != want:
		t.Fatalf("the status is %s, want %s", solution.Status, want)
	case solution.Solver == "":
		t.Error("the solution does not name its solver")
	case fmt.Sprint(*p) != before:
		t.Error("the solver changed the problem")
	}
	return solution
}

func wantOptimum(t *testing.T, s solvers.Solver, p *modeling.Problem, optimum float64) *solvers.Solution {
	t.Helper()
	solution := wantStatus(t, s, p, solvers.Optimal)
	wantNear(t, "the objective", []float64{solution.Objective}, optimum)
	return solution
}

func wantNear(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*(1+math.Abs(want[i]))) {
			t.Fatalf("%s: got %v, want %v", what, got, want)
		}
	}
}

func compile(t *testing.T, m *modeling.Model) *modeling.Problem {
	t.Helper()
	p, err := m.Compile()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// plants is Hillier and Lieberman's Wyndor Glass problem, with a third product that
// is not worth making. Its optimum is 36 times both units.
func plants(t *testing.T, quantity, price float64) *modeling.Problem {
	m := modeling.New("plants")
	x := m.Vars("make", []string{"doors", "windows", "frames"}, modeling.NonNegative)
	m.Constrain("first", modeling.Sum(x[0]).AtMost(4*quantity))
	m.Constrain("second", modeling.Sum(x[2]).Add(2, x[1]).AtMost(12*quantity))
	m.Constrain("third", modeling.Sum(x[2]).Add(3, x[0]).Add(2, x[1]).AtMost(18*quantity))
	m.Maximize(new(modeling.Expr).Add(3*price, x[0]).Add(5*price, x[1]).Add(2*price, x[2]))
	return compile(t, m)
}

func duals(t *testing.T, s solvers.Solver) {
	p := plants(t, 1, 1)
	solution := wantOptimum(t, s, p, 36)
	wantNear(t, "the point", solution.X, 2, 6, 0)
	wantNear(t, "the duals", solution.RowDual, 0, 1.5, 1)
	wantNear(t, "the reduced costs", solution.ReducedCost, 0, 0, -0.5)
	wantNear(t, "the bound", []float64{solution.Bound}, 36)

	p = plants(t, 1, -1)
	p.Maximize = false
	solution = wantOptimum(t, s, p, -36)
	wantNear(t, "the duals", solution.RowDual, 0, -1.5, -1)
	wantNear(t, "the reduced costs", solution.ReducedCost, 0, 0, 0.5)
}

// units poses one problem in billions of money and in the probabilities of a big tree.
func units(t *testing.T, s solvers.Solver) {
	for _, quantity := range []float64{1e-6, 1, 1e9} {
		for _, price := range []float64{1e-9, 1, 1e6} {
			solution := wantStatus(t, s, plants(t, quantity, price), solvers.Optimal)
			wantNear(t, fmt.Sprintf("the objective in units of %g and %g", quantity, price), []float64{solution.Objective / quantity / price}, 36)
		}
	}
}

func crossedBounds(t *testing.T, s solvers.Solver) {
	p := plants(t, 1, 1)
	p.ColLower[1], p.ColUpper[1] = 2, 1
	wantStatus(t, s, p, solvers.Infeasible)
	p = plants(t, 1, 1)
	p.RowLower[1] = 13
	wantStatus(t, s, p, solvers.Infeasible)
}

func noColumns(t *testing.T, s solvers.Solver) {
	p := &modeling.Problem{Offset: 7}
	wantOptimum(t, s, p, 7)
	p.RowLower, p.RowUpper, p.Matrix.Start = []float64{-1}, []float64{2}, []int{0, 0}
	wantOptimum(t, s, p, 7)
	p.RowLower[0] = 1
	wantStatus(t, s, p, solvers.Infeasible)
}

// concurrent solves one problem on several goroutines, each with its own thread count.
func concurrent(t *testing.T, s solvers.Solver) {
	p, optimum := knownlp.Optimal(0, shapes["degenerate"])
	solutions := make([]*solvers.Solution, 3)
	var group errgroup.Group
	for i := range solutions {
		group.Go(func() (err error) {
			solutions[i], err = solvers.Solve(t.Context(), s, p, solvers.Options{Threads: i + 1})
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	for _, solution := range solutions {
		wantNear(t, "the objective", []float64{solution.Objective}, optimum)
		if fmt.Sprint(solution.X) != fmt.Sprint(solutions[0].X) {
			t.Error("the point depends on the thread count")
		}
	}
}
