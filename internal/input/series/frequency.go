package series

import (
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// Frequency is how often a series has a row. A larger one is less often.
type Frequency int

// The frequencies. Weeks run from Monday to Sunday.
const (
	Unknown Frequency = iota
	Daily
	Weekly
	Monthly
	Quarterly
	Yearly
)

const (
	tradingDays = 252 // in a year
	// longestClosure is the most days from one trading day to the next that is not a gap.
	longestClosure = 7
	// holidayDays is how many days before its end a whole period's trading may stop, as at Easter.
	holidayDays = 4
	daySeconds  = 24 * 60 * 60
)

var frequencies = [...]struct {
	name             string
	shortest, widest int // days from row to row
	months           int
}{
	Unknown:   {name: "irregular"},
	Daily:     {"daily", 1, 4, 0},
	Weekly:    {"weekly", 5, 9, 0},
	Monthly:   {"monthly", 26, 35, 1},
	Quarterly: {"quarterly", 85, 97, 3},
	Yearly:    {"yearly", 358, 373, 12},
}

func (f Frequency) String() string { return frequencies[f].name }

// ParseFrequency reads daily, weekly, monthly, quarterly or yearly.
func ParseFrequency(text string) (Frequency, error) {
	for f := Daily; f <= Yearly; f++ {
		if text == f.String() {
			return f, nil
		}
	}
	return Unknown, fault.Errorf("%s is not a frequency; use daily, weekly, monthly, quarterly or yearly", units.Quote(text))
}

// frequencyOf returns the frequency that fits the median number of days between dates.
func frequencyOf(dates []time.Time) Frequency {
	var gaps []int
	for i := 1; i < len(dates); i++ {
		gaps = append(gaps, dayNumber(dates[i])-dayNumber(dates[i-1]))
	}
	slices.Sort(gaps)
	for f := Daily; f <= Yearly && len(gaps) > 0; f++ {
		if median := gaps[(len(gaps)-1)/2]; median >= frequencies[f].shortest && median <= frequencies[f].widest {
			return f
		}
	}
	return Unknown
}

// dayNumber counts days from Monday 1 January of the year 1.
func dayNumber(date time.Time) int { return int((date.Unix() - time.Time{}.Unix()) / daySeconds) }

// period numbers the day, week, month, quarter or year of a date.
func (f Frequency) period(date time.Time) int {
	switch {
	case f >= Monthly:
		return (date.Year()*12 + int(date.Month()) - 1) / frequencies[f].months
	case f == Weekly:
		return dayNumber(date) / 7
	}
	return dayNumber(date)
}

// start returns the first day of a period.
func (f Frequency) start(period int) time.Time {
	switch {
	case f >= Monthly:
		return time.Date(0, time.Month(period*frequencies[f].months+1), 1, 0, 0, 0, 0, time.UTC)
	case f == Weekly:
		period *= 7
	}
	return time.Time{}.AddDate(0, 0, period)
}

func (f Frequency) end(period int) time.Time { return f.start(period+1).AddDate(0, 0, -1) }

// Step returns the years from one row to the next, or 0 if the frequency is
// unknown. A day is 1/252 of a year, or 1/365 if there are rows for Sundays and Saturdays.
func (s *Series) Step() float64 {
	has := func(day time.Weekday) bool {
		return slices.ContainsFunc(s.Dates, func(d time.Time) bool { return d.Weekday() == day })
	}
	switch {
	case s.Frequency == Daily && has(time.Saturday) && has(time.Sunday):
		return 1.0 / units.DaysPerYear
	case s.Frequency == Daily:
		return 1.0 / tradingDays
	case s.Frequency == Weekly:
		return 7.0 / units.DaysPerYear
	}
	return float64(frequencies[s.Frequency].months) / 12
}

// Follows reports whether a row comes one step after the row before it, so that
// the change between them is that of one step. Weekends and holidays are not gaps.
func (s *Series) Follows(row int) bool {
	if row == 0 || s.Frequency == Unknown {
		return row > 0
	}
	days := dayNumber(s.Dates[row]) - dayNumber(s.Dates[row-1])
	if s.Frequency == Daily {
		return days <= longestClosure
	}
	return days <= frequencies[s.Frequency].widest || s.Frequency.period(s.Dates[row]) == s.Frequency.period(s.Dates[row-1])+1
}

// Steps returns the rows that come one step after the row before them.
func (s *Series) Steps() []int {
	var rows []int
	for row := range s.Len() {
		if s.Follows(row) {
			rows = append(rows, row)
		}
	}
	return rows
}

// RequireSteps returns a fault unless the dates are regular, and give at least some steps to estimate from.
func (s *Series) RequireSteps(fewest int) error {
	switch steps := len(s.Steps()); {
	case s.Step() == 0:
		return fault.Errorf("the history has no regular dates; give it a column of dates, or make it regular with --frequency")
	case steps < fewest:
		return fault.Errorf("the history has %d changes from one row to the next; give at least %d, by a longer history or a higher frequency", steps, fewest)
	}
	return nil
}

func (s *Series) noteGaps() {
	var gaps []string
	for i := 1; i < s.Len(); i++ {
		if !s.Follows(i) {
			gaps = append(gaps, units.FormatDate(s.Dates[i-1])+" to "+units.FormatDate(s.Dates[i]))
		}
	}
	if len(gaps) > 0 {
		s.notef("the history has gaps: %s", listed(gaps))
	}
}

// datesNamePeriods reports whether each date is the 1st, and so stands for a month,
// quarter or year whose figure is not known until it ends.
func (s *Series) datesNamePeriods() bool {
	return s.Frequency >= Monthly && !slices.ContainsFunc(s.Dates, func(d time.Time) bool { return d.Day() != 1 })
}

// knownOn returns the day on which each row's figures are known.
func (s *Series) knownOn() []time.Time {
	if !s.datesNamePeriods() {
		return s.Dates
	}
	dates := make([]time.Time, len(s.Dates))
	for i, d := range s.Dates {
		dates[i] = s.Frequency.end(s.Frequency.period(d))
	}
	return dates
}

// Resample keeps the last figures of each week, month, quarter or year, under
// the date of the last row in it; returns are compounded instead. A period whose
// rows stop well before its end is dropped. Unknown leaves the series as it is.
func (s *Series) Resample(f Frequency) (*Series, error) {
	switch {
	case f == Unknown || f == s.Frequency:
		return s, nil
	case s.Dates == nil:
		return nil, s.errorf("has no dates, so it cannot be made %s; add a column of dates", f)
	case f < s.Frequency:
		return nil, s.errorf("is %s, so it cannot be made %s; choose %[1]s or longer", s.Frequency, f)
	}
	return s.endOfPeriod(f), nil
}

func (s *Series) endOfPeriod(f Frequency) *Series {
	known := s.knownOn()
	var firsts, lasts []int
	var short []string
	for first, last := 0, 0; last < s.Len(); last++ {
		period := f.period(known[last])
		if last+1 < s.Len() && f.period(known[last+1]) == period {
			continue
		}
		if s.Frequency == f || s.isLastRowBy(known[last], f.end(period)) {
			firsts, lasts = append(firsts, first), append(lasts, last)
		} else {
			short = append(short, units.FormatDate(s.Dates[last]))
		}
		first = last + 1
	}
	sampled := s.pick(lasts)
	sampled.Frequency = f
	for j, c := range s.Columns {
		for i, last := range lasts {
			if s.Frequency != f {
				sampled.Dates[i] = known[last]
			}
			sampled.Columns[j].Values[i] = s.overPeriod(c, firsts[i], last, f.start(f.period(known[last])))
		}
	}
	if len(short) > 0 {
		sampled.notef("%s: dropped the %s periods whose rows stop early, on %s", s.files(), f, listed(short))
	}
	return sampled
}

// isLastRowBy reports whether no further row is to be expected after one day, up to and including another.
func (s *Series) isLastRowBy(from, to time.Time) bool {
	switch days := dayNumber(to) - dayNumber(from); s.Frequency {
	case Unknown:
		return true
	case Daily:
		return days <= holidayDays
	default:
		return days < max(frequencies[s.Frequency].shortest, longestClosure+2)
	}
}

// overPeriod returns a column's figure for the period from start, which has the rows first to last.
func (s *Series) overPeriod(c Column, first, last int, start time.Time) float64 {
	if !c.isReturn || first == last && s.Frequency == Unknown {
		// One market's holiday leaves a cell empty, and the day before will do.
		for i := last; i > first && math.IsNaN(c.Values[last]) && s.Frequency == Daily; i-- {
			if s.isLastRowBy(s.Dates[i-1], s.Dates[last]) && !math.IsNaN(c.Values[i-1]) {
				return c.Values[i-1]
			}
		}
		return c.Values[last]
	}
	if !s.Follows(first) && s.Frequency.period(s.Dates[first]) != s.Frequency.period(start) && !s.isLastRowBy(start, s.Dates[first]) {
		return math.NaN()
	}
	total := c.Values[first]
	for i := first + 1; i <= last; i++ {
		if total += (1 + total) * c.Values[i]; !s.Follows(i) {
			return math.NaN()
		}
	}
	return total
}
