package curve

// FromYields is [FromPar] for par yields, which compound as often as they pay
// coupons, and [FromZeros] for the yields of zero-coupon bonds.
func FromYields(maturities, yields []float64, par bool, compounding Compounding) (*Curve, error) {
	if par {
		return FromPar(maturities, yields, int(compounding))
	}
	return FromZeros(maturities, yields, compounding)
}
