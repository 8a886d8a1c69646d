package instrument

import "math"

// Stream is payments that are sure to be made, such as a fund's liabilities. Income is below 0.
type Stream struct {
	// Indexed amounts are in today's money, and grow with the price index until they are paid.
	Fixed, Indexed CashFlows
	// Spread is added to the continuously compounded rates at which later payments
	// are valued. It has no bearing on what is paid, nor on the interest that that earns.
	Spread float64
}

// Value returns the value at a time of the payments after it. The curves give the value then of 1,
// and of 1 that grows with the price index from today, paid at a later time.
func (s Stream) Value(now float64, nominal, indexed func(t float64) float64) float64 {
	on := func(flows CashFlows, discount func(t float64) float64) float64 {
		_, later := flows.Split(now)
		return later.PresentValue(func(t float64) float64 { return discount(t) * math.Exp(-s.Spread*(t-now)) })
	}
	return on(s.Fixed, nominal) + on(s.Indexed, indexed)
}
