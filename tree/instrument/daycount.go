package instrument

import (
	"math"
	"time"

	"github.com/recourse-alm/recourse/internal/input/units"
)

// DayCount says how interest accrues between coupon dates. The zero value means [ActualActual].
type DayCount string

// The day counts. Regular coupons are equal under all but Actual360 and ActualActualISDA, where each pays for its days.
const (
	ActualActual     DayCount = "act/act" // ICMA
	ActualActualISDA DayCount = "act/act isda"
	Actual365        DayCount = "act/365"
	Actual360        DayCount = "act/360"
	Thirty360        DayCount = "30/360"    // bond basis
	Thirty360US      DayCount = "30/360 us" // bond basis, but February's last day starts a period as its 30th
	ThirtyE360       DayCount = "30e/360"
	ThirtyE360ISDA   DayCount = "30e/360 isda" // the last day of any month is its 30th
)

var dayCounts = []DayCount{"", ActualActual, ActualActualISDA, Actual365, Actual360, Thirty360, Thirty360US, ThirtyE360, ThirtyE360ISDA}

func (c DayCount) hasEqualCoupons() bool { return c != Actual360 && c != ActualActualISDA }

// accrual returns the years of interest earned from one day to another, by a bond with some regular dates.
func (c DayCount) accrual(from, to time.Time, regular calendar) float64 {
	switch c {
	case Actual365:
		return days(from, to) / 365
	case Actual360:
		return days(from, to) / 360
	case ActualActualISDA:
		return calendar{time.Date(from.Year(), time.January, 1, 0, 0, 0, 0, time.UTC), 12}.periods(from, to)
	case Thirty360, Thirty360US, ThirtyE360, ThirtyE360ISDA:
		first, last := c.daysOfMonth(from, to)
		months := 12*(to.Year()-from.Year()) + int(to.Month()-from.Month())
		return float64(30*months+last-first) / 360
	}
	return regular.periods(from, to) / float64(12/regular.months)
}

// daysOfMonth returns the days that two dates stand for in months of 30 days.
func (c DayCount) daysOfMonth(from, to time.Time) (first, last int) {
	endsFebruary := func(t time.Time) bool { return t.Month() == time.February && t.AddDate(0, 0, 1).Day() == 1 }
	first, last = min(from.Day(), 30), to.Day()
	if endsFebruary(to) && (c == ThirtyE360ISDA || c == Thirty360US && endsFebruary(from)) {
		last = 30
	}
	if endsFebruary(from) && (c == ThirtyE360ISDA || c == Thirty360US) {
		first = 30
	}
	if first == 30 || c == ThirtyE360 || c == ThirtyE360ISDA {
		last = min(last, 30)
	}
	return first, last
}

// calendar is the dates that lie whole periods of some months before and after an anchor, which is date 0.
type calendar struct {
	anchor time.Time
	months int
}

func (c calendar) date(n int) time.Time { return units.AddMonths(c.anchor, n*c.months) }

// index returns the number of the last date that is not after a day.
func (c calendar) index(day time.Time) int {
	n := (12*(day.Year()-c.anchor.Year()) + int(day.Month()-c.anchor.Month())) / c.months
	for days(day, c.date(n)) > 0 {
		n--
	}
	return n
}

func (c calendar) has(day time.Time) bool { return days(c.date(c.index(day)), day) == 0 }

// periods counts the periods from one day to another, and a part of one by its days.
func (c calendar) periods(from, to time.Time) float64 {
	part := func(day time.Time, n int) float64 { return days(c.date(n), day) / days(c.date(n), c.date(n+1)) }
	first, last := c.index(from), c.index(to)
	return float64(last-first) + part(to, last) - part(from, first)
}

func days(from, to time.Time) float64 {
	return math.Round(float64(to.Unix()-from.Unix()) / (24 * 60 * 60))
}
