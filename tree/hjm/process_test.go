package hjm

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/analysis/diagnose/martingale"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
)

func TestTodayIsTheLastRow(t *testing.T) {
	for name, model := range models {
		c := simulated(model, 0.3, 2)
		home, euro, rate := c.Currencies[0].Curves[59], c.Currencies[1].Curves[59], c.Currencies[1].ExchangeRates[59]
		root := newNode(must(New(c)))
		got := []float64{root.Price[1], root.Price[3], root.Price[5], root.Factor[0], root.Factor[7], root.Factor[8]}
		for i, want := range []float64{100 * home.Discount(12), 100 * rate * euro.Discount(10), rate, home.Zero(0.5, curve.Continuous), euro.Zero(10, curve.Continuous), rate} {
			if math.Abs(got[i]/want-1) > 1e-11 {
				t.Errorf("%s: figure %d is %v, want %v", name, i, got[i], want)
			}
		}
	}
}

func TestCurrenciesAndHeavyTailsLeaveNoArbitrage(t *testing.T) {
	for name, model := range models {
		for schemeName, scheme := range schemes {
			c := simulated(model, 0.5, 5)
			c.Scheme, c.MaxStep, c.ExcessKurtosis, c.PriceOfRisk = scheme, 2, 100, -0.5
			result := must(martingale.Test{Process: must(New(c)).RiskNeutral(), Dates: c.Dates, Paths: 10_000}.Run(t.Context()))
			if !result.Passed() {
				t.Errorf("%s, %s: %+v", name, schemeName, result.Worst)
			}
		}
	}
}

func TestExchangeRatesKeepTheirCovarianceWithTheCurves(t *testing.T) {
	const count = 10_000
	c := simulated(Gaussian, tradingDay)
	home, euro, scenarios := c.Currencies[0], c.Currencies[1], paths(t, c, count)
	levels := func(row int) []float64 {
		return []float64{home.Curves[row].Zero(10, curve.Continuous), euro.Curves[row].Zero(10, curve.Continuous), math.Log(euro.ExchangeRates[row])}
	}
	past, drawn := mat.NewDense(59, 3, nil), mat.NewDense(count, 3, nil)
	past.Apply(func(row, j int, _ float64) float64 { return levels(row + 1)[j] - levels(row)[j] }, past)
	for path := range count {
		f := scenarios.FactorValues(1 + path)
		drawn.SetRow(path, []float64{f[3], f[7], math.Log(f[8])})
	}
	if gap := widestCovarianceGap(past, drawn); gap > 4 {
		t.Errorf("a covariance is %.1f standard errors from the history's", gap)
	}
}

func TestHeavyTailsKeepTheVariance(t *testing.T) {
	yields := func(kurtosis float64) []float64 {
		c := simulated(Gaussian, tradingDay)
		c.ExcessKurtosis = kurtosis
		scenarios := paths(t, c, 50_000)
		return leaves(scenarios, func(node int) float64 { return scenarios.FactorValues(node)[3] }).Values
	}
	heavy := yields(2)
	if ratio, kurtosis := stat.Variance(heavy, nil)/stat.Variance(yields(0), nil), stat.ExKurtosis(heavy, nil); math.Abs(ratio-1) > 0.04 || math.Abs(kurtosis-2) > 0.4 {
		t.Errorf("the variance is %.3f of the normal one, and the excess kurtosis %.2f; want 1 and 2", ratio, kurtosis)
	}
}

func TestExpectationsAreThoseOfThePaths(t *testing.T) {
	// Where there is no closed form, the error may be a hundredth of the long bond's premium of 3%.
	approximation := map[Model]float64{SquareRoot: 3e-4, Density: 3e-4}
	for name, model := range models {
		c := simulated(model, 1)
		c.PriceOfRisk, c.ExcessKurtosis = -0.3, 20
		p := must(New(c))
		mean := newNode(p)
		must(p.Stepper(0, 1)).(tree.Expecter).Expect(newNode(p), mean)
		scenarios := must(tree.Generator{Process: p, Dates: c.Dates, Paths: 20_000, Antithetic: true}.Generate(t.Context()))
		compare := func(what string, want float64, value func(node int) float64) {
			sample := leaves(scenarios, value)
			sample.Paired = true
			got := sample.Mean()
			t.Logf("%s, %s: the paths are %.2f bp above, give or take %.2f", name, what, 1e4*(got.Value/want-1), 1e4*got.StandardError/want)
			if math.Abs(got.Value-want) > 3*got.StandardError+approximation[model]*want {
				t.Fail()
			}
		}
		compare("cash", mean.CashGrowth, scenarios.CashGrowth)
		for i, asset := range scenarios.Assets() {
			compare(asset.Name, mean.Price[i]+mean.Flow[i], func(node int) float64 { return scenarios.Prices(node)[i] + scenarios.Flows(node)[i] })
		}
	}
}

