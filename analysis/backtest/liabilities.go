package backtest

import (
	"slices"

	"github.com/recourse-alm/recourse/formulations/alm"
)

// The schedule of liabilities runs from the first date of the backtest. Each
// falls due on the last date of the backtest that is not after it.

// sameDay is the years within which two times are one.
const sameDay = 0.5 / 365

// liabilitiesAhead returns the schedule as it looks from the k-th date. What
// falls between two dates of the tree must be ready at the earlier one.
func (r *replay) liabilitiesAhead(k int, times []float64) *alm.Liabilities {
	if r.alm.Liabilities == nil {
		return nil
	}
	ahead := *r.alm.Liabilities
	ahead.Schedule = nil
	for _, l := range r.alm.Liabilities.Schedule {
		if r.dueOn(l) < k {
			continue
		}
		stage := 0
		if r.dueOn(l) > k {
			after, _ := slices.BinarySearch(times, l.Date-r.elapsed(k)+sameDay)
			stage = after - 1
		}
		i := slices.IndexFunc(ahead.Schedule, func(other alm.Liability) bool { return other.Date == times[stage] })
		if i < 0 {
			i, ahead.Schedule = len(ahead.Schedule), append(ahead.Schedule, alm.Liability{Date: times[stage]})
		}
		ahead.Schedule[i].Amount = r.combine(ahead.Schedule[i].Amount, l)
	}
	if ahead.Schedule == nil {
		return nil
	}
	return &ahead
}

// dueOn returns the number of the date on which a liability falls due.
func (r *replay) dueOn(l alm.Liability) int { return int((l.Date + sameDay) / r.Years) }

// combine joins a liability to an amount needed at the same time: payments add
// up, while one sum of cash serves as the reserve of several dates.
func (r *replay) combine(amount float64, l alm.Liability) float64 {
	if r.alm.Liabilities.Paid {
		return amount + l.Amount
	}
	reserve := 0.0
	for _, other := range r.alm.Liabilities.Schedule {
		if other.Date == l.Date {
			reserve += other.Amount
		}
	}
	return max(amount, reserve)
}

// settle meets the liabilities of the k-th date, after its trading.
func (r *replay) settle(k int) {
	if r.alm == nil || r.alm.Liabilities == nil {
		return
	}
	now, amount := &r.now, 0.0
	for _, l := range r.alm.Liabilities.Schedule {
		if r.dueOn(l) == k {
			now.Due, amount = true, r.combine(amount, l)
		}
	}
	if now.Due {
		now.Shortfall = amount - now.Cash
	}
	if r.alm.Liabilities.Paid {
		now.Paid, now.Cash, now.Portfolio, now.Index = amount, now.Cash-amount, now.Portfolio-amount, now.Index-amount
	}
}
