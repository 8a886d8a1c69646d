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

// Bond pays a coupon, on dates that run back from its maturity, and then its face value.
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
	Features
}

func (b Bond) face() float64 { return cmp.Or(b.Face, 100) }

func (b Bond) maturity() Payment { return Payment{b.Maturity, b.Term, b.face()} }

func (b Bond) hasCoupons() bool { return b.Coupon != 0 || b.Floating }

// CashFlows returns all that one unit has still to pay if it does not default, and the
// interest that it has accrued today. Only a bond whose maturity is a date needs today's.
// A floater's coupons are all at the present rate, as the market takes them for its yield.
func (b Bond) CashFlows(today time.Time) (flows CashFlows, accrued float64, err error) {
	return b.cashFlows(today, b.Coupon)
}

// KnownCashFlows is [Bond.CashFlows] without what rates have yet to set. Each payment of a floater
// but the first lacks the default-free interest on its face value since the payment before.
func (b Bond) KnownCashFlows(today time.Time) (flows CashFlows, accrued float64, err error) {
	if b.Floating {
		return b.cashFlows(today, b.Margin)
	}
	return b.CashFlows(today)
}

// cashFlows takes the rate of the coupons after the next.
func (b Bond) cashFlows(today time.Time, later float64) (flows CashFlows, accrued float64, err error) {
	if err := b.validate(today); err != nil {
		return nil, 0, err
	}
	redemption := cmp.Or(b.Call, b.maturity())
	var coupons []coupon
	switch {
	case len(b.Payments) > 0:
		return b.listedFlows(today), 0, nil
	case !b.hasCoupons():
		coupons = []coupon{{time: redemption.time(today)}}
	case b.Maturity.IsZero():
		coupons, accrued = b.couponsByTerm()
	default:
		coupons, accrued = b.couponsByDate(today)
	}
	rate := b.Coupon
	for _, c := range coupons {
		flows, rate = append(flows, CashFlow{c.time, rate * b.face() * c.accrual}), later
	}
	flows[len(flows)-1].Amount += redemption.Amount
	return flows, b.Coupon * b.face() * accrued, nil
}

func (b Bond) validate(today time.Time) error {
	var faults fault.List
	if faults.Require(b.Maturity.IsZero() || !today.IsZero(), "maturity", "it is a date, but today's date is not given; set scenarios.today, or give a term such as 5y") {
		term := b.maturity().time(today)
		faults.Require(!(term <= years.Instant), "maturity", "the bond has already matured; remove it, or give a maturity after today")
		faults.Require(term <= years.Longest, "maturity", "it is %.4g years away; give a date, or a term of up to %d years", term, years.Longest)
	}
	faults.Require((b.Coupon >= 0 || b.Floating) && math.Abs(b.Coupon) < 1, "coupon", "found %s; give a yearly rate from 0 to below 100%%", units.FormatRate(b.Coupon))
	faults.Require(b.Frequency > 0 && 12%b.Frequency == 0 || !b.hasCoupons(), "frequency", "found %d; give the coupons in a year: 1, 2, 3, 4, 6 or 12", b.Frequency)
	faults.Require(slices.Contains(dayCounts, b.DayCount), "day_count", "found %q; give one of %q", b.DayCount, dayCounts[1:])
	faults.Require(b.Face >= 0 && !math.IsInf(b.Face, 1), "face", "found %g; give a face value above 0", b.Face)
	if err := faults.Err(); err != nil {
		return err
	}
	return b.validateFeatures(today)
}
