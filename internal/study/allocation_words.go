package study

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/report"
)

// atTheLimit is the room, as a share of the figure, below which a limit is shown to bind.
const atTheLimit = 0.005

var (
	setNames = map[allocation.Set]string{allocation.Normal: "Normal markets", allocation.Forecast: "If the forecast is right"}

	returnMeanings = map[allocation.Return]string{
		allocation.Log:      "A log return is ln(V)/t a year, where 1 today becomes V in t years.",
		allocation.Compound: "A compound return is V^(1/t) - 1 a year, where 1 today becomes V in t years.",
		allocation.Simple:   "A simple return is (V - 1)/t a year, where 1 today becomes V in t years.",
		allocation.Total:    "A total return is V - 1, where 1 today becomes V.",
	}
)

func (v *allocationView) times() []float64 { return v.sets.Normal.Times() }

func (v *allocationView) date(stage int) string { return units.FormatTime(v.times()[stage]) }

func (v *allocationView) horizon() string { return v.date(v.sets.Normal.Horizon()) }

// presentSets returns the sets of scenarios that the case has.
func (v *allocationView) presentSets() []allocation.Set {
	if v.sets.Forecast == nil {
		return []allocation.Set{allocation.Normal}
	}
	return []allocation.Set{allocation.Normal, allocation.Forecast}
}

func (v *allocationView) expectedReturn() allocation.Figure {
	return allocation.Figure{Measure: allocation.ExpectedReturn, Return: v.Return}
}

// byDate returns a figure at each date after today, with NaN where a total loss leaves it undefined.
func (v *allocationView) byDate(o *allocation.Outcomes, f allocation.Figure, set allocation.Set) []report.Number {
	figures := make([]report.Number, v.sets.Normal.Horizon())
	for i := range figures {
		estimate, err := o.Estimate(f, set, i+1)
		if figures[i] = report.Number(estimate.Value); err != nil {
			figures[i] = report.Number(math.NaN())
		}
	}
	return figures
}

// mix returns a portfolio's weights, the largest first.
func (v *allocationView) mix(c allocation.Verdict) []share {
	var shares []share
	total := 0.0
	for _, name := range slices.Sorted(maps.Keys(c.Weights)) {
		shares, total = append(shares, share{name, c.Weights[name]}), total+c.Weights[name]
	}
	for i := range shares {
		shares[i].value /= total
	}
	sortByDescending(shares, func(s share) float64 { return s.value })
	return shares
}

func (v *allocationView) describeMix(c allocation.Verdict) string {
	const most = 4
	shares := slices.DeleteFunc(v.mix(c), func(s share) bool { return s.value == 0 })
	var parts []string
	for i, s := range shares {
		if i == most-1 && len(shares) > most {
			return sentenceList(append(parts, plural(len(shares)-i, "other")))
		}
		parts = append(parts, units.FormatRate(math.Round(1000*s.value)/1000)+" "+s.name)
	}
	return sentenceList(parts)
}

func strategyName(c allocation.Verdict) string {
	if c.FixedMix {
		return "rebalanced at each date"
	}
	return "bought and held"
}

// figureName says what a figure is, and which return it is of if not the case's own.
func (v *allocationView) figureName(f allocation.Figure) string {
	below, confidence, what := units.FormatRate(f.Below), units.FormatRate(f.Confidence), "return"
	if f.Return != v.Return {
		what = string(f.Return) + " return"
	}
	switch f.Measure {
	case allocation.StandardDeviation:
		return "Standard deviation of " + what
	case allocation.ShortfallProbability:
		if f.Below == 0 {
			return "Chance of a loss"
		}
		return fmt.Sprintf("Chance of a %s below %s", what, below)
	case allocation.MeanShortfall:
		return fmt.Sprintf("Mean shortfall of %s below %s", what, below)
	case allocation.Semivariance:
		return fmt.Sprintf("Semivariance of %s below %s", what, below)
	case allocation.VaR:
		return fmt.Sprintf("%s VaR of %s", confidence, what)
	case allocation.CVaR:
		return fmt.Sprintf("%s CVaR of %s", confidence, what)
	}
	return "Expected " + what
}

func figureFormat(f allocation.Figure) report.Format {
	if f.Measure == allocation.Semivariance {
		return report.General
	}
	return report.Percent
}

func describeLimitBound(l allocation.Limit) string {
	switch l.Measure {
	case allocation.ExpectedReturn:
		return "at least " + units.FormatRate(l.Bound)
	case allocation.Semivariance:
		return "at most " + report.General.Show(l.Bound)
	}
	return "at most " + units.FormatRate(l.Bound)
}

// definitions says what each return in use means.
func (v *allocationView) definitions() string {
	text := "Unless named otherwise, returns are " + string(v.Return) + " returns. " + returnMeanings[v.Return]
	for _, l := range v.Limits {
		if meaning := returnMeanings[l.Return]; !strings.Contains(text, meaning) {
			text += " " + meaning
		}
	}
	return text
}

// nameTests writes "limit 1 at 2y and 3y, and limit 3 at 2y".
func (v *allocationView) nameTests(tests []allocation.Test) string {
	var parts []string
	for limit := range v.Limits {
		if own := testsOf(tests, limit); len(own) > 0 {
			parts = append(parts, fmt.Sprintf("limit %d at %s", limit+1, v.datesOf(own)))
		}
	}
	return strings.Join(parts, ", and ")
}

func (v *allocationView) datesOf(tests []allocation.Test) string {
	const most = 4
	if len(tests) > most {
		return fmt.Sprintf("%d dates from %s", len(tests), v.date(tests[0].Stage))
	}
	var dates []string
	for _, t := range tests {
		dates = append(dates, v.date(t.Stage))
	}
	return sentenceList(dates)
}

func testsOf(tests []allocation.Test, limit int) []allocation.Test {
	return testsWhere(tests, func(t allocation.Test) bool { return t.Limit == limit })
}

// markTests marks how some tests went, taken together. describe words those that failed.
func markTests(tests []allocation.Test, describe func([]allocation.Test) string) report.Cell {
	c := allocation.Verdict{Tests: tests}
	failed := failures(c)
	c.Passes = len(failed) == 0
	switch narrow := len(doubtful(c)) > 0; {
	case c.Passes && narrow:
		return report.Warn("Holds, within sampling error")
	case c.Passes && slices.ContainsFunc(tests, func(t allocation.Test) bool { return t.Room < atTheLimit*math.Abs(t.Value) }):
		return report.Warn("Holds, at the limit")
	case c.Passes:
		return report.Pass("Holds")
	case narrow:
		return report.Fail(describe(failed) + ", within sampling error")
	}
	return report.Fail(describe(failed))
}

func (v *allocationView) atDates(tests []allocation.Test) string { return "at " + v.datesOf(tests) }

func (v *allocationView) brokenAt(tests []allocation.Test) string {
	return "Broken " + v.atDates(tests)
}

func (v *allocationView) breaks(tests []allocation.Test) string {
	return "Breaks " + v.nameTests(tests)
}
