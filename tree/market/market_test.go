package market_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/internal/testsupport/zagst"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/market"
)

func generate(t testing.TB, c market.Config, g tree.Generator) *tree.Tree {
	t.Helper()
	m, err := market.New(c)
	if err != nil {
		t.Fatal(err)
	}
	g.Process, g.Stresses = m, m.Crashes()
	tr, err := g.Generate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return tr
}

func normalMarket() market.Config {
	c := zagst.Market()
	c.Forecasts = nil
	return c
}

func branching(children ...int) []tree.Branching {
	var b []tree.Branching
	for _, n := range children {
		b = append(b, tree.Branching{Economic: n, Credit: 1})
	}
	return b
}

// factor returns a yield, or the logarithm of a stock index, at a node.
func factor(tr *tree.Tree, node, i int) float64 {
	if yields := len(tr.Factors()); i >= yields {
		return math.Log(tr.Prices(node)[min(yields, 1)+i-yields])
	}
	return tr.FactorValues(node)[i]
}

func column(tr *tree.Tree, stage int, f func(node int) float64) []float64 {
	var values []float64
	for node, end := tr.Stage(stage); node < end; node++ {
		values = append(values, f(node))
	}
	return values
}

func factors(tr *tree.Tree, stage, i int) []float64 {
	return column(tr, stage, func(node int) float64 { return factor(tr, node, i) })
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g; want %.10g within %.2g", what, got, want, tolerance)
	}
}

// theorem gives the moments of Zagst's theorem 2.1.
type theorem struct{ market.Config }

func (c theorem) parameters(i int) market.Yield {
	if i < len(c.Yields) {
		return c.Yields[i]
	}
	x := c.Indices[i-len(c.Yields)]
	return market.Yield{Start: math.Log(x.Start), Theta: x.Theta, Volatility: x.Volatility}
}

func integral(a, t float64) float64 {
	if a == 0 {
		return t
	}
	return (1 - math.Exp(-a*t)) / a
}

func (c theorem) mean(i int, t float64) float64 {
	p := c.parameters(i)
	return p.Start*math.Exp(-p.MeanReversion*t) + p.Theta*integral(p.MeanReversion, t)
}

func (c theorem) covariance(i int, s float64, k int, t float64) float64 {
	if s > t {
		return c.covariance(k, t, i, s)
	}
	p, q := c.parameters(i), c.parameters(k)
	return p.Volatility * q.Volatility * c.Correlation[i][k] * integral(p.MeanReversion+q.MeanReversion, s) * math.Exp(-q.MeanReversion*(t-s))
}

func TestPathsHaveTheMomentsOfTheTheorem(t *testing.T) {
	const paths = 20000
	c := theorem{normalMarket()}
	tr := generate(t, c.Config, tree.Generator{Dates: []float64{0.7, 3}, Paths: paths, Seed: 1})
	for stage := 1; stage <= 2; stage++ {
		at := tr.Times()[stage]
		for i := range 12 {
			x, variance := factors(tr, stage, i), c.covariance(i, at, i, at)
			near(t, "a mean", stat.Mean(x, nil), c.mean(i, at), 4*math.Sqrt(variance/paths))
			for k := range i + 1 {
				want := c.covariance(i, at, k, at)
				standardError := math.Sqrt((variance*c.covariance(k, at, k, at) + want*want) / paths)
				near(t, "a covariance", stat.Covariance(x, factors(tr, stage, k), nil), want, 4*standardError)
			}
		}
	}
}

func TestMatchedFamilyHasTheMomentsExactly(t *testing.T) {
	const children = 13
	c := theorem{normalMarket()}
	tr := generate(t, c.Config, tree.Generator{Dates: []float64{2}, Branching: branching(children)})
	for i := range 12 {
		x := factors(tr, 1, i)
		if i < 10 {
			near(t, "a mean yield", stat.Mean(x, nil), c.mean(i, 2), 1e-13)
		} else {
			prices := column(tr, 1, func(node int) float64 { return math.Exp(factor(tr, node, i)) })
			near(t, "a mean price", stat.Mean(prices, nil), math.Exp(c.mean(i, 2)+c.covariance(i, 2, i, 2)/2), 1e-10)
		}
		for k := range i + 1 {
			near(t, "a covariance", stat.Covariance(x, factors(tr, 1, k), nil)*(children-1)/children, c.covariance(i, 2, k, 2), 1e-12)
		}
	}
}

func TestLoneChildIsTheMeanOfPaths(t *testing.T) {
	c := zagst.Market()
	c.Forecasts = append(c.Forecasts, market.Forecast{Factor: "pex_5y", Kind: market.Change, From: 0.5, To: 3, Value: 0.02})
	c.BondIndices = []market.BondIndex{{Name: "long", Maturities: []float64{7.5, 10, 25}}}
	lone := generate(t, c, tree.Generator{Dates: []float64{2}, Branching: branching(1)})
	paths := generate(t, c, tree.Generator{Dates: []float64{2}, Paths: 60000, Antithetic: true})
	check := func(what string, value func(tr *tree.Tree, node int) float64) {
		var pairs []float64
		for pair := range slices.Chunk(column(paths, 1, func(node int) float64 { return value(paths, node) }), 2) {
			pairs = append(pairs, (pair[0]+pair[1])/2)
		}
		mean, sd := stat.MeanStdDev(pairs, nil)
		t.Logf("%s: %.6f, and on paths %.6f with standard error %.6f", what, value(lone, 1), mean, sd/math.Sqrt(float64(len(pairs))))
		near(t, what, value(lone, 1), mean, 4*sd/math.Sqrt(float64(len(pairs))))
	}
	check("cash growth", (*tree.Tree).CashGrowth)
	for i, asset := range lone.Assets() {
		check(asset.Name, func(tr *tree.Tree, node int) float64 { return tr.Prices(node)[i] })
	}
}

