// Package allocation reports the answer to an allocation block.
package allocation

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
	"github.com/recourse-alm/recourse/solvers"
)

// View shows the answer to an allocation block.
type View struct {
	*run.Allocation
	Outcome *analysis.Outcome
}

// Document implements [view.View].
func (v *View) Document(ctx context.Context, options view.Options) (*document.Report, error) {
	const title = "Asset allocation"
	if v.Subject == nil {
		r := view.Start(v.Outcome, title, v.verdict(v.Outcome.Status))
		view.AddInputs(r, v.Outcome, options)
		return r, nil
	}
	var summary, detail []document.Block
	show := func(table *document.Table) {
		summary, detail = append(summary, table.Top(view.SummaryRows)), append(detail, table)
	}
	if v.Chosen != nil {
		show(v.purchasesTable())
	}
	if len(v.Verdicts) > 1 {
		show(v.comparisonTable())
	}
	summary = append(summary, v.outlookTable())
	if len(v.Limits) > 0 {
		show(v.limitsTable())
	}
	if v.Optimise != nil && v.Chosen != nil {
		summary = append(summary, document.Text{Heading: "How the weights were found", Paragraphs: []string{v.describeMethod()}})
	}
	r := view.Start(v.Outcome, title, v.verdict(v.Outcome.Status), summary...)
	if !options.Workbook {
		return r, nil
	}
	if slices.ContainsFunc(summary, func(b document.Block) bool { e, ok := b.(document.Excerpt); return ok && e.Remainder("") != "" }) {
		r.AddSheet("In full", "The summary's tables in full", detail...)
	}
	err := v.addSheets(ctx, r)
	view.AddInputs(r, v.Outcome, options)
	return r, err
}

func (v *View) verdict(status solvers.Status) string {
	passing := 0
	for _, c := range v.Verdicts[:len(v.Portfolios)] {
		if c.Passes {
			passing++
		}
	}
	if v.Chosen == nil {
		return v.verdictWithoutAnswer(status, passing)
	}
	opening := "Choose " + v.Chosen.Name + ": "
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
	} else if len(v.Chosen.Doubtful()) > 0 {
		limits = "Every limit holds, though not all beyond sampling error."
	}
	return fmt.Sprintf("%s%s, %s. In normal markets it is expected to return %s%s over %s. %s",
		opening, v.describeMix(*v.Chosen), strategyName(*v.Chosen), document.Percent.Show(v.Chosen.Objective), yearly, v.horizon(), limits)
}

func (v *View) verdictWithoutAnswer(status solvers.Status, passing int) string {
	var text string
	switch {
	case status == solvers.Limit:
		text = "The search stopped before it had found weights that meet every limit. Allow more time, or use fewer assets."
	case v.Optimise == nil:
		text = "No candidate meets every limit. Ease a limit, or set optimise: true to search for weights that do."
	case v.Optimise.Safety > 0:
		text = "No weights were found that meet every limit with the safety margin. Ease a limit, lower optimise.safety or add paths."
	case v.Proven:
		text = "No weights that may be bought and held meet every limit. Ease a limit, or allow other assets."
	default:
		text = "No weights were found that meet every limit, though the search cannot prove that there are none. Ease a limit, or allow other assets."
	}
	switch {
	case passing > 0:
		return text + " The candidate " + v.Subject.Name + " does meet them."
	case v.Subject != nil:
		return fmt.Sprintf("%s %s comes nearest, and fails %s.", text, v.Subject.Name, v.Describe(v.Subject.Failures()))
	}
	return text
}

func (v *View) describeMethod() string {
	text := "They are the best possible on these scenarios"
	if !v.Proven {
		text = "They were checked on every scenario, though better ones may exist"
	}
	if safety := v.Optimise.Safety; safety > 0 {
		text += fmt.Sprintf(". They keep a margin of %g standard errors within each limit", safety)
	}
	return fmt.Sprintf("%s (method: %s).", text, v.Method)
}

