package hjm

import (
	"math"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/curve"
)

// gaussian is the HJM model with a constant geometric factor. Its state is x,
// and a direction is the integral of the forward rates' volatility.
type gaussian struct{}

func (gaussian) admit(*curve.Curve) error { return nil }

func (gaussian) knots(maturities []float64) []float64 { return maturities }

func (gaussian) move(before, after *curve.Curve, knots []float64, spacing float64, move []float64) {
	for k, maturity := range knots {
		move[k] = logGrowth(after, maturity) - rolled(before, spacing, maturity)
	}
}

func (gaussian) exposure(knots, left []float64) []blend {
	blends := make([]blend, len(left))
	for j, maturity := range left {
		blends[j] = between(knots, 0, maturity, 1)
	}
	return blends
}

func (gaussian) encode(x, state []float64) { copy(state, x) }

func (gaussian) decode(state, x []float64) { copy(x, state) }

// diffuse adds half the variance, which is the HJM drift integrated over maturity.
func (gaussian) diffuse(x []float64, n noise) {
	for j := range x {
		x[j] += n.shock[j] + n.rate[j]*n.elapsed/2
	}
}

func (gaussian) respond(_, _, _ []float64) {}

func (gaussian) tilt([]float64, float64) int { return -1 }

// squareRoot is the HJM model in which the volatility of each zero yield y
// has the factor √u, where u = y + displacement. It is 0 where u is not positive.
type squareRoot struct {
	gaussian
	displacement float64
	scheme       Scheme
}

func (m squareRoot) admit(c *curve.Curve) error {
	for _, maturity := range c.Maturities() {
		if yield := c.Zero(maturity, curve.Continuous); yield+m.displacement <= 0 {
			return fault.Errorf("the %s yield is %.3g%%, and its root is taken after adding %s; give a larger displacement, or use volatility: constant",
				units.FormatTime(maturity), 100*yield, units.FormatRate(m.displacement))
		}
	}
	return nil
}

func (m squareRoot) move(before, after *curve.Curve, knots []float64, spacing float64, move []float64) {
	m.gaussian.move(before, after, knots, spacing, move)
	for k, maturity := range knots {
		move[k] /= math.Sqrt(before.Zero(maturity, curve.Continuous) + m.displacement)
	}
}

// level returns u at the j-th live date.
func (m squareRoot) level(x, left []float64, j int) float64 {
	return max((x[j]-x[0])/left[j]+m.displacement, 0)
}

// diffuse moves each x by a ξ + b ξ², where ξ is its shock, and by the
// logarithm of the expected exp(-a ξ - b ξ²), which is the exact drift.
//
// Euler's step has a = √u and b = 0. For Ninomiya and Victoir's, the directions
// commute, and their joint flow adds ξ/2τ to √u, at τ years from maturity. It
// stands between two half steps of the Stratonovich drift q (u/2τ - 1/4τ²),
// where q is the variance of ξ.
func (m squareRoot) diffuse(x []float64, n noise) {
	for j := 1; j < len(x); j++ {
		u, left, q, xi := m.level(x, n.left, j), n.left[j], n.rate[j]*n.elapsed, n.shock[j]
		if m.scheme == Euler || u == 0 {
			x[j] += math.Sqrt(u)*xi + u*q/2
			continue
		}
		growth := 1 + q/(4*left)
		a, b := growth*math.Sqrt(max(growth*u-q/(8*left*left), 0)), growth/(4*left)
		x[j] += (a+b*xi)*xi + (a*a*q/(1+2*b*q)-math.Log1p(2*b*q))/2
	}
}

func (m squareRoot) respond(x, left, change []float64) {
	for j := 1; j < len(x); j++ {
		change[j] *= math.Sqrt(m.level(x, left, j))
	}
}
