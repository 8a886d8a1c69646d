package credit

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/analysis/diagnose/martingale"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// inflationMarket has two rate factors, inflation and two indices, with one of each instrument that is free of default.
func inflationMarket() Config {
	fund := func(name string, indexed bool, maturities ...float64) Fund {
		return Fund{Name: name, Fund: instrument.Fund{Maturities: maturities, Indexed: indexed}}
	}
	return Config{
		Curve: slopedCurve(0.03, 0.045), Rate: Dynamics{MeanReversion: 0.03, Volatility: 0.007}, MoreRates: []Dynamics{{MeanReversion: 0.6, Volatility: 0.009}},
		Inflation: &Inflation{Breakeven: slopedCurve(0.025, 0.02), Dynamics: Dynamics{MeanReversion: 0.3, Volatility: 0.012}, IndexVolatility: 0.02},
		Correlation: correlation.FromLoadings([][]float64{
			{1, 0, 0, 0, 0, 0}, {-0.5, 1, 0, 0, 0, 0}, {0.5, 0.3, 1, 0, 0, 0}, {0.3, 0.2, 0.4, 1, 0, 0}, {-0.3, 0.1, -0.2, -0.1, 1, 0}, {0, 0, 0.2, 0.1, 0.6, 1},
		}),
		Bonds: []Bond{
			{Name: "nominal", Term: 20}, {Name: "linker", Term: 20, Indexed: true},
			{Name: "coupon linker", Term: 3.3, Coupon: 0.02, Frequency: 2, Indexed: true}, {Name: "gilt", Term: 12, Coupon: 0.04, Frequency: 2},
		},
		Indices: []Index{{Name: "shares", Volatility: 0.16}, {Name: "property", Start: 50, Volatility: 0.1}},
		Funds:   []Fund{fund("ladder", false, 2, 10, 30), fund("linkers", true, 15)},
		Swaps: []Swap{
			{"receiver", instrument.Swap{Receive: instrument.FixedLeg, Pay: instrument.FloatingLeg, Term: 20}},
			{"payer", instrument.Swap{Receive: instrument.FloatingLeg, Pay: instrument.FixedLeg, Term: 2.6, Frequency: 2, Rate: new(0.05)}},
			{"inflation swap", instrument.Swap{Receive: instrument.InflationLeg, Pay: instrument.FixedLeg, Term: 3.5}},
		},
	}
}

// wholeEconomy adds ratings, whose spreads widen and whose defaults cluster when shares fall, with bonds and funds that have them.
func wholeEconomy() Config {
	c, rated := inflationMarket(), awkwardBonds()
	c.Ratings, c.Migration, c.Recovery, c.Clustering = rated.Ratings, rated.Migration, rated.Recovery, Clustering{"shares", 0.8}
	c.Bonds = append(c.Bonds, rated.Bonds[2:]...)
	for _, rating := range []string{"BBB", "B"} {
		c.Funds = append(c.Funds, Fund{rating, rating, instrument.Fund{Maturities: []float64{6}}})
	}
	names := c.Factors()
	c.Correlation = correlation.FromLoadings(correlation.Tabulate(len(names), len(names), func(i, j int) float64 {
		switch {
		case i == j:
			return 1
		case names[j] != "shares":
			return 0
		case c.class(names[i]) > 0:
			return -1.5
		}
		return 0.4
	}))
	return c
}

func paths(t *testing.T, c Config, count int, dates ...float64) *tree.Tree {
	return generate(t, tree.Generator{Process: must(New(c)), Dates: dates, Paths: count, Seed: 1})
}

func branches(children ...int) (all []tree.Branching) {
	for _, n := range children {
		all = append(all, tree.Branching{Economic: n, Credit: 1})
	}
	return all
}

func price(tr *tree.Tree, name string) func(node int) float64 {
	asset := tr.AssetIndex(name)
	return func(node int) float64 { return tr.Prices(node)[asset] }
}

func factor(tr *tree.Tree, name string) func(node int) float64 {
	for k, f := range tr.Factors() {
		if f == name {
			return func(node int) float64 { return tr.FactorValues(node)[k] }
		}
	}
	panic(name)
}

