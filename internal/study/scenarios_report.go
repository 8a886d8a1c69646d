package study

import (
	"fmt"
	"math"
	"regexp"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/report"
)

func (s *Study) scenariosReport(v *treeView) *report.Report {
	facts, returns, factors := s.treeFacts(v.tree), v.returnsTable(), v.factorsTable()
	if v.test != nil {
		verdict := report.Fail("Failed")
		if v.test.Passed() {
			verdict = report.Pass("Passed")
		}
		facts.Add("Martingale test", verdict, v.widestGap())
	}
	summary := []report.Block{facts}
	if v.holdings != nil {
		summary = append(summary, v.riskSummary(s.Workbook))
	}
	if s.Workbook {
		summary = append(summary, v.leadingCharts()...)
	}
	summary = append(summary, returns.Top(summaryRows))
	if !s.Workbook && len(v.Factors) > 0 {
		summary = append(summary, factors.Top(summaryRows))
	}
	r := s.newReport("Scenarios", s.scenariosVerdict(v), summary...)
	if !s.Workbook {
		return r
	}
	if v.holdings != nil {
		r.AddSheet("Holdings", "Risk of the present holdings", v.riskTable(v.holdings.Risk), v.holdingsChart().Table)
	}
	r.AddSheet("Assets", "Returns on the assets", append(v.assetCharts(mostFans), returns)...)
	if len(v.Factors) > 0 {
		r.AddSheet("Factors", "Risk factors", append(v.factorCharts(mostFans), factors)...)
	}
	if v.test != nil {
		r.AddSheet("Martingale test", "Martingale test", v.explainTest(), v.testTable())
	}
	return r
}

func (s *Study) scenariosVerdict(v *treeView) string {
	verdict := fmt.Sprintf("The case has %s over %s.", plural(v.tree.Scenarios(), "scenario"), v.horizon())
	switch h := v.holdings; {
	case h != nil && h.invested:
		last, money := h.Risk[len(h.Risk)-1], report.Money.Fit(math.Abs(h.Value))
		verdict = fmt.Sprintf("The present holdings are worth %s. Held for %s, on average they %s; in the worst %s of scenarios they %s on average.",
			money.Show(h.Value), v.horizon(), describeLoss(last.MeanLoss, money), units.FormatRate(1-last.Confidence), describeLoss(last.CVaR, money))
	case h != nil:
		verdict += " Only cash is held today."
	case s.Case.Model == nil:
		verdict += " To measure the risk of a portfolio, list it under alm.holdings."
	}
	switch {
	case v.test == nil:
		return verdict
	case v.test.Passed():
		return verdict + " A test finds no arbitrage in the model's prices."
	}
	return verdict + " The model's prices fail a test for arbitrage."
}

func describeLoss(loss float64, money report.Notation) string {
	if loss < 0 {
		return "gain " + money.Show(-loss)
	}
	return "lose " + money.Show(loss)
}

func (v *treeView) horizon() string { return units.FormatTime(v.tree.Times()[v.tree.Horizon()]) }

// riskSummary cuts a long table down to the highest confidence, at dates that reach the horizon.
func (v *treeView) riskSummary(onePage bool) *report.Table {
	const terminalRows = 24
	all, room := v.holdings.Risk, terminalRows
	if onePage {
		room = summaryRows
	}
	if len(all) <= room {
		return v.riskTable(all)
	}
	var rows []riskRow
	levels := len(all) / v.tree.Horizon()
	for _, date := range evenlySpread(v.tree.Horizon(), room) {
		rows = append(rows, all[(date+1)*levels-1])
	}
	table := v.riskTable(rows)
	table.Note += " The workbook's Holdings sheet, and the JSON, have every date and confidence."
	return table
}

