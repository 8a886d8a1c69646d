package pathset

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// rounding is how far two times may differ, in years, and be the same: rounding in the third decimal.
const rounding = 1e-3

func isCalendarYear(x float64) bool { return x >= 1900 && x <= 2300 && x == math.Trunc(x) }

// clock turns the labels of dates into years from today.
type clock struct {
	today time.Time
	// step is the length of what the labels count, or 0 if the case does not say.
	step float64
	// origin is the label of today, if the case gives one.
	origin *float64
	// assumed records that a step was taken to be a year.
	assumed bool
}

// stepOf returns the years that 1 stands for under a header.
func (c *clock) stepOf(header string) float64 {
	folded := table.Fold(header)
	period := table.ParseHeading(header).Period
	if match := timeHeader.FindStringSubmatch(folded); period == "" && match != nil && (match[2] == "month" || match[2] == "quarter") {
		period = match[2]
	}
	if years, ok := units.Tenor("1 " + period); ok && period != "" {
		return cmp.Or(c.step, years)
	}
	c.assumed = c.assumed || c.step == 0 && (folded == "" || folded == "t" || countsSteps(header))
	return cmp.Or(c.step, 1)
}

// times returns the time of each of a variable's dates, which must be labelled.
func (c *clock) times(v *variable) ([]float64, error) {
	times, dates := make([]float64, len(v.dates)), make([]time.Time, len(v.dates))
	header, counted := v.clock, 0
	for i, l := range v.dates {
		text, notation := l.Text, v.NotationOf(l.Cell)
		if match := numbered.FindStringSubmatch(text); match != nil && !units.IsDate(text) {
			header, text = match[1], match[2]
		}
		var err error
		switch {
		case units.IsDate(text):
			dates[i], err = notation.Date(text)
		case units.IsNumber(text):
			times[i], err = notation.Number(text)
			counted++
		default:
			times[i], err = notation.Time(text, time.Time{})
		}
		if err != nil {
			return nil, l.place.Errorf("%v%s", err, table.Remedy(err))
		}
	}
	switch first := slices.Min(times); {
	case !slices.ContainsFunc(dates, time.Time.IsZero):
		today := cmp.Or(c.today, slices.MinFunc(dates, time.Time.Compare))
		for i, date := range dates {
			times[i] = units.Years(today, date)
		}
	case slices.ContainsFunc(dates, func(d time.Time) bool { return !d.IsZero() }):
		return nil, v.dates[0].place.Errorf("some of the times are dates and some are not; write them all alike")
	case counted == len(times):
		origin, step := 0.0, 1.0
		switch {
		case isCalendarYear(first) && c.today.IsZero():
			origin = first
		case isCalendarYear(first):
			origin = float64(c.today.AddDate(0, 0, -1).Year()) // A year is dated by its end, and 1 January belongs to the one before.
		case slices.ContainsFunc(times, func(t float64) bool { return t != math.Trunc(t) }) && header == "":
		default:
			step = c.stepOf(header)
		}
		if c.origin != nil {
			origin = *c.origin
		}
		for i := range times {
			times[i] = (times[i] - origin) * step
		}
	}
	if i := slices.Index(times, slices.Min(times)); times[i] < 0 {
		return nil, v.dates[i].place.Errorf("%s is before today; correct scenarios.today or scenarios.origin", units.Quote(v.dates[i].Text))
	}
	return times, nil
}
