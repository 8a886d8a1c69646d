package instrument

import (
	"math"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// Features set a [Bond] apart from one that pays regular, fixed coupons up to its maturity. Each may be left zero.
type Features struct {
	// AccrualDate is when interest starts, and FirstCoupon when it is first paid, by default on the
	// next regular date. LastCoupon is the last coupon date before maturity. These need a maturity date.
	AccrualDate, FirstCoupon, LastCoupon time.Time
	// Floating makes the bond's Coupon that of the present period alone. Each later one is set at
	// the start of its period, to the simple default-free rate for that period plus Margin.
	Floating bool
	Margin   float64
	// Call redeems the bond before maturity, for an Amount and the interest accrued by then.
	// It is a date if the maturity is one.
	Call Payment
	// Payments, in order of time, replace the coupons and the redemption. The bond's maturity must be
	// that of the last. Given by Term, they keep their distance from the bond's own Term.
	Payments []Payment
}

// Payment is an amount for one unit, on a Date or, if that is zero, a Term of years from today.
type Payment struct {
	Date         time.Time
	Term, Amount float64
}

func (p Payment) time(today time.Time) float64 {
	if p.Date.IsZero() {
		return p.Term
	}
	return units.Years(today, p.Date)
}

// listedFlows returns those of the bond's own payments that are still to come, one for each time.
func (b Bond) listedFlows(today time.Time) (flows CashFlows) {
	aged := b.Payments[len(b.Payments)-1].time(today) - b.maturity().time(today)
	for _, p := range b.Payments {
		switch t := p.time(today) - aged; {
		case t <= years.Instant:
		case len(flows) > 0 && t <= flows[len(flows)-1].Time+years.Instant:
			flows[len(flows)-1].Amount += p.Amount
		default:
			flows = append(flows, CashFlow{t, p.Amount})
		}
	}
	return flows
}

// validateFeatures checks the features of a bond whose other terms are valid.
func (b Bond) validateFeatures(today time.Time) error {
	var faults fault.List
	faults.Require(math.Abs(b.Margin) < 1 && (b.Floating || b.Margin == 0), "margin", "found %s; give a floater's yearly margin, such as 85bp, and none for a fixed coupon", units.FormatRate(b.Margin))
	if call, end := b.Call.time(today), b.maturity().time(today); b.Call != (Payment{}) {
		faults.Require(call > years.Instant && call <= end && b.Call.Date.IsZero() == b.Maturity.IsZero() && b.Call.Date.Compare(b.AccrualDate) >= 0,
			"call_date", "give a time after today and up to maturity, as a date if the maturity is one")
		faults.Require(b.Call.Amount > 0 && !math.IsInf(b.Call.Amount, 1), "call_price", "found %g; give a price above 0", b.Call.Amount)
	}
	for i, p := range b.Payments {
		if !faults.Require(p.Amount >= 0 && !math.IsInf(p.Amount, 1) && p.Date.IsZero() == b.Maturity.IsZero() && (i == 0 || p.time(today) >= b.Payments[i-1].time(today)),
			"cash_flows", "payment %d is %g; give amounts of 0 or more in order of time, by date if the maturity is one", i+1, p.Amount) {
			break
		}
	}
	switch n := len(b.Payments); {
	case n > 0:
		faults.Require(b.Payments[n-1].Date.Equal(b.Maturity) && b.Payments[n-1].Amount > 0, "cash_flows", "the last payment must be above 0, and at maturity")
		faults.Require(b.Coupon == 0 && !b.Floating && b.Call == Payment{}, "cash_flows", "they are all that the asset pays; remove its coupon and its call")
	case b.hasCoupons() && b.Maturity.IsZero():
		faults.Require(b.AccrualDate.IsZero() && b.FirstCoupon.IsZero() && b.LastCoupon.IsZero(), "maturity", "it is a term, but the coupons have dates; give a date")
	case b.hasCoupons():
		b.validateDates(&faults, today)
	}
	return faults.Err()
}

func (b Bond) validateDates(faults *fault.List, today time.Time) {
	regular, ok := b.calendar()
	faults.Require(ok, "last_coupon", "it is not a whole number of periods after first_coupon; check both dates and the frequency")
	faults.Require(b.AccrualDate.Before(b.Maturity), "accrual_date", "it is not before maturity; give the day from which interest runs")
	if !b.FirstCoupon.IsZero() {
		faults.Require(b.FirstCoupon.After(b.AccrualDate) && !b.FirstCoupon.After(b.Maturity), "first_coupon", "give a date after accrual_date, and up to maturity")
		faults.Require(!b.AccrualDate.IsZero() || days(today, b.FirstCoupon) <= 0, "first_coupon", "it is still to be paid, and its size depends on when interest started; give accrual_date too")
	}
	if !b.LastCoupon.IsZero() {
		faults.Require(!b.LastCoupon.After(b.Maturity) && !b.LastCoupon.Before(b.FirstCoupon) && (regular.has(b.Maturity) || b.hasOddEnd(regular)),
			"last_coupon", "give the last coupon date before maturity, which is less than two periods before it, or leave it empty")
	}
}