func TestPriceOfRiskIsTheBenchmarksSharpeRatio(t *testing.T) {
	const years = 0.02
	for name, model := range models {
		c := simulated(model, years)
		c.PriceOfRisk, c.Currencies[0].Bonds = -0.4, []Bond{zero("10y", 10)}
		matched := must(tree.Generator{Process: must(New(c)), Dates: c.Dates, Branching: []tree.Branching{{Economic: 500, Credit: 1}}}.Generate(t.Context()))
		excess := leaves(matched, func(node int) float64 { return matched.Prices(node)[0]/matched.Prices(0)[0] - matched.CashGrowth(node) })
		if ratio := excess.Mean().Value / excess.StandardDeviation().Value / math.Sqrt(years); math.Abs(ratio-0.4) > 0.01 {
			t.Errorf("%s: the Sharpe ratio is %.3f, want 0.4", name, ratio)
		}
	}
}

func TestDensityKeepsRatesPositive(t *testing.T) {
	lowest := func(model Model) float64 {
		c := simulated(model, 20)
		c.MaxStep = 1
		scenarios := paths(t, c, 1000)
		return slices.Min(leaves(scenarios, func(node int) float64 { return slices.Min(scenarios.FactorValues(node)) }).Values)
	}
	if density, gaussian := lowest(Density), lowest(Gaussian); density <= 0 || gaussian >= 0 {
		t.Errorf("the lowest yields are %g and, in the Gaussian model, %g; want only the second below 0", density, gaussian)
	}
}

func TestAGapIsNoMove(t *testing.T) {
	c := simulated(Gaussian, 1)
	want := paths(t, c, 1).Prices(1)
	for k := range c.Currencies {
		c.Currencies[k].Curves = slices.Insert(c.Currencies[k].Curves, 0, c.Currencies[k].Curves[59])
	}
	c.Currencies[1].ExchangeRates, c.Gaps = slices.Insert(c.Currencies[1].ExchangeRates, 0, 5), []int{1}
	if got := paths(t, c, 1).Prices(1); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFaults(t *testing.T) {
	for want, spoil := range map[string]func(*Config){
		"dates":                     func(c *Config) { c.Dates = []float64{2, 1} },
		"days":                      func(c *Config) { c.TradingTimes = []float64{0} },
		"max_step":                  func(c *Config) { c.MaxStep = 1e-9 },
		"frequency":                 func(c *Config) { c.Spacing = math.NaN() },
		"excess_kurtosis":           func(c *Config) { c.ExcessKurtosis = -1 },
		"there is no history":       func(c *Config) { c.Currencies = nil },
		"give more rows":            func(c *Config) { c.Currencies[0].Curves = nil },
		"foreign.EUR.yields":        func(c *Config) { c.Currencies[1].Curves[0] = nil },
		"foreign.EUR.exchange_rate": func(c *Config) { c.Currencies[1].ExchangeRates[3] = 0 },
		"bonds.0.name":              func(c *Config) { c.Currencies[1].Bonds[0].Name = "long" },
		"bonds.1":                   func(c *Config) { c.Currencies[0].Bonds[1].Amounts = nil },
		"on row 8 the 12m yield": func(c *Config) {
			c.Currencies = []Currency{{Bonds: c.Currencies[0].Bonds, Curves: slices.Repeat([]*curve.Curve{must(curve.FromZeros([]float64{1}, []float64{-0.02}, curve.Annual))}, 8)}}
		},
	} {
		c := simulated(SquareRoot, 1)
		spoil(&c)
		if _, err := New(c); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a fault with %q", err, want)
		}
	}
}

// BenchmarkTenDays makes 10,000 ten-day scenarios of 500 factors from 250 observations.
func BenchmarkTenDays(b *testing.B) {
	random, maturities, yields := rand.New(rand.NewPCG(1, 2)), make([]float64, 500), slices.Repeat([]float64{0.04}, 500)
	c := Config{Spacing: tradingDay, Dates: []float64{tradingDay, 10 * tradingDay}, Currencies: []Currency{{Bonds: []Bond{zero("10y", 10)}}}}
	for range 250 {
		for j := range yields {
			maturities[j], yields[j] = float64(j+1)/12, yields[j]+0.0005*random.NormFloat64()
		}
		c.Currencies[0].Curves = append(c.Currencies[0].Curves, must(curve.FromZeros(maturities, yields, curve.Continuous)))
	}
	for b.Loop() {
		paths(b, c, 10_000)
	}
}
