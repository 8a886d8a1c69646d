package hjm

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
)

// oneDirection returns a model of one Brownian motion. Its rows are so near
// together that it is the continuous model, at any length of step.
func oneDirection(model Model, scheme Scheme, horizon float64, steps int) *Process {
	const spacing = 1e-8
	c := Config{Model: model, Scheme: scheme, Spacing: spacing, Dates: []float64{horizon}, MaxStep: horizon / float64(steps)}
	c.Currencies = []Currency{{Bonds: []Bond{zero("5y", 5)}}}
	for _, sign := range []float64{0, 1, 0} {
		move := sign * math.Sqrt(spacing/2)
		c.Currencies[0].Curves = append(c.Currencies[0].Curves, must(curve.FromZeros([]float64{3, 10}, []float64{0.05 + 0.03*move, 0.05 + 0.01*move}, curve.Continuous)))
	}
	return must(New(c))
}

// integrate returns the scheme's expectation of a figure at the horizon, with no
// sampling: by Gauss-Hermite quadrature at each step, and a sum over the density's hidden dates.
func integrate(p *Process, figure func(*tree.Node) float64) float64 {
	const points = 12
	nodes, weights := make([]float64, points), make([]float64, points)
	quad.Hermite{}.FixedLocations(nodes, weights, math.Inf(-1), math.Inf(1))
	s, end := must(p.Stepper(0, p.steps[len(p.steps)-1].end)).(*stepper), newNode(p)
	var from func(state []float64, step int) float64
	from = func(state []float64, step int) (mean float64) {
		if step == len(s.steps) {
			end.State = state
			s.describe(end)
			return figure(end)
		}
		shares, below, length := []float64{1}, 0.0, s.steps[step].trading
		if _, hidden := p.dynamics.(density); hidden {
			_, mass := p.markets[0].split(state)
			shares = slices.Clone(mass[s.ahead[step][0].first:])
			floats.Scale(1/floats.Sum(shares), shares)
		}
		for _, share := range shares {
			tilt := math.Sqrt2 * math.Erfinv(2*(below+share/2)-1)
			for i, z := range nodes {
				next := slices.Clone(state)
				clear(s.motion)
				s.motion[0] = z * math.Sqrt(2*length)
				s.advance(next, step, length, tilt)
				mean += share * weights[i] / math.SqrtPi * from(next, step+1)
			}
			below += share
		}
		return mean
	}
	return from(p.start, 0)
}

// A scheme of weak order n errs by h^(n+1) in one step, and so does the gap between one step and two half steps.
func TestWeakOrders(t *testing.T) {
	figure := func(n *tree.Node) float64 { return n.Price[0] * n.Price[0] * n.Price[0] }
	for name, model := range models {
		for scheme, want := range map[Scheme]float64{Euler: 1, NinomiyaVictoir: 2} {
			gap := func(h float64) float64 {
				return integrate(oneDirection(model, scheme, h, 1), figure) - integrate(oneDirection(model, scheme, h, 2), figure)
			}
			order := math.Log2(gap(0.04)/gap(0.02)) - 1
			if t.Logf("%s: order %.2f, want %g", name, order, want); !(math.Abs(order-want) < 0.1) {
				t.Fail()
			}
		}
	}
}

func TestLongStepsAreExactMartingales(t *testing.T) {
	for name, model := range models {
		for schemeName, scheme := range schemes {
			p := oneDirection(model, scheme, 2, 1)
			got := integrate(p, func(n *tree.Node) float64 { return n.Price[0] / n.CashGrowth })
			if want := newNode(p).Price[0]; math.Abs(got-want) > 1e-7*want {
				t.Errorf("%s, %s: the mean discounted price is %.10f, want %.10f", name, schemeName, got, want)
			}
		}
	}
}

// With parallel moves of volatility σ the model is Ho and Lee's, whose cash
// account is expected to reach exp(σ²t³/3) over today's discount factor.
func TestHoLee(t *testing.T) {
	const sigma, years, spacing = 0.01, 10, 1e-6
	c := Config{Spacing: spacing, Dates: []float64{years}, Currencies: []Currency{{Bonds: []Bond{zero("30y", 30)}}}}
	for _, sign := range []float64{0, 1, 0} {
		c.Currencies[0].Curves = append(c.Currencies[0].Curves, must(curve.FromZeros([]float64{30}, []float64{0.03 + sign*sigma*math.Sqrt(spacing/2)}, curve.Continuous)))
	}
	p := must(New(c))
	mean := newNode(p)
	must(p.Stepper(0, years)).(tree.Expecter).Expect(newNode(p), mean)
	if want := math.Exp(0.03*years + sigma*sigma*years*years*years/3); math.Abs(mean.CashGrowth/want-1) > 1e-5 {
		t.Errorf("cash grows to %.7f, want %.7f", mean.CashGrowth, want)
	}
}
