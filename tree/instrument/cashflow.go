// Package instrument says what bonds pay and when, and values their payments on any
// discount curve. A curve is a function that gives the value of 1 paid at a time,
// such as the Discount method of a curve.Curve, so an instrument knows no model.
package instrument

import "github.com/recourse-alm/recourse/tree/internal/years"

// CashFlow is an amount paid at a time, in years from today.
type CashFlow struct{ Time, Amount float64 }

// CashFlows are payments in order of time.
type CashFlows []CashFlow

// PresentValue returns the value of the payments on a discount curve. For a bond it is the dirty price.
func (f CashFlows) PresentValue(discount func(t float64) float64) (value float64) {
	for _, flow := range f {
		value += flow.Amount * discount(flow.Time)
	}
	return value
}

// Split returns the payments that are due by a time, to within half a minute, and the later ones.
func (f CashFlows) Split(t float64) (due, later CashFlows) {
	n := 0
	for n < len(f) && f[n].Time <= t+years.Instant {
		n++
	}
	return f[:n:n], f[n:]
}
