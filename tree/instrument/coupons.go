package instrument

import (
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// coupon is a time of payment, and the years of interest that are then paid.
type coupon struct{ time, accrual float64 }

// couponsByTerm lists the coupons, a whole period apart, and gives the years of interest accrued today.
func (b Bond) couponsByTerm() (coupons []coupon, accrued float64) {
	period := 1 / float64(b.Frequency)
	for date := range (Schedule[float64]{years.Instant, b.Term, period}).Backward() {
		coupons = append(coupons, coupon{date, period})
	}
	slices.Reverse(coupons)
	accrued = max(float64(len(coupons))*period-b.Term, 0)
	if call := b.Call.Term; call > 0 {
		last := slices.IndexFunc(coupons, func(c coupon) bool { return c.time > call-years.Instant })
		coupons = append(coupons[:last], coupon{call, period - (coupons[last].time - call)})
	}
	return coupons, accrued
}

// couponsByDate is couponsByTerm for a maturity date. A coupon due today has been paid.
func (b Bond) couponsByDate(today time.Time) (coupons []coupon, accrued float64) {
	regular, _ := b.calendar()
	start, ends := b.periods(regular, today)
	if days(start, today) > 0 {
		accrued = b.DayCount.accrual(start, today, regular)
	}
	for _, end := range ends {
		accrual := 1 / float64(b.Frequency)
		if n := regular.index(start); !b.DayCount.hasEqualCoupons() || days(regular.date(n), start) != 0 || days(regular.date(n+1), end) != 0 {
			accrual = b.DayCount.accrual(start, end, regular)
		}
		coupons, start = append(coupons, coupon{units.Years(today, end), accrual}), end
	}
	return coupons, accrued
}

// periods returns the start of the present coupon period, and the end of that and of each later one.
func (b Bond) periods(regular calendar, today time.Time) (start time.Time, ends []time.Time) {
	last, n := b.Maturity, regular.index(b.Maturity.AddDate(0, 0, -1))
	if b.hasOddEnd(regular) {
		n = regular.index(b.LastCoupon)
	}
	if !b.Call.Date.IsZero() {
		last, n = b.Call.Date, min(n, regular.index(b.Call.Date.AddDate(0, 0, -1)))
	}
	for ends = []time.Time{last}; ; n-- {
		start = regular.date(n)
		if days(b.AccrualDate, start) <= 0 || days(b.FirstCoupon, start) < 0 {
			start = b.AccrualDate
			break
		}
		if days(today, start) <= 0 {
			break
		}
		ends = append(ends, start)
	}
	slices.Reverse(ends)
	return start, ends
}

// calendar returns the regular coupon dates, and reports whether the first and the last coupon are among them.
// They run back from maturity if they can.
func (b Bond) calendar() (regular calendar, ok bool) {
	for _, anchor := range []time.Time{b.Maturity, b.LastCoupon, b.FirstCoupon} {
		regular = calendar{anchor, 12 / b.Frequency}
		fits := func(day time.Time) bool { return day.IsZero() || day.Equal(b.Maturity) || regular.has(day) }
		if !anchor.IsZero() && fits(b.FirstCoupon) && fits(b.LastCoupon) {
			return regular, true
		}
	}
	return regular, false
}

// hasOddEnd reports whether LastCoupon starts the last period. A regular date that is further from
// maturity says nothing, as when a statement gives that of the coupon last paid.
func (b Bond) hasOddEnd(regular calendar) bool {
	return !b.LastCoupon.IsZero() && b.LastCoupon.Before(b.Maturity) && regular.periods(b.LastCoupon, b.Maturity) < 2
}
