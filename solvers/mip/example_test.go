package mip_test

import (
	"context"
	"fmt"
	"log"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/mip"
)

// Bonds come in whole lots, so the one with the best yield does not take the whole budget.
func ExampleSolver() {
	m := modeling.New("lots")
	lots := m.Vars("lots", []string{"large", "small"}, modeling.NonNegative.Integer())
	m.Constrain("budget", modeling.Dot([]float64{40, 15}, lots).AtMost(110))
	m.Maximize(modeling.Dot([]float64{2.4, 0.75}, lots))
	p, err := m.Compile()
	if err != nil {
		log.Fatal(err)
	}
	s, err := solvers.Solve(context.Background(), mip.Solver{}, p, solvers.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %v lots earn %.2f\n", s.Status, s.X, s.Objective)
	// Output: optimal: [2 2] lots earn 6.30
}
