package portfolio_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree"
)

// withCrash gives a node one more child, of probability 0, from which a path of ruinous prices runs to the horizon.
func withCrash(t *tree.Tree, at int, fall float64) (*tree.Tree, error) {
	d := tree.Data{Assets: t.Assets(), Times: t.Times()}
	type entry struct {
		node    int
		crashed bool
	}
	queue := []entry{{}}
	d.Parent, d.Probability = []int32{-1}, []float64{1}
	for place := 0; place < len(queue); place++ {
		e := queue[place]
		prices := slices.Clone(t.Prices(e.node))
		if e.crashed {
			floats.Scale(fall, prices)
		}
		d.Price, d.Flow, d.CashGrowth = append(d.Price, prices...), append(d.Flow, t.Flows(e.node)...), append(d.CashGrowth, t.CashGrowth(e.node))
		add := func(child entry, probability float64) {
			queue, d.Parent, d.Probability = append(queue, child), append(d.Parent, int32(place)), append(d.Probability, probability)
		}
		first, end := t.Children(e.node)
		if e.crashed && first < end {
			add(entry{first, true}, 1)
			continue
		}
		for child := first; child < end; child++ {
			add(entry{child, false}, t.Conditional(child))
		}
		if e.node == at {
			add(entry{first, true}, 0)
		}
	}
	return tree.New(d)
}

func TestANodeOfProbabilityZeroChangesNothing(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		on, s := randomTree(rapid.Uint64().Draw(t, "seed")), randomSettings(t)
		if rapid.Bool().Draw(t, "turnover") {
			s.TurnoverLimit = &portfolio.TurnoverLimit{Max: 0.6}
		}
		crashing, err := withCrash(on, rapid.IntRange(0, 6).Draw(t, "node"), round(t, "fall", 0, 3, 0.05))
		if err != nil {
			t.Fatal(err)
		}
		want, got := optimum(t, on, s), optimum(t, crashing, s)
		if (want == nil) != (got == nil) {
			t.Fatalf("feasible without the node: %t; with it: %t", want != nil, got != nil)
		}
		if want != nil && math.Abs(want.Objective().Value-got.Objective().Value) > 1e-6 {
			t.Fatalf("the node moves the objective from %v to %v", want.Objective().Value, got.Objective().Value)
		}
	})
}

func TestACrashOfProbabilityZeroNeedsNoReserve(t *testing.T) {
	on, err := tree.New(tree.Data{
		Assets: []tree.Asset{{Name: "s"}}, Times: []float64{0, 1, 2}, Parent: []int32{-1, 0, 0, 1, 1, 2, 2},
		Probability: []float64{1, 1, 0, 0.5, 0.5, 0.5, 0.5}, CashGrowth: slices.Repeat([]float64{1}, 7),
		Price: []float64{100, 110, 10, 130, 105, 11, 9}, Flow: make([]float64, 7),
	})
	if err != nil {
		t.Fatal(err)
	}
	plan := optimum(t, on, alm.Settings{
		Settings:    portfolio.Settings{Cash: 100, RebalanceAll: true},
		Liabilities: &alm.Liabilities{Paid: true, Schedule: []alm.Liability{{Date: 1, Amount: 50}}, Confidence: 0.9},
	})
	if got, want := plan.Objective().Value, (110-50)*117.5/110; math.Abs(got-want) > 1e-6 {
		t.Errorf("got %v, want %v", got, want)
	}
}
