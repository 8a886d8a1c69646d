package solvers_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
)

var inf = math.Inf(1)

// workshop maximises 3x + 2y with x + y <= 4 and x - y <= 2, in the given units.
func workshop(money, value float64) (*modeling.Problem, *solvers.Solution) {
	p := &modeling.Problem{
		Maximize: true, Cost: []float64{3 * value, 2 * value},
		ColLower: []float64{0, 0}, ColUpper: []float64{inf, inf},
		RowLower: []float64{-inf, -inf}, RowUpper: []float64{4 * money, 2 * money},
		Matrix: modeling.Sparse{Start: []int{0, 2, 4}, Index: []int32{0, 1, 0, 1}, Value: []float64{1, 1, 1, -1}},
	}
	return p, &solvers.Solution{
		Status: solvers.Optimal, X: []float64{3 * money, money}, Objective: 11 * money * value, Bound: 11 * money * value,
		RowDual: []float64{2.5 * value, 0.5 * value}, ReducedCost: []float64{0, 0},
	}
}

func TestCheckGivesTheSameVerdictInAnyUnits(t *testing.T) {
	type problem = *modeling.Problem
	type solution = *solvers.Solution
	move := func(p problem, s solution, x, y float64) {
		s.X = []float64{s.X[0] * x, s.X[1] * y}
		s.Objective = p.Objective(s.X)
	}
	cases := []struct {
		name, want string
		change     func(problem, solution)
	}{
		{"exact", "", func(problem, solution) {}},
		{"interior point", "", func(p problem, s solution) { move(p, s, 1+1e-7, 1-1e-7); s.RowDual[0] *= 1 - 1e-7 }},
		{"broken row", "row R1", func(p problem, s solution) { move(p, s, 1, 1.0001) }},
		{"broken bound", "column C2", func(p problem, s solution) { move(p, s, 0, -1e-4) }},
		{"short of the optimum", "gap", func(p problem, s solution) { move(p, s, 0.9999, 1) }},
		{"wrong objective", "objective", func(_ problem, s solution) { s.Objective *= 1.0001 }},
		{"no duals", "row duals", func(_ problem, s solution) { s.RowDual = nil }},
		{"wrong sign", "reduced cost", func(_ problem, s solution) { s.RowDual[1] *= -1 }},
		{"dual infeasible", "would improve", func(p problem, s solution) { s.RowDual, s.ReducedCost = []float64{0, 0}, p.Cost }},
		{"not a number", "NaN", func(_ problem, s solution) { s.X[0] = math.NaN() }},
		{"limit", "", func(p problem, s solution) { s.Status = solvers.Limit; move(p, s, 0.5, 0.5) }},
		{"infeasible at a limit", "row R1", func(p problem, s solution) { s.Status = solvers.Limit; move(p, s, 2, 2) }},
		{"past its bound", "bound", func(_ problem, s solution) { s.Status = solvers.Limit; s.Bound /= 2 }},
		{"false ray", "runs into", func(_ problem, s solution) { s.Status, s.Certificate = solvers.Unbounded, []float64{1, 1} }},
		{"true ray", "", func(p problem, s solution) {
			p.RowUpper[0], s.Status, s.Certificate = inf, solvers.Unbounded, []float64{1, 1}
		}},
		{"false proof", "does not prove", func(_ problem, s solution) { s.Status, s.Certificate = solvers.Infeasible, []float64{-1, 0} }},
		{"true proof", "", func(p problem, s solution) {
			p.ColLower[0], s.Status, s.Certificate = 3.001*p.RowUpper[0]/4, solvers.Infeasible, []float64{-1, -1}
		}},
	}
	for _, c := range cases {
		for _, money := range []float64{1e-8, 1, 1e10} {
			for _, value := range []float64{1e-9, 1, 1e6} {
				p, s := workshop(money, value)
				c.change(p, s)
				if err := solvers.Check(p, s); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
					t.Errorf("%s, money %g, value %g: got %v, want %q", c.name, money, value, err, c.want)
				}
			}
		}
	}
}

func TestCheckIsNotFooledByBigM(t *testing.T) {
	p := &modeling.Problem{ // x <= 1e9 z
		Cost: []float64{-1, 1e12}, Integer: []bool{false, true},
		ColLower: []float64{0, 0}, ColUpper: []float64{100, 1},
		RowLower: []float64{-inf}, RowUpper: []float64{0},
		Matrix: modeling.Sparse{Start: []int{0, 2}, Index: []int32{0, 1}, Value: []float64{1, -1e9}},
	}
	for _, x := range [][]float64{{100, 1e-7}, {100, 0.5}} {
		if solvers.Check(p, &solvers.Solution{Status: solvers.Limit, X: x, Objective: p.Objective(x), Bound: -inf}) == nil {
			t.Errorf("%v passed", x)
		}
	}
}

type stub func() *solvers.Solution

func (stub) Name() string { return "stub" }

func (s stub) Solve(context.Context, *modeling.Problem, solvers.Options) (*solvers.Solution, error) {
	return s(), nil
}

