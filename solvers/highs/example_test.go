package highs_test

import (
	"context"
	"fmt"
	"log"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/highs"
)

// The example states no output, since it needs HiGHS to be installed.
func ExampleFind() {
	solver, err := highs.Find(highs.Option{Name: "presolve", Value: "off"})
	if err != nil {
		log.Fatal(err)
	}
	m := modeling.New("lots")
	lots := m.Var("lots", modeling.NonNegative.Integer())
	m.Constrain("budget", modeling.Sum(lots).Scale(95).AtMost(1000))
	m.Maximize(lots)
	p, err := m.Compile()
	if err != nil {
		log.Fatal(err)
	}
	solution, err := solvers.Solve(context.Background(), solver, p, solvers.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(solution.X[lots], "lots, by HiGHS", solver.Version())
}
