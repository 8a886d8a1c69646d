// Package scenarios reports the statistics of a tree, and saves the tree with them.
package scenarios

import (
	"context"
	"fmt"
	"math"
	"regexp"

	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// View shows the statistics of a tree.
type View struct {
	*diagnose.Statistics
	// treeSheet keeps a sheet of the workbook for the tree itself.
	treeSheet bool
}

// Document implements [view.View].
func (v *View) Document(_ context.Context, options view.Options) (*document.Report, error) {
	facts, returns, factors := view.TreeFacts(&v.Outcome), v.returnsTable(), v.factorsTable()
	if v.Martingale != nil {
		verdict := document.Fail("Failed")
		if v.Martingale.Passed() {
			verdict = document.Pass("Passed")
		}
		facts.Add("Martingale test", verdict, v.Martingale.Describe())
	}
	summary := []document.Block{facts}
	if v.Holdings != nil {
		summary = append(summary, v.riskSummary(options.Workbook))
	}
	if options.Workbook {
		summary = append(summary, v.leadingCharts()...)
	}
	summary = append(summary, returns.Top(view.SummaryRows))
	if !options.Workbook && len(v.Factors) > 0 {
		summary = append(summary, factors.Top(view.SummaryRows))
	}
	r := view.Start(&v.Outcome, "Scenarios", v.verdict(), summary...)
	if !options.Workbook {
		return r, nil
	}
	if v.Holdings != nil {
		r.AddSheet("Holdings", "Risk of the present holdings", v.riskTable(v.Holdings.Losses), v.holdingsChart().Table)
	}
	r.AddSheet("Assets", "Returns on the assets", append(v.assetCharts(mostFans), returns)...)
	if len(v.Factors) > 0 {
		r.AddSheet("Factors", "Risk factors", append(v.factorCharts(mostFans), factors)...)
	}
	if v.Martingale != nil {
		r.AddSheet("Martingale test", "Martingale test", v.explainTest(), v.testTable())
	}
	if v.treeSheet {
		r.AddSheet("tree", "The scenario tree", document.Text{Paragraphs: []string{"One row for each node."}})
	}
	view.AddInputs(r, &v.Outcome, options)
	return r, nil
}

func (v *View) verdict() string {
	verdict := fmt.Sprintf("The case has %s over %s.", wording.Plural(v.Tree.Scenarios(), "scenario"), v.horizon())
	switch h := v.Holdings; {
	case h != nil && h.Invested:
		last, money := h.Losses[len(h.Losses)-1], document.Money.Fit(math.Abs(h.Value))
		verdict = fmt.Sprintf("The present holdings are worth %s. Held for %s, on average they %s; in the worst %s of scenarios they %s on average.",
			money.Show(h.Value), v.horizon(), describeLoss(last.Mean, money), units.FormatRate(1-last.Confidence), describeLoss(last.CVaR.Value, money))
	case h != nil:
		verdict += " Only cash is held today."
	case v.Case.Model == nil:
		verdict += " To measure the risk of a portfolio, list it under alm.holdings."
	}
	switch {
	case v.Martingale == nil:
		return verdict
	case v.Martingale.Passed():
		return verdict + " A test finds no arbitrage in the model's prices."
	}
	return verdict + " The model's prices fail a test for arbitrage."
}

func describeLoss(loss float64, money document.Notation) string {
	if loss < 0 {
		return "gain " + money.Show(-loss)
	}
	return "lose " + money.Show(loss)
}

func (v *View) horizon() string { return units.FormatTime(v.Tree.Times()[v.Tree.Horizon()]) }

// riskSummary cuts a long table down to the highest confidence, at dates that reach the horizon.
func (v *View) riskSummary(onePage bool) *document.Table {
	const terminalRows = 24
	all, room := v.Holdings.Losses, terminalRows
	if onePage {
		room = view.SummaryRows
	}
	if len(all) <= room {
		return v.riskTable(all)
	}
	var rows []diagnose.Loss
	levels := len(all) / v.Tree.Horizon()
	for _, date := range evenlySpaced(v.Tree.Horizon(), room) {
		rows = append(rows, all[(date+1)*levels-1])
	}
	table := v.riskTable(rows)
	table.Note += " The workbook's Holdings sheet, and the JSON, have every date and confidence."
	return table
}

func (v *View) riskTable(rows []diagnose.Loss) *document.Table {
	h := v.Holdings
	table := document.NewTable("Loss on the present holdings",
		document.Col("Date", document.General), document.Col("Confidence", document.Percent),
		document.Col("VaR", document.Money), document.Col("CVaR", document.Money), document.Col("CVaR, share of value", document.Percent))
	table.Note = "The loss is from today's value, with no trading and before liabilities; below 0 it is a gain. VaR is the loss not exceeded with that confidence, and CVaR the mean loss beyond it."
	if !math.IsNaN(h.Losses[0].CVaR.StandardError) {
		table.Columns = append(table.Columns, document.Col("± standard error", document.Percent))
	}
	for _, row := range rows {
		figures := document.Nums(row.Confidence, row.VaR.Value, row.CVaR.Value, row.CVaR.Value/math.Abs(h.Value), row.CVaR.StandardError/math.Abs(h.Value))
		table.Add(append([]document.Cell{document.Str(units.FormatTime(row.Time))}, figures[:len(table.Columns)-1]...)...)
	}
	return table
}

// distributionTable starts a table of distributions, each added by the function that it returns.
func distributionTable(title, subject, today string) (*document.Table, func(d diagnose.Distribution, today document.Cell, format document.Format)) {
	table := document.NewTable(title, document.Col(subject, document.General), document.Col(today, document.General))
	for _, header := range []string{"Mean", "Std. dev.", "1%", "5%", "Median", "95%", "99%"} {
		table.Columns = append(table.Columns, document.Col(header, document.Percent))
	}
	return table, func(d diagnose.Distribution, today document.Cell, format document.Format) {
		row := []document.Cell{document.Str(d.Name), today, format.Of(d.Mean), format.Of(d.StandardDeviation)}
		for _, p := range d.Percentiles {
			row = append(row, format.Of(p.Value))
		}
		table.Add(row...)
	}
}

func (v *View) returnsTable() *document.Table {
	table, add := distributionTable("Return over "+v.horizon(), "Asset", "Price")
	table.Note = "Over the whole time, not a year, with cash flows kept at the cash rate."
	table.Columns[1].Format = document.Money
	add(v.Cash, document.Cell{}, document.Percent)
	swaps := false
	for i, d := range v.Assets {
		add(d, document.Num(d.Today), document.Percent)
		swaps = swaps || v.Tree.IsSwap(i)
	}
	if swaps {
		table.Note += " A swap's return is its gain over its notional."
	}
	return table
}

func (v *View) factorsTable() *document.Table {
	table, add := distributionTable("Factors after "+v.horizon(), "Factor", "Today")
	for _, d := range v.Factors {
		add(d, factorFormat(d).Of(d.Today), factorFormat(d))
	}
	return table
}

var (
	rateName    = regexp.MustCompile(`(?i)rate|yield|spread|inflation|growth`)
	notRateName = regexp.MustCompile(`(?i)exchange|fx`)
)

// factorFormat shows as a percentage a factor that has the name and the size of a rate.
func factorFormat(d diagnose.Distribution) document.Format {
	if rateName.MatchString(d.Name) && !notRateName.MatchString(d.Name) && math.Abs(d.Mean) < 0.5 {
		return document.Percent
	}
	return document.General
}

func (v *View) explainTest() document.Text {
	return document.Text{Paragraphs: []string{
		"In a model free of arbitrage, and with its prices of risk removed, each asset and its cash flows, discounted at the cash rate, are worth today's price on average.",
		fmt.Sprintf("On %s drawn apart from the scenarios, with %s, %s.", wording.Plural(v.Martingale.Paths, "path"), wording.Plural(len(v.Martingale.Rows), "comparison"), v.Martingale.Describe()),
	}}
}

func (v *View) testTable() *document.Table {
	table := document.NewTable("Discounted value against today's price",
		document.Col("Asset", document.General), document.Col("Date", document.General), document.Col("Price today", document.Units), document.Col("Mean", document.Units),
		document.Col("Standard error", document.Units), document.Col("Gap, in standard errors", document.Decimal), document.Col("Result", document.General))
	for _, row := range v.Martingale.Rows {
		result := document.Pass("Within chance")
		if math.Abs(row.StandardErrors) > v.Martingale.Threshold {
			result = document.Fail("Too wide")
		}
		table.Add(document.Str(row.Asset), document.Str(units.FormatTime(row.Time)),
			document.Num(row.Price), document.Num(row.Mean), document.Num(row.StandardError), document.Num(row.StandardErrors), result)
	}
	return table
}
