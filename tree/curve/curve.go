// Package curve is the discount curve that every scenario generator starts from.
//
// A curve is built from quotes at some maturities and reproduces each of them
// exactly. Between maturities the instantaneous forward rate is constant, which
// is to say that the logarithm of the discount factor is linear, and beyond the
// last maturity the last forward rate carries on. Times are in years from today
// and rates are fractions, which may be negative.
package curve

import (
	"math"
	"slices"
)

// Curve gives the value today of 1 paid at any time. It does not change once
// built, and so is safe for concurrent use.
type Curve struct {
	// The knots, of which the first is today. logGrowth is -ln(discount factor).
	times, logGrowth []float64
}

// Maturities returns the maturities that were quoted, in order.
func (c *Curve) Maturities() []float64 { return slices.Clone(c.times[1:]) }

// Discount returns the value today of 1 paid at time t.
func (c *Curve) Discount(t float64) float64 { return math.Exp(-c.logGrowthTo(t)) }

// Zero returns the yield of a zero-coupon bond that matures at time t.
func (c *Curve) Zero(t float64, compounding Compounding) float64 {
	return c.Forward(0, t, compounding)
}

// Forward returns the rate that can be fixed today for a loan between two
// times. If they are equal it is the rate for the instant that follows.
func (c *Curve) Forward(from, to float64, compounding Compounding) float64 {
	if from == to {
		return compounding.fromContinuous(c.slope(c.segment(from)), 0)
	}
	years := to - from
	return compounding.fromContinuous((c.logGrowthTo(to)-c.logGrowthTo(from))/years, years)
}

// Annuity returns the value today of 1 a year, paid between two times in
// frequency instalments a year. The dates run back from the end, so that any
// short period comes first and pays in proportion to its length.
func (c *Curve) Annuity(start, end float64, frequency int) float64 {
	return schedule(start, end, frequency).Annuity(math.Inf(-1), c.Discount)
}

// Par returns the coupon at which a bond that runs between two times is worth
// its face value at the start: the par yield or swap rate if that is 0, and the
// forward swap rate otherwise. Coupons are paid as in [Curve.Annuity].
func (c *Curve) Par(start, end float64, frequency int) float64 {
	return (c.Discount(start) - c.Discount(end)) / c.Annuity(start, end, frequency)
}

func (c *Curve) logGrowthTo(t float64) float64 {
	k := c.segment(t)
	return c.logGrowth[k] + c.slope(k)*(t-c.times[k])
}

// segment returns the knot from which the curve runs straight on to time t.
func (c *Curve) segment(t float64) int {
	k, found := slices.BinarySearch(c.times, t)
	if !found {
		k--
	}
	return max(0, min(k, len(c.times)-2))
}

// slope returns the continuously compounded forward rate after knot k.
func (c *Curve) slope(k int) float64 {
	return (c.logGrowth[k+1] - c.logGrowth[k]) / (c.times[k+1] - c.times[k])
}
