package workbook

import (
	"fmt"
	"math"
	"time"

	"github.com/recourse-alm/recourse/internal/report"
)

// The samples hold every kind of block and chart. Their figures are made up.

func planSample() *report.Report {
	trades := report.NewTable("Today's trades", report.Col("Bond", report.General), report.Col("Rating", report.General),
		report.Col("Units", report.Units), report.Col("Price", report.Money), report.Col("Spread", report.BasisPoints),
		report.Total("Value", report.Money), report.Total("Weight", report.Percent))
	for i := range 16 {
		value := float64(16-i) * 1e6
		trades.Add(report.Str(fmt.Sprintf("Corporate %.2f%% %d", 5+float64(i)/8, 2003+i)), report.Str([]string{"AAA", "A", "BBB"}[i%3]),
			report.Num(value/101.3), report.Num(101.3), report.Num(0.004+0.0007*float64(i)), report.Num(value), report.Num(value/136e6))
	}
	trades.Note = "Prices include accrued interest."
	limits := report.NewTable("Limits", report.Col("Limit", report.General), report.Col("Allowed", report.Percent),
		report.Col("In this plan", report.Percent), report.Col("Status", report.General), report.Col("Cost of one point tighter", report.Money))
	limits.Add(report.Str("Average shortfall in the worst 5% of scenarios"), report.Num(0.02), report.Num(0.02), report.Warn("At the limit"), report.Num(412000))
	limits.Add(report.Str("Weight of any issuer"), report.Num(0.2), report.Num(0.118), report.Pass("Holds"), report.Num(0))
	limits.Add(report.Str("Liabilities missed"), report.Num(0.01), report.Num(0.013), report.Fail("Breached"), report.Num(math.NaN()))
	outlook := report.Facts{Heading: "What to expect"}
	outlook.Add("Expected wealth", report.Money.Of(147.2e6), "after five years, with every liability paid")
	outlook.Add("Expected return", report.Percent.Of(0.0541), "a year")
	outlook.Add("Scenarios", report.Int(1000), "")
	inputs := report.Facts{Heading: "The run"}
	inputs.Add("Case file", report.Str("pensions/2001/second quarter/case with both limits.yaml"), "")
	inputs.Add("Valuation date", report.Day(time.Date(2001, 6, 29, 0, 0, 0, 0, time.UTC)), "")
	inputs.Add("Seed", report.Int(1), "the same seed gives the same scenarios")

	wealth := report.NewTable("Wealth by date", report.Col("Years", report.Years))
	for _, name := range []string{"5%", "25%", "Median", "75%", "95%", "Benchmark", "Cash", "Liability"} {
		wealth.Columns = append(wealth.Columns, report.Col(name, report.Money))
	}
	mix := report.NewTable("Allocation by date", report.Col("Years", report.Years),
		report.Col("AAA", report.Percent), report.Col("A", report.Percent), report.Col("BBB", report.Percent), report.Col("Cash", report.Percent))
	for _, t := range []float64{0, 0.5, 1, 2, 3, 5} {
		mid, spread := 136e6+2.2e6*t, 3e6*math.Sqrt(t)
		wealth.Add(report.Nums(t, mid-2*spread, mid-0.7*spread, mid, mid+0.6*spread, mid+1.5*spread, 136e6+1e6*t, 5e6+4e5*t, 4.5e6+1e5*t*t)...)
		mix.Add(report.Nums(t, 0.2+0.05*t, 0.35, 0.4-0.07*t, 0.05+0.02*t)...)
	}
	chart := func(kind report.ChartKind, title, y string, t *report.Table, series ...report.Series) report.Chart {
		return report.Chart{Kind: kind, Title: title, XLabel: "Years from today", YLabel: y, Table: t, Series: series}
	}
	fan := chart(report.Fan, "Wealth against the benchmark", "Wealth (USD)", wealth,
		append(report.Band.Of(1, 2, 4, 5), report.Series{Column: 3}, report.Series{Column: 6, Role: report.Reference})...)
	stack := chart(report.StackedColumns, "Allocation by rating", "Share of wealth", mix, report.Main.Of(1, 2, 3, 4)...)
	lines := chart(report.Lines, "Median wealth", "Wealth (USD)", wealth, report.Series{Column: 3}, report.Series{Column: 6, Role: report.Reference})
	limited := fan
	limited.Limits = []report.Limit{{Label: "Floor", Value: 130e6, Level: true}, {Label: "Review", Value: 2}}

	r := &report.Report{
		Title: "Asset & liability plan", Subtitle: "1,000 scenarios over five years, from 29 June 2001",
		Verdict:  "Invest 136,000,000 in 16 bonds. Wealth is expected to reach 147,200,000 after five years, and in the worst 5% of scenarios it falls 2% short of the benchmark.",
		Warnings: []string{"Only 50 scenarios lie in the tail, so the shortfall is measured roughly. Run recourse validate to see how far it holds on fresh scenarios."},
		Summary:  []report.Block{outlook, trades.Top(6), limits, stack, fan},
	}
	r.AddSheet("Trades", "Today's trades", trades,
		report.Chart{Kind: report.Bars, Title: "Value bought", YLabel: "Value (USD)", Table: trades, Series: report.Main.Of(5)})
	r.AddSheet("Outcomes", "Outcomes by date", limited,
		chart(report.Columns, "Cash against liabilities", "USD", wealth, report.Series{Column: 7}, report.Series{Column: 8, Role: report.Reference}),
		wealth, chart(report.StackedArea, "Allocation over time", "Share of wealth", mix, report.Main.Of(1, 2, 3, 4)...), lines, mix, stack)
	r.AddSheet("Inputs", "Inputs", inputs, report.Text{Heading: "How to repeat the run", Paragraphs: []string{"Run the same case file with the same seed."}}, limits)
	return r
}

