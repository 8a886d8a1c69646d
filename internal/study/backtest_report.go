package study

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/internal/backtest"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/report"
)

func (s *Study) backtestReport(ctx context.Context, v backtestView) (*report.Report, error) {
	summary := []report.Block{v.performanceFacts()}
	if breaches := v.breachesTable(); len(breaches.Rows) > 0 {
		summary = append(summary, breaches)
	}
	if len(v.all) > 1 {
		summary = append(summary, v.seedsTable().Top(summaryRows))
	}
	periods, weights := v.periodsTable(), v.weightsTable()
	course := report.Chart{
		Kind: report.Lines, Title: "Portfolio against " + strings.ToLower(v.index), XLabel: periods.Columns[0].Header, YLabel: "Value (money)",
		Table: periods, Series: append(report.Main.Of(1), report.Reference.Of(2)...),
	}
	allocation := report.Chart{Kind: report.StackedArea, Title: "Allocation over time", XLabel: course.XLabel, YLabel: "Share of wealth", Table: weights}
	for column := 1; column < len(weights.Columns); column++ {
		allocation.Series = append(allocation.Series, report.Main.Of(column)...)
	}
	r := s.newReport("Backtest", v.verdict(), append(summary, course, allocation)...)
	r.Subtitle, _, _ = strings.Cut(r.Subtitle, ", as of ") // the case's own date plays no part
	if !s.Workbook {
		return r, nil
	}
	r.AddSheet("Periods", "The portfolio date by date", periods)
	r.AddSheet("Allocation", "Weights after each date's trades", weights)
	t, err := s.tree(ctx)
	if err == nil {
		s.addInputs(r, t, nil)
	}
	return r, err
}

func (v backtestView) verdict() string {
	p, breaches := v.Performance(), v.Breaches(v.liabilityLimit)
	verdict := fmt.Sprintf("From %s to %s the portfolio returned %s a year after costs, and the %s %s.",
		v.Dates[0].Label, v.Dates[len(v.Dates)-1].Label, report.Percent.Show(p.Return), strings.ToLower(v.index), report.Percent.Show(p.IndexReturn))
	var total backtest.Breaches
	for _, b := range breaches {
		total.Count, total.Trials, total.Expected = total.Count+b.Count, total.Trials+b.Trials, total.Expected+b.Expected
	}
	if total.Trials == 0 {
		return verdict
	}
	return fmt.Sprintf("%s A limit was breached %s in %s, where the model expected %.1f.", verdict, plural(total.Count, "time"), plural(total.Trials, "trial"), total.Expected)
}

func (v backtestView) performanceFacts() report.Facts {
	p, last := v.Performance(), v.Dates[len(v.Dates)-1]
	money := report.Money.Fit(v.Dates[0].Portfolio).Show
	facts := report.Facts{Heading: "Results over " + plural(len(v.Dates)-1, "period") + " of " + units.FormatTime(v.Years)}
	facts.Add("Final value", report.Money.Of(last.Portfolio), fmt.Sprintf("%s %s; both began at %s", v.index, money(last.Index), money(v.Dates[0].Portfolio+v.Dates[0].Paid)))
	facts.Add("Return a year", report.Percent.Of(p.Return), v.index+" "+report.Percent.Show(p.IndexReturn))
	facts.Add("Volatility a year", report.Percent.Of(p.Volatility), v.index+" "+report.Percent.Show(p.IndexVolatility))
	facts.Add("Tracking error", report.Percent.Of(p.TrackingError), "The yearly volatility of the difference in returns")
	facts.Add("Turnover a year", report.Percent.Of(p.Turnover), "The share of the portfolio replaced, after the first purchase")
	facts.Add("Trading costs", report.Money.Of(p.Costs), "In all, and already taken from the returns")
	return facts
}

