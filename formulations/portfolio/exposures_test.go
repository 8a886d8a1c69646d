package portfolio_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/formulations/alm"
	"github.com/recourse-alm/recourse/formulations/internal/solvetest"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/tracking"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/tree"
)

// twoYears is sure: cash earns nothing, short earns nothing, and long 10% a year while its duration falls from 10 to 8.
func twoYears() *tree.Tree {
	return solvetest.Must(tree.New(tree.Data{
		Assets: []tree.Asset{{Name: "long", Maturity: 12}, {Name: "short", Maturity: 3}}, Factors: []string{"duration:long", "liability_value"},
		Times: []float64{0, 1, 2}, Parent: []int32{-1, 0, 1}, Probability: []float64{1, 1, 1}, CashGrowth: []float64{1, 1, 1},
		Price: []float64{100, 100, 110, 100, 121, 100}, Flow: make([]float64, 6), Factor: []float64{10, 200, 8, 200, 6, 200},
	}))
}

// ladder is one sure year in which asset i of n returns (i+1)/n.
func ladder(n int) *tree.Tree {
	d := tree.Data{
		Times: []float64{0, 1}, Parent: []int32{-1, 0}, Probability: []float64{1, 1}, CashGrowth: []float64{1, 1},
		Price: make([]float64, 2*n), Flow: make([]float64, 2*n),
	}
	for i := range n {
		d.Assets = append(d.Assets, tree.Asset{Name: fmt.Sprint("a", i)})
		d.Price[i], d.Price[n+i] = 1, 1+float64(i+1)/float64(n)
	}
	return solvetest.Must(tree.New(d))
}

func weights(name string, least, most float64, dates ...float64) []portfolio.WeightLimit {
	return []portfolio.WeightLimit{{By: portfolio.ByAsset, Name: name, Min: least, Max: most, Scope: &portfolio.WeightScope{Dates: dates}}}
}

