package study

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/solvers"
)

func (s *Study) allocationReport(ctx context.Context, v *allocationView, o outcome) (*report.Report, error) {
	const title = "Asset allocation"
	if v.subject == nil {
		return s.newReport(title, v.verdict(o.Status)), nil
	}
	var summary, detail []report.Block
	show := func(table *report.Table) {
		summary, detail = append(summary, table.Top(summaryRows)), append(detail, table)
	}
	if v.chosen != nil {
		show(v.purchasesTable())
	}
	if len(v.verdicts) > 1 {
		show(v.comparisonTable())
	}
	summary = append(summary, v.outlookTable())
	if len(v.Limits) > 0 {
		show(v.limitsTable())
	}
	if v.Optimise != nil && v.chosen != nil {
		summary = append(summary, report.Text{Heading: "How the weights were found", Paragraphs: []string{v.describeMethod()}})
	}
	r := s.newReport(title, v.verdict(o.Status), summary...)
	if !s.Workbook {
		return r, nil
	}
	if slices.ContainsFunc(summary, func(b report.Block) bool { e, ok := b.(report.Excerpt); return ok && e.Remainder("") != "" }) {
		r.AddSheet("In full", "The summary's tables in full", detail...)
	}
	return r, s.addAllocationSheets(ctx, r, v)
}

func (v *allocationView) verdict(status solvers.Status) string {
	passing := 0
	for _, c := range v.model.Candidates {
		if c.Passes {
			passing++
		}
	}
	if v.chosen == nil {
		return v.verdictWithoutAnswer(status, passing)
	}
	opening := "Choose " + v.chosen.Name + ": "
	switch {
	case status == solvers.Limit:
		opening = "The best mix found, which is not a proven optimum, is "
	case v.Optimise != nil && passing == 0 && len(v.Portfolios) > 0:
		opening = "No candidate meets every limit, but an optimised mix does: "
	case v.Optimise != nil:
		opening = "Choose the optimised mix: "
	}
	yearly, limits := " a year", "Every limit holds."
	if v.Return == allocation.Total {
		yearly = ""
	}
	if len(v.Limits) == 0 {
		limits = "No limit restrains its risk."
	} else if len(doubtful(*v.chosen)) > 0 {
		limits = "Every limit holds, though not all beyond sampling error."
	}
	return fmt.Sprintf("%s%s, %s. In normal markets it is expected to return %s%s over %s. %s",
		opening, v.describeMix(*v.chosen), strategyName(*v.chosen), report.Percent.Show(v.chosen.Objective), yearly, v.horizon(), limits)
}

func (v *allocationView) verdictWithoutAnswer(status solvers.Status, passing int) string {
	var text string
	switch {
	case status == solvers.Limit:
		text = "The search stopped before it had found weights that meet every limit. Allow more time, or use fewer assets."
	case v.Optimise == nil:
		text = "No candidate meets every limit. Ease a limit, or set optimise: true to search for weights that do."
	case v.Optimise.Safety > 0:
		text = "No weights were found that meet every limit with the safety margin. Ease a limit, lower optimise.safety or add paths."
	case v.model.Proven:
		text = "No weights that may be bought and held meet every limit. Ease a limit, or allow other assets."
	default:
		text = "No weights were found that meet every limit, though the search cannot prove that there are none. Ease a limit, or allow other assets."
	}
	switch {
	case passing > 0:
		return text + " The candidate " + v.subject.Name + " does meet them."
	case v.subject != nil:
		return fmt.Sprintf("%s %s comes nearest, and fails %s.", text, v.subject.Name, v.nameTests(failures(*v.subject)))
	}
	return text
}

func (v *allocationView) describeMethod() string {
	text := "They are the best possible on these scenarios"
	if !v.model.Proven || v.stopped {
		text = "They were checked on every scenario, though better ones may exist"
	}
	if safety := v.Optimise.Safety; safety > 0 {
		text += fmt.Sprintf(". They keep a margin of %g standard errors within each limit", safety)
	}
	return fmt.Sprintf("%s (method: %s).", text, v.model.Method)
}

