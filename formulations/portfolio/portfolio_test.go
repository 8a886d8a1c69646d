package portfolio_test

import (
	"math"
	"slices"
	"testing"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/internal/solvetest"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// certain is one sure year, in which three assets at price 10 return 30%, 20% and 10%, and cash nothing.
func certain(t *testing.T) *tree.Tree {
	t.Helper()
	made, err := tree.New(tree.Data{
		Assets: []tree.Asset{
			{Name: "a", Issuer: "X", Rating: "B", Sector: "energy"},
			{Name: "b", Issuer: "X", Rating: "A", Sector: "banks"},
			{Name: "c", Issuer: "Y", Rating: "B", Sector: "banks"},
		},
		Times: []float64{0, 1}, Parent: []int32{-1, 0}, Probability: []float64{1, 1}, CashGrowth: []float64{1, 1},
		Price: []float64{10, 10, 10, 13, 12, 11}, Flow: make([]float64, 6),
	})
	if err != nil {
		t.Fatal(err)
	}
	return made
}

// failer is a *testing.T or a *rapid.T.
type failer interface {
	Helper()
	Fatal(args ...any)
	Fatalf(format string, args ...any)
}

func build(t failer, on *tree.Tree, s alm.Settings) (*portfolio.Program, *portfolio.Model) {
	t.Helper()
	program, err := alm.New(on, s)
	if err != nil {
		t.Fatal(err)
	}
	model, err := program.Build(background)
	if err != nil {
		t.Fatal(err)
	}
	return program, model
}

// optimum returns the optimal plan, or nil if there is none, and requires that its replay agrees with the solver.
func optimum(t failer, on *tree.Tree, s alm.Settings) *portfolio.Plan {
	t.Helper()
	program, model := build(t, on, s)
	solution := solvetest.Solve(model.Problem)
	if solution.Status != solvers.Optimal {
		return nil
	}
	plan := model.Plan(solution.X, solution.RowDual, solution.ReducedCost)
	if got := plan.Objective().Value; math.Abs(got-solution.Objective) > 1e-7*program.InitialWealth() {
		t.Fatalf("the plan replays to %v, but the solver says %v", got, solution.Objective)
	}
	for _, l := range plan.Limits {
		if l.Slack < 0 {
			t.Fatalf("the plan breaks %+v", l)
		}
	}
	return plan
}

func atMost(by portfolio.Grouping, name string, most float64) portfolio.WeightLimit {
	return portfolio.WeightLimit{By: by, Name: name, Max: most}
}

func TestRulesOfTradingAgainstHandArithmetic(t *testing.T) {
	each := atMost(portfolio.ByAsset, "", 0.4)
	limits := func(l ...portfolio.WeightLimit) []portfolio.WeightLimit { return l }
	for name, c := range map[string]struct {
		portfolio.Settings
		want float64
	}{
		"free":            {portfolio.Settings{}, 130},
		"each asset":      {portfolio.Settings{WeightLimits: limits(each)}, 52 + 48 + 22},
		"issuer":          {portfolio.Settings{WeightLimits: limits(atMost(portfolio.ByIssuer, "X", 0.5))}, 65 + 55},
		"rating":          {portfolio.Settings{WeightLimits: limits(atMost(portfolio.ByRating, "B", 0.1))}, 13 + 108},
		"least of sector": {portfolio.Settings{WeightLimits: limits(portfolio.WeightLimit{By: portfolio.BySector, Name: "banks", Min: 0.25, Max: math.Inf(1)})}, 97.5 + 30},
		"borrowing":       {portfolio.Settings{BorrowLimit: 50}, 195 - 50},
		"cost by rating":  {portfolio.Settings{Costs: map[string]float64{"B": 0.25}, DefaultCost: 0.01}, 120 / 1.01},
		"asset's own":     {portfolio.Settings{Costs: map[string]float64{"B": 0.25, "a": 0.04}}, 125},
		"excluded":        {portfolio.Settings{Exclude: []string{"a"}, Holdings: map[string]float64{"a": 1}, DefaultCost: 0.1}, 109 / 1.1 * 1.2},
		"two holdings":    {portfolio.Settings{WeightLimits: limits(each), MaxHoldings: 2}, 52 + 48 + 20},
		"least position":  {portfolio.Settings{WeightLimits: limits(each), MinPosition: 25}, 52 + 42 + 27.5},
		"fixed cost":      {portfolio.Settings{FixedCost: 5, Holdings: map[string]float64{"b": 1, "c": 10}}, 12 + 190*1.3},
	} {
		for _, scale := range []float64{1, 3e8} {
			s := c.Settings
			s.Cash, s.BorrowLimit, s.MinPosition, s.FixedCost = 100*scale, s.BorrowLimit*scale, s.MinPosition*scale, s.FixedCost*scale
			s.Holdings = map[string]float64{}
			for asset, units := range c.Holdings {
				s.Holdings[asset] = units * scale
			}
			if got := optimum(t, certain(t), alm.Settings{Settings: s}).Objective().Value / scale; math.Abs(got-c.want) > 1e-7 {
				t.Errorf("%s at scale %g: %v, want %v", name, scale, got, c.want)
			}
		}
	}
}

func TestShadowPricesAreTheSlopesOfTheOptimum(t *testing.T) {
	const step = 1e-6
	on := randomTree(7)
	settings := func(eased string) alm.Settings {
		ease := func(key string, bound, by float64) float64 {
			if key == eased {
				return bound + step*by
			}
			return bound
		}
		return alm.Settings{
			Settings: portfolio.Settings{
				Cash: 1e6, RebalanceAll: true, DefaultCost: 0.002, BorrowLimit: ease("borrow_limit", 5e4, 1e6),
				WeightLimits: []portfolio.WeightLimit{
					atMost(portfolio.ByAsset, "a", ease("weight_limits.0.max", 0.4, 1)),
					{By: portfolio.ByAsset, Name: "c", Min: ease("weight_limits.1.min", 0.2, -1), Max: math.Inf(1)},
				},
			},
			Liabilities: &alm.Liabilities{Schedule: []alm.Liability{{Date: 1, Amount: 2e5}}, Confidence: 0.8, CVaRLimit: ease("liabilities.cvar_limit", 0, 1e6)},
			Benchmark:   &alm.Benchmark{Confidence: 0.9, CVaRLimit: ease("benchmark.cvar_limit", 0.03, 1)},
		}
	}
	base := optimum(t, on, settings(""))
	binding := 0
	for _, l := range base.Limits {
		by := step
		if l.Unit == portfolio.Money {
			by *= 1e6
		}
		slope := (optimum(t, on, settings(l.Key)).Objective().Value - base.Objective().Value) / by
		if math.Abs(slope-l.ShadowPrice) > 1e-3*max(slope, 1e-3) {
			t.Errorf("%s: shadow price %v, slope %v", l.Name, l.ShadowPrice, slope)
		}
		if slope > 1e-4 {
			binding++
		}
	}
	if binding < 4 {
		t.Errorf("only %d limits bind", binding)
	}
}

// Bellman's principle: with no limit across scenarios, solving again at a node
// gives what the first plan expected from that node.
func TestSolvingAgainOnTheWayKeepsThePlansValue(t *testing.T) {
	g := randomGenerator(3)
	g.Branching = []tree.Branching{{Economic: 1, Credit: 1}, {Economic: 1, Credit: 1}, {Economic: 6, Credit: 1}}
	g.Plain = true
	on, err := g.Generate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, dates := range [][]float64{{1, 2}, {2}} {
		s := alm.Settings{
			Settings:    portfolio.Settings{Cash: 100, RebalanceDates: dates, DefaultCost: 0.01},
			Liabilities: &alm.Liabilities{Paid: true, Schedule: []alm.Liability{{Date: 1, Amount: 10}, {Date: 2, Amount: 5}}},
			Benchmark:   &alm.Benchmark{Dates: []float64{1, 3}, Confidence: 0.5, CVaRLimit: 0.05},
		}
		plan := optimum(t, on, s)
		program, _ := build(t, on, s)
		model, err := program.BuildAfter(t.Context(), [][]float64{plan.Holdings(0), plan.Holdings(1)})
		if err != nil {
			t.Fatal(err)
		}
		solution := solvetest.Solve(model.Problem)
		again := model.Plan(solution.X, nil, nil)
		if want := plan.Objective().Value; math.Abs(solution.Objective-want) > 1e-7 || !slices.Equal(again.Holdings(0), plan.Holdings(0)) {
			t.Errorf("trading at %v: %v, want %v", dates, solution.Objective, want)
		}
	}
}
