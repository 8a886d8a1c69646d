package guarantee_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/formulations/guarantee"
	"github.com/recourse-alm/recourse/formulations/internal/solvetest"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/tree"
)

// Four equally likely scenarios over two years, in which cash earns 0 and then 10%.
// The bond pays 10 after a year and 100 after two, and the put is struck at 100.
func fourScenarios() *tree.Tree {
	t, err := tree.New(tree.Data{
		Assets:      []tree.Asset{{Name: "share"}, {Name: "bond", Maturity: 2}, {Name: "put", Maturity: 2}},
		Times:       []float64{0, 1, 2},
		Parent:      []int32{-1, 0, 1, 1, 1, 1},
		Probability: []float64{1, 1, 0.25, 0.25, 0.25, 0.25},
		CashGrowth:  []float64{1, 1, 1.1, 1.1, 1.1, 1.1},
		Price:       []float64{100, 100, 10, 100, 90, 10, 64, 0, 0, 121, 0, 0, 144, 0, 0, 169, 0, 0},
		Flow:        []float64{0, 0, 0, 0, 10, 0, 0, 100, 36, 0, 100, 0, 0, 100, 0, 0, 100, 0},
	})
	if err != nil {
		panic(err)
	}
	return t
}

// contract invests 100 and guarantees 104.04.
func contract() guarantee.Settings {
	return guarantee.Settings{
		Contract:       guarantee.Contract{Premium: 125, Costs: 0.2, Term: 2, GuaranteedRate: 0.02, Participation: 0.9},
		ShortfallLimit: 0.1, Confidence: 0.75,
	}
}

func newMarket(t rapid.TB, s guarantee.Settings) *guarantee.Market {
	t.Helper()
	m, err := guarantee.NewMarket(fourScenarios(), s)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func near(t rapid.TB, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-8) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func ExampleGrid() {
	strategies, err := guarantee.Grid{
		Weights: []guarantee.Axis{{Asset: "share", Values: []float64{0, 0.3}}, {Asset: "bond", Rest: true}},
		Hedges:  []guarantee.Axis{{Asset: "put", Of: "share", Values: []float64{0, 1}}},
	}.Strategies()
	if err != nil {
		panic(err)
	}
	market, err := guarantee.NewMarket(fourScenarios(), contract())
	if err != nil {
		panic(err)
	}
	for _, s := range strategies {
		units, _ := market.Buy(s)
		o := market.Judge(s.Name, units)
		fmt.Printf("%s: %.2f%% a year, acceptable: %t\n", o.Name, 100*o.Return.Value, o.Passes)
	}
	// Output:
	// 100% bond: 5.36% a year, acceptable: true
	// 30% share, 70% bond: 7.12% a year, acceptable: false
	// 30% share, 70% bond + put: 6.86% a year, acceptable: true
}

func TestOutcomeByHand(t *testing.T) {
	o := newMarket(t, contract()).Judge("share", []float64{1, 0, 0, 0})
	near(t, "return", o.Return.Value, (-0.2+0.1+0.2+0.3)/4)
	near(t, "final value", o.FinalValue.Value, 124.5)
	near(t, "shortfall probability", o.ShortfallProbability.Value, 0.25)
	near(t, "VaR", o.VaR.Value, 104.04-121)
	near(t, "CVaR", o.CVaR.Value, 104.04-64)
	near(t, "top-up", o.TopUp.Value, (104.04-64)/4)
	near(t, "policyholder", o.Policyholder.Value, (104.04+118.9+139.6+162.1)/4)
	near(t, "insurer", o.Insurer.Value, (64-104.04+2.1+4.4+6.9)/4)
}

func TestProceedsEarnCashUnlessIdle(t *testing.T) {
	s := contract()
	near(t, "reinvested", newMarket(t, s).FinalValues([]float64{0, 1, 0, 0}).Values[0], 111)
	near(t, "cash", newMarket(t, s).FinalValues([]float64{0, 0, 0, 100}).Values[0], 110)
	s.IdleProceeds = []string{"bond"}
	near(t, "idle", newMarket(t, s).FinalValues([]float64{0, 1, 0, 0}).Values[0], 110)
	s.Term = 1
	near(t, "sold at an earlier term", newMarket(t, s).FinalValues([]float64{0, 1, 0, 0}).Values[0], 100)
}

func TestAStrategySpendsWhatIsInvestedInItsProportions(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		weight, ratio, fixed := rapid.Float64Range(0, 1).Draw(t, "weight"), rapid.Float64Range(0, 3).Draw(t, "ratio"), rapid.Float64Range(0, 50).Draw(t, "fixed")
		m := newMarket(t, contract())
		units, err := m.Buy(guarantee.Strategy{
			Weights: []guarantee.Amount{{Asset: "share", Value: weight}, {Asset: "bond", Value: 1 - weight}},
			Units:   []guarantee.Amount{{Asset: guarantee.Cash, Value: fixed}},
			Hedges:  []guarantee.Hedge{{Asset: "put", Of: "share", Ratio: ratio}},
		})
		if err != nil {
			t.Fatal(err)
		}
		near(t, "cost", floats.Dot(units, m.Prices()), 100)
		near(t, "weight", units[0]/(units[0]+units[1]), weight)
		near(t, "hedge", units[2], ratio*units[0])
		near(t, "fixed units", units[3], fixed)
	})
}

