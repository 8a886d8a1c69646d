package cases

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree/credit"
)

const economyCase = `version: 1
scenarios:
  dates: [1y, 2y]
  branching: [4x3, 3]
  economy:
    curve: 4%
    rate: [{mean_reversion: 0.03, volatility: 70bp}, {mean_reversion: 0.6, volatility: 90bp}]
    inflation: {breakeven: 2%, mean_reversion: 0.3, volatility: 60bp, index_volatility: 1%}
    spreads: {today: {A: 1%, B: 3%}, mean_reversion: 0.3, volatility: 20bp}
    migration: {matrix: [[95, 4.9, 0.1], [5, 92, 3]], correlation: 20%}
    recovery: 40%
    indices: [{name: shares, excess_return: 4%, volatility: 16%}]
    correlation: {spread_spread: 0.8, pairs: [[shares, spreads, -0.5], [shares, B, -0.6], [rate_1, inflation, 0.4]]}
    bonds: [{name: linker, maturity: 30y, coupon: 0, rating: government, indexed: true}]
    funds: [{name: corporates, maturity: [3y, 9y], rating: A}]
    swaps: [{name: receiver, maturity: 30y, receive: fixed}]
    crashes: [{probability: 1%, moves: [{factor: shares, to: 1y, return: -40%}]}]
`

func loadEconomy(t *testing.T, text string) (*Case, error) {
	return Load(t.Context(), writeFiles(t, map[string]string{"case.yaml": text}))
}

func TestAnEconomyIsRead(t *testing.T) {
	c, err := loadEconomy(t, economyCase)
	if err != nil {
		t.Fatal(err)
	}
	config := c.Generator.Process.(*credit.Process).Config()
	want := [][]float64{
		{1, 0, 0, 0, 0.4, 0, 0}, {0, 1, 0, 0, 0, 0, 0}, {0, 0, 1, 0.8, 0, 0, -0.5}, {0, 0, 0.8, 1, 0, 0, -0.6},
		{0.4, 0, 0, 0, 1, 0, 0}, {0, 0, 0, 0, 0, 1, 0}, {0, 0, -0.5, -0.6, 0, 0, 1},
	}
	if diff := cmp.Diff(want, config.Correlation); diff != "" || config.Clustering.Factor != "shares" || len(c.Generator.Stresses) != 1 {
		t.Errorf("%v, %v, %s", config.Clustering, c.Generator.Stresses, diff)
	}
}

func TestFaultsInAnEconomy(t *testing.T) {
	for want, edit := range map[string][2]string{
		"rate.1.volatility":            {"90bp", "90%"},
		"the list is empty":            {"rate: [{mean_reversion: 0.03, volatility: 70bp}, {mean_reversion: 0.6, volatility: 90bp}]", "rate: []"},
		"real_curve":                   {"breakeven: 2%, ", ""},
		"there is no price index":      {"inflation: {", "# {"},
		"only what is free of default": {"rating: government", "rating: A"},
		`rating "C" has no spread`:     {"rating: A}", "rating: C}"},
		"funds.0.maturity":             {"[3y, 9y]", "0"},
		"make one leg fixed":           {"receive: fixed", "receive: floating, pay: inflation"},
		"pays once":                    {"receive: fixed", "receive: inflation, frequency: 2"},
		"used twice":                   {"name: receiver", "name: shares"},
		"names a factor":               {"name: shares", "name: cpi"},
		"one factor twice":             {"[shares, B,", "[B, B,"},
		"not two factors":              {"[shares, B,", "[B,"},
		"not positive semidefinite":    {"B, -0.6", "B, 0.9"},
		"clustering.factor":            {"recovery: 40%", "recovery: 40%\n    clustering: {factor: gold, correlation: 0.5}"},
		"real_yield_MATURITY":          {"factor: shares", "factor: yield_long"},
		"has no volatility":            {"16%}]", "0}]\n    risks: {rate: false}"},
	} {
		if _, err := loadEconomy(t, strings.Replace(economyCase, edit[0], edit[1], 1)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", edit, err, want)
		}
	}
}

func TestInflationWithoutACurveIsOneFault(t *testing.T) {
	for _, given := range []string{"", "real_curve: {}, ", "breakeven: {}, "} {
		if _, err := loadEconomy(t, strings.Replace(economyCase, "breakeven: 2%, ", given, 1)); len(fault.Split(err)) != 1 {
			t.Errorf("%q: got %v, want one fault", given, err)
		}
	}
}
