package units

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"
	"unicode"
)

// DaysPerYear defines the day, and the week of seven days, in times such as 10d.
const DaysPerYear = 365

// maxYears is the longest time accepted. A larger number is probably a calendar year.
const maxYears = 1000

// period is a unit of time, of which count make the given number of years.
type period struct{ count, years float64 }

var periods = func() map[string]period {
	all := map[string]period{}
	for names, p := range map[string]period{
		"d day days tag tage tagen jour jours días dias giorni dagen":                                {DaysPerYear, 1},
		"w wk wks week weeks woche wochen semaine semaines":                                          {DaysPerYear, 7},
		"m mo mos mth mths month months monat monate monaten mois mes meses mese mesi maand maanden": {12, 1},
		"q quarter quarters": {4, 1},
		"y yr yrs year years jahr jahre jahren an ans année années año años anno anni jaar": {1, 1},
	} {
		for name := range strings.FieldsSeq(names) {
			all[name] = p
		}
	}
	return all
}()

var yearsAndMonths = regexp.MustCompile(`(?i)^(\d{1,2})y ?(\d{1,2})m$`)

// Time reads 6m, 2y, 10d, 1w, 1y6m, O/N, "2 Years" or a bare number of years. If today is
// not zero it also reads a date, as the years from today.
func (n Notation) Time(text string, today time.Time) (float64, error) {
	if text == "ON" || strings.EqualFold(text, "O/N") || strings.EqualFold(text, "overnight") {
		return 1.0 / DaysPerYear, nil
	}
	if m := yearsAndMonths.FindStringSubmatch(text); m != nil {
		return float64(12*atoi(m[1])+atoi(m[2])) / 12, nil
	}
	if count, unit, ok := cutPeriod(text); ok && IsNumber(count) {
		x, err := n.scaled(text, count, Bare)
		return plausibleTime(text, x*unit.years/unit.count, err)
	}
	if !IsDate(text) {
		if !IsNumber(text) {
			return 0, fmt.Errorf("%s is not a time; write years, or 10d, 6m, 2y, or a date such as 2030-06-30", Quote(text))
		}
		x, err := n.Number(text)
		return plausibleTime(text, x, err)
	}
	if today.IsZero() {
		return 0, fmt.Errorf("%s is a date, %w", Quote(text), ErrNoToday)
	}
	date, err := n.Date(text)
	if err != nil {
		return 0, err
	}
	return Years(today, date), nil
}

// ParseTime reads a time that is not a date, as on a command line.
func ParseTime(text string) (float64, error) { return Typed(text).Time(text, time.Time{}) }

// Tenor reads a time that names its unit, such as 3M or "10-year".
func Tenor(text string) (years float64, ok bool) {
	if _, _, ok := cutPeriod(text); !ok {
		return 0, false
	}
	years, err := ParseTime(text)
	return years, err == nil
}

func plausibleTime(text string, years float64, err error) (float64, error) {
	if err == nil && math.Abs(years) > maxYears {
		return 0, fmt.Errorf("%s is over %d years; write the time from today, or a whole date such as 2030-06-30", Quote(text), maxYears)
	}
	return years, err
}

func cutPeriod(text string) (count string, unit period, ok bool) {
	text = strings.TrimSpace(text)
	count = strings.TrimRightFunc(text, unicode.IsLetter)
	unit, ok = periods[strings.ToLower(text[len(count):])]
	return strings.TrimRight(count, " -"), unit, ok
}

// Years returns the time from one date to another. Whole calendar months count
// as twelfths, and the days left over as their share of the next month. From
// the last day of a month, each month runs to a last day: 30 June to 31
// December is exactly 0.5.
func Years(from, to time.Time) float64 {
	from, to = midnight(from), midnight(to)
	months := (to.Year()-from.Year())*12 + int(to.Month()-from.Month())
	if AddMonths(from, months).After(to) {
		months--
	}
	start, end := AddMonths(from, months), AddMonths(from, months+1)
	return (float64(months) + days(start, to)/days(start, end)) / 12
}

// AddMonths moves a date by calendar months. The last day of a month stays a
// last day, and a day that the new month lacks becomes its last.
func AddMonths(date time.Time, months int) time.Time {
	year, month, day := date.Date()
	last := lastDay(year, month+time.Month(months))
	if day == lastDay(year, month) || day > last {
		day = last
	}
	return time.Date(year, month+time.Month(months), day, 0, 0, 0, 0, time.UTC)
}

func lastDay(year int, month time.Month) int {
	return time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day()
}

func midnight(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
}

func days(from, to time.Time) float64 { return to.Sub(from).Hours() / 24 }
