package portfolio_test

import (
	"context"
	"fmt"
	"log"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/auto"
	"github.com/recourse-alm/recourse/tree"
)

// A new formulation states its losses and limits; trading, CVaR and the plan come with the program.
// This one protects capital: in the worse half of the outcomes it may lose 2% on average.
func Example_newFormulation() {
	ctx := context.Background()
	t, err := tree.New(tree.Data{
		Assets: []tree.Asset{{Name: "share"}}, Times: []float64{0, 1},
		Parent: []int32{-1, 0, 0}, Probability: []float64{1, 0.5, 0.5}, CashGrowth: []float64{1, 1, 1},
		Price: []float64{10, 13, 9}, Flow: []float64{0, 0, 0},
	})
	if err != nil {
		log.Fatal(err)
	}
	program, err := portfolio.New("protection", t, portfolio.Settings{Cash: 100})
	if err != nil {
		log.Fatal(err)
	}
	err = program.AddRisk(portfolio.Risk{
		Name: "capital", Key: "cvar_limit", Stages: []int{t.Horizon()}, Unit: portfolio.Fraction, Confidence: 0.5, Limit: 0.02,
		Loss: func(int) portfolio.Loss { return portfolio.Shortfall(100, 0) },
	})
	if err != nil {
		log.Fatal(err)
	}
	model, err := program.Build(ctx)
	if err != nil {
		log.Fatal(err)
	}
	solver, err := auto.Named("simplex")
	if err != nil {
		log.Fatal(err)
	}
	s, err := solver.Solve(ctx, model.Problem, solvers.Options{})
	if err != nil {
		log.Fatal(err)
	}
	plan := model.Plan(s.X, s.RowDual, s.ReducedCost)
	fmt.Printf("hold %.1f shares and %.0f in cash, and expect %.0f\n", plan.Trades[0].After, plan.Cash[0], s.Objective)
	// Output: hold 2.0 shares and 80 in cash, and expect 102
}
