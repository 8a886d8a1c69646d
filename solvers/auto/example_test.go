package auto_test

import (
	"context"
	"fmt"
	"log"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/auto"
)

func ExampleNamed() {
	m := modeling.New("savings")
	bonds := m.Var("bonds", modeling.NonNegative)
	budget := m.Constrain("budget", modeling.Sum(bonds).Scale(95).AtMost(190))
	m.Maximize(modeling.Sum(bonds).Scale(114))
	p, err := m.Compile()
	if err != nil {
		log.Fatal(err)
	}
	solver, err := auto.Named("auto")
	if err != nil {
		log.Fatal(err)
	}
	s, err := solver.Solve(context.Background(), p, solvers.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s by %s: %.0f, and %.1f more for each 1 of budget\n", s.Status, s.Solver, s.Objective, s.RowDual[budget])
	// Output: optimal by simplex: 228, and 1.2 more for each 1 of budget
}
