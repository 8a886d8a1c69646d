package modeling_test

import (
	"context"
	"fmt"
	"log"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/simplex"
)

// The best mix of two assets whose worst quarter of outcomes loses at most 5% on average.
func Example() {
	returns := [][]float64{{0.30, 0.02}, {0.10, 0.02}, {0.00, 0.02}, {-0.12, 0.02}}

	m := modeling.New("mix")
	weight := m.Vars("weight", []string{"shares", "bills"}, modeling.NonNegative)
	m.Constrain("budget", modeling.Sum(weight...).Equals(1))

	cvar, mean := m.CVaR("loss", 0.75), new(modeling.Expr)
	for scenario, r := range returns {
		gain := modeling.Dot(r, weight)
		mean.Add(0.25, gain)
		cvar.Outcome(scenario, 0.25, gain.Scale(-1))
	}
	limit := m.Constrain("limit", cvar.Expr().AtMost(0.05))
	m.Maximize(mean)

	problem, err := m.Compile()
	if err != nil {
		log.Fatal(err)
	}
	s, err := solvers.Solve(context.Background(), simplex.Solver{}, problem, solvers.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.2f in shares earns %.3f; the limit costs %.3f\n", s.Status, s.X[weight[0]], s.Objective, s.RowDual[limit])
	// Output: optimal: 0.50 in shares earns 0.045; the limit costs 0.357
}
