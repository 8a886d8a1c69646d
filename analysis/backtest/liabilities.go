package backtest

import (
	"slices"

	"github.com/recourse-alm/recourse/formulations/alm"
)

// The schedule of liabilities runs from the first date of the backtest. Unless
// they are valued, each falls due on the last date of the backtest that is not after it.

// sameDay is the years within which two times are one.
const sameDay = 0.5 / 365

// liabilitiesAhead returns the schedule as it looks from the k-th date. What
// falls between two dates of the tree must be ready at the earlier one. What falls due
// after both the horizon and the next decision is left to a later date's model.
func (r *replay) liabilitiesAhead(k int, times []float64) *alm.Liabilities {
	if r.alm.Liabilities == nil {
		return nil
	}
	ahead := *r.alm.Liabilities
	if ahead.Schedule = nil; r.valued != nil {
		ahead.Schedule = r.valued.schedule(r.elapsed(k))
		return &ahead
	}
	for _, l := range r.alm.Liabilities.Schedule {
		due := r.dueOn(l.Date)
		if due < k || due > max(k+1, r.dueOn(r.elapsed(k)+times[len(times)-1])) {
			continue
		}
		stage := 0
		if due > k {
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

// dueOn returns the number of the last date of the backtest that is not after a time.
func (r *replay) dueOn(years float64) int { return int((years + sameDay) / r.Years) }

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

// owed returns the cash that the liabilities of the k-th date need, and whether there are any.
func (r *replay) owed(k int) (amount float64, due bool) {
	if r.alm == nil || r.alm.Liabilities == nil {
		return 0, false
	}
	if r.valued != nil {
		return r.valued.due, r.valued.due != 0
	}
	for _, l := range r.alm.Liabilities.Schedule {
		if r.dueOn(l.Date) == k {
			amount, due = r.combine(amount, l), true
		}
	}
	return amount, due
}

// settle meets the liabilities of the k-th date, after its trading.
func (r *replay) settle(k int) {
	amount, due := r.owed(k)
	if !due {
		return
	}
	now := &r.now
	now.Due, now.Shortfall = true, amount-now.Cash
	if r.alm.Liabilities.Paid {
		now.Paid, now.Cash, now.Portfolio, now.Index = amount, now.Cash-amount, now.Portfolio-amount, now.Index-amount
	}
}

// allowForSale counts the holdings towards the last date's liabilities, if the plans
// could count on selling. No decision is made on that date, so nothing raises the cash.
func (r *replay) allowForSale() {
	if rules := r.rules(); r.now.Due && (rules.RebalanceAll || len(rules.RebalanceDates) > 0) {
		r.now.Shortfall -= r.now.Portfolio - r.now.Cash
	}
}

// receive takes in a contribution, which enters the index too.
func (r *replay) receive(amount float64) {
	now := &r.now
	now.Contribution, now.Cash, now.Portfolio, now.Index = amount, now.Cash+amount, now.Portfolio+amount, now.Index+amount
}

// topUp has the sponsor pay what cash lacks, as far as it may, on a date that has no plan.
func (r *replay) topUp(k int) {
	if c := r.rules().Contributions; c != nil && r.includes(c.Dates, k) {
		amount, _ := r.owed(k)
		r.receive(min(max(amount-r.now.Cash, 0), c.Max))
	}
}
