package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/internal/units"
)

const (
	// closeEnough is the gap between promise and result, as a share of initial wealth, that does not matter.
	closeEnough = 0.0025
	// unsteady is the share of the portfolio that may change with the seed without remark.
	unsteady = 0.1
)

func (v *validation) report(s *Study, j *validationJSON) *report.Report {
	var summary []report.Block
	fresh := j.OutOfSample
	if fresh != nil {
		summary = append(summary, v.promiseTable(fresh))
		if len(fresh.Risks) > 0 {
			summary = append(summary, cvarTable(fresh).Top(summaryRows))
		}
	}
	summary = append(summary, v.findings(j))
	r := s.newReport("Validation", j.Verdict, summary...)
	if s.Workbook {
		v.addSheets(r, j)
	}
	return r
}

// show writes a value of the objective.
func (v *validation) show(objective float64) string {
	if v.view.Program.Objective.Unit == portfolio.Money {
		return v.view.money(objective)
	}
	return report.Percent.Show(objective)
}

func (v *validation) verdict(j *validationJSON) string {
	if j.OutOfSample == nil {
		flags := "--against FILE"
		if len(resolveStages(v.view.Program)) > 0 {
			flags += " --set " + v.block.Block() + ".rebalance=none"
		}
		return "The plan is not validated: its scenarios come from a tree file, so there are no fresh ones to try it on. " +
			"To judge a portfolio that is bought and held, give a second tree file with " + flags + "."
	}
	sentences := []string{v.judgePromise(j.OutOfSample.checkedFigure), judgeLimits(j.OutOfSample.Risks), judgeStability(j.Stability)}
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}

func (v *validation) judgePromise(f checkedFigure) string {
	p := v.view.Program
	gain, matters := v.gain(float64(f.InSample), float64(f.Mean)), closeEnough*typicalIn(p, p.Objective.Unit)
	opening := "The promised %s holds up"
	switch {
	case gain < -max(matters, f.noise()):
		opening = "The promised %s is too good to be true"
	case gain > max(matters, f.noise()):
		opening = "The plan does better than its promised %s"
	case f.noise() > 2*matters || math.Abs(gain) > matters:
		opening = "More scenarios are needed to confirm the promised %s"
	case gain < -f.noise():
		opening = "The promised %s is nearly met"
	}
	margin := ""
	if f.noise() > 0 {
		margin = ", give or take " + v.show(max(f.noise(), typicalIn(p, p.Objective.Unit)/10_000))
	}
	return fmt.Sprintf(opening+": the tree says %s, and fresh scenarios give %s%s.", p.Objective.Name, v.show(float64(f.InSample)), v.show(float64(f.Mean)), margin)
}

func judgeLimits(risks []checkedRisk) string {
	with := func(findings ...limitFinding) []checkedRisk {
		return slices.DeleteFunc(slices.Clone(risks), func(r checkedRisk) bool { return !slices.Contains(findings, r.Status) })
	}
	limited, broken, unclear := with(limitHolds, limitUnclear, limitBroken), with(limitBroken), with(limitUnclear)
	switch {
	case len(limited) == 0:
		return ""
	case len(broken) > 0:
		sortByDescending(broken, func(r checkedRisk) float64 { return float64(r.CVaR.Mean - r.Limit) })
		worst, format := broken[0], formatOf(broken[0].unit)
		return fmt.Sprintf("The risk is greater than allowed, on %d of %s: the %s CVaR at %s is %s against %s.", len(broken), plural(len(limited), "limit"),
			worst.Name, units.FormatTime(worst.Time), format.Show(float64(worst.CVaR.Mean)), format.Show(float64(worst.Limit)))
	case len(unclear) > 0:
		return fmt.Sprintf("No risk limit is clearly broken, with %d of %d too close to tell.", len(unclear), len(limited))
	}
	return "Every risk limit holds."
}

func judgeStability(j *stabilityJSON) string {
	switch {
	case j == nil:
		return ""
	case j.Infeasible > 0:
		return fmt.Sprintf("With %d of %d seeds no plan meets the limits at all.", j.Infeasible, j.Seeds)
	case j.Spread > unsteady:
		return fmt.Sprintf("Today's decision depends on the sample: about %.0f%% of the portfolio changes with the seed.", 100*j.Spread)
	}
	return "Today's decision changes little with the seed."
}

// cells returns a figure's promise, result and standard error, without what is only rounding.
func (f checkedFigure) cells(format report.Format, rounding float64) []report.Cell {
	var cells []report.Cell
	for _, x := range []report.Number{f.InSample, f.Mean, f.StandardError} {
		if math.Abs(float64(x)) < rounding {
			x = 0
		}
		cells = append(cells, format.Of(float64(x)))
	}
	return cells
}

func checkedColumns(first ...string) []report.Column {
	var columns []report.Column
	for _, header := range append(first, "On the tree", "On fresh scenarios", "Standard error") {
		columns = append(columns, report.Col(header, report.General))
	}
	return columns
}

