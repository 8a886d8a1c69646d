package shadow_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/knownlp"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/highs"
	"github.com/recourse-alm/recourse/solvers/ipm"
	"github.com/recourse-alm/recourse/solvers/shadow"
	"github.com/recourse-alm/recourse/solvers/simplex"
)

func solve(t *testing.T, s solvers.Solver, p *modeling.Problem) *solvers.Solution {
	t.Helper()
	solution, err := solvers.Solve(t.Context(), s, p, solvers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

// slope returns the change in the optimum for each 1 of a small easing.
func slope(t *testing.T, p *modeling.Problem, e modeling.Easing) float64 {
	const step = 1e-4
	q := *p
	q.RowLower, q.RowUpper, q.ColLower = slices.Clone(p.RowLower), slices.Clone(p.RowUpper), slices.Clone(p.ColLower)
	for k, i := range e.Rows {
		q.RowLower[i], q.RowUpper[i] = q.RowLower[i]-step*e.RowRates[k], q.RowUpper[i]+step*e.RowRates[k]
	}
	for k, j := range e.Floors {
		q.ColLower[j] -= step * e.FloorRates[k]
	}
	return (solve(t, simplex.Solver{}, &q).Objective - solve(t, simplex.Solver{}, p).Objective) / step
}

func TestPricesAreOneSidedSlopesFromEverySolver(t *testing.T) {
	backEnds := []solvers.Solver{simplex.Solver{}, ipm.Solver{}}
	if external, err := highs.Find(); err == nil {
		backEnds = append(backEnds, external)
	}
	overstated := 0
	for seed := range uint64(36) {
		random := rand.New(rand.NewPCG(seed, 0))
		p, _ := knownlp.Optimal(seed, knownlp.Shape{Rows: 12, Cols: 4 + 4*int(seed%4), Degenerate: 0.3 * float64(seed%3)})
		var easings []modeling.Easing
		for i := range modeling.Row(p.Rows()) {
			easings = append(easings, modeling.Easing{Rows: []modeling.Row{i}, RowRates: []float64{1}}, modeling.Easing{
				Rows: []modeling.Row{i, (i + 1) % 12}, RowRates: []float64{0.5 + random.Float64(), 2},
				Floors: []modeling.Var{modeling.Var(random.IntN(p.Cols()))}, FloorRates: []float64{0.5},
			})
		}
		slopes := make([]float64, len(easings))
		for k, e := range easings {
			slopes[k] = slope(t, p, e)
		}
		for _, s := range backEnds {
			optimum := solve(t, s, p)
			prices, err := shadow.Prices(t.Context(), p, optimum, easings, solvers.Options{})
			if err != nil {
				t.Fatal(err)
			}
			for k, price := range prices {
				if !price.Settled || math.Abs(price.Rate-slopes[k]) > 1e-5*(1+math.Abs(slopes[k])) {
					t.Errorf("seed %d, %s, easing %d: got %+v, want %v", seed, s.Name(), k, price, slopes[k])
				}
				if k%2 == 0 && math.Abs(optimum.RowDual[k/2]) > math.Abs(slopes[k])+0.01 {
					overstated++
				}
			}
		}
	}
	if overstated < 50 {
		t.Errorf("only %d duals overstate the slope, so the programs are too seldom degenerate", overstated)
	}
}

// twice limits x by two rows that say the same, and y by one.
func twice(t *testing.T) (*modeling.Problem, []modeling.Easing) {
	m := modeling.New("twice")
	x, y := m.Var("x", modeling.NonNegative), m.Var("y", modeling.NonNegative)
	first, second, only := m.Constrain("first", modeling.Sum(x).AtMost(1)), m.Constrain("second", modeling.Sum(x).AtMost(1)), m.Constrain("only", modeling.Sum(y).AtMost(1))
	m.Maximize(modeling.Sum(x).Add(3, y))
	p, err := m.Compile()
	if err != nil {
		t.Fatal(err)
	}
	return p, []modeling.Easing{
		{Rows: []modeling.Row{only}, RowRates: []float64{1}},
		{Rows: []modeling.Row{first, second}, RowRates: []float64{1, 1}},
		{Rows: []modeling.Row{first}, RowRates: []float64{1}},
	}
}

func TestOnlyAPriceThatMayNotBeUniqueCostsASolve(t *testing.T) {
	p, easings := twice(t)
	optimum := solve(t, ipm.Solver{}, p)
	for k, want := range []float64{3, 1, 0} {
		var log strings.Builder
		prices, err := shadow.Prices(t.Context(), p, optimum, easings[k:k+1], solvers.Options{Log: &log})
		if err != nil || !prices[0].Settled || math.Abs(prices[0].Rate-want) > 1e-6 || (log.Len() > 0) != (want == 0) {
			t.Errorf("easing %d: got %+v, %v and the log %q, want %v", k, prices, err, &log, want)
		}
	}
}

func TestDeadlineLeavesAnUpperBound(t *testing.T) {
	p, easings := twice(t)
	ctx, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	prices, err := shadow.Prices(ctx, p, solve(t, ipm.Solver{}, p), easings[2:], solvers.Options{})
	if err != nil || prices[0].Settled || prices[0].Rate < 0.1 {
		t.Errorf("got %+v and %v", prices, err)
	}
}

func TestMisuseIsAnError(t *testing.T) {
	p, easings := twice(t)
	if _, err := shadow.Prices(t.Context(), p, &solvers.Solution{Status: solvers.Limit}, easings, solvers.Options{}); err == nil {
		t.Error("a solution without duals was priced")
	}
	for _, e := range []modeling.Easing{{Rows: []modeling.Row{0}}, {Floors: []modeling.Var{2}, FloorRates: []float64{1}}} {
		if _, err := shadow.Prices(t.Context(), p, solve(t, ipm.Solver{}, p), []modeling.Easing{e}, solvers.Options{}); err == nil {
			t.Errorf("%+v was priced", e)
		}
	}
}

// The fund fills the caps of the best assets. Easing one moves money from the marginal asset.
func TestThousandsOfBindingCapsNeedNoSolve(t *testing.T) {
	const assets, filled = 8000, 5000
	m := modeling.New("caps")
	var budget modeling.Expr
	var easings []modeling.Easing
	for i := range assets {
		x := m.Var("x", modeling.NonNegative)
		m.AddToObjective(float64(i), x)
		budget.Add(1, x)
		easings = append(easings, modeling.Easing{Rows: []modeling.Row{m.Constrain("cap", modeling.Sum(x).AtMost(1))}, RowRates: []float64{1}})
	}
	m.Constrain("budget", budget.Equals(filled+0.5))
	p, err := m.Compile()
	if err != nil {
		t.Fatal(err)
	}
	var log strings.Builder
	prices, err := shadow.Prices(t.Context(), p, solve(t, simplex.Solver{}, p), easings, solvers.Options{Log: &log})
	if err != nil || log.Len() > 0 {
		t.Fatalf("got the error %v, and %d bytes of log", err, log.Len())
	}
	for i, price := range prices {
		if want := min(float64(i-filled), 0); !price.Settled || math.Abs(price.Rate-want) > 1e-6 {
			t.Fatalf("cap %d has the price %+v, want %v", i, price, want)
		}
	}
}

// Two rows say the same, so easing either gains nothing. In a large problem the duals stand in, and are marked.
func TestALargeProblemGetsItsDualsAsUpperBounds(t *testing.T) {
	const columns = 160_000
	m, sum := modeling.New("large"), new(modeling.Expr)
	for range columns {
		sum.Add(1, m.Var("x", modeling.NonNegative))
	}
	first := m.Constrain("first", sum.AtMost(1))
	m.Constrain("second", sum.AtMost(1))
	m.Maximize(sum)
	p, err := m.Compile()
	if err != nil {
		t.Fatal(err)
	}
	optimum := &solvers.Solution{Status: solvers.Optimal, Objective: 1, X: make([]float64, columns), RowDual: []float64{0.5, 0.5}}
	optimum.X[0] = 1
	prices, err := shadow.Prices(t.Context(), p, optimum, []modeling.Easing{{Rows: []modeling.Row{first}, RowRates: []float64{1}}}, solvers.Options{})
	if err != nil || prices[0] != (shadow.Price{Rate: 0.5, Skipped: true}) {
		t.Errorf("got %+v, %v", prices, err)
	}
}
