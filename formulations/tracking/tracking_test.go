package tracking_test

import (
	"fmt"
	"log"
	"math"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/formulations/internal/solvetest"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/tracking"
	"github.com/recourse-alm/recourse/tree"
)

// coin is a year in which the index, and the asset "twin", gain 20% or lose 10%. The asset "geared" moves twice as far.
func coin() *tree.Tree {
	t, err := tree.New(tree.Data{
		Assets: []tree.Asset{{Name: "twin"}, {Name: "geared"}}, Factors: []string{"index"}, Times: []float64{0, 1},
		Parent: []int32{-1, 0, 0}, Probability: []float64{1, 0.5, 0.5}, CashGrowth: []float64{1, 1, 1},
		Price: []float64{10, 10, 12, 14, 9, 8}, Flow: make([]float64, 6), Factor: []float64{5000, 6000, 4500},
	})
	if err != nil {
		log.Fatal(err)
	}
	return t
}

func optimum(s tracking.Settings) *portfolio.Plan {
	return solvetest.Plan(solvetest.Must(tracking.New(coin(), s)))
}

// Denied the index's own asset, the portfolio copies it with half in the geared one.
func Example() {
	plan := optimum(tracking.Settings{
		Settings:     portfolio.Settings{Cash: 100, Exclude: []string{"twin"}},
		IndexWeights: map[string]float64{"twin": 1}, Objective: tracking.MinMAD, CVaRLimit: math.Inf(1),
	})
	fmt.Printf("%.0f units and %.0f in cash\n", plan.Trades[1].After, plan.Cash[0])
	// Output: 5 units and 50 in cash
}

func TestObjectivesAgainstHandArithmetic(t *testing.T) {
	cashOnly := portfolio.Settings{Cash: 100, Exclude: []string{"twin", "geared"}}
	for name, c := range map[string]struct {
		tracking.Settings
		want float64
	}{
		// Trailing 90 by 5% allows 14.5 of loss: 45 in the geared asset and 55 in the twin.
		"wealth":    {tracking.Settings{Settings: portfolio.Settings{Cash: 100}, Confidence: 0.5, CVaRLimit: 0.05}, 100 + 4.5 + 2.75},
		"CVaR":      {tracking.Settings{Settings: cashOnly, Confidence: 0.5, CVaRLimit: math.Inf(1), Objective: tracking.MinCVaR}, 20.0 / 120},
		"deviation": {tracking.Settings{Settings: cashOnly, CVaRLimit: math.Inf(1), Objective: tracking.MinMAD}, (20.0/120 + 10.0/90) / 2},
	} {
		if got := optimum(c.Settings).Objective().Value; math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestIndexWeightsMustSumToOne(t *testing.T) {
	_, err := tracking.New(coin(), tracking.Settings{Settings: portfolio.Settings{Cash: 1}, IndexWeights: map[string]float64{"twin": 0.9}})
	if err == nil || !strings.Contains(err.Error(), "sum to 90%") {
		t.Errorf("error %v, want one about the sum", err)
	}
}
