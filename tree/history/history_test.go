package history_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/history"
)

// four years in which the index moves exactly as the first asset.
var four = history.Config{
	Names: []string{"index", "shares", "bonds"}, Index: "index", Period: 1, CashRate: 0.02,
	Returns: [][]float64{{0.2, 0.2, 0.01}, {-0.1, -0.1, 0.05}, {0.3, 0.3, 0}, {0, 0, 0.02}},
}

func generate(c history.Config, g tree.Generator) *tree.Tree {
	var err error
	if g.Process, err = history.New(c); err != nil {
		log.Fatal(err)
	}
	t, err := g.Generate(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	return t
}

func finalPrices(t *tree.Tree) []float64 {
	var prices []float64
	for leaf, end := t.Stage(t.Horizon()); leaf < end; leaf++ {
		prices = append(prices, t.Prices(leaf)[0])
	}
	return prices
}

// With as many children as rows, a matched tree is the history itself.
func Example() {
	t := generate(four, tree.Generator{Dates: []float64{1}, Branching: []tree.Branching{{Economic: 4, Credit: 1}}})
	fmt.Printf("%.0f\n", slices.Sorted(slices.Values(finalPrices(t))))
	// Output: [90 100 120 130]
}

func TestBlocksAreConsecutiveRowsThatWrapAround(t *testing.T) {
	c := four
	c.Block = 2
	got := finalPrices(generate(c, tree.Generator{Dates: []float64{2}, Branching: []tree.Branching{{Economic: 4, Credit: 1}}}))
	if slices.Sort(got); !floats.EqualApprox(got, []float64{108, 117, 120, 130}, 1e-12) {
		t.Errorf("prices %v", got)
	}
}

func TestPlainSampleHasTheMomentsOfIndependentRows(t *testing.T) {
	const paths = 40_000
	c := four
	c.Block = 1
	made := generate(c, tree.Generator{Dates: []float64{3}, Paths: paths})
	mean, sd := stat.MeanStdDev(finalPrices(made), nil)
	const square = (1.44 + 0.81 + 1.69 + 1) / 4 // the mean square of a year's growth
	wantMean := 133.1
	wantSD := math.Sqrt(1e4*square*square*square - wantMean*wantMean)
	if math.Abs(mean-wantMean) > 4*sd/math.Sqrt(paths) || math.Abs(sd/wantSD-1) > 0.02 || math.Abs(made.CashGrowth(1)-1.02*1.02*1.02) > 1e-12 {
		t.Errorf("mean %v and sd %v, want %v and %v", mean, sd, wantMean, wantSD)
	}
}

// Were the index matched differently from the assets, a tracking model would see a gap that is not there.
func TestIndexIsMatchedAsTheAssetsAre(t *testing.T) {
	made := generate(four, tree.Generator{Dates: []float64{1, 2, 5}, Branching: []tree.Branching{{Economic: 3, Credit: 1}, {Economic: 1, Credit: 1}, {Economic: 2, Credit: 1}}})
	for node := range made.Len() {
		if index, twin := made.FactorValues(node)[0], made.Prices(node)[0]; math.Abs(index-twin) > 1e-10 {
			t.Fatalf("node %d has index %v and its twin %v", node, index, twin)
		}
	}
}

func TestStepMustBeWholeRows(t *testing.T) {
	process, _ := history.New(four)
	if _, err := process.Stepper(0, 0.5); err == nil || !strings.Contains(err.Error(), "0.50 rows") {
		t.Errorf("error %v", err)
	}
	if _, err := process.Stepper(1, 1); err == nil {
		t.Error("a step of no length is accepted")
	}
}
