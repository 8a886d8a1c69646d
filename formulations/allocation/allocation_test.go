package allocation_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/market"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.8g; want %.8g within %.2g", what, got, want, tolerance)
	}
}

// sample draws both sets of scenarios from a market.
func sample(t testing.TB, c market.Config, g tree.Generator) allocation.Scenarios {
	m := must(market.New(c))
	s := allocation.Scenarios{Paths: g.Paths, Antithetic: g.Antithetic}
	g.Process, g.Stresses = m.Unconditional(), m.Crashes()
	s.Normal = must(g.Generate(t.Context()))
	if len(c.Forecasts) > 0 {
		g.Process = m
		s.Forecast = must(g.Generate(t.Context()))
	}
	return s
}

// byHand has a bond that pays 10 and then 110, or with probability 1/4 defaults
// to 40, and a share that doubles and then halves, or with the default is lost.
func byHand() allocation.Scenarios {
	return allocation.Scenarios{Normal: must(tree.New(tree.Data{
		Assets: []tree.Asset{{Name: "bond"}, {Name: "share"}}, Times: []float64{0, 1, 2},
		Parent: []int32{-1, 0, 0, 1, 2}, Probability: []float64{1, 0.75, 0.25, 1, 1}, CashGrowth: []float64{1, 1, 1, 1.1, 1.1},
		Price: []float64{100, 10, 100, 20, 0, 0, 0, 10, 0, 0},
		Flow:  []float64{0, 0, 10, 0, 40, 0, 110, 0, 0, 0},
	}))}
}

func TestStrategiesByHand(t *testing.T) {
	portfolio := allocation.Portfolio{Name: "p", Weights: map[string]float64{"bond": 0.5, "share": 0.3, "cash": 0.2}}
	p := must(allocation.New(byHand(), allocation.Settings{Return: allocation.Total, Budget: 1000, Portfolios: []allocation.Portfolio{portfolio}}))
	outcomes := must(p.Follow(portfolio))
	held := outcomes.Values(allocation.Normal, 2).Values
	near(t, "held, all well", held[0], 0.55+0.3+(0.05+0.2)*1.1, 1e-12)
	near(t, "held, after the default", held[1], (0.2+0.2)*1.1, 1e-12)
	cash, holdings := outcomes.Holdings()
	near(t, "cash", cash, 200, 1e-9)
	near(t, "shares", holdings[1], 30, 1e-9)

	portfolio.FixedMix = true
	mixed := must(p.Follow(portfolio)).Values(allocation.Normal, 2).Values
	near(t, "mixed, all well", mixed[0], (0.55+0.6+0.2)*(0.55+0.15+0.22), 1e-12)
	near(t, "mixed, after the default", mixed[1], 0.4*1.1, 1e-12)
}

func TestFiguresByHand(t *testing.T) {
	portfolio := allocation.Portfolio{Name: "p", Weights: map[string]float64{"bond": 1}}
	p := must(allocation.New(byHand(), allocation.Settings{Return: allocation.Log, Budget: 1, Portfolios: []allocation.Portfolio{portfolio}}))
	outcomes := must(p.Follow(portfolio))
	const good, bad = 1.21, 0.44
	for f, want := range map[allocation.Figure]float64{
		{Measure: allocation.ExpectedReturn, Return: allocation.Log}:                       (0.75*math.Log(good) + 0.25*math.Log(bad)) / 2,
		{Measure: allocation.ExpectedReturn, Return: allocation.Compound}:                  0.75*1.1 + 0.25*math.Sqrt(bad) - 1,
		{Measure: allocation.ExpectedReturn, Return: allocation.Simple}:                    (0.75*good + 0.25*bad - 1) / 2,
		{Measure: allocation.StandardDeviation, Return: allocation.Total}:                  (good - bad) * math.Sqrt(0.75*0.25),
		{Measure: allocation.ShortfallProbability, Return: allocation.Compound, Below: .1}: 0.25,
		{Measure: allocation.MeanShortfall, Return: allocation.Total}:                      0.25 * 0.56,
		{Measure: allocation.Semivariance, Return: allocation.Total}:                       0.25 * 0.56 * 0.56,
		{Measure: allocation.VaR, Return: allocation.Total, Confidence: 0.75}:              -0.21,
		{Measure: allocation.CVaR, Return: allocation.Total, Confidence: 0.5}:              (0.56 - 0.21) / 2,
	} {
		got := must(outcomes.Estimate(f, allocation.Normal, 2))
		near(t, string(f.Measure), got.Value, want, 1e-12)
		if !math.IsNaN(got.StandardError) {
			t.Errorf("a tree that is no sample gave a standard error of %g", got.StandardError)
		}
	}
}