func (v *allocationView) purchasesTable() *report.Table {
	table := report.NewTable("What to buy today",
		report.Col("Asset", report.General), report.Total("Weight", report.Percent), report.Total("Value", report.Money), report.Col("Units", report.Units))
	_, holdings := v.outcomes.Holdings()
	for _, s := range v.mix(*v.chosen) {
		row := []report.Cell{report.Str(s.name), report.Num(s.value), report.Num(s.value * v.Budget)}
		if i := v.sets.Normal.AssetIndex(s.name); i >= 0 {
			row = append(row, report.Num(holdings[i]))
		}
		table.Add(row...)
	}
	return table
}

func (v *allocationView) comparisonTable() *report.Table {
	table := report.NewTable("The portfolios compared",
		report.Col("Portfolio", report.General), report.Col("Mix", report.General),
		report.Col("Return to "+v.horizon(), report.Percent), report.Col("Status", report.General))
	for _, c := range v.verdicts {
		mix := v.describeMix(c)
		if c.FixedMix {
			mix += ", rebalanced"
		}
		table.Add(report.Str(c.Name), report.Str(mix), report.Num(c.Objective), markTests(c.Tests, v.breaks))
		if v.chosen != nil && c.Name == v.chosen.Name {
			table.Highlight()
		}
	}
	table.Note = "The return is that expected in normal markets. " + v.definitions()
	return table
}

// money returns the subject's value, for the whole budget, at each node of a stage.
func (v *allocationView) money(set allocation.Set, stage int) risk.Sample {
	return scaled(v.outcomes.Values(set, stage), v.Budget)
}

// outlookTable says what to expect and what could go wrong, with and without the forecast.
func (v *allocationView) outlookTable() *report.Table {
	table := report.NewTable(fmt.Sprintf("%s: what to expect of %s, and what could go wrong", v.subject.Name, report.Money.Show(v.Budget)), report.Col("Outcome", report.General))
	at := " at " + v.horizon()
	for _, label := range []string{"Expected value" + at, "Average of the worst 5%" + at, "Chance of a loss" + at, "Average of the worst 5%, at its lowest", "Years until that lowest point"} {
		table.Add(report.Str(label))
	}
	loss := allocation.Figure{Measure: allocation.ShortfallProbability, Return: allocation.Total}
	for _, set := range v.presentSets() {
		table.Columns = append(table.Columns, report.Col(setNames[set], report.Money))
		var bad []float64
		for stage := 1; stage <= v.sets.Normal.Horizon(); stage++ {
			bad = append(bad, meanOfWorst(v.money(set, stage), badShare))
		}
		last, lowest := len(bad)-1, slices.Index(bad, slices.Min(bad))
		for row, cell := range []report.Cell{
			report.Num(v.money(set, last+1).Mean().Value), report.Num(bad[last]), report.Percent.Of(float64(v.byDate(v.outcomes, loss, set)[last])),
			report.Num(bad[lowest]), report.Years.Of(v.times()[lowest+1]),
		} {
			table.Rows[row] = append(table.Rows[row], cell)
		}
	}
	if len(v.verdicts) == 1 {
		table.Note = v.definitions()
	}
	return table
}

// limitsTable shows the subject against each limit, at the date when it comes nearest to failing.
func (v *allocationView) limitsTable() *report.Table {
	table := report.NewTable(v.subject.Name+": the limits",
		report.Col("Limit", report.General), report.Col("Scenarios", report.General), report.Col("Must be", report.General),
		report.Col("At worst", report.Percent), report.Col("When", report.General), report.Col("Status", report.General))
	for i, l := range v.Limits {
		tests := testsOf(v.subject.Tests, i)
		worst := slices.MinFunc(tests, func(a, b allocation.Test) int { return cmp.Compare(a.Room, b.Room) })
		table.Add(report.Str(fmt.Sprintf("%d. %s", i+1, v.figureName(l.Figure))), report.Str(capitalised(string(l.Scenarios))), report.Str(describeLimitBound(l)),
			figureFormat(l.Figure).Of(worst.Value), report.Str(v.date(worst.Stage)), markTests(tests, v.brokenAt))
	}
	return table
}
