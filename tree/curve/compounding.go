package curve

import "math"

// Compounding is how many times a year a rate adds interest to the principal.
type Compounding int

// The usual conventions. Any other number above 0 is valid too.
const (
	Simple     Compounding = -1 // once, at the end of the loan
	Continuous Compounding = 0
	Annual     Compounding = 1
	Semiannual Compounding = 2
	Quarterly  Compounding = 4
	Monthly    Compounding = 12
)

// Compoundings returns the usual conventions by the names that users write.
func Compoundings() map[string]Compounding {
	return map[string]Compounding{
		"simple": Simple, "continuous": Continuous,
		"annual": Annual, "semiannual": Semiannual, "quarterly": Quarterly, "monthly": Monthly,
	}
}

// toContinuous returns the continuously compounded rate that earns the same over a loan of some years.
func (c Compounding) toContinuous(rate, years float64) float64 {
	period := c.period(years)
	if period == 0 {
		return rate
	}
	return math.Log1p(rate*period) / period
}

// fromContinuous is the inverse of toContinuous.
func (c Compounding) fromContinuous(rate, years float64) float64 {
	period := c.period(years)
	if period == 0 {
		return rate
	}
	return math.Expm1(rate*period) / period
}

// period returns the time between additions of interest.
func (c Compounding) period(years float64) float64 {
	switch c {
	case Simple:
		return years
	case Continuous:
		return 0
	}
	return 1 / float64(c)
}