func TestTotalLossHasNoLogReturn(t *testing.T) {
	portfolio := allocation.Portfolio{Name: "p", Weights: map[string]float64{"share": 1}}
	p := must(allocation.New(byHand(), allocation.Settings{Return: allocation.Log, Budget: 1, Portfolios: []allocation.Portfolio{portfolio}}))
	if _, err := p.Judge(t.Context(), portfolio); !fault.Is(err) || !strings.Contains(err.Error(), "loses everything") {
		t.Errorf("got %v", err)
	}
}

// A crash is not drawn, so it must add nothing to a standard error.
func TestStandardErrorsAreTheScatterOverSeeds(t *testing.T) {
	c := market.Config{
		Indices: []market.Index{{Name: "s", Start: 1, Theta: 0.05, Volatility: 0.2}},
		Crashes: []market.Crash{{Probability: 0.03, Moves: []market.Forecast{{Factor: "s", Kind: market.Return, To: 1, Value: -0.6}}}},
	}
	portfolio := allocation.Portfolio{Name: "p", Weights: map[string]float64{"s": 1}}
	var outcomes []*allocation.Outcomes
	for seed := range uint64(150) {
		s := sample(t, c, tree.Generator{Dates: []float64{1}, Paths: 1000, Antithetic: true, Seed: seed})
		p := must(allocation.New(s, allocation.Settings{Return: allocation.Simple, Budget: 1, Portfolios: []allocation.Portfolio{portfolio}}))
		outcomes = append(outcomes, must(p.Follow(portfolio)))
	}
	for _, measure := range []allocation.Measure{
		allocation.ExpectedReturn, allocation.StandardDeviation, allocation.ShortfallProbability,
		allocation.MeanShortfall, allocation.Semivariance, allocation.VaR, allocation.CVaR,
	} {
		var values, errors []float64
		for _, o := range outcomes {
			e := must(o.Estimate(allocation.Figure{Measure: measure, Return: allocation.Simple, Confidence: 0.9}, allocation.Normal, 1))
			values, errors = append(values, e.Value), append(errors, e.StandardError)
		}
		near(t, "standard error over scatter of "+string(measure), stat.Mean(errors, nil)/stat.StdDev(values, nil), 1, 0.2)
	}
}

func TestRefusals(t *testing.T) {
	cvar := allocation.Limit{Figure: allocation.Figure{Measure: allocation.CVaR, Return: allocation.Log, Confidence: 0.9}, Scenarios: allocation.Normal}
	for want, spoil := range map[string]func(*allocation.Settings){
		"portfolios: there is nothing":       func(s *allocation.Settings) { s.Portfolios, s.Optimise = nil, nil },
		"portfolios.0.weights: they sum to":  func(s *allocation.Settings) { s.Portfolios[0].Weights["share"] = 0.5 },
		`weights.gold: the scenarios have`:   func(s *allocation.Settings) { s.Portfolios[0].Weights["gold"] = 0 },
		"sold short":                         func(s *allocation.Settings) { s.Portfolios[0].Weights["share"] = -1 },
		"limits.0.scenarios: there are no":   func(s *allocation.Settings) { s.Limits[0].Scenarios = allocation.Forecast },
		"limits.0.dates.0: 18m is not":       func(s *allocation.Settings) { s.Limits[0].Dates = []float64{1.5} },
		"limits.0.confidence":                func(s *allocation.Settings) { s.Limits[0].Confidence = 1 },
		"limits.0: the cvar of a log return": func(s *allocation.Settings) { s.Optimise.Method = allocation.Exact },
		"optimise.safety: only paths":        func(s *allocation.Settings) { s.Optimise.Safety = 2 },
		"they allow from 0% to 80%":          func(s *allocation.Settings) { s.Optimise.WeightLimits = []allocation.WeightLimit{{Max: 0.4}} },
	} {
		s := allocation.Settings{
			Return: allocation.Simple, Budget: 1, Limits: []allocation.Limit{cvar}, Optimise: &allocation.Optimise{},
			Portfolios: []allocation.Portfolio{{Name: "p", Weights: map[string]float64{"bond": 1}}},
		}
		spoil(&s)
		if _, err := allocation.New(byHand(), s); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