func TestSolveTurnsFailuresIntoErrors(t *testing.T) {
	p, right := workshop(1, 1)
	if _, err := solvers.Solve(t.Context(), stub(func() *solvers.Solution { return right }), p, solvers.Options{}); err != nil {
		t.Error(err)
	}
	_, wrong := workshop(2, 1)
	for want, s := range map[string]stub{
		"failed its check": func() *solvers.Solution { return wrong },
		"broken":           func() *solvers.Solution { panic("broken") },
	} {
		if _, err := solvers.Solve(t.Context(), s, p, solvers.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// Here x = 0 is feasible and earns nothing, where 11 can be had.
func TestCheckIsNotFooledByPenaltiesOrHugeLimits(t *testing.T) {
	p, s := workshop(1, 1)
	s.X, s.Objective, s.RowDual = []float64{0, 0}, 0, []float64{0, 0}
	for range 200 {
		p.Cost, p.ColLower, p.ColUpper, s.X = append(p.Cost, -1e9), append(p.ColLower, 0), append(p.ColUpper, 1e12), append(s.X, 0)
	}
	s.ReducedCost = p.Cost
	if solvers.Check(p, s) == nil {
		t.Error("doing nothing passed for optimal")
	}
}

func TestCheckDoesNotExcuseABrokenRowByItsBigM(t *testing.T) {
	p := &modeling.Problem{ // x <= 5 + 1e9 (1 - z)
		Cost: []float64{-1, 0}, Integer: []bool{false, true},
		ColLower: []float64{0, 0}, ColUpper: []float64{100, 1},
		RowLower: []float64{-inf}, RowUpper: []float64{5 + 1e9},
		Matrix: modeling.Sparse{Start: []int{0, 2}, Index: []int32{0, 1}, Value: []float64{1, 1e9}},
	}
	for x, feasible := range map[float64]bool{5: true, 6: false} {
		if err := solvers.Check(p, &solvers.Solution{Status: solvers.Limit, X: []float64{x, 1}, Objective: -x, Bound: -inf}); (err == nil) != feasible {
			t.Errorf("at %v, got the error: %v", x, err)
		}
	}
}

// A third product earns 1e-7 a unit, but 1e12 units can be made, which dwarfs the workshop's 11.
func TestCheckFollowsATinyReducedCostAlongALongEdge(t *testing.T) {
	addRow := func(p *modeling.Problem, s *solvers.Solution, upper float64, index []int32, value []float64) {
		a := &p.Matrix
		a.Index, a.Value = append(a.Index, index...), append(a.Value, value...)
		a.Start, p.RowLower, p.RowUpper, s.RowDual = append(a.Start, len(a.Index)), append(p.RowLower, -inf), append(p.RowUpper, upper), append(s.RowDual, 0)
	}
	for name, limit := range map[string]func(*modeling.Problem, *solvers.Solution, float64){
		"a bound": func(p *modeling.Problem, _ *solvers.Solution, most float64) { p.ColUpper[2] = most },
		"a row": func(p *modeling.Problem, s *solvers.Solution, most float64) {
			addRow(p, s, 1, []int32{2}, []float64{1 / most})
		},
		"another column": func(p *modeling.Problem, s *solvers.Solution, most float64) {
			p.ColUpper[3] = most
			addRow(p, s, 0, []int32{2, 3}, []float64{1, -1})
		},
	} {
		for most, optimal := range map[float64]bool{1: true, 1e12: false} {
			p, s := workshop(1, 1)
			p.Cost, p.ColLower, p.ColUpper = append(p.Cost, 1e-7, 0), append(p.ColLower, 0, 0), append(p.ColUpper, inf, inf)
			s.X, s.ReducedCost = append(s.X, 0, 0), append(s.ReducedCost, 1e-7, 0)
			limit(p, s, most)
			if err := solvers.Check(p, s); (err == nil) != optimal {
				t.Errorf("limited to %g by %s, got the error: %v", most, name, err)
			}
		}
	}
}

// A rare outcome's excess has a tiny entry in its CVaR row, and a row of its own that it cannot
// leave for free. Noise in that row's dual is no long edge, or large trees would never pass.
func TestCheckEndsAnEdgeAtAPricedRow(t *testing.T) {
	const rarity, noise = 1e-9, 1e-3
	// Minimise the value at risk plus the rare excess, where excess + value at risk >= 2 and the CVaR, the last column, is their sum.
	p := &modeling.Problem{
		Cost: []float64{0, 0, 1}, ColLower: []float64{1, 0, -inf}, ColUpper: []float64{inf, inf, inf},
		RowLower: []float64{2, -inf}, RowUpper: []float64{inf, 0},
		Matrix: modeling.Sparse{Start: []int{0, 2, 5}, Index: []int32{0, 1, 0, 1, 2}, Value: []float64{1, 1, 1, rarity, -1}},
	}
	p.Structure = &modeling.Structure{RowNode: []int32{0, 0}, ColNode: []int32{0, 0, 0}, Parent: []int32{-1}, Probability: []float64{1}}
	dual := rarity * (1 + noise)
	s := &solvers.Solution{
		Status: solvers.Optimal, X: []float64{1, 1, 1 + rarity}, Objective: 1 + rarity, Bound: 1 + rarity,
		RowDual: []float64{dual, -1}, ReducedCost: []float64{1 - dual, rarity - dual, 0},
	}
	if err := solvers.Check(p, s); err != nil {
		t.Error(err)
	}
}

// Two columns can rise together along x - z >= 1 without ever leaving that row, and gain a little all the way.
func TestCheckFollowsAnEdgeAlongAPricedRow(t *testing.T) {
	const gain = 1e-7
	p := &modeling.Problem{
		Cost: []float64{1 - gain, -1}, ColLower: []float64{0, 0}, ColUpper: []float64{inf, inf}, RowLower: []float64{1}, RowUpper: []float64{inf},
		Matrix: modeling.Sparse{Start: []int{0, 2}, Index: []int32{0, 1}, Value: []float64{1, -1}},
	}
	s := &solvers.Solution{Status: solvers.Optimal, X: []float64{1, 0}, Objective: 1 - gain, Bound: 1 - gain, RowDual: []float64{1}, ReducedCost: []float64{-gain, 0}}
	if solvers.Check(p, s) == nil {
		t.Error("a point of an unbounded problem passed as its optimum")
	}
}
