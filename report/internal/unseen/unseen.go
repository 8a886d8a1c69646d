// Package unseen shows the record of a plan or a rule on scenarios that it has not seen, beside what it promised.
package unseen

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/order"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// Record shows one record.
type Record struct {
	*analysis.OutOfSample
	Program *portfolio.Program
	// Fitted says that the promise is a fit's, and not a tree's.
	Fitted bool
}

// AimsAtLimits reports whether a CVaR is meant to lie just within its limit, as a rule's is on scenarios like those of its fit.
func (r Record) AimsAtLimits() bool { return r.Fitted && r.Against == "" }

// Show writes a figure in a unit, with the decimals that suit the fund.
func Show(program *portfolio.Program, unit portfolio.Unit, x float64) string {
	if unit == portfolio.Money {
		return document.Money.Fit(program.Size()).Show(x)
	}
	return view.FormatOf(unit).Show(x)
}

// Result writes a figure on fresh scenarios, with two standard errors if they would show.
func (r Record) Result(f analysis.Figure, unit portfolio.Unit) string {
	text := Show(r.Program, unit, f.Mean)
	if noise := Show(r.Program, unit, f.Margin()); noise != Show(r.Program, unit, 0) {
		text += ", give or take " + noise
	}
	return text
}

// cells returns a figure's promise, result and standard error, without what is only rounding.
func cells(f analysis.Figure, format document.Format, rounding float64) []document.Cell {
	var cells []document.Cell
	for _, x := range []float64{f.InSample, f.Mean, f.StandardError} {
		if math.Abs(x) < rounding {
			x = 0
		}
		cells = append(cells, format.Of(x))
	}
	return cells
}

func (r Record) cells(f analysis.Figure, unit portfolio.Unit) []document.Cell {
	return cells(f, view.FormatOf(unit), r.Program.Rounding(unit))
}

func (r Record) table(title, first string, last ...document.Column) *document.Table {
	table, promised := document.NewTable(title), "On the tree"
	if r.Fitted {
		promised = "When fitted"
	}
	for _, header := range []string{first, promised, "On fresh scenarios", "Standard error"} {
		table.Columns = append(table.Columns, document.Col(header, document.General))
	}
	table.Columns = append(table.Columns, last...)
	return table
}

// PromiseTable sets the objective and the expected wealth beside their promises.
func (r Record) PromiseTable(method string) *document.Table {
	objective, times := r.Program.Objective, r.Program.Tree().Times()
	table := r.table("Promise and result at "+units.SpellTime(times[len(times)-1]), "Figure")
	add := func(name string, f analysis.Figure, unit portfolio.Unit) {
		table.Add(append([]document.Cell{document.Str(name)}, r.cells(f, unit)...)...)
	}
	if !objective.IsWealth() {
		add(wording.Capitalised(objective.Name), r.Objective, objective.Unit)
	}
	add("Expected wealth", r.ExpectedWealth, portfolio.Money)
	if r.Recourse != nil {
		add("Gain over buying and holding", *r.Recourse, objective.Unit)
	}
	table.Note = method
	return table
}

var limitMarks = map[analysis.Finding]document.Cell{
	analysis.Holds: document.Pass("Holds"), analysis.Unclear: document.Warn("Too close to tell"), analysis.Broken: document.Fail("Broken"),
	analysis.ByNode: document.Str("Limited node by node"), analysis.NoLimit: document.Str("No limit"),
}

func label(r analysis.CheckedRisk) document.Cell {
	return document.Str(wording.Capitalised(r.Name) + " at " + units.FormatTime(r.Time))
}

// worstFirst returns the risks that have a finding, by how far they are above their limits.
func (r Record) worstFirst(finding analysis.Finding) []analysis.CheckedRisk {
	risks := r.With(finding)
	order.Descending(risks, func(c analysis.CheckedRisk) float64 {
		return math.Round((c.CVaR.Mean - c.Limit) / r.Program.Rounding(c.Unit))
	})
	return risks
}

// CVaRTable lists the CVaRs, those that break their limits first, and then those nearest to them.
func (r Record) CVaRTable() *document.Table {
	table := r.table("Risk: the average shortfall in the worst cases (CVaR)", "Shortfall", document.Col("Allowed", document.General), document.Col("Status", document.General))
	table.Note = "Below 0 is a surplus. A limit holds, or is broken, if the fresh figure is more than two standard errors from it."
	for _, finding := range []analysis.Finding{analysis.Broken, analysis.Unclear, analysis.Holds, analysis.ByNode, analysis.NoLimit} {
		mark := limitMarks[finding]
		if finding == analysis.Unclear && r.AimsAtLimits() {
			mark = document.Warn("At the limit")
		}
		for _, c := range r.worstFirst(finding) {
			table.Add(slices.Concat([]document.Cell{label(c)}, r.cells(c.CVaR, c.Unit), []document.Cell{view.FormatOf(c.Unit).Of(c.Limit), mark})...)
		}
	}
	return table
}

// RiskTables gives each risk's CVaR, VaR and chance of a shortfall, or nothing if there are no risks.
func (r Record) RiskTables() []document.Block {
	const rounding = 5e-7
	if len(r.Risks) == 0 {
		return nil
	}
	edges := r.table("The shortfall at which the worst cases begin (VaR)", "Shortfall", document.Col("Confidence", document.Percent))
	chances := r.table("The chance of any shortfall", "Shortfall")
	for _, c := range r.Risks {
		edges.Add(slices.Concat([]document.Cell{label(c)}, r.cells(c.VaR, c.Unit), document.Nums(c.Confidence))...)
		chances.Add(append([]document.Cell{label(c)}, cells(c.LossProbability, document.Percent, rounding)...)...)
	}
	return []document.Block{r.CVaRTable(), edges, chances}
}