func (v *View) purchasesTable() *document.Table {
	table := document.NewTable("What to buy today",
		document.Col("Asset", document.General), document.Total("Weight", document.Percent), document.Total("Value", document.Money), document.Col("Units", document.Units))
	_, holdings := v.Outcomes.Holdings()
	for _, s := range v.mix(*v.Chosen) {
		row := []document.Cell{document.Str(s.name), document.Num(s.value), document.Num(s.value * v.Budget)}
		if i := v.Scenarios.Normal.AssetIndex(s.name); i >= 0 {
			row = append(row, document.Num(holdings[i]))
		}
		table.Add(row...)
	}
	return table
}

func (v *View) comparisonTable() *document.Table {
	table := document.NewTable("The portfolios compared",
		document.Col("Portfolio", document.General), document.Col("Mix", document.General),
		document.Col("Return to "+v.horizon(), document.Percent), document.Col("Status", document.General))
	for _, c := range v.Verdicts {
		mix := v.describeMix(c)
		if c.FixedMix {
			mix += ", rebalanced"
		}
		table.Add(document.Str(c.Name), document.Str(mix), document.Num(c.Objective), markTests(c.Tests, v.breaks))
		if v.Chosen != nil && c.Name == v.Chosen.Name {
			table.Highlight()
		}
	}
	table.Note = "The return is that expected in normal markets. " + v.definitions()
	return table
}

// money returns the subject's value, for the whole budget, at each node of a stage.
func (v *View) money(set allocation.Set, stage int) risk.Sample {
	return scaled(v.Outcomes.Values(set, stage), v.Budget)
}

// outlookTable says what to expect and what could go wrong, with and without the forecast.
func (v *View) outlookTable() *document.Table {
	table := document.NewTable(fmt.Sprintf("%s: what to expect of %s, and what could go wrong", v.Subject.Name, document.Money.Show(v.Budget)), document.Col("Outcome", document.General))
	at := " at " + v.horizon()
	for _, label := range []string{"Expected value" + at, "Average of the worst 5%" + at, "Chance of a loss" + at, "Average of the worst 5%, at its lowest", "Years until that lowest point"} {
		table.Add(document.Str(label))
	}
	loss := allocation.Figure{Measure: allocation.ShortfallProbability, Return: allocation.Total}
	for _, set := range v.presentSets() {
		table.Columns = append(table.Columns, document.Col(setNames[set], document.Money))
		var bad []float64
		for stage := 1; stage <= v.Scenarios.Normal.Horizon(); stage++ {
			bad = append(bad, view.MeanOfWorst(v.money(set, stage), view.BadShare))
		}
		last, lowest := len(bad)-1, slices.Index(bad, slices.Min(bad))
		for row, cell := range []document.Cell{
			document.Num(v.money(set, last+1).Mean().Value), document.Num(bad[last]), document.Percent.Of(float64(v.byDate(v.Outcomes, loss, set)[last])),
			document.Num(bad[lowest]), document.Years.Of(v.times()[lowest+1]),
		} {
			table.Rows[row] = append(table.Rows[row], cell)
		}
	}
	if len(v.Verdicts) == 1 {
		table.Note = v.definitions()
	}
	return table
}

// limitsTable shows the subject against each limit, at the date when it comes nearest to failing.
func (v *View) limitsTable() *document.Table {
	table := document.NewTable(v.Subject.Name+": the limits",
		document.Col("Limit", document.General), document.Col("Scenarios", document.General), document.Col("Must be", document.General),
		document.Col("At worst", document.Percent), document.Col("When", document.General), document.Col("Status", document.General))
	for i, l := range v.Limits {
		tests := v.Subject.OfLimit(i)
		worst := slices.MinFunc(tests, func(a, b allocation.Test) int { return cmp.Compare(a.Room, b.Room) })
		table.Add(document.Str(fmt.Sprintf("%d. %s", i+1, v.figureName(l.Figure))), document.Str(wording.Capitalised(string(l.Scenarios))), document.Str(describeLimitBound(l)),
			figureFormat(l.Figure).Of(worst.Value), document.Str(v.date(worst.Stage)), markTests(tests, v.brokenAt))
	}
	return table
}