func TestComparisonRanksAcceptableStrategiesFirstAndFlagsChance(t *testing.T) {
	strategies, err := guarantee.Grid{Weights: []guarantee.Axis{{Asset: "share", Values: []float64{0, 0.1, 1}}, {Asset: "bond", Rest: true}}}.Strategies()
	if err != nil {
		t.Fatal(err)
	}
	c, err := newMarket(t, contract()).Compare(t.Context(), strategies, 2)
	if err != nil {
		t.Fatal(err)
	}
	if best, ok := c.Best(); !ok || !slices.Equal(c.Ranking, []int{1, 0, 2}) || !best.Marginal || !c.MarginalLead {
		t.Errorf("ranking %v, best %+v, close %t; want 10%% shares first, and doubt about four scenarios", c.Ranking, best, c.MarginalLead)
	}
}

func TestAGridKeepsOnlyWeightsThatSumToOne(t *testing.T) {
	quarters := []float64{0, 0.25, 0.5, 0.75, 1}
	strategies, err := guarantee.Grid{Weights: []guarantee.Axis{{Asset: "a", Values: quarters}, {Asset: "b", Values: quarters}, {Asset: "c", Values: quarters}}}.Strategies()
	if ways := 15; err != nil || len(strategies) != ways {
		t.Errorf("got %d strategies and %v, want %d", len(strategies), err, ways)
	}
}

// The tail is the worst scenario. Each 1 moved from the bond to the share gains
// 0.135 in the mean and loses 0.47 there, until the surplus of 6.96 is gone.
func TestMixByHand(t *testing.T) {
	m := newMarket(t, contract())
	mix := guarantee.Mix{WeightLimits: []guarantee.WeightLimit{{Asset: "put", Max: 0}}}
	solve := func(p *guarantee.Program, err error) (*guarantee.Program, *solvers.Solution) {
		return p, solvetest.Solve(solvetest.Must(p, err).Problem)
	}
	p, solution := solve(m.Program(mix))
	near(t, "objective", solution.Objective, 111+6.96*0.135/0.47)
	near(t, "shares", p.Units(solution.X)[0], 6.96/47)
	near(t, "price of the limit", p.LimitPrice(solution.RowDual), 0.135/0.47)
	near(t, "CVaR, measured", m.Judge("mix", p.Units(solution.X)).CVaR.Value, 0)
	_, solution = solve(m.Safest(mix))
	near(t, "least CVaR", solution.Objective, -6.96)
}

func TestBadInputNamesItsKey(t *testing.T) {
	market := func(spoil func(*guarantee.Settings)) error {
		s := contract()
		spoil(&s)
		_, err := guarantee.NewMarket(fourScenarios(), s)
		return err
	}
	buy := func(weights, units []guarantee.Amount) error {
		_, err := newMarket(t, contract()).Buy(guarantee.Strategy{Weights: weights, Units: units})
		return err
	}
	bond := []guarantee.Amount{{Asset: "bond", Value: 1}}
	_, unhedged := guarantee.Grid{Weights: []guarantee.Axis{{Asset: "bond", Rest: true}}, Hedges: []guarantee.Axis{{Asset: "put", Of: "share", Values: []float64{1}}}}.Strategies()
	for key, err := range map[string]error{
		"premium":         market(func(s *guarantee.Settings) { s.Premium = math.NaN() }),
		"term":            market(func(s *guarantee.Settings) { s.Term = 1.5 }),
		"participation":   market(func(s *guarantee.Settings) { s.Participation = 90 }),
		"confidence":      market(func(s *guarantee.Settings) { s.Confidence = 1 }),
		"idle_proceeds.0": market(func(s *guarantee.Settings) { s.IdleProceeds = []string{"gold"} }),
		"weights":         buy([]guarantee.Amount{{Asset: "bond", Value: 0.9}}, nil),
		"weights.gold":    buy([]guarantee.Amount{{Asset: "gold", Value: 1}}, nil),
		"units":           buy(bond, []guarantee.Amount{{Asset: "put", Value: 11}}),
		"units.put":       buy(bond, []guarantee.Amount{{Asset: "put", Value: -1}}),
		"hedges.put":      unhedged,
	} {
		if !fault.Is(err) || !strings.HasPrefix(err.Error(), key+": ") {
			t.Errorf("%s: got %v", key, err)
		}
	}
}

func TestAGridTellsAHedgeFromUnitsOfTheSameAsset(t *testing.T) {
	strategies, err := guarantee.Grid{
		Weights: []guarantee.Axis{{Asset: "share", Rest: true}},
		Units:   []guarantee.Axis{{Asset: "put", Values: []float64{0, 1}}},
		Hedges:  []guarantee.Axis{{Asset: "put", Of: "share", Values: []float64{0, 1}}},
	}.Strategies()
	var names []string
	for _, s := range strategies {
		names = append(names, s.Name)
	}
	want := []string{"100% share", "100% share + put per share", "100% share + put", "100% share + put per share + put"}
	if err != nil || !slices.Equal(names, want) {
		t.Errorf("got %q and %v, want %q", names, err, want)
	}
}
