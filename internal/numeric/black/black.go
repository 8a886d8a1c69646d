// Package black values options on a lognormal forward price by Black's formula.
package black

import (
	"math"

	"github.com/recourse-alm/recourse/internal/numeric/root"
)

// Side says whether an option gains when the forward rises or when it falls.
type Side float64

// The two sides. A payer swaption is a call on the swap rate, and a receiver a put.
const (
	Call Side = 1
	Put  Side = -1
)

// Value returns the expected payoff, undiscounted. The deviation is that of
// the forward's logarithm at expiry: its volatility times the root of the time.
func Value(side Side, forward, strike, deviation float64) float64 {
	sign := float64(side)
	if deviation <= 0 || strike <= 0 || forward <= 0 {
		return max(sign*(forward-strike), 0)
	}
	d1 := math.Log(forward/strike)/deviation + deviation/2
	return max(sign*(forward*normal(sign*d1)-strike*normal(sign*(d1-deviation))), 0)
}

// Implied returns the x from 0 to highest at which value, which rises with x,
// meets the target, and whether there is one.
func Implied(target, highest float64, value func(x float64) float64) (x float64, ok bool) {
	if x, ok = root.Bisect(func(x float64) float64 { return value(x) - target }, 0, highest); !ok {
		return math.NaN(), false
	}
	return x, true
}

func normal(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
