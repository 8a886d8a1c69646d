package hjm_test

import (
	"context"
	"fmt"
	"log"

	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/hjm"
)

// Five illustrative months of a curve give a matched tree, in which a bond
// that matures at the horizon has no risk and a longer one has.
func Example() {
	home := hjm.Currency{Bonds: []hjm.Bond{
		{Name: "1y", Times: []float64{1}, Amounts: []float64{100}},
		{Name: "10y", Times: []float64{10}, Amounts: []float64{100}},
	}}
	for _, yields := range [][]float64{{0.030, 0.040}, {0.032, 0.043}, {0.029, 0.041}, {0.031, 0.039}, {0.030, 0.040}} {
		c, err := curve.FromZeros([]float64{1, 10}, yields, curve.Annual)
		if err != nil {
			log.Fatal(err)
		}
		home.Curves = append(home.Curves, c)
	}
	dates := []float64{1}
	process, err := hjm.New(hjm.Config{Currencies: []hjm.Currency{home}, Spacing: 1.0 / 12, Dates: dates})
	if err != nil {
		log.Fatal(err)
	}
	t, err := tree.Generator{Process: process, Dates: dates, Branching: []tree.Branching{{Economic: 100, Credit: 1}}}.Generate(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("today: %.2f\n", t.Prices(0))
	fmt.Printf("paid after a year: %.2f\n", t.Flows(1))
	// Output:
	// today: [97.09 67.56]
	// paid after a year: [100.00 0.00]
}
