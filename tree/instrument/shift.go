package instrument

import "math"

// Shift is an instant change in today's markets. Its rates are compounded continuously. The zero value changes nothing.
type Shift struct {
	// Rates gives, by maturity, what is added to the default-free zero rates, nominal and real alike.
	Rates func(maturity float64) float64
	// Inflation gives what is added to breakeven inflation, and so taken from the real rates.
	Inflation func(maturity float64) float64
	// Spreads is added to the spread of every rating.
	Spreads float64
	// Shares is the return on every index of shares or property: -0.3 is a fall by 30%.
	Shares float64
}

// Factor returns what the shift multiplies the value of a payment by, which may grow with the price index or be owed by a rated issuer.
func (s Shift) Factor(t float64, indexed, rated bool) float64 {
	rise := 0.0
	if s.Rates != nil {
		rise += s.Rates(t)
	}
	if indexed && s.Inflation != nil {
		rise -= s.Inflation(t)
	}
	if rated {
		rise += s.Spreads
	}
	return math.Exp(-rise * t)
}
