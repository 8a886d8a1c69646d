package allocation

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/order"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
)

// atTheLimit is the slack, as a share of the figure, below which a limit is shown to bind.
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

func (v *View) times() []float64 { return v.Scenarios.Normal.Times() }

func (v *View) date(stage int) string { return units.FormatTime(v.times()[stage]) }

func (v *View) horizon() string { return v.date(v.Scenarios.Normal.Horizon()) }

// presentSets returns the sets of scenarios that the case has.
func (v *View) presentSets() []allocation.Set {
	if v.Scenarios.Forecast == nil {
		return []allocation.Set{allocation.Normal}
	}
	return []allocation.Set{allocation.Normal, allocation.Forecast}
}

func (v *View) expectedReturn() allocation.Figure {
	return allocation.Figure{Measure: allocation.ExpectedReturn, Return: v.Return}
}

// byDate returns a figure at each date after today, with NaN where a total loss leaves it undefined.
func (v *View) byDate(o *allocation.Outcomes, f allocation.Figure, set allocation.Set) []document.Number {
	figures := make([]document.Number, v.Scenarios.Normal.Horizon())
	for i := range figures {
		estimate, err := o.Estimate(f, set, i+1)
		if figures[i] = document.Number(estimate.Value); err != nil {
			figures[i] = document.Number(math.NaN())
		}
	}
	return figures
}

// share is one asset's weight.
type share struct {
	name  string
	value float64
}

// mix returns a portfolio's weights, the largest first.
func (v *View) mix(c allocation.Verdict) []share {
	var shares []share
	total := 0.0
	for _, name := range slices.Sorted(maps.Keys(c.Weights)) {
		shares, total = append(shares, share{name, c.Weights[name]}), total+c.Weights[name]
	}
	for i := range shares {
		shares[i].value /= total
	}
	order.Descending(shares, func(s share) float64 { return s.value })
	return shares
}

func (v *View) describeMix(c allocation.Verdict) string {
	const most = 4
	shares := slices.DeleteFunc(v.mix(c), func(s share) bool { return s.value == 0 })
	var parts []string
	for i, s := range shares {
		if i == most-1 && len(shares) > most {
			return wording.List(append(parts, wording.Plural(len(shares)-i, "other")))
		}
		parts = append(parts, units.FormatRate(math.Round(1000*s.value)/1000)+" "+s.name)
	}
	return wording.List(parts)
}

func strategyName(c allocation.Verdict) string {
	if c.FixedMix {
		return "rebalanced at each date"
	}
	return "bought and held"
}

// figureName says what a figure is, and which return it is of if not the case's own.
func (v *View) figureName(f allocation.Figure) string {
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

func figureFormat(f allocation.Figure) document.Format {
	if f.Measure == allocation.Semivariance {
		return document.General
	}
	return document.Percent
}

func describeLimitBound(l allocation.Limit) string {
	switch l.Measure {
	case allocation.ExpectedReturn:
		return "at least " + units.FormatRate(l.Bound)
	case allocation.Semivariance:
		return "at most " + document.General.Show(l.Bound)
	}
	return "at most " + units.FormatRate(l.Bound)
}

// definitions says what each return in use means.
func (v *View) definitions() string {
	text := "Unless named otherwise, returns are " + string(v.Return) + " returns. " + returnMeanings[v.Return]
	for _, l := range v.Limits {
		if meaning := returnMeanings[l.Return]; !strings.Contains(text, meaning) {
			text += " " + meaning
		}
	}
	return text
}

// markTests marks how some tests went, taken together. describe words those that failed.
func markTests(tests []allocation.Test, describe func([]allocation.Test) string) document.Cell {
	c := allocation.Verdict{Tests: tests}
	failed := c.Failures()
	c.Passes = len(failed) == 0
	switch narrow := len(c.Doubtful()) > 0; {
	case c.Passes && narrow:
		return document.Warn("Holds, within sampling error")
	case c.Passes && slices.ContainsFunc(tests, func(t allocation.Test) bool { return t.Room < atTheLimit*math.Abs(t.Value) }):
		return document.Warn("Holds, at the limit")
	case c.Passes:
		return document.Pass("Holds")
	case narrow:
		return document.Fail(describe(failed) + ", within sampling error")
	}
	return document.Fail(describe(failed))
}

func (v *View) atDates(tests []allocation.Test) string {
	var times []float64
	for _, t := range tests {
		times = append(times, v.times()[t.Stage])
	}
	return "at " + wording.Dates(times)
}

func (v *View) brokenAt(tests []allocation.Test) string {
	return "Broken " + v.atDates(tests)
}

func (v *View) breaks(tests []allocation.Test) string {
	return "Breaks " + v.Describe(tests)
}
