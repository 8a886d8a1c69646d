package credit

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/root"
)

const (
	// sameTime is half a minute in years: payments this near a date fall on it.
	sameTime = 1e-6
	// quotedFace is the face value for which prices are quoted.
	quotedFace = 100
	// maxOwnSpread bounds the search for a bond's own spread, either way.
	maxOwnSpread = 1.0
)

// bond is a [Bond] reduced to what the simulation needs.
type bond struct {
	payments []payment
	face     float64
	// class is the rating today, and issuer an index, or -1 if that rating cannot change.
	class, issuer int
	// ownSpread is the option-adjusted spread over the rating's curve.
	ownSpread float64
}

type payment struct{ time, amount float64 }

func (b Bond) term(today time.Time) float64 {
	if b.Maturity.IsZero() {
		return b.Term
	}
	return units.Years(today, b.Maturity)
}

func (b Bond) face() float64 { return cmp.Or(b.Face, quotedFace) }

// Payments returns the times, in years from today, and the amounts of all that
// one unit has still to pay if it does not default.
func (b Bond) Payments(today time.Time) (times, amounts []float64, err error) {
	var faults fault.List
	if b.validate(&faults, "", today); faults.Err() != nil {
		return nil, nil, faults.Err()
	}
	payments, _ := b.schedule(today)
	for _, p := range payments {
		times, amounts = append(times, p.time), append(amounts, p.amount)
	}
	return times, amounts, nil
}

// schedule returns the payments to come on one unit, in order, and the interest accrued today.
func (b Bond) schedule(today time.Time) (payments []payment, accrued float64) {
	switch {
	case b.Coupon == 0:
		payments = []payment{{time: b.term(today)}}
	case b.Maturity.IsZero():
		payments, accrued = b.couponsByTerm()
	default:
		payments, accrued = b.couponsByDate(today)
	}
	payments[0].amount += b.face()
	slices.Reverse(payments)
	return payments, accrued
}

// couponsByTerm lists the coupons from the last to the next, a whole period apart.
func (b Bond) couponsByTerm() (coupons []payment, accrued float64) {
	yearly, period := b.Coupon*b.face(), 1/float64(b.Frequency)
	for n := 0.0; ; n++ {
		t := b.Term - n*period
		if t <= sameTime {
			return coupons, yearly * max(-t, 0)
		}
		coupons = append(coupons, payment{t, yearly * period})
	}
}

// couponsByDate lists the coupons from the last to the next. One due today has been paid.
func (b Bond) couponsByDate(today time.Time) (coupons []payment, accrued float64) {
	yearly, months := b.Coupon*b.face(), 12/b.Frequency
	for n := 0; ; n++ {
		start, end := units.AddMonths(b.Maturity, -(n+1)*months), units.AddMonths(b.Maturity, -n*months)
		coupon := yearly / float64(b.Frequency)
		if b.DayCount == Actual360 {
			coupon = yearly * days(start, end) / 360
		}
		coupons = append(coupons, payment{units.Years(today, end), coupon})
		if days(today, start) <= 0 {
			return coupons, yearly * b.accrual(start, today, end)
		}
	}
}

// accrual returns the years of interest earned by a day within a coupon period.
func (b Bond) accrual(start, day, end time.Time) float64 {
	switch b.DayCount {
	case Actual365:
		return days(start, day) / 365
	case Actual360:
		return days(start, day) / 360
	case Thirty360, ThirtyE360:
		first, last := min(start.Day(), 30), day.Day()
		if first == 30 || b.DayCount == ThirtyE360 {
			last = min(last, 30)
		}
		months := 12*(day.Year()-start.Year()) + int(day.Month()-start.Month())
		return float64(30*months+last-first) / 360
	}
	return days(start, day) / days(start, end) / float64(b.Frequency)
}

func days(from, to time.Time) float64 { return math.Round(to.Sub(from).Hours() / 24) }

func (b *bond) maturity() float64 { return b.payments[len(b.payments)-1].time }

// presentValue returns today's value at a spread over the curve of the bond's rating.
func (b *bond) presentValue(m *market, spread float64) float64 {
	value := 0.0
	for _, p := range b.payments {
		value += p.amount * math.Exp(m.logDiscount(b.class, p.time)-spread*p.time)
	}
	return value
}

// fitOwnSpread finds the spread that gives a price, and reports whether there is one.
func (b *bond) fitOwnSpread(m *market, price float64) (ok bool) {
	excess := func(spread float64) float64 { return price - b.presentValue(m, spread) }
	b.ownSpread, ok = root.Bisect(excess, -maxOwnSpread, maxOwnSpread)
	return ok
}
