package ipm_test

import (
	"context"
	"fmt"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/ipm"
)

// A newsvendor buys papers at 2 and sells them at 5, before demand is known.
// Tagging each sale with its scenario lets the solver follow the tree.
func Example() {
	demand := []float64{40, 60, 80, 100}
	m := modeling.New("newsvendor")
	m.SetTree([]int32{-1, 0, 0, 0, 0}, []float64{1, 0.25, 0.25, 0.25, 0.25})
	bought := m.At(0).Var("bought", modeling.NonNegative)
	profit := new(modeling.Expr).Add(-2, bought)
	for s, most := range demand {
		sold := m.At(s+1).Var("sold", modeling.Between(0, most))
		m.At(s+1).Constrain("stock", modeling.Sum(sold).Add(-1, bought).AtMost(0))
		profit.Add(0.25*5, sold)
	}
	m.Maximize(profit)
	problem, err := m.Compile()
	if err != nil {
		fmt.Println(err)
		return
	}
	solution, err := solvers.Solve(context.Background(), ipm.Solver{}, problem, solvers.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("buy %.0f, and expect %.2f\n", solution.X[bought], solution.Objective)
	// Output: buy 80, and expect 165.00
}
