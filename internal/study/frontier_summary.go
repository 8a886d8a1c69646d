package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/report"
)

// frontierRows is how many points the one-page summary has room for.
const frontierRows = 16

func (w *sweep) report(s *Study, parts []frontierPart, initial float64) *report.Report {
	points := w.pointsTable(parts)
	r := s.newReport("Risk and reward", w.verdict(parts, report.Money.Fit(initial)), points.Top(frontierRows))
	if !s.Workbook {
		return r
	}
	limits := points.Notations()[0]
	var labels []report.Cell
	var weights [][]float64
	for _, p := range parts {
		labels, weights = append(labels, report.Str(limits.Show(float64(p.Limit)))), append(weights, p.Weights)
	}
	allocation := weightsTable("Today's allocation at each limit", points.Columns[0].Header, w.tree, labels, weights)
	curve := report.Chart{
		Kind: report.Frontier, Title: "Expected wealth against the limit", XLabel: points.Columns[0].Header, YLabel: "Expected wealth (money)",
		Table: points, Series: report.Main.Of(1),
	}
	r.Summary = append(r.Summary, curve, weightsChart(allocation))
	if len(parts) > frontierRows {
		r.AddSheet("Points", "Every point of the frontier", points)
	}
	r.AddSheet("Allocation", "Today's allocation along the frontier", weightsChart(allocation), allocation)
	return r
}

func (w *sweep) show(limit float64) string { return formatOf(w.risk.Unit).Show(limit) }

func (w *sweep) horizon() string { return units.FormatTime(w.tree.Times()[w.tree.Horizon()]) }

func (w *sweep) verdict(parts []frontierPart, money report.Notation) string {
	safest, boldest := parts[0], parts[len(parts)-1]
	text := fmt.Sprintf("The %s CVaR limit can be as low as %s, where expected wealth at %s is %s. Above %s it restrains nothing, and expected wealth is %s.",
		w.risk.Name, w.show(w.least), w.horizon(), money.Show(safest.Wealth), w.show(w.most), money.Show(boldest.Wealth))
	if w.show(w.least) == w.show(w.most) {
		text = fmt.Sprintf("There is nothing to trade off: the plan with the greatest expected wealth at %s, %s, also has the least %s CVaR, %s.",
			w.horizon(), money.Show(boldest.Wealth), w.risk.Name, w.show(w.least))
	}
	if own := slices.IndexFunc(parts, w.isStated); own >= 0 {
		return text + fmt.Sprintf(" The case's own limit of %s costs %s.", w.show(w.risk.Limit), money.Show(boldest.Wealth-parts[own].Wealth))
	}
	if !math.IsInf(w.risk.Limit, 1) {
		return text + fmt.Sprintf(" The case's own limit of %s cannot be met.", w.show(w.risk.Limit))
	}
	return text
}

func (w *sweep) pointsTable(parts []frontierPart) *report.Table {
	table := report.NewTable("The best plan at each limit",
		report.Col(capitalised(w.risk.Name)+" CVaR limit", formatOf(w.risk.Unit)), report.Col("Expected wealth", report.Money),
		report.Col("Given up", report.Money), report.Col("Point", report.General), report.Col("Largest holdings today", report.General))
	table.Note = fmt.Sprintf("The limit caps the average shortfall in the worst %s of outcomes. "+
		"All figures are on one tree: check the point that you choose with recourse validate.", exactly(portfolio.Fraction, 1-w.risk.Confidence))
	for i, p := range parts {
		note := ""
		switch limit := float64(p.Limit); {
		case w.isStated(p):
			note = "The case"
		case i == 0:
			note = "Safest"
		case limit == w.most:
			note = "Unrestrained"
		}
		table.Add(append(report.Nums(float64(p.Limit), p.Wealth, max(parts[len(parts)-1].Wealth-p.Wealth, 0)), report.Str(note), report.Str(w.largestHoldings(p.Weights)))...)
		if w.isStated(p) {
			table.Highlight()
		}
	}
	return table
}

func (w *sweep) largestHoldings(weights []float64) string {
	const most, least = 2, 0.005
	var held []share
	for i, name := range holdingNames(w.tree) {
		if weights[i] >= least {
			held = append(held, share{name, weights[i]})
		}
	}
	sortByDescending(held, func(s share) float64 { return s.value })
	var words []string
	for _, s := range held[:min(len(held), most)] {
		words = append(words, fmt.Sprintf("%s %.0f%%", s.name, 100*s.value))
	}
	return strings.Join(words, ", ")
}