func (v *treeView) riskTable(rows []riskRow) *report.Table {
	h := v.holdings
	table := report.NewTable("Loss on the present holdings",
		report.Col("Date", report.General), report.Col("Confidence", report.Percent),
		report.Col("VaR", report.Money), report.Col("CVaR", report.Money), report.Col("CVaR, share of value", report.Percent))
	table.Note = "The loss is from today's value, with no trading and before liabilities; below 0 it is a gain. VaR is the loss not exceeded with that confidence, and CVaR the mean loss beyond it."
	if !math.IsNaN(float64(h.Risk[0].CVaRError)) {
		table.Columns = append(table.Columns, report.Col("± standard error", report.Percent))
	}
	for _, row := range rows {
		figures := report.Nums(row.Confidence, row.VaR, row.CVaR, row.CVaR/math.Abs(h.Value), float64(row.CVaRError)/math.Abs(h.Value))
		table.Add(append([]report.Cell{report.Str(units.FormatTime(row.Time))}, figures[:len(table.Columns)-1]...)...)
	}
	return table
}

// distributionTable starts a table of distributions, each added by the function that it returns.
func distributionTable(title, subject, today string) (*report.Table, func(d distribution, today report.Cell, format report.Format)) {
	table := report.NewTable(title, report.Col(subject, report.General), report.Col(today, report.General))
	for _, header := range []string{"Mean", "Std. dev.", "1%", "5%", "Median", "95%", "99%"} {
		table.Columns = append(table.Columns, report.Col(header, report.Percent))
	}
	return table, func(d distribution, today report.Cell, format report.Format) {
		row := []report.Cell{report.Str(d.Name), today, format.Of(float64(d.Mean)), format.Of(float64(d.StandardDeviation))}
		for _, p := range d.Percentiles {
			row = append(row, format.Of(float64(p.Value)))
		}
		table.Add(row...)
	}
}

func (v *treeView) returnsTable() *report.Table {
	table, add := distributionTable("Return over "+v.horizon(), "Asset", "Price")
	table.Note = "Over the whole time, not a year, with cash flows kept at the cash rate."
	table.Columns[1].Format = report.Money
	add(v.Cash, report.Cell{}, report.Percent)
	for _, d := range v.Assets {
		add(d, report.Num(float64(d.Today)), report.Percent)
	}
	return table
}

func (v *treeView) factorsTable() *report.Table {
	table, add := distributionTable("Factors after "+v.horizon(), "Factor", "Today")
	for _, d := range v.Factors {
		add(d, factorFormat(d).Of(float64(d.Today)), factorFormat(d))
	}
	return table
}

var (
	rateName    = regexp.MustCompile(`(?i)rate|yield|spread|inflation|growth`)
	notRateName = regexp.MustCompile(`(?i)exchange|fx`)
)

// factorFormat shows as a percentage a factor that has the name and the size of a rate.
func factorFormat(d distribution) report.Format {
	if rateName.MatchString(d.Name) && !notRateName.MatchString(d.Name) && math.Abs(float64(d.Mean)) < 0.5 {
		return report.Percent
	}
	return report.General
}

func (v *treeView) widestGap() string {
	worst := v.test.Worst
	return fmt.Sprintf("the widest gap is %.1f standard errors (%s at %s), and chance allows %.1f",
		math.Abs(worst.StandardErrors), worst.Asset, units.FormatTime(worst.Time), v.test.Threshold)
}

func (v *treeView) explainTest() report.Text {
	return report.Text{Paragraphs: []string{
		"In a model free of arbitrage, and with its prices of risk removed, each asset and its cash flows, discounted at the cash rate, are worth today's price on average.",
		fmt.Sprintf("On %s drawn apart from the scenarios, with %s, %s.", plural(v.testPaths, "path"), plural(len(v.test.Rows), "comparison"), v.widestGap()),
	}}
}

func (v *treeView) testTable() *report.Table {
	table := report.NewTable("Discounted value against today's price",
		report.Col("Asset", report.General), report.Col("Date", report.General), report.Col("Price today", report.Units), report.Col("Mean", report.Units),
		report.Col("Standard error", report.Units), report.Col("Gap, in standard errors", report.Years), report.Col("Result", report.General))
	for _, row := range v.test.Rows {
		result := report.Pass("Within chance")
		if math.Abs(row.StandardErrors) > v.test.Threshold {
			result = report.Fail("Too wide")
		}
		table.Add(report.Str(row.Asset), report.Str(units.FormatTime(row.Time)),
			report.Num(row.Price), report.Num(row.Mean), report.Num(row.StandardError), report.Num(row.StandardErrors), result)
	}
	return table
}
