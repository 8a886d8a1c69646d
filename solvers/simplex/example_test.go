package simplex_test

import (
	"context"
	"fmt"
	"log"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/simplex"
)

// A warm start follows the optimum as the budget grows.
func ExampleSolver_SolveFrom() {
	m := modeling.New("savings")
	bonds, shares := m.Var("bonds", modeling.NonNegative), m.Var("shares", modeling.Between(0, 60))
	budget := m.Constrain("budget", modeling.Sum(bonds, shares).AtMost(0))
	m.Maximize(modeling.Dot([]float64{0.03, 0.07}, []modeling.Var{bonds, shares}))
	p, err := m.Compile()
	if err != nil {
		log.Fatal(err)
	}
	var basis *simplex.Basis
	for _, cash := range []float64{50, 100} {
		p.RowUpper[budget] = cash
		var s *solvers.Solution
		if s, basis, err = (simplex.Solver{}).SolveFrom(context.Background(), p, basis, solvers.Options{}); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.0f earns %.2f, and one more would earn %.2f\n", cash, s.Objective, s.RowDual[budget])
	}
	// Output:
	// 50 earns 3.50, and one more would earn 0.07
	// 100 earns 5.40, and one more would earn 0.03
}
