package alm_test

import (
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/internal/solvetest"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/tree"
)

// coin is a year in which a share goes from 10 to 14 or 8, while a liability of 30 or 50 falls due.
func coin(factor string) *tree.Tree {
	t, err := tree.New(tree.Data{
		Assets: []tree.Asset{{Name: "share"}}, Factors: []string{factor}, Times: []float64{0, 1},
		Parent: []int32{-1, 0, 0}, Probability: []float64{1, 0.5, 0.5}, CashGrowth: []float64{1, 1, 1},
		Price: []float64{10, 14, 8}, Flow: []float64{0, 0, 0}, Factor: []float64{0, 30, 50},
	})
	if err != nil {
		log.Fatal(err)
	}
	return t
}

func optimum(t *tree.Tree, s alm.Settings) float64 {
	return solvetest.Plan(solvetest.Must(alm.New(t, s))).Objective().Value
}

func Example() {
	reserve := &alm.Liabilities{Schedule: []alm.Liability{{Date: 1, Amount: 40}}, Confidence: 0.5}
	fmt.Printf("%.0f\n", optimum(coin("unused"), alm.Settings{Settings: portfolio.Settings{Cash: 100}, Liabilities: reserve}))
	// Output: 106
}

// Each 1 in the share earns 0.1 on average.
func TestLiabilitiesFromTheTree(t *testing.T) {
	for name, c := range map[string]struct {
		alm.Liabilities
		sell bool
		want float64
	}{
		"reserve for the worse case":      {alm.Liabilities{Confidence: 0.5}, false, 105},
		"reserve for the mean":            {alm.Liabilities{}, false, 106},
		"the column beats the schedule":   {alm.Liabilities{Confidence: 0.5, Schedule: []alm.Liability{{Date: 1, Amount: 99}}}, false, 105},
		"paid":                            {alm.Liabilities{Confidence: 0.5, Paid: true}, false, 105 - 40},
		"paid by selling at the horizon":  {alm.Liabilities{Confidence: 0.5, Paid: true}, true, 110 - 40},
		"paid today and then by the tree": {alm.Liabilities{Confidence: 0.5, Paid: true, Schedule: []alm.Liability{{Amount: 20}}}, false, 83 - 40},
	} {
		s := alm.Settings{Settings: portfolio.Settings{Cash: 100, RebalanceAll: c.sell}, Liabilities: &c.Liabilities}
		if got := optimum(coin("liability"), s); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}
