package instrument

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/tree/internal/years"
)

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

// Grown returns what the payments after one time, and up to another, have become by then if cash grows evenly by a factor in all.
func (f CashFlows) Grown(from, to, growth float64) (sum float64) {
	for _, flow := range f.Between(from, to) {
		sum += flow.Amount * math.Pow(growth, max(to-flow.Time, 0)/(to-from))
	}
	return sum
}

// Between returns the payments after one time and up to another.
func (f CashFlows) Between(from, to float64) CashFlows {
	_, later := f.Split(from)
	due, _ := later.Split(to)
	return due
}

// Merged returns the payments in order of time, with those of one time added up and none of 0.
func (f CashFlows) Merged() CashFlows {
	var merged CashFlows
	for _, flow := range slices.SortedStableFunc(slices.Values(f), func(a, b CashFlow) int { return cmp.Compare(a.Time, b.Time) }) {
		if last := len(merged) - 1; last >= 0 && flow.Time <= merged[last].Time+years.Instant {
			merged[last].Amount += flow.Amount
		} else {
			merged = append(merged, flow)
		}
	}
	return slices.DeleteFunc(merged, func(flow CashFlow) bool { return flow.Amount == 0 })
}

// Shifted returns today's value of the later payments after a shift, given today's discount factors for fixed and for indexed amounts.
func (s Stream) Shifted(discount func(t float64) (nominal, indexed float64), shift Shift) float64 {
	return s.Value(0, func(t float64) float64 {
		nominal, _ := discount(t)
		return nominal * shift.Factor(t, false, false)
	}, func(t float64) float64 {
		_, indexed := discount(t)
		return indexed * shift.Factor(t, true, false)
	})
}
