package ipm_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/knownlp"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/conformance"
	"github.com/recourse-alm/recourse/solvers/internal/testset"
	"github.com/recourse-alm/recourse/solvers/ipm"
	"github.com/recourse-alm/recourse/solvers/simplex"
)

const accuracy = 1e-7

// solve returns a checked solution with the wanted status, and with its evidence.
func solve(t testing.TB, s solvers.Solver, p *modeling.Problem, options solvers.Options, want solvers.Status) *solvers.Solution {
	t.Helper()
	solution, err := solvers.Solve(t.Context(), s, p, options)
	switch {
	case err != nil:
		t.Fatal(err)
	case solution.Status != want:
		t.Fatalf("the status is %s, want %s", solution.Status, want)
	case want != solvers.Optimal && solution.Certificate == nil:
		t.Fatal("there is no certificate")
	}
	return solution
}

func wantOptimum(t testing.TB, p *modeling.Problem, options solvers.Options, want float64) *solvers.Solution {
	t.Helper()
	solution := solve(t, ipm.Solver{}, p, options, solvers.Optimal)
	if !(math.Abs(solution.Objective-want) <= accuracy*math.Abs(want)) {
		t.Errorf("the objective is %.12g, want %.12g", solution.Objective, want)
	}
	return solution
}

func vertex(t testing.TB, p *modeling.Problem) *solvers.Solution {
	t.Helper()
	return solve(t, simplex.Solver{}, p, solvers.Options{}, solvers.Optimal)
}

func TestConformance(t *testing.T) { conformance.LP(t, ipm.Solver{}) }

func TestNetlib(t *testing.T) {
	for _, model := range testset.Models(t, "netlib") {
		t.Run(model.Name, func(t *testing.T) { wantOptimum(t, model.Read(t), solvers.Options{}, model.Value(t)) })
	}
}

func TestInfeasibleNetlib(t *testing.T) {
	for _, model := range testset.Models(t, "netlib-infeasible") {
		t.Run(model.Name, func(t *testing.T) { solve(t, ipm.Solver{}, model.Read(t), solvers.Options{}, solvers.Infeasible) })
	}
}

var funds = map[string]fund{
	"multistage":  {branching: []int{5, 5, 5}, assets: 5, limit: 0.03},
	"two stages":  {branching: []int{10, 30}, assets: 6, limit: 0.04},
	"many assets": {branching: []int{20, 20}, assets: 30, limit: 0.02},
	"least CVaR":  {branching: []int{8, 20}, assets: 5, leastCVaR: true},
	"slack limit": {branching: []int{6, 6}, assets: 4, limit: 10},
	"noise":       {branching: []int{5, 5, 5}, assets: 8, limit: 0.03, noise: true},
}

func TestTreesAgreeWithSimplexInAnyMoneyAndLeaveNoDust(t *testing.T) {
	for name, f := range funds {
		for f.seed = range 2 {
			f.money = 100
			p, _ := f.build(t)
			want := vertex(t, p)
			for _, f.money = range []float64{1, 1e10} {
				t.Run(fmt.Sprint(name, " seed ", f.seed, " money ", f.money), func(t *testing.T) {
					p, hold := f.build(t)
					objective := want.Objective * f.money / 100
					if f.leastCVaR {
						objective = want.Objective
					}
					got := wantOptimum(t, p, solvers.Options{}, objective)
					for _, j := range hold {
						if math.Abs(want.ReducedCost[j]) > 1e-6 && got.X[j] != 0 {
							t.Errorf("%s is %g, want exactly 0", p.ColName(int(j)), got.X[j])
						}
					}
					p.Structure = nil
					wantOptimum(t, p, solvers.Options{}, objective)
				})
			}
		}
	}
}

func TestColumnsEndExactlyOnEitherBound(t *testing.T) {
	m := modeling.New("box")
	x, y := m.Var("x", modeling.Between(-0.3, 0.7)), m.Var("y", modeling.Between(0.1, 0.9))
	z, rest := m.Var("z", modeling.Between(-0.7, 1e9)), m.Var("rest", modeling.Free)
	m.Constrain("sum", modeling.Sum(x, y, z, rest).Equals(5))
	m.Maximize(modeling.Sum(x, y).Add(-1, z))
	p, err := m.Compile()
	if err != nil {
		t.Fatal(err)
	}
	if got := wantOptimum(t, p, solvers.Options{}, 2.3).X[:3]; !slices.Equal(got, []float64{0.7, 0.9, -0.7}) {
		t.Errorf("the bounded columns are %v", got)
	}
}

func TestScreeningChangesNothing(t *testing.T) {
	one, two := []int{1500}, []int{5, 300}
	for _, f := range []fund{{branching: one, limit: 0.02}, {branching: two, limit: 0.03}, {branching: one, limit: 10}, {branching: one, leastCVaR: true}} {
		f.assets, f.money = 6, 1e6
		p, _ := f.build(t)
		var log strings.Builder
		wantOptimum(t, p, solvers.Options{Log: &log}, vertex(t, p).Objective)
		if !strings.Contains(log.String(), "1500 outcomes in") || strings.Contains(log.String(), fmt.Sprintf(" %d columns", p.Cols())) {
			t.Errorf("%+v was not solved by screening alone:\n%s", f, &log)
		}
	}
}

