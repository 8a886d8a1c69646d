package instrument

import (
	"iter"
	"math"
)

// shortestStub is the part of a period below which a first coupon is only rounding in the maturity.
const shortestStub = 1e-9

// Schedule is the payment dates of a bond or swap. They run back from End, a Period apart,
// so that any short period comes first. Time is in years, or in whole steps of a model's grid.
type Schedule[T int | float64] struct{ Start, End, Period T }

// Backward yields each payment date, last first, with the length of the period that it ends.
func (s Schedule[T]) Backward() iter.Seq2[T, T] {
	return func(yield func(date, accrual T) bool) {
		for k := range max(1, int(math.Ceil(float64(s.End-s.Start)/float64(s.Period)-shortestStub))) {
			if date := s.End - T(k)*s.Period; !yield(date, min(s.Period, date-s.Start)) {
				return
			}
		}
	}
}

// Annuity returns the value of 1 for each unit of time, paid on the dates that come after now.
func (s Schedule[T]) Annuity(now T, discount func(date T) float64) (value float64) {
	for date, accrual := range s.Backward() {
		if date <= now {
			break
		}
		value += float64(accrual) * discount(date)
	}
	return value
}