// In the model of Jarrow and Yildirim each price has a known volatility at each time, whose square is integrated here.
func TestVariancesAreThoseOfJarrowAndYildirim(t *testing.T) {
	const horizon, count = 5.0, 20_000
	c := inflationMarket()
	tr := paths(t, c, count, 2, horizon)
	b := func(d Dynamics, term float64) float64 {
		return d.Volatility * (1 - math.Exp(-d.MeanReversion*term)) / d.MeanReversion
	}
	// A price at the horizon is a forward price: that of the bond over that of one that matures then.
	forward := func(d Dynamics, maturity, s float64) float64 { return b(d, horizon-s) - b(d, maturity-s) }
	x, y, f := c.Rate, c.MoreRates[0], c.Inflation
	for name, figure := range map[string]struct {
		at         func(node int) float64
		volatility func(s float64) []float64
	}{
		"nominal": {price(tr, "nominal"), func(s float64) []float64 { return []float64{forward(x, 20, s), forward(y, 20, s)} }},
		"linker": {price(tr, "linker"), func(s float64) []float64 {
			return []float64{forward(x, 20, s), forward(y, 20, s), b(f.Dynamics, 20-s), f.IndexVolatility}
		}},
		"cpi":    {factor(tr, "cpi"), func(s float64) []float64 { return []float64{0, 0, b(f.Dynamics, horizon-s), f.IndexVolatility} }},
		"shares": {price(tr, "shares"), func(s float64) []float64 { return []float64{b(x, horizon-s), b(y, horizon-s), 0, 0, 0.16} }},
		"linkers": {price(tr, "linkers"), func(s float64) []float64 {
			return []float64{forward(x, s+15, s), forward(y, s+15, s), b(f.Dynamics, 15), f.IndexVolatility}
		}},
	} {
		want := quad.Fixed(func(s float64) (variance float64) {
			v := figure.volatility(s)
			for i := range v {
				for j := range v {
					variance += v[i] * v[j] * c.Correlation[i][j]
				}
			}
			return variance
		}, 0, horizon, 20, nil, 0)
		logs := atStage(tr, 2, func(node int) float64 { return math.Log(figure.at(node)) })
		near(t, "the variance of "+name, stat.Variance(logs, nil), want, 4*want*math.Sqrt(2.0/count))
	}
	near(t, "today's linker", price(tr, "linker")(0), 100*c.Curve.Discount(20)/c.Inflation.Breakeven.Discount(20), 1e-12)
	near(t, "a swap at par", math.Abs(price(tr, "receiver")(0))+math.Abs(price(tr, "inflation swap")(0)), 0, 0)
}

func TestARealCurveIsReproduced(t *testing.T) {
	c, given := inflationMarket(), slopedCurve(-0.01, 0.015)
	c.Inflation.Breakeven, c.Inflation.Real = nil, given
	p := must(New(c))
	for _, maturity := range []float64{0.2, 7, 80} {
		_, got := p.Discount(maturity)
		near(t, "the real discount factor", got, given.Discount(maturity), 1e-13)
	}
}

func TestEveryInstrumentIsAMartingale(t *testing.T) {
	premiums := wholeEconomy()
	premiums.Indices[0].ExcessReturn, premiums.Inflation.PriceOfRisk, premiums.Rate.PriceOfRisk = 0.04, 0.3, -0.3
	for name, process := range map[string]tree.Process{"without premiums": must(New(inflationMarket())), "risk-neutral": must(New(premiums)).RiskNeutral()} {
		result := must(martingale.Test{Process: process, Dates: []float64{0.7, 3, 5}, Paths: 20_000}.Run(t.Context()))
		if !result.Passed() {
			t.Errorf("%s: %s", name, result.Describe())
		}
	}
}

// With rates frozen, a matched family shows each expected return exactly.
func TestPremiumsAreEarnedOverCash(t *testing.T) {
	c := inflationMarket()
	c.FreezeRate, c.Indices[0].ExcessReturn = true, 0.04
	tr := generate(t, tree.Generator{Process: must(New(c)), Dates: []float64{2, 3.4, 5}, Branching: branches(1, 3, 2)})
	first, _ := tr.Stage(3)
	for node := range first {
		for i, asset := range tr.Assets() {
			mean, premium := 0.0, 0.0
			for child, end := tr.Children(node); child < end; child++ {
				mean += tr.Conditional(child) * (tr.Prices(child)[i] + tr.Flows(child)[i]) / tr.CashGrowth(child)
			}
			if stage := tr.StageOf(node); asset.Name == "shares" {
				premium = 0.04 * (tr.Times()[stage+1] - tr.Times()[stage])
			}
			near(t, fmt.Sprintf("%s after node %d", asset.Name, node), mean, tr.Prices(node)[i]*math.Exp(premium), 1e-10)
		}
	}
}

func TestANarrowStepIsDoubted(t *testing.T) {
	p := must(New(inflationMarket()))
	for children, want := range map[int]int{4: 1, 12: 0} {
		if got := p.Warnings(tree.Generator{Dates: []float64{1, 2}, Branching: branches(60, children)}); len(got) != want {
			t.Errorf("with %d children: %q", children, got)
		}
	}
}

