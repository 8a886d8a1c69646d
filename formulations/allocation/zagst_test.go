package allocation_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/internal/testsupport/zagst"
	"github.com/recourse-alm/recourse/tree"
)

var fiveYears = []float64{1, 2, 3, 4, 5}

func mix(bonds, euro, world float64) allocation.Portfolio {
	return allocation.Portfolio{
		Name:    fmt.Sprint(bonds, "/", euro, "/", world),
		Weights: map[string]float64{"bonds": bonds / 100, "euro_stoxx_50": euro / 100, "msci_world_ex_emu": world / 100},
	}
}

// zagstFigures are the rows of the paper's tables.
var zagstFigures = []allocation.Figure{
	{Measure: allocation.ExpectedReturn, Return: allocation.Log},
	{Measure: allocation.ShortfallProbability, Return: allocation.Log, Below: 0.04},
	{Measure: allocation.ShortfallProbability, Return: allocation.Log},
}

func zagstSettings() allocation.Settings {
	return allocation.Settings{
		Return: allocation.Log, Budget: 100,
		Portfolios: []allocation.Portfolio{mix(40, 30, 30), mix(50, 25, 25), mix(60, 20, 20)},
		Limits: []allocation.Limit{
			{Figure: zagstFigures[0], Scenarios: allocation.Forecast, Bound: 0.025},
			{Figure: zagstFigures[1], Scenarios: allocation.Normal, Bound: 0.25},
			{Figure: zagstFigures[2], Scenarios: allocation.Forecast, Bound: 0.30},
		},
	}
}

// The tables of Zagst (2002), section 5, in percent: by portfolio, figure and year.
var published = map[allocation.Set][3][3][5]float64{
	allocation.Normal: {
		{{12.24, 11.99, 12.07, 12.21, 12.45}, {21.1, 15.0, 10.3, 6.3, 4.6}, {11.9, 5.5, 2.3, 0.9, 0.4}},
		{{11.17, 10.98, 11.07, 11.22, 11.46}, {20.9, 14.9, 10.1, 5.9, 4.2}, {9.8, 3.8, 1.1, 0.7, 0.1}},
		{{10.07, 9.93, 10.01, 10.17, 10.40}, {20.8, 14.2, 9.7, 5.9, 3.5}, {8.2, 2.5, 0.7, 0.3, 0.1}},
	},
	allocation.Forecast: {
		{{12.24, 1.65, 4.88, 6.60, 7.77}, {21.1, 69.3, 43.6, 30.3, 19.1}, {11.9, 38.0, 15.7, 5.2, 2.2}},
		{{11.17, 2.27, 4.96, 6.40, 7.40}, {20.9, 67.5, 42.1, 28.6, 17.5}, {9.8, 28.9, 11.2, 3.0, 1.1}},
		{{10.07, 2.87, 5.02, 6.18, 7.00}, {20.8, 64.0, 39.7, 27.0, 15.4}, {8.2, 20.1, 5.0, 0.9, 0.2}},
	},
}

// tolerances are for a return and for a probability, in points, by year. They
// allow for the paper's 1,000 paths and, in year 2, for bonds that did not feel its forecast.
var tolerances = map[allocation.Set][2][5]float64{
	allocation.Normal:   {{0.75, 0.35, 0.35, 0.35, 0.35}, {3.5, 2, 2, 2, 2}},
	allocation.Forecast: {{0.75, 0.7, 0.35, 0.35, 0.35}, {3.5, 8, 4, 4, 4}},
}

// separately holds the third portfolio as a separate program computed it, with
// Euler steps on 100,000 antithetic paths.
var separately = map[allocation.Set][3][5]float64{
	allocation.Normal:   {{9.58, 9.74, 9.90, 10.06, 10.22}, {22.6, 13.8, 8.8, 5.6, 3.4}, {8.9, 2.4, 0.6, 0.1, 0}},
	allocation.Forecast: {{9.58, 2.26, 4.76, 6.06, 6.87}, {22.6, 71.0, 42.8, 26.3, 16.3}, {8.9, 25.8, 5.8, 1.1, 0.2}},
}

func TestSectionFive(t *testing.T) {
	scenarios := sample(t, zagst.Market(), tree.Generator{Dates: fiveYears, Paths: 20000, Antithetic: true, Seed: 1})
	settings := zagstSettings()
	program := must(allocation.New(scenarios, settings))

	t.Run("tables", func(t *testing.T) {
		for i, portfolio := range settings.Portfolios {
			outcomes := must(program.Follow(portfolio))
			for set, tables := range published {
				for row, figure := range zagstFigures {
					for year, want := range tables[i][row] {
						what := fmt.Sprintf("%s, %s, row %d, year %d", portfolio.Name, set, row+1, year+1)
						got := 100 * must(outcomes.Estimate(figure, set, year+1)).Value
						near(t, what, got, want, tolerances[set][min(row, 1)][year])
						if i == 2 {
							near(t, what, got, separately[set][row][year], []float64{0.03, 1.2, 1.2}[row])
						}
					}
				}
			}
		}
	})

	t.Run("no candidate passes once bonds feel the forecast", func(t *testing.T) {
		model := must(program.Build(t.Context(), nil))
		if x := must(solve(model.Problem)); x != nil {
			t.Errorf("picked %v", x)
		}
		failed := slices.DeleteFunc(model.Candidates[2].Tests, func(test allocation.Test) bool { return test.Passes })
		if len(failed) != 1 || failed[0].Limit != 0 || failed[0].Stage != 2 || failed[0].Marginal {
			t.Errorf("the third portfolio should clearly fail the first limit in year 2 alone: %+v", failed)
		}
	})

	t.Run("optimised weights pass on fresh paths", func(t *testing.T) {
		settings.Optimise = &allocation.Optimise{Safety: 3}
		_, best := optimise(t, scenarios, settings)
		fresh := sample(t, zagst.Market(), tree.Generator{Dates: fiveYears, Paths: 20000, Antithetic: true, Seed: 2})
		if again := must(must(allocation.New(fresh, settings)).Judge(t.Context(), best.Portfolio)); !again.Passes {
			t.Errorf("%v fails: %+v", best.Weights, again.Tests)
		}
	})
}

func TestHigherYieldsGiveThePrintedVerdict(t *testing.T) {
	c := zagst.Market()
	for i := range c.Yields {
		c.Yields[i].Start = 0.055
	}
	model, best := optimise(t, sample(t, c, tree.Generator{Dates: fiveYears, Paths: 4000, Antithetic: true}), zagstSettings())
	if best.Name != "60/20/20" || model.Candidates[0].Passes || model.Candidates[1].Passes {
		t.Errorf("chose %s", best.Name)
	}
}
