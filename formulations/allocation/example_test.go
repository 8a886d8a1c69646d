package allocation_test

import (
	"context"
	"fmt"
	"log"

	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/tree"
)

// Shares gain 30% or lose 10%, and cash earns 2%. Which mix keeps the loss in the bad year to 5%?
func Example() {
	t, err := tree.New(tree.Data{
		Assets: []tree.Asset{{Name: "shares"}}, Times: []float64{0, 1},
		Parent: []int32{-1, 0, 0}, Probability: []float64{1, 0.5, 0.5}, CashGrowth: []float64{1, 1.02, 1.02},
		Price: []float64{100, 130, 90}, Flow: make([]float64, 3),
	})
	if err != nil {
		log.Fatal(err)
	}
	program, err := allocation.New(allocation.Scenarios{Normal: t}, allocation.Settings{
		Return: allocation.Simple, Budget: 100,
		Portfolios: []allocation.Portfolio{
			{Name: "bold", Weights: map[string]float64{"shares": 1}},
			{Name: "even", Weights: map[string]float64{"shares": 0.5, allocation.Cash: 0.5}},
		},
		Limits: []allocation.Limit{{
			Figure:    allocation.Figure{Measure: allocation.CVaR, Return: allocation.Simple, Confidence: 0.5},
			Scenarios: allocation.Normal, Bound: 0.05,
		}},
	})
	if err != nil {
		log.Fatal(err)
	}
	model, err := program.Build(context.Background(), nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range model.Candidates {
		fmt.Printf("%s: return %.2f, CVaR %.2f, passes %t\n", v.Name, v.Objective, v.Tests[0].Value, v.Passes)
	}
	// Output:
	// bold: return 0.10, CVaR 0.10, passes false
	// even: return 0.06, CVaR 0.04, passes true
}
