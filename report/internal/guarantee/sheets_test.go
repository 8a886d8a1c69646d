package guarantee

import (
	"math"
	"testing"

	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/guarantee"
	"github.com/recourse-alm/recourse/tree"
)

// A mix at its limit ends on the guarantee, but for rounding, wherever its floor binds.
func TestTheBinsBelowTheGuaranteeHoldTheChanceOfShortfall(t *testing.T) {
	scenarios, err := tree.New(tree.Data{
		Assets: []tree.Asset{{Name: "fund"}}, Times: []float64{0, 1},
		Parent: []int32{-1, 0, 0, 0}, Probability: []float64{1, 0.1, 0.6, 0.3}, CashGrowth: []float64{1, 1, 1, 1},
		Price: []float64{100, 90, 100 - 1e-12, 130}, Flow: make([]float64, 4),
	})
	if err != nil {
		t.Fatal(err)
	}
	settings := guarantee.Settings{Contract: guarantee.Contract{Premium: 100, Term: 1}, Confidence: 0.9}
	market, err := guarantee.NewMarket(scenarios, settings)
	if err != nil {
		t.Fatal(err)
	}
	v := &View{Guarantee: &run.Guarantee{Guarantee: &cases.Guarantee{Settings: settings}, Market: market}}
	outcome, below := market.Judge("fund", []float64{1, 0}), 0.0
	for _, row := range v.distribution([]candidate{{"Fund", outcome}}).Rows {
		if row[0].Value() < settings.Guarantee() {
			below += row[1].Value()
		}
	}
	if want := outcome.ShortfallProbability.Value; math.Abs(below-want) > 1e-12 {
		t.Errorf("the bins below the guarantee hold %v, and the chance of shortfall is %v", below, want)
	}
}