func (v backtestView) breachesTable() *report.Table {
	table := report.NewTable("Limits in reality", report.Col("Limit", report.General), report.Col("Allowed", report.Percent),
		report.Col("Trials", report.Integer), report.Col("Breaches", report.Integer), report.Col("Expected", report.Decimal), report.Col("Verdict", report.General))
	table.Note = "A breach is a real shortfall above the CVaR limit. Some are expected, since the limit is an average of bad cases. " +
		"Trials overlap, so one bad spell can count several times."
	for _, b := range v.Breaches(v.liabilityLimit) {
		name, limit := capitalised(b.Name)+" over "+units.FormatTime(b.Years), report.Num(b.Limit)
		if b.Name == "liability" {
			name, limit = "Cash for liabilities", report.Money.Of(b.Limit)
		}
		verdict := report.Pass("As expected")
		if float64(b.Count) >= b.Expected+1 {
			verdict = report.Warn("More than expected")
		}
		table.Add(report.Str(name), limit, report.Int(b.Trials), report.Int(b.Count), report.Num(b.Expected), verdict)
	}
	return table
}

func (v backtestView) seedsTable() *report.Table {
	table := report.NewTable("The same history with other scenarios", report.Col("Seed", report.General), report.Col("Return a year", report.Percent),
		report.Col("Tracking error", report.Percent), report.Col("Turnover a year", report.Percent), report.Col("Costs", report.Money))
	for k, record := range v.all {
		p := record.Performance()
		table.Add(append([]report.Cell{report.Str(strconv.FormatUint(v.seed+uint64(k), 10))}, report.Nums(p.Return, p.TrackingError, p.Turnover, p.Costs)...)...)
	}
	return table
}

// when returns the first column of a table by date, and its cell for each date. A history without dates counts periods.
func (v backtestView) when() (report.Column, func(k int) report.Cell) {
	if !units.IsDate(v.Dates[0].Label) {
		return report.Col("Period", report.Integer), report.Int
	}
	return report.Col("Date", report.Date), func(k int) report.Cell {
		date, _ := units.ParseDate(v.Dates[k].Label) // as FormatDate wrote it
		return report.Day(date)
	}
}

func (v backtestView) periodsTable() *report.Table {
	first, cell := v.when()
	table := report.NewTable("", first, report.Col("Portfolio", report.Money), report.Col(v.index, report.Money),
		report.Col("Return", report.Percent), report.Col(v.index+" return", report.Percent),
		report.Total("Traded", report.Money), report.Total("Cost", report.Money), report.Total("Paid out", report.Money), report.Col("Decision", report.General))
	for k, d := range v.Dates {
		var returns [2]report.Cell
		if k > 0 {
			portfolio, index := v.Growth(k)
			returns = [2]report.Cell{report.Num(portfolio - 1), report.Num(index - 1)}
		}
		decision := report.Str("Optimal")
		if d.Infeasible {
			decision = report.Fail("Infeasible: kept")
		} else if k == len(v.Dates)-1 {
			decision = report.Cell{}
		}
		table.Add(cell(k), report.Num(d.Portfolio), report.Num(d.Index), returns[0], returns[1], report.Num(d.Traded), report.Num(d.Cost), report.Num(d.Paid), decision)
	}
	return table
}

// weightsTable has a column for each asset that was ever held.
func (v backtestView) weightsTable() *report.Table {
	first, cell := v.when()
	table := report.NewTable("", first, report.Col("Cash", report.Percent))
	var held []int
	for i, a := range v.Assets {
		if slices.ContainsFunc(v.Dates, func(d backtest.Date) bool { return d.Values[i] > 0 }) {
			held, table.Columns = append(held, i), append(table.Columns, report.Col(a.Name, report.Percent))
		}
	}
	for k, d := range v.Dates {
		wealth := d.Portfolio - d.Cost
		row := []report.Cell{cell(k), report.Num(d.Cash / wealth)}
		for _, i := range held {
			row = append(row, report.Num(d.Values[i]/wealth))
		}
		table.Add(row...)
	}
	return table
}
