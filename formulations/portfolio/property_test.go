package portfolio_test

import (
	"context"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/internal/solvetest"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree"
)

var background = context.Background()

// threeAssets pay 2 a year. The first is the riskiest and can default; the last is dull.
type threeAssets struct{}

func (threeAssets) Layout() tree.Layout {
	return tree.Layout{Assets: []tree.Asset{{Name: "a"}, {Name: "b"}, {Name: "c"}}}
}
func (threeAssets) Start(root *tree.Node)                      { copy(root.Price, []float64{50, 100, 90}) }
func (threeAssets) Stepper(_, _ float64) (tree.Stepper, error) { return threeAssets{}, nil }

func (threeAssets) Branch(draws *tree.Draws, parent *tree.Node, children []tree.Node) {
	z := make([]float64, 3*len(children))
	draws.Normals(z, 3)
	for c, child := range children {
		children[c].CashGrowth = 1.02
		for i, volatility := range []float64{0.2, 0.12, 0.05} {
			switch shock := z[3*c+i]; {
			case parent.Price[i] == 0:
			case i == 0 && shock < -1.6:
				child.Flow[i] = 0.6 * parent.Price[i]
			default:
				child.Price[i], child.Flow[i] = parent.Price[i]*math.Exp(volatility*(shock+0.4)-0.025), 2
			}
		}
	}
}

func randomGenerator(seed uint64) tree.Generator {
	return tree.Generator{
		Process: threeAssets{}, Dates: []float64{1, 2, 3}, Seed: seed,
		Branching: []tree.Branching{{Economic: 5, Credit: 1}, {Economic: 4, Credit: 1}, {Economic: 3, Credit: 1}},
	}
}

func randomTree(seed uint64) *tree.Tree {
	t, err := randomGenerator(seed).Generate(background)
	if err != nil {
		panic(err)
	}
	return t
}

// round draws a multiple of step, so that no limit is met or missed by a hair.
func round(t *rapid.T, name string, from, to int, step float64) float64 {
	return float64(rapid.IntRange(from, to).Draw(t, name)) * step
}

func randomSettings(t *rapid.T) alm.Settings {
	s := alm.Settings{
		Settings: portfolio.Settings{
			Cash: round(t, "cash", 2, 10, 10), Holdings: map[string]float64{"b": round(t, "held", 0, 2, 0.4)},
			RebalanceDates: rapid.SliceOfDistinct(rapid.SampledFrom([]float64{1, 2, 3}), rapid.ID).Draw(t, "rebalance"),
			DefaultCost:    round(t, "cost", 0, 2, 0.005), BorrowLimit: round(t, "borrow", 0, 1, 10),
			TraderView: rapid.Bool().Draw(t, "trader"),
		},
		Liabilities: &alm.Liabilities{
			Paid:     rapid.Bool().Draw(t, "paid"),
			Schedule: []alm.Liability{{Date: 1, Amount: round(t, "first", 0, 6, 11)}, {Date: 3, Amount: round(t, "last", 0, 6, 11)}},

			Confidence: 0.8, CVaRLimit: round(t, "liability limit", -1, 1, 3),
		},
		Benchmark: &alm.Benchmark{Return: round(t, "return", 0, 5, 0.013), Dates: []float64{2, 3}, Confidence: 0.7, CVaRLimit: round(t, "limit", 0, 10, 0.011)},
	}
	if rapid.Bool().Draw(t, "weights") {
		s.WeightLimits = []portfolio.WeightLimit{{By: portfolio.ByAsset, Name: "b", Min: round(t, "min", 0, 4, 0.15), Max: 0.7}}
	}
	return s
}

// Every optimum must replay to its own objective and limits, which optimum
// checks. More trading dates never hurt.
func TestRandomModelsReplayAndKeepTheirOrder(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		on, s := randomTree(rapid.Uint64().Draw(t, "seed")), randomSettings(t)
		s.WeightLimits = nil // they bind at each trading date, so that more dates can hurt
		s.Liabilities.Paid = s.Liabilities.Paid && s.Liabilities.Schedule[0].Amount == 0
		value := func(s alm.Settings) float64 {
			if plan := optimum(t, on, s); plan != nil {
				return plan.Objective().Value
			}
			return math.Inf(-1)
		}
		s.BorrowLimit = 0
		base, freer := value(s), s
		if freer.RebalanceAll = true; value(freer) < base-1e-6 {
			t.Fatalf("%v, but %v with all dates", base, value(freer))
		}
	})
}

func changed(s alm.Settings, changes ...portfolio.Change) alm.Settings {
	l, b := *s.Liabilities, *s.Benchmark
	s.Liabilities, s.Benchmark, s.WeightLimits = &l, &b, append([]portfolio.WeightLimit{}, s.WeightLimits...)
	settings := map[string]*float64{"liabilities.cvar_limit": &l.CVaRLimit, "benchmark.cvar_limit": &b.CVaRLimit, "borrow_limit": &s.BorrowLimit, "cash": &s.Cash}
	if len(s.WeightLimits) > 0 {
		settings["weight_limits.0.min"], settings["weight_limits.0.max"] = &s.WeightLimits[0].Min, &s.WeightLimits[0].Max
	}
	for _, c := range changes {
		*settings[c.Limit.Key] = c.To
	}
	return s
}

func TestEveryRemedyWorksAndTheLeastOnesAreLeast(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		on, s := randomTree(rapid.Uint64().Draw(t, "seed")), randomSettings(t)
		if optimum(t, on, s) != nil {
			return
		}
		_, model := build(t, on, s)
		conflict, err := model.Explain(solvetest.Optimum)
		if err != nil || len(conflict.Limits) == 0 || len(conflict.Remedies) == 0 {
			t.Fatalf("%+v, %v", conflict, err)
		}
		for _, remedy := range conflict.Remedies {
			if optimum(t, on, changed(s, remedy...)) == nil {
				t.Fatalf("still infeasible after %+v", remedy)
			}
			if c := remedy[0]; c.Least {
				c.To -= 2e-3*math.Abs(c.To) + 1e-3*(c.To-c.Limit.Bound) + 5e-4
				if c.To > c.Limit.Bound && optimum(t, on, changed(s, c)) != nil {
					t.Fatalf("%v is enough, though the least was said to be %v", c.To, remedy[0].To)
				}
			}
		}
	})
}
