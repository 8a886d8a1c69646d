package market_test

import (
	"context"
	"fmt"
	"log"

	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/market"
)

// What is to be expected of bonds if shares lose a fifth in the second year?
func Example() {
	model, err := market.New(market.Config{
		Yields:      []market.Yield{{Name: "5y", Maturity: 5, Start: 0.04, Theta: 0.012, MeanReversion: 0.3, Volatility: 0.008}},
		Indices:     []market.Index{{Name: "shares", Start: 100, Theta: 0.07, Volatility: 0.17}},
		Correlation: [][]float64{{1, -0.3}, {-0.3, 1}},
		Forecasts:   []market.Forecast{{Factor: "shares", Kind: market.Return, From: 1, To: 2, Value: -0.2}},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, process := range []tree.Process{model.Unconditional(), model} {
		// A lone child in a matched tree is the expectation.
		generator := tree.Generator{Process: process, Dates: []float64{2}, Branching: []tree.Branching{{Economic: 1, Credit: 1}}}
		t, err := generator.Generate(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("yield %.2f%%, bonds %.1f, shares %.1f\n", 100*t.FactorValues(1)[0], t.Prices(1)[0], t.Prices(1)[1])
	}
	// Output:
	// yield 4.00%, bonds 108.2, shares 118.4
	// yield 4.36%, bonds 106.7, shares 87.0
}
