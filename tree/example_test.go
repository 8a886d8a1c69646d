package tree_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/recourse-alm/recourse/tree"
)

// share is a lognormal share price, beside cash at a fixed rate.
type share struct{ drift, volatility, rate float64 }

func (share) Layout() tree.Layout { return tree.Layout{Assets: []tree.Asset{{Name: "share"}}} }

func (share) Start(root *tree.Node) { root.Price[0] = 100 }

func (s share) Stepper(from, to float64) (tree.Stepper, error) { return shareStep{s, to - from}, nil }

type shareStep struct {
	share
	years float64
}

func (s shareStep) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	shocks := make([]float64, len(children))
	draws.Normals(shocks, 1)
	for i, z := range shocks {
		logReturn := (s.drift-s.volatility*s.volatility/2)*s.years + s.volatility*math.Sqrt(s.years)*z
		children[i].Price[0] = parent.Price[0] * math.Exp(logReturn)
		children[i].CashGrowth = math.Exp(s.rate * s.years)
	}
}

// Expect is optional. With it, a matched tree has exactly the model's mean.
func (s shareStep) Expect(parent, mean *tree.Node) {
	mean.Price[0] = parent.Price[0] * math.Exp(s.drift*s.years)
	mean.CashGrowth = math.Exp(s.rate * s.years)
}

// A new generator needs only to say how one step is taken.
func Example_newGenerator() {
	t, err := tree.Generator{
		Process:   share{drift: 0.05, volatility: 0.2, rate: 0.02},
		Dates:     []float64{1, 2},
		Branching: []tree.Branching{{Economic: 4, Credit: 1}, {Economic: 3, Credit: 1}},
	}.Generate(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	mean := 0.0
	for leaf, end := t.Stage(2); leaf < end; leaf++ {
		mean += t.Probability(leaf) * t.Prices(leaf)[0]
	}
	fmt.Printf("%d scenarios with mean %.4f; the model's is %.4f\n", t.Scenarios(), mean, 100*math.Exp(0.1))
	// Output: 12 scenarios with mean 110.5171; the model's is 110.5171
}
