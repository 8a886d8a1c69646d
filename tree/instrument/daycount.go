package instrument

import (
	"math"
	"time"
)

// DayCount says how interest accrues between coupon dates. The zero value means [ActualActual].
type DayCount string

// The day counts. Coupons are equal under all but Actual360, where each pays for its days.
const (
	ActualActual DayCount = "act/act" // ICMA
	Actual365    DayCount = "act/365"
	Actual360    DayCount = "act/360"
	Thirty360    DayCount = "30/360" // bond basis
	ThirtyE360   DayCount = "30e/360"
)

// accrual returns the years of interest earned by a day within a coupon period.
func (c DayCount) accrual(start, day, end time.Time, frequency int) float64 {
	switch c {
	case Actual365:
		return days(start, day) / 365
	case Actual360:
		return days(start, day) / 360
	case Thirty360, ThirtyE360:
		first, last := min(start.Day(), 30), day.Day()
		if first == 30 || c == ThirtyE360 {
			last = min(last, 30)
		}
		months := 12*(day.Year()-start.Year()) + int(day.Month()-start.Month())
		return float64(30*months+last-first) / 360
	}
	return days(start, day) / days(start, end) / float64(frequency)
}

func days(from, to time.Time) float64 { return math.Round(to.Sub(from).Hours() / 24) }
