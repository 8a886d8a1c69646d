package credit_test

import (
	"context"
	"fmt"
	"log"

	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
)

// Ten children are enough for a matched tree to show a default whose chance is one in 2,000.
func Example() {
	flat := func(yield float64) *curve.Curve {
		c, err := curve.FromZeros([]float64{1}, []float64{yield}, curve.Continuous)
		if err != nil {
			log.Fatal(err)
		}
		return c
	}
	process, err := credit.New(credit.Config{
		Curve:     flat(0.04),
		Rate:      credit.Dynamics{MeanReversion: 0.1, Volatility: 0.01},
		Ratings:   []credit.Rating{{Name: "BBB", Spread: flat(0.015)}},
		Migration: credit.Migration{Matrix: [][]float64{{99.8, 0.2}}},
		Recovery:  credit.Recovery{Mean: 0.4},
		Bonds:     []credit.Bond{{Name: "Acme", Rating: "BBB", Term: 5, Coupon: 0.06, Frequency: 1}},
	})
	if err != nil {
		log.Fatal(err)
	}
	t, err := tree.Generator{Process: process, Dates: []float64{0.25}, Branching: []tree.Branching{{Economic: 2, Credit: 5}}}.Generate(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	defaults := 0.0
	for node := 1; node < t.Len(); node++ {
		if t.Prices(node)[0] == 0 {
			defaults += t.Probability(node)
		}
	}
	fmt.Printf("Acme costs %.2f, and defaults within the quarter with probability %.4f.\n", t.Prices(0)[0], defaults)
	// Output: Acme costs 101.47, and defaults within the quarter with probability 0.0005.
}
