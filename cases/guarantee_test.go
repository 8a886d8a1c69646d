package cases_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/guarantee"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree/curve"
)

// sunTable returns the columns of one of the thesis's tables, with NaN where the scan lost a figure.
func sunTable(t *testing.T, name string) map[string][]float64 {
	t.Helper()
	file, err := os.Open(testenv.Root(t, "testdata", "sun", name+".csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }() // only read from
	reader := csv.NewReader(file)
	reader.Comment = '#'
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	columns := map[string][]float64{}
	for _, row := range rows[1:] {
		for j, text := range row {
			x, err := strconv.ParseFloat(text, 64)
			if err != nil {
				x = math.NaN()
			}
			columns[rows[0][j]] = append(columns[rows[0][j]], x)
		}
	}
	return columns
}

// requireSunColumn checks a figure against each that the thesis prints, and logs the largest gap.
func requireSunColumn(t *testing.T, what string, printed []float64, tolerance float64, figure func(row int) float64) {
	t.Helper()
	largest := 0.0
	for row, want := range printed {
		if math.IsNaN(want) {
			continue
		}
		gap := math.Abs(figure(row) - want)
		if largest = max(largest, gap); !(gap <= tolerance) {
			t.Errorf("%s, row %d: got %.5g, printed %g", what, row+1, figure(row), want)
		}
	}
	t.Logf("%s: largest gap %.3g", what, largest)
}

func TestSunAppendixB(t *testing.T) {
	printed, swaps := sunTable(t, "swap-curve"), sunTable(t, "forward-swap-rates")
	years, forwards := printed["year"], printed["forward_from_year_pct"][:19]
	var swapRates, forwardRates []float64
	for i, forward := range append([]float64{printed["swap_pct"][0]}, forwards...) {
		swapRates, forwardRates = append(swapRates, printed["swap_pct"][i]/100), append(forwardRates, forward/100)
	}
	fromSwaps, err := curve.FromPar(years, swapRates, 1)
	if err != nil {
		t.Fatal(err)
	}
	fromForwards, err := curve.FromForwards(years, forwardRates, curve.Simple)
	if err != nil {
		t.Fatal(err)
	}
	// The printed rates are rounded, and a bootstrap magnifies that in the later forwards.
	forward := func(row int) float64 { return 100 * fromSwaps.Forward(years[row], years[row]+1, curve.Simple) }
	requireSunColumn(t, "swaps to forwards 1-9", forwards[:9], 0.03, forward)
	requireSunColumn(t, "swaps to all forwards", forwards, 0.20, forward)
	requireSunColumn(t, "swaps to discount factors", printed["discount_factor"], 0.0006, func(row int) float64 { return fromSwaps.Discount(years[row]) })
	requireSunColumn(t, "forwards to discount factors", printed["discount_factor"], 0.00015, func(row int) float64 { return fromForwards.Discount(years[row]) })
	requireSunColumn(t, "forwards to swaps", printed["swap_pct"], 0.006, func(row int) float64 { return 100 * fromForwards.Par(0, years[row], 1) })
	requireSunColumn(t, "forwards to forward swaps", swaps["rate_pct"], 0.01, func(row int) float64 {
		start := swaps["start_year"][row]
		return 100 * fromForwards.Par(start, start+swaps["tenor_years"][row], 1)
	})
}

func compareStrategies(t *testing.T, path string, overrides ...string) *guarantee.Comparison {
	t.Helper()
	c, err := cases.Load(t.Context(), path, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	scenarios, err := c.Tree(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	model := c.Model.(*cases.Guarantee)
	market, err := guarantee.NewMarket(scenarios, model.Settings)
	if err != nil {
		t.Fatal(err)
	}
	comparison, err := market.Compare(t.Context(), model.Strategies, 0)
	if err != nil {
		t.Fatal(err)
	}
	return comparison
}

// requireSunFigure checks the return, VaR and shortfall probability of each strategy, within a tolerance for each.
func requireSunFigure(t *testing.T, name string, outcomes []guarantee.Outcome, tolerances [3]float64) {
	t.Helper()
	printed := sunTable(t, name)
	if len(outcomes) != len(printed["strategy"]) {
		t.Fatalf("%d strategies, and the figure has %d", len(outcomes), len(printed["strategy"]))
	}
	requireSunColumn(t, "return", printed["expected_return_pct"], tolerances[0], func(row int) float64 { return 100 * outcomes[row].Return.Value })
	requireSunColumn(t, "VaR", printed["var_97"], tolerances[1], func(row int) float64 { return outcomes[row].VaR.Value })
	requireSunColumn(t, "shortfall", printed["shortfall_prob_pct"], tolerances[2], func(row int) float64 { return 100 * outcomes[row].ShortfallProbability.Value })
}

func TestSunFigure68(t *testing.T) {
	for seed := 1; seed <= 3; seed++ {
		c := compareStrategies(t, "examples/guarantee/case.yaml", fmt.Sprint("scenarios.seed=", seed))
		requireSunFigure(t, "figure-6-8", c.Outcomes, [3]float64{0.06, 0.8, 1.0})
		if c.Ranking[0] != 25 || c.Ranking[1] != 23 || c.MarginalLead {
			t.Errorf("seed %d: the ranking starts %v; want row 26 clearly ahead of row 24", seed, c.Ranking[:2])
		}
	}
}

func TestSunFigure66(t *testing.T) {
	c := compareStrategies(t, testenv.Root(t, "testdata", "sun", "figure-6-6.yaml"))
	requireSunFigure(t, "figure-6-6", c.Outcomes, [3]float64{0.09, 2.5, 6})
}

// The thesis finds the first family's best at 10% equity. At its own price, the hybrid put beats the plain one.
func TestSunFiveFamilies(t *testing.T) {
	c := compareStrategies(t, testenv.Root(t, "testdata", "sun", "families.yaml"))
	best := map[string]guarantee.Outcome{}
	for _, i := range c.Ranking {
		if o := c.Outcomes[i]; o.Passes && best[o.Name[:1]].Name == "" {
			best[o.Name[:1]] = o
		}
	}
	if len(best) != 5 || best["1"].Name != "1: 10% equity, 90% 1x12" || best["5"].Return.Value <= best["2"].Return.Value {
		t.Errorf("the best of each family: %v", best)
	}
}
