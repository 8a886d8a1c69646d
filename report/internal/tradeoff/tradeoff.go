// Package tradeoff reports a frontier of risk and reward.
package tradeoff

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/analysis/frontier"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/order"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/plan"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// View shows a frontier that has points.
type View struct{ *frontier.Result }

// summaryPoints is how many points the one-page summary has room for.
const summaryPoints = 16

// Document implements [view.View].
func (v View) Document(_ context.Context, options view.Options) (*document.Report, error) {
	points := v.pointsTable()
	r := view.Start(&v.Outcome, "Risk and reward", v.verdict(), points.Top(summaryPoints))
	if !options.Workbook {
		return r, nil
	}
	limits := points.Notations()[0]
	var labels []document.Cell
	var weights [][]float64
	for _, p := range v.Points {
		labels, weights = append(labels, document.Str(limits.Show(p.Limit))), append(weights, p.Weights)
	}
	allocation := plan.WeightsTable("Today's allocation at each limit", points.Columns[0].Header, v.Tree, labels, weights)
	curve := document.Chart{
		Kind: document.Frontier, Title: "Expected wealth against the limit", XLabel: points.Columns[0].Header, YLabel: "Expected wealth (money)",
		Table: points, Series: document.Main.Of(1),
	}
	r.Summary = append(r.Summary, curve, plan.WeightsChart(allocation))
	if len(v.Points) > summaryPoints {
		r.AddSheet("Points", "Every point of the frontier", points)
	}
	r.AddSheet("Allocation", "Today's allocation along the frontier", plan.WeightsChart(allocation), allocation)
	view.AddInputs(r, &v.Outcome, options)
	return r, nil
}

func (v View) show(limit float64) string { return view.FormatOf(v.Risk.Unit).Show(limit) }

func (v View) horizon() string { return units.FormatTime(v.Tree.Times()[v.Tree.Horizon()]) }

func (v View) verdict() string {
	money := document.Money.Fit(cmp.Or(v.InitialWealth, v.Points[0].Contribution))
	safest, boldest := v.Points[0], v.Points[len(v.Points)-1]
	text := fmt.Sprintf("The %s CVaR limit can be as low as %s, where %s at %s is %s. Above %s it restrains nothing, and %s is %s.",
		v.Risk.Name, v.show(v.Least), v.Reward, v.horizon(), money.Show(safest.ExpectedWealth), v.show(v.Most), v.Reward, money.Show(boldest.ExpectedWealth))
	if v.show(v.Least) == v.show(v.Most) {
		text = fmt.Sprintf("There is nothing to trade off: the plan with the greatest %s at %s, %s, also has the least %s CVaR, %s.",
			v.Reward, v.horizon(), money.Show(boldest.ExpectedWealth), v.Risk.Name, v.show(v.Least))
	}
	if own := slices.IndexFunc(v.Points, func(p frontier.Point) bool { return p.Stated }); own >= 0 {
		return text + fmt.Sprintf(" The case's own limit of %s costs %s.", v.show(v.Risk.Limit), money.Show(boldest.ExpectedWealth-v.Points[own].ExpectedWealth))
	}
	if !math.IsInf(v.Risk.Limit, 1) {
		return text + fmt.Sprintf(" The case's own limit of %s cannot be met.", v.show(v.Risk.Limit))
	}
	return text
}

func (v View) pointsTable() *document.Table {
	table := document.NewTable("The best plan at each limit",
		document.Col(wording.Capitalised(v.Risk.Name)+" CVaR limit", view.FormatOf(v.Risk.Unit)), document.Col(wording.Capitalised(v.Reward), document.Money),
		document.Col("Given up", document.Money), document.Col("Point", document.General), document.Col("Largest holdings today", document.General))
	table.Note = fmt.Sprintf("The limit caps the average shortfall in the worst %s of outcomes. %s", portfolio.Fraction.Exact(1-v.Risk.Confidence), v.method())
	for i, p := range v.Points {
		note := ""
		switch {
		case p.Stated:
			note = "The case"
		case i == 0:
			note = "Safest"
		case p.Limit == v.Most:
			note = "Unrestrained"
		}
		table.Add(append(document.Nums(p.Limit, p.ExpectedWealth, max(v.Points[len(v.Points)-1].ExpectedWealth-p.ExpectedWealth, 0)), document.Str(note), document.Str(v.largestHoldings(p.Weights)))...)
		if p.Stated {
			table.Highlight()
		}
	}
	return table
}

func (v View) method() string {
	if v.Case.Policy == "" {
		return "All figures are on one tree: check the point that you choose with recourse validate."
	}
	largest := slices.MaxFunc(v.Points, func(a, b frontier.Point) int { return cmp.Compare(a.WealthError, b.WealthError) }).WealthError
	return "Each point is a quick fit of the policy, measured on fresh paths with a standard error of at most " +
		document.Money.Fit(v.InitialWealth).Show(largest) + ". Fit the one that you choose in full, with recourse run."
}

func (v View) largestHoldings(weights []float64) string {
	const most, least = 2, 0.005
	var held []int
	for i, weight := range weights {
		if weight >= least {
			held = append(held, i)
		}
	}
	order.Descending(held, func(i int) float64 { return weights[i] })
	var words []string
	for _, i := range held[:min(len(held), most)] {
		words = append(words, fmt.Sprintf("%s %.0f%%", plan.HoldingNames(v.Tree)[i], 100*weights[i]))
	}
	return strings.Join(words, ", ")
}