func TestANarrowStepKeepsTheVarianceOfInflationAndSpreads(t *testing.T) {
	c := wholeEconomy()
	c.FreezeRatings = true
	for children := 3; children < 9; children++ {
		tr := generate(t, tree.Generator{Process: must(New(c)), Dates: []float64{3}, Branching: branches(children)})
		for name, d := range map[string]Dynamics{"inflation": c.Inflation.Dynamics, "spread_BBB": c.Ratings[c.class("BBB")-1].Dynamics} {
			want := d.Volatility * math.Sqrt(-math.Expm1(-6*d.MeanReversion)/(2*d.MeanReversion))
			near(t, fmt.Sprint(name, " on ", children), stat.PopStdDev(atStage(tr, 1, factor(tr, name)), nil), want, 1e-9)
		}
	}
}

func TestFundsThatMisleadAreNamed(t *testing.T) {
	c := wholeEconomy()
	g := tree.Generator{Process: must(New(c)), Dates: []float64{1}, Paths: 10}
	if warns(g, "fund") {
		t.Errorf("ordinary funds get %q", must(New(c)).Warnings(g))
	}
	if g.Dates = []float64{0.25, 0.5, 0.75, 1}; !warns(g, "A rated fund draws") {
		t.Error("quarterly steps are not doubted")
	}
	c.Funds = append(c.Funds, Fund{"junk", "CCC", instrument.Fund{Maturities: []float64{20}}})
	if g.Process = must(New(c)); !warns(g, "on top of the yield for the fund junk") {
		t.Errorf("got %q", must(New(c)).Warnings(g))
	}
}

func TestLiabilitiesAreWorthTheBondsThatPayThem(t *testing.T) {
	c := inflationMarket()
	c.Bonds = []Bond{{Name: "fixed", Term: 80, Coupon: 0.04, Frequency: 12}, {Name: "indexed", Term: 79.5, Coupon: 0.01, Frequency: 1, Indexed: true}}
	fixed, _, _ := c.Bonds[0].CashFlows(c.Today)
	indexed, _, _ := c.Bonds[1].CashFlows(c.Today)
	p := must(New(c))
	g := tree.Generator{Process: p, Dates: []float64{1, 10, 30}, Paths: 100}
	alone := generate(t, g)
	g.Process = must(p.Valuing(&instrument.Stream{Fixed: fixed, Indexed: indexed}, false))
	tr, last := generate(t, g), len(alone.Assets())
	for node := range tr.Len() {
		prices, flows := alone.Prices(node), alone.Flows(node)
		near(t, "the funding ratio", (prices[0]+prices[1])/tr.Prices(node)[last], 1, 1e-9)
		near(t, "the payment", tr.Flows(node)[last], flows[0]+flows[1], 1e-10)
	}
}

func TestDurationsAreTheSlopesOfPrices(t *testing.T) {
	const rise = 1e-7
	c := wholeEconomy()
	p := must(New(c))
	tr := generate(t, tree.Generator{Process: must(p.Valuing(nil, true)), Dates: []float64{1e-4, 4}, Branching: branches(1, 1)})
	shifted := p.Revalue(instrument.Shift{Rates: func(float64) float64 { return rise }})
	for i, asset := range tr.Assets() {
		if slope := (tr.Prices(0)[i] - shifted[i]) / rise / tr.Sizes(0)[i]; asset.Name == "shares" || asset.Name == "property" {
			near(t, "the slope of "+asset.Name, slope, 0, 0)
		} else {
			duration := factor(tr, "duration:"+asset.Name)
			near(t, "the duration of "+asset.Name, duration(0), slope, 1e-4)
			near(t, "an hour later, the duration of "+asset.Name, duration(1), slope, 1e-2)
		}
	}
	near(t, "at 4 years, the linker's duration", factor(tr, "duration:linker")(2), 16, 1e-12)
}

// BenchmarkEconomy draws ten yearly dates of ten asset classes, with 80 years of fixed and indexed payments.
func BenchmarkEconomy(b *testing.B) {
	const count, dates = 20_000, 10
	c := wholeEconomy()
	c.Bonds, c.Swaps = c.Bonds[:2], []Swap{c.Swaps[0], c.Swaps[2]}
	var payments instrument.CashFlows
	for year := range 80 {
		payments = append(payments, instrument.CashFlow{Time: float64(year + 1), Amount: 1})
	}
	g := tree.Generator{Process: must(must(New(c)).Valuing(&instrument.Stream{Fixed: payments, Indexed: payments}, false)), Threads: 1}
	for year := range dates {
		g.Dates = append(g.Dates, float64(year+1))
	}
	for b.Loop() {
		must(g.Sample(b.Context(), count, 0))
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*count*dates), "ns/node")
}
