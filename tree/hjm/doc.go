// Package hjm makes arbitrage-free scenarios of yield curves and exchange rates
// straight from their history, in the model of Heath, Jarrow and Morton or the
// density model of Brody and Hughston.
//
// Nothing is fitted. Each past move, with the roll of the curve taken out and
// divided by a known geometric factor s, is one direction of volatility:
//
//	dX = (roll + no-arbitrage drift) dt + s(X) Σ s(Y_i)⁻¹ (move_i - mean) dW_i / √(Δ (n - 1))
//
// for n moves Δ years apart. Scenarios therefore have the history's covariance,
// even with more risk factors than observations.
//
// Volatility depends on the time left to maturity (Musiela's form), but a curve
// is held as the discounted prices of zero-coupon bonds with fixed dates. The
// roll then costs nothing and has no error, and each step is written so that
// those prices are martingales exactly, however long it is.
package hjm
