package credit

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
	"github.com/recourse-alm/recourse/tree/market"
)

// oneRating has shares, a fund and some issuers that can only default. An issuer's latent variable has a correlation of 0.8 × 0.6 with the shares.
func oneRating(chance float64, issuers int) Config {
	flat := slopedCurve(0, 0)
	c := Config{
		Curve: flat, Ratings: []Rating{{Name: "A", Spread: flat}}, Recovery: Recovery{Mean: 0.4},
		Migration: Migration{Matrix: [][]float64{{1 - chance, chance}}, Correlation: 0.36}, Clustering: Clustering{"shares", 0.8},
		Indices: []Index{{Name: "shares", Start: 1, Volatility: 0.2}}, Funds: []Fund{{"fund", "A", instrument.Fund{Maturities: []float64{5}}}},
	}
	for i := range issuers {
		c.Bonds = append(c.Bonds, Bond{Name: fmt.Sprint(i), Rating: "A", Term: 5})
	}
	return c
}

// inDefault is a figure where the first bond has defaulted, and otherwise 0.
func inDefault(tr *tree.Tree, figure func(node int) float64) func(node int) float64 {
	return func(node int) float64 {
		if tr.Prices(node)[0] > 0 {
			return 0
		}
		return figure(node)
	}
}

func one(int) float64 { return 1 }

// The mean of shares over the outcomes with a default is a normal probability with a shifted barrier.
func TestSharesFallWithDefaultsHoweverTheyAreDrawn(t *testing.T) {
	const chance = 0.002
	want := distuv.UnitNormal.CDF(distuv.UnitNormal.Quantile(chance) - 0.48*0.2)
	g := tree.Generator{Process: must(New(oneRating(chance, 3))), Dates: []float64{1}}
	sample := must(g.Sample(t.Context(), 40_000, 0))
	for name, c := range map[string]struct {
		figure func(node int) float64
		want   float64
	}{
		"shares in default": {inDefault(sample, price(sample, "shares")), want},
		"shares":            {price(sample, "shares"), 1},
		"the fund":          {price(sample, "fund"), 100 * (1 - 0.6*chance)},
	} {
		values := risk.AtStage(sample, 1, c.figure)
		values.Paired = true
		if got := values.Mean(); math.Abs(got.Value-c.want) > 4*got.StandardError || got.StandardError > c.want/40 {
			t.Errorf("by importance, %s: %v, want %g", name, got, c.want)
		}
	}
	// These families are sampled by importance, packed and stratified. Each has likely children enough to keep the correlation.
	for _, c := range []struct {
		issuers   int
		branching tree.Branching
	}{{3, tree.Branching{Economic: 10, Credit: 10}}, {6, tree.Branching{Economic: 4, Credit: 2}}, {40, tree.Branching{Economic: 55, Credit: 1}}} {
		g.Process, g.Branching = must(New(oneRating(chance, c.issuers))), []tree.Branching{c.branching}
		var shares, defaults float64
		for g.Seed = range 200 {
			tr := generate(t, g)
			for node := 1; node < tr.Len(); node++ {
				for _, bond := range tr.Prices(node)[:c.issuers] {
					if bond == 0 {
						shares, defaults = shares+tr.Probability(node)*price(tr, "shares")(node), defaults+tr.Probability(node)
					}
				}
			}
		}
		near(t, fmt.Sprint("shares given a default, on ", c.branching), shares/defaults, want/chance, 0.02)
	}
}

func TestACrashBringsDefaults(t *testing.T) {
	const chance, fall = 0.02, -0.4
	c := oneRating(chance, 2)
	c.Crashes = []market.Crash{{Probability: 0.1, Moves: []market.Forecast{{Factor: "shares", Kind: market.Return, To: 1, Value: fall}}}}
	shock := (math.Log1p(fall) + 0.02) / 0.2
	want := distuv.UnitNormal.CDF((distuv.UnitNormal.Quantile(chance) - 0.48*shock) / math.Sqrt(1-0.48*0.48))
	for _, diffusion := range []bool{false, true} {
		c.Migration.Diffusion, c.Migration.Dates = diffusion, []float64{1}
		p := must(New(c))
		tr := generate(t, tree.Generator{Process: p.Crashes()[0].Process, Dates: []float64{1}, Paths: 10_000})
		meanNear(t, "the chance of default", atStage(tr, 1, inDefault(tr, one)), want)
		meanNear(t, "the fund", atStage(tr, 1, price(tr, "fund")), 100*(1-0.6*want))

		tr = generate(t, tree.Generator{Process: p, Stresses: p.Crashes(), Dates: []float64{1}, Branching: []tree.Branching{{Economic: 4, Credit: 1}}})
		crash := tr.Len() - 1
		near(t, "shares in the crash", price(tr, "shares")(crash), 1+fall, 1e-12)
		near(t, "a bond in the crash", tr.Prices(crash)[0], 100*(1-want), 1e-4)
	}
}