// Groups this large take their means by subtraction. The duals prove the optimum on the whole problem.
func TestScreeningAloneSolvesManyOutcomes(t *testing.T) {
	p, _ := fund{branching: []int{20_000}, limit: 0.02, assets: 6, money: 100}.build(t)
	var log strings.Builder
	solve(t, ipm.Solver{}, p, solvers.Options{Log: &log}, solvers.Optimal)
	if !strings.Contains(log.String(), "20000 outcomes in") || strings.Contains(log.String(), fmt.Sprintf(" %d columns", p.Cols())) {
		t.Errorf("it was not solved by screening alone:\n%s", &log)
	}
}

func TestALimitThatCannotBeMetIsProvenSo(t *testing.T) {
	for _, branching := range [][]int{{1500}, {20, 20}, {12, 12, 12}} {
		f := fund{branching: branching, assets: 3, money: 100, leastCVaR: true}
		p, _ := f.build(t)
		least := solve(t, ipm.Solver{}, p, solvers.Options{}, solvers.Optimal).Objective
		for margin, want := range map[float64]solvers.Status{1e-4: solvers.Optimal, -1e-4: solvers.Infeasible, -0.1: solvers.Infeasible} {
			f.leastCVaR, f.limit = false, least+margin
			p, _ = f.build(t)
			t.Run(fmt.Sprint(branching, margin), func(t *testing.T) { solve(t, ipm.Solver{}, p, solvers.Options{}, want) })
		}
	}
}

func TestThreadsDoNotChangeABit(t *testing.T) {
	for _, branching := range [][]int{{12, 12, 12}, {20_000}} {
		p, _ := fund{branching: branching, assets: 16, money: 100, limit: 0.02}.build(t)
		one := solve(t, ipm.Solver{}, p, solvers.Options{Threads: 1}, solvers.Optimal)
		many := solve(t, ipm.Solver{}, p, solvers.Options{Threads: 5}, solvers.Optimal)
		if !slices.Equal(one.X, many.X) || !slices.Equal(one.RowDual, many.RowDual) {
			t.Errorf("branching %v: the solutions on 1 and 5 threads differ", branching)
		}
	}
}

func TestStructureIsOnlyAHint(t *testing.T) {
	for name, spoil := range map[string]func(*modeling.Structure){
		"no such node":   func(s *modeling.Structure) { s.ColNode[3] = 1 << 20 },
		"a cycle":        func(s *modeling.Structure) { s.Parent[0] = 2 },
		"no probability": func(s *modeling.Structure) { clear(s.Probability) },
		"wrong owners":   func(s *modeling.Structure) { slices.Reverse(s.RowNode) },
	} {
		t.Run(name, func(t *testing.T) {
			p, _ := fund{branching: []int{5, 5}, assets: 4, money: 100, limit: 0.03}.build(t)
			want := vertex(t, p).Objective
			spoil(p.Structure)
			wantOptimum(t, p, solvers.Options{}, want)
		})
	}
}

func TestIntegersAreRefused(t *testing.T) {
	p, _ := knownlp.Knapsack(1, 5)
	if _, err := (ipm.Solver{}).Solve(t.Context(), p, solvers.Options{}); err == nil || !strings.Contains(err.Error(), "whole") {
		t.Errorf("the error is %v", err)
	}
}

// cancelling is a log that cancels a solve at one of its lines.
type cancelling struct {
	lines  int
	cancel context.CancelFunc
}

func (c *cancelling) Write(line []byte) (int, error) {
	if c.lines--; c.lines == 0 {
		c.cancel()
	}
	return len(line), nil
}

func TestCancellingAtAnyLineGivesTheErrorOrATrueAnswer(t *testing.T) {
	for _, f := range []fund{{branching: []int{4, 4}, limit: 0.03}, {branching: []int{8, 8}, limit: -0.5}, {branching: []int{1000}, limit: 0.02}} {
		f.assets, f.money = 3, 100
		p, _ := f.build(t)
		for lines := 1; ; lines++ {
			ctx, cancel := context.WithCancel(t.Context())
			log := &cancelling{lines, cancel}
			_, err := solvers.Solve(ctx, ipm.Solver{}, p, solvers.Options{Log: log})
			if cancel(); log.lines > 0 {
				break
			}
			if err != nil && !errors.Is(err, context.Canceled) {
				t.Fatalf("cancelled at line %d: %v", lines, err)
			}
		}
	}
}

func TestProgressIsReported(t *testing.T) {
	p, _ := fund{branching: []int{4, 4}, assets: 3, money: 100, limit: 0.03}.build(t)
	var lines []string
	solve(t, ipm.Solver{}, p, solvers.Options{Progress: func(line string) { lines = append(lines, line) }}, solvers.Optimal)
	if len(lines) == 0 || !strings.Contains(lines[0], "iteration 0") {
		t.Errorf("the lines are %q", lines)
	}
}

func BenchmarkTree(b *testing.B) {
	for _, branching := range [][]int{{10, 10}, {10, 10, 10}, {10, 10, 10, 10}, {200, 60}, {100_000}} {
		p, _ := fund{branching: branching, assets: 16, money: 100, limit: 0.02}.build(b)
		b.Run(fmt.Sprint(branching), func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(float64(solve(b, ipm.Solver{}, p, solvers.Options{}, solvers.Optimal).Iterations), "iterations")
			}
		})
	}
}

func TestAwkwardProgramsAgreeWithEnumeration(t *testing.T) {
	conformance.Enumeration(t, ipm.Solver{}, 500, false)
}
