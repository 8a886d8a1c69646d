package rule

import (
	"fmt"

	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/plan"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// addSheets also puts two charts on the first page.
func (v *View) addSheets(r *document.Report) {
	allocation := v.allocationTable()
	wealth := view.NewFan("Wealth by date", document.Money, v.Rule.Times, func(stage int) risk.Sample { return v.Fresh.Dates[stage].Wealth })
	wealth.Note = fmt.Sprintf("Wealth is on arrival, on %s.", wording.Plural(len(v.Fresh.Dates[0].Wealth.Values), "fresh path"))
	wealthChart := wealth.Chart(wealth.Title, "Wealth (money)")
	r.Summary = append(r.Summary, plan.WeightsChart(allocation), wealthChart)
	r.AddSheet("Allocation", "The allocation to expect at each date", plan.WeightsChart(allocation), allocation)
	v.addRule(r)
	if len(v.Rule.Dates) > 1 {
		r.AddSheet("Turnover", "The trading to expect", v.turnoverBlocks()...)
	}
	outcomes := []document.Block{wealthChart, wealth.Table}
	if level := v.program.Level; level.Unit != portfolio.Money {
		name := wording.Capitalised(level.Name)
		fan := view.NewFan(name+" by date", view.FormatOf(level.Unit), v.Rule.Times, func(stage int) risk.Sample { return v.Fresh.Dates[stage].Level })
		outcomes = []document.Block{wealthChart, fan.Chart(fan.Title, name), wealth.Table, fan.Table}
	}
	r.AddSheet("Outcomes", "Outcomes by date", outcomes...)
	if tables := v.Record.RiskTables(); tables != nil {
		r.AddSheet("Limits", "Limits and risks", tables...)
	}
}

func when(time float64) string {
	if time == 0 {
		return "Today"
	}
	return units.FormatTime(time)
}

func (v *View) allocationTable() *document.Table {
	var labels []document.Cell
	var means [][]float64
	largestError := 0.0
	for _, date := range v.Fresh.Dates[:len(v.Fresh.Dates)-1] {
		var weights []float64
		for _, w := range date.Weights {
			weights, largestError = append(weights, w.Value), max(largestError, w.StandardError)
		}
		labels, means = append(labels, document.Str(when(date.Time))), append(means, weights)
	}
	table := v.briefTable("Average allocation by date", "Date", labels, means)
	table.Note = "Shares of wealth after trading, averaged over the fresh paths that have any. No standard error is above " + document.Percent.Show(largestError) + "."
	return table
}

func (v *View) turnoverBlocks() []document.Block {
	const rarely = 0.95
	figures := func(title string, format document.Format, label string, of func(policy.Course) risk.Sample) (document.Chart, *document.Table) {
		table := document.NewTable(title, document.Col("Date", document.General), document.Col("Average", format),
			document.Col("Standard error", format), document.Col("Exceeded 1 time in 20", format))
		for _, date := range v.Rule.Dates {
			sample := of(v.courseAt(date.Time))
			mean := sample.Mean()
			if mean.StandardError < wording.Negligible*max(mean.Value, 1) {
				mean.StandardError = 0
			}
			table.Add(append([]document.Cell{document.Str(when(date.Time))}, document.Nums(mean.Value, mean.StandardError, sample.Quantiles(rarely)[0])...)...)
		}
		return document.Chart{
			Kind: document.Columns, Title: title, XLabel: "Date", YLabel: label, Table: table, Series: append(document.Main.Of(1), document.Reference.Of(3)...),
		}, table
	}
	chart, table := figures("Turnover by date", document.Percent, "Share of wealth", func(c policy.Course) risk.Sample { return c.Turnover })
	table.Note = "Turnover is the value bought plus the value sold, over wealth with any contribution."
	if !v.sponsored() {
		return []document.Block{chart, table}
	}
	paidChart, paid := figures("Contributions by date", document.Money, "Paid in (money)", func(c policy.Course) risk.Sample { return c.Contribution })
	return []document.Block{chart, paidChart, table, paid}
}

func (v *View) courseAt(time float64) policy.Course {
	stage, _ := v.program.Tree().StageAt(time)
	return v.Fresh.Dates[stage]
}