// A tree with one child holds the process's expectations.
func TestExpectationsAreThoseOfALargeSample(t *testing.T) {
	dates := []float64{1.5}
	for name, change := range map[string]func(c *Config){
		"of face": func(*Config) {},
		"of market value, given forecasts": func(c *Config) {
			c.Recovery.OfMarketValue = true
			c.Forecasts = []market.Forecast{{Factor: "shares", Kind: market.Return, To: 2, Value: -0.3}, {Factor: "cpi", Kind: market.Level, To: 1, Value: 1.06}}
		},
	} {
		c := wholeEconomy()
		c.Migration.Correlation, c.Indices[0].ExcessReturn, c.Inflation.PriceOfRisk = 0.5, 0.04, -0.3
		change(&c)
		mean, sample := generate(t, tree.Generator{Process: must(New(c)), Dates: dates, Branching: []tree.Branching{{Economic: 1, Credit: 1}}}), paths(t, c, 60_000, dates...)
		for i, asset := range mean.Assets() {
			meanNear(t, name+", the price of "+asset.Name, atStage(sample, 1, func(node int) float64 { return sample.Prices(node)[i] }), mean.Prices(1)[i])
			meanNear(t, name+", the flow of "+asset.Name, atStage(sample, 1, func(node int) float64 { return sample.Flows(node)[i] }), mean.Flows(1)[i])
		}
	}
}

func TestForecastsHoldOnEveryPath(t *testing.T) {
	c := wholeEconomy()
	c.Bonds[0].Term, c.Bonds[1].Term, c.Rate.PriceOfRisk, c.Indices[0].ExcessReturn = 12, 12, -0.3, 0.04
	c.Forecasts = []market.Forecast{
		{Factor: "shares", Kind: market.Return, From: 1, To: 3, Value: -0.2}, {Factor: "property", Kind: market.Level, To: 2, Value: 60},
		{Factor: "cpi", Kind: market.LogReturn, To: 3, Value: 0.15}, {Factor: "inflation", Kind: market.Level, To: 1, Value: 0.05},
		{Factor: "yield_10y", Kind: market.Level, To: 2, Value: 0.06}, {Factor: "real_yield_9y", Kind: market.Level, To: 3, Value: 0.01},
		{Factor: "spread_BBB", Kind: market.Change, From: 1, To: 2, Value: 0.01}, {Factor: "short_rate", Kind: market.Change, To: 0.5, Value: 0.01},
	}
	const count = 50
	tr := paths(t, c, count, 1, 2, 3)
	for year1 := 1; year1 <= count; year1++ {
		year2, year3 := year1+count, year1+2*count
		near(t, "the return on shares", price(tr, "shares")(year3)/price(tr, "shares")(year1), 0.8, 1e-6)
		near(t, "property", price(tr, "property")(year2), 60, 1e-5)
		near(t, "cpi", factor(tr, "cpi")(year3), math.Exp(0.15), 1e-6)
		near(t, "inflation", factor(tr, "inflation")(year1), 0.05, 1e-7)
		near(t, "the nominal bond", price(tr, "nominal")(year2), 100*math.Exp(-0.6), 1e-4)
		near(t, "the linker", price(tr, "linker")(year3), 100*math.Exp(0.15-0.09), 1e-4)
		near(t, "the spread's change", factor(tr, "spread_BBB")(year2)-factor(tr, "spread_BBB")(year1), 0.01, 1e-7)
	}
}

// Given its end, the shares' Wiener process is a Brownian bridge, and the property follows by regression.
func TestAForecastWithinAStepMovesWhatIsCorrelated(t *testing.T) {
	c := Config{
		Curve: slopedCurve(0, 0), Indices: []Index{{"shares", 1, 0.02, 0.2}, {"property", 1, 0.005, 0.1}}, Correlation: correlation.Uniform(3, 0.5),
		Forecasts: []market.Forecast{{Factor: "shares", Kind: market.LogReturn, From: 0.5, To: 1.5, Value: -0.4}},
	}
	tr := paths(t, c, 10_000, 1, 2)
	logs := func(stage int, name string, centre, power float64) []float64 {
		return atStage(tr, stage, func(node int) float64 { return math.Pow(math.Log(price(tr, name)(node))-centre, power) })
	}
	meanNear(t, "the mean after a year", logs(1, "shares", 0, 1), -0.2)
	meanNear(t, "the variance after a year", logs(1, "shares", -0.2, 2), 0.04*(0.5+0.25))
	meanNear(t, "the property", logs(2, "property", 0, 1), -0.4*0.5*0.1/0.2)
}