func backtestSample() *report.Report {
	periods := report.NewTable("Months", report.Col("Date", report.Date), report.Col("Portfolio", report.Money), report.Col("Index", report.Money))
	var weights []int
	for j := range 14 {
		weights = append(weights, len(periods.Columns))
		periods.Columns = append(periods.Columns, report.Col(fmt.Sprintf("Class %d", j+1), report.Percent))
	}
	for i := range 60 {
		t := float64(i)
		cells := append([]report.Cell{report.Day(time.Date(1997, time.Month(i+2), 0, 0, 0, 0, 0, time.UTC))},
			report.Nums(100+0.6*t+2*math.Sin(t/3), 100+0.5*t+2*math.Sin(t/3.1))...)
		for j := range weights {
			cells = append(cells, report.Num((1+0.8*math.Sin(t/9+float64(j)*math.Pi/7))/14))
		}
		periods.Add(cells...)
	}
	r := &report.Report{Title: "Backtest", Verdict: "The portfolio beat the index by 0.9% a year.", Summary: []report.Block{
		report.Chart{Kind: report.Lines, Title: "Portfolio against index", XLabel: "Date", YLabel: "Value (start = 100)", Table: periods,
			Series: []report.Series{{Column: 1}, {Column: 2, Role: report.Reference}}},
		report.Chart{Kind: report.StackedArea, Title: "Allocation", XLabel: "Date", YLabel: "Share of wealth", Table: periods, Series: report.Main.Of(weights...)},
	}}
	risk := report.NewTable("Gain by horizon", report.Col("Years", report.Years))
	for _, name := range []string{"1%", "5%", "25%", "Median", "75%", "95%", "99%", "Budget"} {
		risk.Columns = append(risk.Columns, report.Col(name, report.BasisPoints))
	}
	for days, budget := range []float64{math.NaN(), math.NaN(), -0.02} {
		t := []float64{0, 1, 10}[days] / 252
		s := 0.06 * math.Sqrt(t)
		risk.Add(report.Nums(t, -2.33*s, -1.64*s, -0.67*s, t/20, 0.67*s, 1.64*s, 2.33*s, budget)...)
	}
	recent := report.NewTable("First months", periods.Columns[:3]...)
	recent.Rows = periods.Rows[:14]
	r.Summary = append(r.Summary,
		report.Chart{Kind: report.Fan, Title: "Gain", XLabel: "Years from today", YLabel: "Gain", Table: risk,
			Series: append(report.Band.Of(1, 2, 3, 5, 6, 7), report.Series{Column: 4}, report.Series{Column: 8, Role: report.Reference})},
		report.Chart{Kind: report.Columns, Title: "First months", XLabel: "Date", YLabel: "Value", Table: recent, Series: report.Main.Of(1, 2)})
	r.AddSheet("Months", "Month by month", periods)
	return r
}

func strategySample() *report.Report {
	ranked := report.NewTable("Strategies, best first", report.Col("Strategy", report.General),
		report.Col("Shortfall probability", report.Percent), report.Col("Expected return", report.Percent), report.Col("Within the limit", report.General))
	for i := range 8 {
		risk := 0.002 + 0.0015*float64(i*i)
		ranked.Add(report.Str(fmt.Sprintf("%d%% in shares", 5*i)), report.Num(risk), report.Num(0.04+0.08*math.Sqrt(risk)),
			report.Mark(risk < 0.05, map[bool]string{true: "Yes", false: "No"}[risk < 0.05]))
		if i == 5 {
			ranked.Highlight()
		}
	}
	ranked.Add(report.Str("Not solved"), report.Num(math.NaN()), report.Num(math.NaN()))
	bins := report.NewTable("Final value of the winner", report.Col("Final value", report.Money), report.Total("Share of paths", report.Percent))
	for i := range 30 {
		z := (float64(i) - 12) / 4.5
		bins.Add(report.Nums(91+2*float64(i), math.Exp(-z*z/2)/11.25)...)
	}
	scatter := report.Chart{Kind: report.Scatter, Title: "Return against risk", XLabel: "Shortfall probability", YLabel: "Expected return a year",
		Table: ranked, X: 1, Series: report.Main.Of(2), Limits: []report.Limit{{Label: "Limit, 5%", Value: 0.05}}}
	frontier := scatter
	frontier.Kind, frontier.Title, frontier.Limits = report.Frontier, "Frontier", nil
	return &report.Report{Title: "Guarantee", Verdict: "Hold 25% in shares.", Summary: []report.Block{ranked, scatter,
		report.Chart{Kind: report.Histogram, Title: "The winner against the guarantee", XLabel: "Final value", YLabel: "Share of paths",
			Table: bins, Series: report.Main.Of(1), Limits: []report.Limit{{Label: "Guarantee", Value: 100}}},
		frontier,
	}}
}