func TestBondIndexIsALadderOfParBonds(t *testing.T) {
	for _, level := range []float64{-0.01, 0, 0.05, 0.12, 0.2} {
		c := normalMarket()
		for i := range c.Yields {
			c.Yields[i].Start = level + 0.001*float64(i)
		}
		tr := generate(t, c, tree.Generator{Dates: []float64{1.0 / 12}, Paths: 1})
		before, after, want := tr.FactorValues(0), tr.FactorValues(1), 0.0
		for m := 1; m <= 10; m++ {
			y := after[m-1] - (after[m-1]-after[max(m-2, 0)])/12
			for year := 1; year <= m; year++ {
				want += 10 * before[m-1] * math.Pow(1+y, 1.0/12-float64(year))
			}
			want += 10 * math.Pow(1+y, 1.0/12-float64(m))
		}
		near(t, "the bond index", tr.Prices(1)[0], want, 1e-11)
		near(t, "cash growth", tr.CashGrowth(1), math.Pow(1+level, 1.0/12), 1e-13)
	}
}

func TestStillFlatCurveEarnsItsYield(t *testing.T) {
	c := market.Config{
		Yields:      []market.Yield{{Name: "y", Maturity: 5, Start: 0.04}},
		BondIndices: []market.BondIndex{{Name: "b", Maturities: []float64{0.25, 2.5, 40}}},
	}
	tr := generate(t, c, tree.Generator{Dates: []float64{0.3, 2}, Branching: branching(2, 1)})
	near(t, "the bond index", tr.Prices(tr.Len() - 1)[0], 100*1.04*1.04, 1e-9)
}

func TestTreeIgnoresTheThreadCount(t *testing.T) {
	g := tree.Generator{Dates: []float64{1, 2}, Branching: branching(300, 4), Threads: 1}
	one := generate(t, zagst.Market(), g)
	g.Threads = 3
	three := generate(t, zagst.Market(), g)
	for node := range one.Len() {
		if !slices.Equal(one.Prices(node), three.Prices(node)) {
			t.Fatalf("node %d differs", node)
		}
	}
}

func TestRefusals(t *testing.T) {
	forecast := func(f market.Forecast) func(*market.Config) {
		return func(c *market.Config) { c.Forecasts = append(c.Forecasts, f) }
	}
	for want, spoil := range map[string]func(*market.Config){
		"yields: the market is empty":         func(c *market.Config) { *c = market.Config{} },
		"yields.2.volatility: found 0.85":     func(c *market.Config) { c.Yields[2].Volatility = 0.85 },
		"yields.2.theta: found NaN":           func(c *market.Config) { c.Yields[2].Theta = math.NaN() },
		"yields.1.maturity: another":          func(c *market.Config) { c.Yields[1].Maturity = 1 },
		`indices.0.name: "pex_1y" is used`:    func(c *market.Config) { c.Indices[0].Name = "pex_1y" },
		"correlation: is missing":             func(c *market.Config) { c.Correlation = nil },
		"set repair_correlation":              func(c *market.Config) { c.Correlation = correlation.Uniform(12, -0.5) },
		"cash_rate":                           func(c *market.Config) { c.CashRate = 0.03 },
		"crashes.0.moves":                     func(c *market.Config) { c.Crashes = []market.Crash{{Probability: 0.1}} },
		"forecasts.0: this factor has no vol": func(c *market.Config) { c.Indices[0].Volatility = 0 },
		"forecasts.1.factor":                  forecast(market.Forecast{Factor: "dax", Kind: market.Return, To: 1}),
		"forecasts.1.return: pex_1y is a":     forecast(market.Forecast{Factor: "pex_1y", Kind: market.Return, To: 1}),
		"forecasts.1.to":                      forecast(market.Forecast{Factor: "pex_1y", Kind: market.Change, From: 2, To: 1}),
		"forecasts.1: the entries before":     forecast(market.Forecast{Factor: "euro_stoxx_50", Kind: market.Return, From: 1, To: 2}),
	} {
		c := zagst.Market()
		spoil(&c)
		if _, err := market.New(c); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

// BenchmarkPaths draws 12-factor paths of 60 monthly steps, and keeps five dates.
func BenchmarkPaths(b *testing.B) {
	for b.Loop() {
		generate(b, zagst.Market(), tree.Generator{Dates: []float64{1, 2, 3, 4, 5}, Paths: 100_000})
	}
}

func BenchmarkMatchedTree(b *testing.B) {
	for b.Loop() {
		generate(b, zagst.Market(), tree.Generator{Dates: []float64{1, 2, 3, 4}, Branching: branching(20, 20, 20, 10)})
	}
}
