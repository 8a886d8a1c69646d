package hjm

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
)

const tradingDay = 1.0 / 252

var (
	models  = map[string]Model{"gaussian": Gaussian, "square root": SquareRoot, "density": Density}
	schemes = map[string]Scheme{"euler": Euler, "ninomiya-victoir": NinomiyaVictoir}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func zero(name string, maturity float64) Bond {
	return Bond{Name: name, Times: []float64{maturity}, Amounts: []float64{100}}
}

// simulated returns a daily history of two currencies. The level and the slope
// of each curve move by about 1% a year, and the exchange rate with the foreign level.
func simulated(model Model, dates ...float64) Config {
	random, maturities := rand.New(rand.NewPCG(1, 2)), []float64{0.5, 2, 5, 10}
	c := Config{Model: model, Spacing: tradingDay, Dates: dates, Displacement: 0.01, Currencies: []Currency{
		{Bonds: []Bond{zero("short", 0.4), zero("long", 12), {Name: "coupon", Times: []float64{0.1, 1, 2.1, 7}, Amounts: []float64{5, 5, 5, 105}}}},
		{Name: "EUR", Bonds: []Bond{zero("foreign", 10), zero("foreign short", 0.7)}},
	}}
	level, slope, rate := []float64{0.05, 0.04}, []float64{-0.01, -0.005}, 1.1
	for range 60 {
		var shock float64
		for k := range c.Currencies {
			shock = 0.6*shock + random.NormFloat64()*math.Sqrt(tradingDay)
			level[k] += 0.01 * shock
			slope[k] += 0.01 * random.NormFloat64() * math.Sqrt(tradingDay)
			yields := make([]float64, len(maturities))
			for j, x := range maturities {
				yields[j] = level[k] + slope[k]*math.Exp(-x/3)
			}
			c.Currencies[k].Curves = append(c.Currencies[k].Curves, must(curve.FromZeros(maturities, yields, curve.Continuous)))
		}
		rate *= math.Exp(0.1*shock + 0.05*random.NormFloat64()*math.Sqrt(tradingDay))
		c.Currencies[1].ExchangeRates = append(c.Currencies[1].ExchangeRates, rate)
	}
	return c
}

func paths(t testing.TB, c Config, count int) *tree.Tree {
	t.Helper()
	return must(tree.Generator{Process: must(New(c)), Dates: c.Dates, Paths: count, Seed: 1}.Generate(t.Context()))
}

// leaves returns a figure at each leaf.
func leaves(t *tree.Tree, value func(node int) float64) risk.Sample {
	s := risk.Sample{Weights: t.Probabilities(t.Horizon())}
	for node := t.Len() - t.Scenarios(); node < t.Len(); node++ {
		s.Values = append(s.Values, value(node))
	}
	return s
}

func newNode(p *Process) *tree.Node {
	assets := len(p.layout.Assets)
	n := &tree.Node{State: make([]float64, len(p.start)), Price: make([]float64, assets), Flow: make([]float64, assets), Factor: make([]float64, len(p.layout.Factors))}
	p.Start(n)
	return n
}
