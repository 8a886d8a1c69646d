package hjm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/curve"
)

// leastForward is the rate below which a forward rate is only rounding away from 0.
const leastForward = 1e-10

// density is the Brody-Hughston model: a bond's price is the mass of a density
// beyond its maturity. The state is the discounted mass from each date to the
// next, and last all the mass beyond the grid. A direction is the integral of
// the log density's volatility σ; its last stretch, a year long, gives σ for
// the whole tail beyond the history's maturities.
type density struct{}

func (density) admit(c *curve.Curve) error {
	from := 0.0
	for _, to := range c.Maturities() {
		if rate := c.Forward(from, to, curve.Continuous); rate < leastForward {
			return fault.Errorf("the forward rate up to %s is %.3g%%, and the density model needs all rates above 0; use the hjm generator, which allows negative rates, or leave that time or maturity out",
				units.FormatTime(to), 100*rate)
		}
		from = to
	}
	return nil
}

func (density) knots(maturities []float64) []float64 {
	return append(slices.Clone(maturities), maturities[len(maturities)-1]+1)
}

func (d density) move(before, after *curve.Curve, knots []float64, spacing float64, move []float64) {
	masses := func(c *curve.Curve, wait float64) []float64 {
		x := make([]float64, len(knots))
		for k, maturity := range knots[:len(knots)-1] {
			x[k+1] = rolled(c, wait, maturity)
		}
		d.encode(x, x)
		return x
	}
	expected, seen := masses(before, spacing), masses(after, 0)
	from, integral := 0.0, 0.0
	for k, to := range knots {
		integral += (to - from) * math.Log(seen[k]/expected[k])
		move[k], from = integral, to
	}
}

// exposure gives each mass the mean of σ over its dates.
func (density) exposure(knots, left []float64) []blend {
	blends, last := make([]blend, len(left)), len(left)-1
	for j := range last {
		blends[j] = between(knots, left[j], left[j+1], 1/(left[j+1]-left[j]))
	}
	blends[last] = between(knots, knots[len(knots)-2], knots[len(knots)-1], 1)
	return blends
}

func (density) encode(x, mass []float64) {
	last := len(x) - 1
	for j := range last {
		mass[j] = -math.Exp(-x[j]) * math.Expm1(x[j]-x[j+1])
	}
	mass[last] = math.Exp(-x[last])
}

func (density) decode(mass, x []float64) {
	beyond := 0.0
	for j, m := range slices.Backward(mass) {
		beyond += m
		x[j] = -math.Log(beyond)
	}
}

// diffuse solves dρ = (σ - mean σ) ρ dW exactly. That is the equation of a
// filter which learns of a hidden maturity J by watching Y = σ(J) t + W. So
// tilt draws J from ρ, the shock is σ·Y, and this is Bayes' rule: the masses
// stay positive, keep their sum and are martingales.
func (density) diffuse(mass []float64, n noise) {
	total, likeliest := floats.Sum(mass), math.Inf(-1)
	logLikelihood := func(j int) float64 { return n.shock[j] - n.rate[j]*n.elapsed/2 }
	for j := range mass {
		likeliest = max(likeliest, logLikelihood(j))
	}
	for j := range mass {
		mass[j] *= math.Exp(logLikelihood(j) - likeliest)
	}
	floats.Scale(total/floats.Sum(mass), mass)
}

func (density) tilt(mass []float64, draw float64) int {
	wanted := distuv.UnitNormal.CDF(draw) * floats.Sum(mass)
	for j, m := range mass {
		if wanted -= m; wanted < 0 {
			return j
		}
	}
	return len(mass) - 1
}

// respond gives each bond the mean shock of all the mass, less that of the mass beyond it.
func (density) respond(mass, _, change []float64) {
	beyond, sum := 0.0, 0.0
	for j, m := range slices.Backward(mass) {
		beyond, sum = beyond+m, sum+m*change[j]
		change[j] = -sum / beyond
	}
	floats.AddConst(-change[0], change)
}
