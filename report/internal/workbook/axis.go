package workbook

import (
	"math"

	"github.com/recourse-alm/recourse/report/internal/document"
)

// An axis is one side of a plot. Its exported fields are read by the template.
type axis struct {
	Kind           string // "val" for numbers, "cat" for categories or "date"
	Title          string
	Format         string
	Min, Max, Step float64 // of numbers; Step also counts categories, or units of time
	Unit           string  // of time
}

// An interval is the least and the greatest of some numbers.
type interval struct{ low, high float64 }

func emptyInterval() interval { return interval{math.Inf(1), math.Inf(-1)} }

func (r *interval) include(v float64) {
	if !math.IsNaN(v) && !math.IsInf(v, 0) {
		r.low, r.high = min(r.low, v), max(r.high, v)
	}
}

// surround widens the interval to hold v with room to spare, so that a line at
// v is not lost in the edge of the plot.
func (r *interval) surround(v float64) {
	r.include(v)
	room := (r.high - r.low) / 100
	r.include(v + room)
	if v != 0 {
		r.include(v - room)
	}
}

// numberAxis returns an axis with round ticks that just covers the interval of
// stored values.
func numberAxis(title string, r interval, format document.Format) axis {
	const (
		mostSteps = 6
		flat      = 1e-7 // a narrower interval, for its size, is round-off
		overshoot = 1e-4 // of a step: weights that add to 1.0000001 need no tick beyond 100%
	)
	if size := max(math.Abs(r.low), math.Abs(r.high)); size < roundOff {
		r = interval{0, 1}
	} else if r.high-r.low < flat*size {
		r = interval{r.low - size/20, r.high + size/20}
	}
	step := roundStep((r.high - r.low) / mostSteps)
	if format == document.Integer {
		step = max(step, 1)
	}
	a := axis{Kind: "val", Title: title, Step: step}
	a.Min = math.Floor(r.low/step+overshoot) * step
	a.Max = max(math.Ceil(r.high/step-overshoot)*step, a.Min+step)
	a.Format = tickFormat(format, step, max(-a.Min, a.Max))
	return a
}

// roundStep returns the least of 1, 2, 2.5 and 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range []float64{1, 2, 2.5, 5} {
		if m*power >= x*(1-1e-9) {
			return m * power
		}
	}
	return 10 * power
}

// tickFormat returns a number format with just the decimals that the step
// needs, in millions or billions for large numbers.
func tickFormat(format document.Format, step, size float64) string {
	suffix := ""
	switch {
	case format == document.Percent:
		step *= 100
	case format == document.BasisPoints:
	case size >= 1e10:
		step, suffix = step/1e9, `,,,"bn"`
	case size >= 2e6:
		step, suffix = step/1e6, `,,"m"`
	}
	shown := numberFormat(document.Notation{Format: format, Decimals: decimalsOf(step)})
	if suffix == "" {
		return shown
	}
	return shown + suffix + ";-" + shown + suffix + ";0"
}

// decimalsOf returns how many decimals show a number exactly, up to ten.
func decimalsOf(v float64) int {
	decimals := 0
	for ; decimals < 10 && math.Abs(v-math.Round(v)) > 1e-6*math.Abs(v); decimals++ {
		v *= 10
	}
	return decimals
}

// dateAxis returns an axis in calendar time with at most six labels or so.
func dateAxis(title string, days interval) axis {
	const mostSteps, month, year = 5, 30.4, 365.25
	a := axis{Kind: "date", Title: title}
	switch step := (days.high - days.low) / mostSteps; {
	case step > 6*month:
		a.Unit, a.Step, a.Format = "years", math.Ceil(step/year), `mmm\ yyyy`
	case step > month/2:
		a.Unit, a.Step, a.Format = "months", math.Ceil(step/month), `mmm\ yyyy`
	default:
		a.Unit, a.Step, a.Format = "days", max(1, math.Ceil(step)), `d\ mmm\ yy`
	}
	return a
}

// categoryAxis returns an axis with a place for each row. Names are all shown;
// numbers and dates are thinned out, at a stride that ends on the last if one can.
func categoryAxis(title string, t *document.Table, column int) axis {
	a := axis{Kind: "cat", Title: title, Format: "General"}
	if !allNumbers(t, column) {
		return a
	}
	notation := t.At(0, column).Notation(t.Notations()[column])
	if notation.Format == document.Years {
		needed := 0
		for i := range t.Rows {
			needed = max(needed, decimalsOf(t.At(i, column).Value()))
		}
		notation.Decimals = min(notation.Decimals, needed)
	}
	a.Format = numberFormat(notation)
	mostLabels := 11
	if notation.Format == document.Date {
		a.Format, mostLabels = `d\ mmm\ yy`, 6
	}
	least := (len(t.Rows) + mostLabels - 1) / mostLabels
	a.Step = float64(least)
	for stride := 2 * least; stride >= least; stride-- {
		if (len(t.Rows)-1)%stride == 0 {
			a.Step = float64(stride)
		}
	}
	return a
}
