package hjm

import "github.com/recourse-alm/recourse/tree/curve"

// dynamics is what tells the models apart. A state holds one currency's curve,
// with a number for each date of its grid. Throughout, x is the log growth
// -ln Z, where Z is a zero-coupon bond's price discounted to today by the
// currency's cash account. Only the dates still to come ever change.
type dynamics interface {
	// admit reports whether the model can start from a curve.
	admit(c *curve.Curve) error
	// knots returns the maturities above 0 between which a direction is linear.
	knots(maturities []float64) []float64
	// move fills in a past move at each knot, without its roll and geometric factor.
	move(before, after *curve.Curve, knots []float64, spacing float64, move []float64)
	// exposure returns how a shock at the knots moves each of the live dates,
	// given their times left, before the geometric factor.
	exposure(knots, left []float64) []blend

	encode(x, state []float64)
	decode(state, x []float64)
	// diffuse applies one step's noise, with its no-arbitrage drift.
	diffuse(state []float64, n noise)
	// respond turns the noise on each live date into the first-order change in its x.
	respond(state, left, change []float64)
	// tilt returns the live date whose volatility is added to the drift of the
	// Brownian motion, for a standard normal draw, or -1.
	tilt(state []float64, draw float64) int
}

// noise is what one step does to the live dates of a curve. The first of them
// is the time of the noise itself.
type noise struct {
	// left is the time to each date.
	left []float64
	// shock is normal on each date, with variance rate times elapsed.
	shock, rate []float64
	elapsed     float64
}

// blend is a weighted sum of a direction's values at four knots, counted from
// 1. Knot 0 is maturity 0, where every direction is 0.
type blend struct {
	knot   [4]int32
	weight [4]float64
}

func (b *blend) of(values []float64) float64 {
	return b.weight[0]*values[b.knot[0]] + b.weight[1]*values[b.knot[1]] + b.weight[2]*values[b.knot[2]] + b.weight[3]*values[b.knot[3]]
}

// between returns the blend for the change in a direction from one maturity to another, times scale.
func between(knots []float64, from, to, scale float64) blend {
	low, u := locate(knots, from)
	high, v := locate(knots, to)
	return blend{
		knot:   [4]int32{int32(low), int32(low + 1), int32(high), int32(high + 1)},
		weight: [4]float64{-scale * (1 - u), -scale * u, scale * (1 - v), scale * v},
	}
}

// rolled returns the log growth to a maturity that a curve implies for one row later.
func rolled(c *curve.Curve, spacing, maturity float64) float64 {
	return maturity * c.Forward(spacing, spacing+maturity, curve.Continuous)
}

func logGrowth(c *curve.Curve, maturity float64) float64 { return rolled(c, 0, maturity) }