func (v *validation) promiseTable(fresh *outOfSampleJSON) *report.Table {
	p := v.view.Program
	table := report.NewTable("Promise and result at "+v.view.horizon(), checkedColumns("Figure")...)
	add := func(name string, f checkedFigure, unit portfolio.Unit) {
		table.Add(append([]report.Cell{report.Str(name)}, f.cells(formatOf(unit), roundingIn(p, unit))...)...)
	}
	if !maximisesWealth(p) {
		add(capitalised(p.Objective.Name), fresh.checkedFigure, p.Objective.Unit)
	}
	add("Expected wealth", fresh.Wealth, portfolio.Money)
	if fresh.Recourse != nil {
		add("Gain over buying and holding", *fresh.Recourse, p.Objective.Unit)
	}
	table.Note = v.method(fresh)
	return table
}

// method says how the fresh figures came about.
func (v *validation) method(fresh *outOfSampleJSON) string {
	switch {
	case v.Against != "" && math.IsNaN(float64(fresh.StandardError)):
		return fmt.Sprintf("Today's portfolio was held through the %s of %s. They are not separate paths, so there is no standard error.", plural(fresh.Paths, "scenario"), v.Against)
	case v.Against != "":
		return fmt.Sprintf("Today's portfolio was held through the %s of %s, taken as independent draws.", plural(fresh.Paths, "path"), v.Against)
	}
	paths := fmt.Sprintf("%s fresh paths, picked and weighted from %s so that rare losses are seen", count(fresh.Paths), count(fresh.PathsDrawn))
	if fresh.Resolves == 0 {
		return "Today's portfolio was held along " + paths + "."
	}
	text := "The plan was made again at each trading date of " + paths + ". "
	if fresh.Infeasible == 0 {
		return text + "Every re-solve could meet the limits."
	}
	return text + fmt.Sprintf("In %s of %s re-solves (on %s of paths, by probability) no plan met the limits, and the one that came nearest was followed.",
		count(fresh.Infeasible), count(fresh.Resolves), report.Percent.Show(fresh.InfeasibleChance))
}

var limitMarks = map[limitFinding]report.Cell{
	limitHolds: report.Pass("Holds"), limitUnclear: report.Warn("Too close to tell"), limitBroken: report.Fail("Broken"), noLimit: report.Str("No limit"),
}

func (r checkedRisk) label() report.Cell {
	return report.Str(capitalised(r.Name) + " at " + units.FormatTime(r.Time))
}

// cvarTable lists the CVaRs, those that break their limits first.
func cvarTable(fresh *outOfSampleJSON) *report.Table {
	table := report.NewTable("Risk: the average shortfall in the worst cases (CVaR)",
		append(checkedColumns("Shortfall"), report.Col("Allowed", report.General), report.Col("Status", report.General))...)
	table.Note = "Below 0 is a surplus. A limit holds, or is broken, if the fresh figure is more than two standard errors from it."
	for _, finding := range []limitFinding{limitBroken, limitUnclear, limitHolds, noLimit} {
		for _, r := range fresh.Risks {
			if format := formatOf(r.unit); r.Status == finding {
				table.Add(slices.Concat([]report.Cell{r.label()}, r.CVaR.cells(format, r.rounding), []report.Cell{format.Of(float64(r.Limit)), limitMarks[finding]})...)
			}
		}
	}
	return table
}

func (v *validation) findings(j *validationJSON) report.Facts {
	p, values := v.view.Program, j.Values
	facts := report.Facts{Heading: "On the tree: what each step in planning is worth, and how steady the answer is"}
	add := func(label string, value report.Number, meaning, otherwise string) {
		if math.IsNaN(float64(values.Objectives.Stated)) {
			meaning = "Unknown: the smaller tree used for this is infeasible"
		} else if math.IsNaN(float64(value)) {
			meaning = otherwise
		}
		facts.Add(label, formatOf(p.Objective.Unit).Of(float64(value)), meaning)
	}
	if len(resolveStages(p)) > 0 {
		add("Value of recourse", values.Recourse, "Gained by rebalancing, over buying and holding", "Buying and holding cannot meet the limits")
	}
	add("Value of the stochastic solution", values.StochasticSolution, "Gained over planning today on averages", "Planning today on averages breaks the limits")
	add("Value of perfect information", values.PerfectInformation, "What knowing the future would add", "")
	if len(resolveStages(p)) > 0 {
		add("Two-stage approximation", values.Objectives.TwoStage, "The promise if all were known after the first date", "")
	}
	if st := j.Stability; st != nil {
		facts.Add("Objective, from seed to seed", formatOf(p.Objective.Unit).Of(float64(st.Deviation)),
			fmt.Sprintf("Standard deviation about %s, over %d seeds", v.show(float64(st.Mean)), st.Seeds-st.Infeasible))
		facts.Add("Decision, from seed to seed", report.Percent.Of(float64(st.Spread)), "Share of the portfolio that differs from the average")
	}
	if v.compared != v.view.tree {
		facts.Add("Scenarios behind the values", report.Int(values.Scenarios), "A smaller tree than the case's; it promises "+v.show(float64(values.Objectives.Stated)))
	}
	return facts
}
