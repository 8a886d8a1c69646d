package portfolio_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/smps"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/auto"
	"github.com/recourse-alm/recourse/solvers/shadow"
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

// A rule of one's own: wealth may in no scenario end more than 5% down, whatever the size of the fund.
// The model is then solved, priced, exported and turned into a plan like any other.
func ExampleProgram_BuildWith() {
	ctx := context.Background()
	t, err := tree.New(tree.Data{
		Assets: []tree.Asset{{Name: "share"}}, Times: []float64{0, 1},
		Parent: []int32{-1, 0, 0}, Probability: []float64{1, 0.5, 0.5}, CashGrowth: []float64{1, 1, 1},
		Price: []float64{10, 13, 9}, Flow: []float64{0, 0, 0},
	})
	if err != nil {
		log.Fatal(err)
	}
	program, err := portfolio.New("floor", t, portfolio.Settings{Cash: 1e6}) // or that of a case's cases.Portfolio
	if err != nil {
		log.Fatal(err)
	}
	var floor modeling.Easing
	model, err := program.BuildWith(ctx, func(m *modeling.Model, v *portfolio.Variables) {
		for leaf, end := t.Stage(t.Horizon()); leaf < end; leaf++ {
			row := m.At(leaf).Constrain("floor", v.Wealth(leaf).AtLeast(950_000))
			floor.Rows, floor.RowRates = append(floor.Rows, row), append(floor.RowRates, 1)
		}
		m.AddToObjective(-0.02, v.Holding(0, "share")) // a charge for capital
	})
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
	prices, err := shadow.Prices(ctx, model.Problem, s, []modeling.Easing{floor}, solvers.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var core, time, stoch strings.Builder // or three files
	if err := smps.Write(&core, &time, &stoch, model.Problem, smps.Options{}); err != nil {
		log.Fatal(err)
	}
	plan := model.Plan(s.X, s.RowDual, s.ReducedCost)
	fmt.Printf("hold %.0f shares, for an objective of %.0f\n", plan.Trades[0].After, s.Objective)
	fmt.Printf("each 1 off the floor would gain %.2f\n", prices[0].Rate)
	fmt.Println("exported:", strings.Contains(core.String(), "floor(t1)"))
	// Output:
	// hold 50000 shares, for an objective of 1040000
	// each 1 off the floor would gain 0.80
	// exported: true
}
