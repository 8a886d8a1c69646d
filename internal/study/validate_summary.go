package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/report"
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
	r.Summary = append(r.Summary, v.conclusion(j))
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
	limitHolds: report.Pass("Holds"), limitUnclear: report.Warn("Too close to tell"), limitBroken: report.Fail("Broken"),
	limitByNode: report.Str("Limited node by node"), noLimit: report.Str("No limit"),
}

func (r checkedRisk) label() report.Cell {
	return report.Str(capitalised(r.Name) + " at " + units.FormatTime(r.Time))
}

// cvarTable lists the CVaRs, those that break their limits first.
func cvarTable(fresh *outOfSampleJSON) *report.Table {
	table := report.NewTable("Risk: the average shortfall in the worst cases (CVaR)",
		append(checkedColumns("Shortfall"), report.Col("Allowed", report.General), report.Col("Status", report.General))...)
	table.Note = "Below 0 is a surplus. A limit holds, or is broken, if the fresh figure is more than two standard errors from it."
	for _, finding := range []limitFinding{limitBroken, limitUnclear, limitHolds, limitByNode, noLimit} {
		for _, r := range fresh.Risks {
			if format := formatOf(r.unit); r.Status == finding {
				table.Add(slices.Concat([]report.Cell{r.label()}, r.CVaR.cells(format, r.rounding), []report.Cell{format.Of(float64(r.Limit)), limitMarks[finding]})...)
			}
		}
	}
	return table
}

func (v *validation) findings(j *validationJSON) report.Facts {
	const unknown = "Unknown: the smaller tree used for this is infeasible"
	p, values := v.view.Program, j.Values
	facts := report.Facts{Heading: "On the tree: what each step in planning is worth, and how steady the answer is"}
	add := func(label string, value report.Number, meaning, otherwise string) {
		if math.IsNaN(float64(value)) {
			meaning = otherwise
		}
		facts.Add(label, formatOf(p.Objective.Unit).Of(float64(value)), meaning)
	}
	if len(resolveStages(p)) > 0 {
		meaning := "Gained by rebalancing, over buying and holding"
		if values.Recourse < 0 {
			meaning = "Below 0, as limits on borrowing and weights apply only where the plan trades"
		}
		add("Value of recourse", values.Recourse, meaning, "Buying and holding cannot meet the limits")
	}
	add("Value of the stochastic solution", values.StochasticSolution, "Gained over planning today on averages", "Planning today on averages breaks the limits")
	add("Value of perfect information", values.PerfectInformation, "What knowing the future would add", unknown)
	if len(resolveStages(p)) > 0 {
		add("Two-stage approximation", values.Objectives.TwoStage, "The promise if all were known after the first date", unknown)
	}
	if v.compared != v.view.tree {
		facts.Add("Smaller tree", report.Cell{}, v.describeSmallerTree(values))
	}
	if st := j.Stability; st != nil {
		facts.Add("Objective, from seed to seed", formatOf(p.Objective.Unit).Of(float64(st.Deviation)),
			fmt.Sprintf("Standard deviation about %s, over %d seeds", v.show(float64(st.Mean)), st.Seeds-st.Infeasible))
		facts.Add("Decision, from seed to seed", report.Percent.Of(float64(st.Spread)), "Share of the portfolio that differs from the average")
	}
	return facts
}

func (v *validation) describeSmallerTree(values valuesJSON) string {
	return fmt.Sprintf("Foresight is measured on a smaller tree, of %s, where the case promises %s",
		plural(values.Unravelled.Scenarios, "scenario"), v.show(float64(values.Unravelled.Objective)))
}
