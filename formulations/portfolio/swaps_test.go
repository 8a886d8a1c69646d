package portfolio_test

import (
	"math"
	"testing"

	"github.com/recourse-alm/recourse/formulations/internal/solvetest"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
)

// swapTree has one swap of notional 100, worth -2 today and then 9 or -7.
func swapTree(factor string, notional float64) (*tree.Tree, error) {
	return tree.New(tree.Data{
		Assets: []tree.Asset{{Name: "receiver"}}, Factors: []string{factor}, Times: []float64{0, 1},
		Parent: []int32{-1, 0, 0}, Probability: []float64{1, 0.5, 0.5}, CashGrowth: []float64{1, 1, 1},
		Price: []float64{-2, 9, -7}, Flow: make([]float64, 3), Factor: []float64{100, 100, notional},
	})
}

// The swap gains 3 a unit on average, so the fund takes all the notional N that it may. Costs
// are on the notional: N = limit (1000 - 0.01 N).
func TestSwapIsLimitedAndChargedByItsNotional(t *testing.T) {
	const cost = 0.01
	for _, given := range []*float64{nil, new(2.5)} {
		limit := 1.0
		if given != nil {
			limit = *given
		}
		program := solvetest.Must(portfolio.New("swap", solvetest.Must(swapTree("notional:receiver", 100)), portfolio.Settings{Cash: 1000, DefaultCost: cost, NotionalLimit: given}))
		plan, notional := solvetest.Plan(program), limit*1000/(1+limit*cost)
		if got, want := plan.Objective().Value, 1000+notional*(0.03-cost); math.Abs(got-want) > 1e-6 {
			t.Errorf("limit %g: expected wealth is %g, want %g", limit, got, want)
		}
		if l := plan.Limits[len(plan.Limits)-1]; l.Key != "notional_limit" || l.Slack != 0 || math.Abs(l.Value-limit) > 1e-9 {
			t.Errorf("limit %g: got %+v", limit, l)
		}
	}
}

func TestSwapAtParButForRoundingCostsNoCash(t *testing.T) {
	for _, price := range []float64{0, 3e-14, -3e-14} {
		tr := solvetest.Must(tree.New(tree.Data{
			Assets: []tree.Asset{{Name: "receiver"}}, Factors: []string{"notional:receiver"}, Times: []float64{0, 1},
			Parent: []int32{-1, 0}, Probability: []float64{1, 1}, CashGrowth: []float64{1, 1},
			Price: []float64{price, 2}, Flow: make([]float64, 2), Factor: []float64{100, 100},
		}))
		settings := portfolio.Settings{Cash: 1000, WeightLimits: []portfolio.WeightLimit{{By: portfolio.ByAsset, Name: "cash", Min: 1, Max: math.Inf(1)}}}
		if got := solvetest.Plan(solvetest.Must(portfolio.New("swap", tr, settings))).Objective().Value; math.Abs(got-1020) > 1e-6 {
			t.Errorf("at a price of %g expected wealth is %g, want 1020", price, got)
		}
	}
}

func TestOnlyALiveSwapMayBeWorthLessThanNothing(t *testing.T) {
	for factor, notional := range map[string]float64{"notional:other": 100, "notional:receiver": 0} {
		if _, err := swapTree(factor, notional); !fault.Is(err) {
			t.Errorf("%s of %g: got %v", factor, notional, err)
		}
	}
}
