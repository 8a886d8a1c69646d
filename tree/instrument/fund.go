package instrument

import (
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// Fund holds equal values of zero-coupon bonds of some maturities, and rolls them continuously so
// that the maturities stay the same. It reinvests all that it earns.
type Fund struct {
	Maturities []float64
	// Indexed makes the bonds grow with the price index.
	Indexed bool
}

// Validate reports what is wrong with the fund.
func (f Fund) Validate() error {
	var faults fault.List
	faults.Require(len(f.Maturities) > 0, "maturity", "there is none; give one, such as 7y, or a list")
	for _, t := range f.Maturities {
		faults.Require(t > years.Instant && t <= years.Longest, "maturity", "found %.4g years; give a term above 0, of up to %d years", t, years.Longest)
	}
	return faults.Err()
}

// Mean returns the mean of a figure over the fund's maturities.
func (f Fund) Mean(figure func(maturity float64) float64) (mean float64) {
	for _, t := range f.Maturities {
		mean += figure(t)
	}
	return mean / float64(len(f.Maturities))
}