func TestOwnLimitsAgainstClosedForms(t *testing.T) {
	free := math.Inf(1)
	for name, c := range map[string]struct {
		portfolio.Settings
		want float64
	}{
		"least cash":            {portfolio.Settings{WeightLimits: weights("cash", 0.2, free)}, 100 * 1.08 * 1.08},
		"cash overdrawn":        {portfolio.Settings{BorrowLimit: 1000, WeightLimits: weights("cash", -0.5, free)}, 100 * 1.15 * 1.15},
		"a weight today only":   {portfolio.Settings{WeightLimits: weights("long", 0, 0.5, 0)}, 100 * 1.05 * 1.1},
		"a weight later only":   {portfolio.Settings{WeightLimits: weights("long", 0, 0.3, 1)}, 100 * 1.1 * 1.03},
		"duration at each node": {portfolio.Settings{ExposureLimits: []portfolio.ExposureLimit{{Duration: true, Min: -free, Max: 4}}}, 100 * 1.04 * 1.05},
		"exposure net of cash":  {portfolio.Settings{ExposureLimits: []portfolio.ExposureLimit{{Of: map[string]float64{"long": 1, "cash": -1}, Min: -free, Max: 0}}}, 100 * 1.05 * 1.05},
		"turnover":              {portfolio.Settings{TurnoverLimit: &portfolio.TurnoverLimit{Max: 0.3}}, 103 + 0.1*(33+0.3*103)},
		"turnover today only":   {portfolio.Settings{TurnoverLimit: &portfolio.TurnoverLimit{Max: 0.3, Dates: []float64{0}}}, 103 * 1.1},
	} {
		c.Cash, c.RebalanceAll, c.Exclude = 100, true, []string{"short"}
		if got := optimum(t, twoYears(), alm.Settings{Settings: c.Settings}).Objective().Value; math.Abs(got-c.want) > 1e-7 {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
		tracker := solvetest.Must(tracking.New(twoYears(), tracking.Settings{Settings: c.Settings, IndexWeights: map[string]float64{"short": 1}}))
		if got := solvetest.Plan(tracker).Objective().Value; math.Abs(got-c.want) > 1e-7 {
			t.Errorf("%s, tracking: %v, want %v", name, got, c.want)
		}
	}
}

func TestBondWithoutDurationIsToldOf(t *testing.T) {
	program, _ := build(t, twoYears(), alm.Settings{Settings: portfolio.Settings{Cash: 1, ExposureLimits: []portfolio.ExposureLimit{{Duration: true, Max: 4}}}})
	if !strings.Contains(fmt.Sprint(program.Warnings), "no duration for short") {
		t.Errorf("the warnings are %q", program.Warnings)
	}
}

func TestBadLimitsAndFundingNameTheirKeys(t *testing.T) {
	type exposures = []portfolio.ExposureLimit
	paid := &alm.Liabilities{Paid: true, Schedule: []alm.Liability{{Date: 1, Amount: 1}}}
	for want, edit := range map[string]func(s *alm.Settings){
		"weight_limits.0.dates.0: nothing is bought": func(s *alm.Settings) { s.WeightLimits = weights("long", 0, 1, 2) },
		"weight_limits.0.dates.0: the tree has no":   func(s *alm.Settings) { s.WeightLimits = weights("long", 0, 1, 0.5) },
		"weight_limits.0: min is":                    func(s *alm.Settings) { s.WeightLimits = weights("long", -0.1, 1) },
		"exposure_limits.0.of.gold":                  func(s *alm.Settings) { s.ExposureLimits = exposures{{Of: map[string]float64{"gold": 1}}} },
		"exposure_limits.0.of.long":                  func(s *alm.Settings) { s.ExposureLimits = exposures{{Of: map[string]float64{"long": math.NaN()}}} },
		"exposure_limits.0.of: it must":              func(s *alm.Settings) { s.ExposureLimits = exposures{{Max: 1}} },
		"exposure_limits.0: min is":                  func(s *alm.Settings) { s.ExposureLimits = exposures{{Duration: true, Min: 2, Max: 1}} },
		"turnover_limit: found":                      func(s *alm.Settings) { s.TurnoverLimit = &portfolio.TurnoverLimit{Max: -1} },
		"contributions.max":                          func(s *alm.Settings) { s.Contributions = &portfolio.Contributions{Max: -1} },
		"contributions.dates.0":                      func(s *alm.Settings) { s.Contributions = &portfolio.Contributions{Dates: []float64{1}} },
		"contributions.cost":                         func(s *alm.Settings) { s.ContributionCost = new(-1.0) },
		"contributions: max_holdings needs":          func(s *alm.Settings) { s.MaxHoldings, s.Contributions = 1, &portfolio.Contributions{Max: math.Inf(1)} },
		"objective: there are no contributions":      func(s *alm.Settings) { s.Objective = alm.MinContributions },
		"funding: a funding ratio needs":             func(s *alm.Settings) { s.Funding = &alm.Funding{Floor: 1} },
		"funding.floor":                              func(s *alm.Settings) { s.Liabilities, s.Funding = paid, &alm.Funding{Floor: 105} },
	} {
		s := alm.Settings{Settings: portfolio.Settings{Cash: 100}}
		edit(&s)
		if _, err := alm.New(twoYears(), s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The best half of the assets share the fund, whether wealth is written out in each row or has a column.
func TestWealthColumnAgreesWithThePlainFormAndIsLinear(t *testing.T) {
	for _, n := range []int{10, 44, 46, 400} {
		s := alm.Settings{Settings: portfolio.Settings{Cash: 100, WeightLimits: []portfolio.WeightLimit{{By: portfolio.ByIssuer, Max: 2 / float64(n)}}}}
		if got, want := optimum(t, ladder(n), s).Objective().Value, 175+50/float64(n); math.Abs(got-want) > 1e-7 {
			t.Errorf("%d issuers: %v, want %v", n, got, want)
		}
		if _, model := build(t, ladder(n), s); model.Problem.Nonzeros() > 2100+4*n {
			t.Errorf("%d issuers take %d nonzeros", n, model.Problem.Nonzeros())
		}
	}
}

func TestConflictOfManyWeightsTakesFewSolves(t *testing.T) {
	const n = 100
	var apart []portfolio.WeightLimit
	for i := range n {
		apart = append(apart, weights(fmt.Sprint("a", i), 0, 0.005)...)
	}
	for _, limits := range [][]portfolio.WeightLimit{weights("", 0, 0.005), apart} {
		_, model := build(t, ladder(n), alm.Settings{Settings: portfolio.Settings{Cash: 100, WeightLimits: append(limits, weights("cash", math.Inf(-1), 0.1)...)}})
		solves := 0
		conflict, err := model.Explain(func(p *modeling.Problem) (x, rowDual []float64, err error) {
			solves++
			return solvetest.Optimum(p)
		})
		if err != nil || len(conflict.Limits) != n+1 || len(conflict.Remedies) != 2 || solves > 6 {
			t.Errorf("%d limits conflict, with %d remedies, after %d solves: %v", len(conflict.Limits), len(conflict.Remedies), solves, err)
		}
	}
}

// A funding ratio of 1 in two years takes 201/1.21 today, once the payment of 1 is allowed for.
func TestCashRemedyMeetsAFundingFloor(t *testing.T) {
	_, model := build(t, twoYears(), alm.Settings{
		Settings:    portfolio.Settings{Cash: 100, RebalanceAll: true},
		Liabilities: &alm.Liabilities{Paid: true, Schedule: []alm.Liability{{Date: 2, Amount: 1}}},
		Funding:     &alm.Funding{Floor: 1, Dates: []float64{2}},
		Benchmark:   &alm.Benchmark{Return: 0.05},
	})
	conflict := solvetest.Must(model.Explain(solvetest.Optimum))
	if c := conflict.Remedies[0][0]; c.Limit.Key != "cash" || math.Abs(c.Limit.Value-201/1.21) > 1e-6 || c.To != 166.12 {
		t.Errorf("the first remedy is %+v", c)
	}
}

func BenchmarkEachIssuer(b *testing.B) {
	for _, n := range []int{1000, 8000} {
		on := ladder(n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				_, model := build(b, on, alm.Settings{Settings: portfolio.Settings{Cash: 100, WeightLimits: []portfolio.WeightLimit{{By: portfolio.ByIssuer, Max: 0.01}}}})
				model.Plan(make([]float64, model.Problem.Cols()), nil, nil)
			}
		})
	}
}
