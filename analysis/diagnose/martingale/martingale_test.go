package martingale_test

import (
	"math"
	"testing"

	"github.com/recourse-alm/recourse/analysis/diagnose/martingale"
	"github.com/recourse-alm/recourse/tree"
)

// toy has one asset, whose price grows at the cash rate times the factor that a normal draw gives.
type toy func(z float64) float64

func (toy) Layout() tree.Layout { return tree.Layout{Assets: []tree.Asset{{Name: "A"}}} }

func (toy) Start(root *tree.Node) { root.Price[0] = 100 }

func (f toy) Stepper(_, _ float64) (tree.Stepper, error) { return f, nil }

func (f toy) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	for c := range children {
		value := 1.05 * parent.Price[0] * f(draws.Rand().NormFloat64())
		children[c].CashGrowth, children[c].Price[0], children[c].Flow[0] = 1.05, 0.75*value, 0.25*value
	}
}

func TestVerdicts(t *testing.T) {
	const rareOdds = 3.4e-6 // of a normal draw above 4.5
	for name, c := range map[string]struct {
		process toy
		passes  bool
	}{
		"lognormal":     {func(z float64) float64 { return math.Exp(0.2*z - 0.02) }, true},
		"without drift": {func(z float64) float64 { return math.Exp(0.2 * z) }, false},
		"riskless":      {func(float64) float64 { return 1 }, true},
		"a sure gain":   {func(float64) float64 { return 1.000001 }, false},
		"a payoff too rare to be drawn": {func(z float64) float64 {
			if z > 4.5 {
				return 1 / rareOdds
			}
			return 0
		}, true},
	} {
		result, err := martingale.Test{Process: c.process, Dates: []float64{1, 2}, Paths: 4000}.Run(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if gap := result.Worst.StandardErrors; result.Passed() != c.passes || len(result.Rows) != 2 || math.IsNaN(gap) || math.IsInf(gap, 0) {
			t.Errorf("%s: got %+v, want passing to be %v", name, result, c.passes)
		}
	}
}

func TestStandardErrorAndThreshold(t *testing.T) {
	result, err := martingale.Test{Process: toy(func(z float64) float64 { return 1 + z/10 }), Dates: []float64{1}, Paths: 10_000}.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if math.Abs(result.Worst.StandardError-0.1) > 0.003 || math.Abs(result.Threshold-3.2915) > 0.001 {
		t.Errorf("got %+v, want a standard error of 0.1 and the 99.95%% point of Student's t, 3.2915", result)
	}
}
