// Package reversion holds the integrals of a factor that reverts to its mean at speed a.
// They are in terms of its duration B(τ) = (1 - exp(-aτ))/a, and stay accurate as a tends to 0.
package reversion

import "math"

// slowReversion is the mean reversion times span below which the closed forms
// lose more to cancellation than their series do to truncation.
const slowReversion = 1e-3

// Duration returns B(τ), the integral of exp(-as) from 0 to τ.
func Duration(a, tau float64) float64 {
	if a == 0 {
		return tau
	}
	return -math.Expm1(-a*tau) / a
}

// DurationIntegral returns the integral of B from 0 to τ.
func DurationIntegral(a, tau float64) float64 {
	if y := a * tau; y < slowReversion {
		return tau * tau * (1.0/2 - y/6 + y*y/24 - y*y*y/120)
	}
	return (tau - Duration(a, tau)) / a
}

// ProductIntegral returns the integral from 0 to τ of the product of B for a and B for b.
func ProductIntegral(a, b, tau float64) float64 {
	if y, z := a*tau, b*tau; y+z < slowReversion {
		return tau * tau * tau * (1.0/3 - (y+z)/8 + (y*y+z*z)/30 + y*z/20)
	}
	return (DurationIntegral(a, tau) + DurationIntegral(b, tau) - Duration(a, tau)*Duration(b, tau)) / (a + b)
}
