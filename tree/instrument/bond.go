package instrument

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// Bond pays a fixed coupon, on dates that run back from its maturity, and then its face value.
type Bond struct {
	// Maturity is a date. If it is zero, Term gives the years from today.
	Maturity time.Time
	Term     float64
	// Coupon is the yearly rate, paid in Frequency parts.
	Coupon    float64
	Frequency int
	DayCount  DayCount
	// Face is the face value of one unit; 0 means 100.
	Face float64
}

func (b Bond) face() float64 { return cmp.Or(b.Face, 100) }

// CashFlows returns all that one unit has still to pay if it does not default, and the
// interest that it has accrued today. Only a bond whose maturity is a date needs today's.
func (b Bond) CashFlows(today time.Time) (flows CashFlows, accrued float64, err error) {
	switch err := b.validate(today); {
	case err != nil:
		return nil, 0, err
	case b.Coupon == 0:
		flows = CashFlows{{Time: b.term(today)}}
	case b.Maturity.IsZero():
		flows, accrued = b.couponsByTerm()
	default:
		flows, accrued = b.couponsByDate(today)
	}
	flows[0].Amount += b.face()
	slices.Reverse(flows)
	return flows, accrued, nil
}

func (b Bond) term(today time.Time) float64 {
	if b.Maturity.IsZero() {
		return b.Term
	}
	return units.Years(today, b.Maturity)
}

// couponsByTerm lists the coupons from the last to the next, a whole period apart.
func (b Bond) couponsByTerm() (coupons CashFlows, accrued float64) {
	yearly, period := b.Coupon*b.face(), 1/float64(b.Frequency)
	for date := range (Schedule[float64]{years.Instant, b.Term, period}).Backward() {
		coupons = append(coupons, CashFlow{date, yearly * period})
	}
	return coupons, yearly * max(float64(len(coupons))*period-b.Term, 0)
}

// couponsByDate lists the coupons from the last to the next. One due today has been paid.
func (b Bond) couponsByDate(today time.Time) (coupons CashFlows, accrued float64) {
	yearly, months := b.Coupon*b.face(), 12/b.Frequency
	for n := 0; ; n++ {
		start, end := units.AddMonths(b.Maturity, -(n+1)*months), units.AddMonths(b.Maturity, -n*months)
		coupon := yearly / float64(b.Frequency)
		if b.DayCount == Actual360 {
			coupon = yearly * days(start, end) / 360
		}
		coupons = append(coupons, CashFlow{units.Years(today, end), coupon})
		if days(today, start) <= 0 {
			return coupons, yearly * b.DayCount.accrual(start, today, end, b.Frequency)
		}
	}
}

func (b Bond) validate(today time.Time) error {
	var faults fault.List
	if faults.Require(b.Maturity.IsZero() || !today.IsZero(), "maturity", "it is a date, but today's date is not given; set scenarios.today, or give a term such as 5y") {
		term := b.term(today)
		faults.Require(!(term <= years.Instant), "maturity", "the bond has already matured; remove it, or give a maturity after today")
		faults.Require(term <= years.Longest, "maturity", "it is %.4g years away; give a date, or a term of up to %d years", term, years.Longest)
	}
	faults.Require(b.Coupon >= 0 && b.Coupon < 1, "coupon", "found %s; give a yearly rate from 0 to below 100%%", units.FormatRate(b.Coupon))
	faults.Require(b.Frequency > 0 && 12%b.Frequency == 0 || b.Coupon == 0, "frequency", "found %d; give the coupons in a year: 1, 2, 3, 4, 6 or 12", b.Frequency)
	faults.Require(slices.Contains([]DayCount{"", ActualActual, Actual365, Actual360, Thirty360, ThirtyE360}, b.DayCount), "day_count",
		"found %q; give act/act, act/365, act/360, 30/360 or 30e/360", b.DayCount)
	faults.Require(b.Face >= 0 && !math.IsInf(b.Face, 1), "face", "found %g; give a face value above 0", b.Face)
	return faults.Err()
}
