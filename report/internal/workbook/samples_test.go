package workbook

import (
	"fmt"
	"math"
	"time"

	"github.com/recourse-alm/recourse/report/internal/document"
)

// The samples hold every kind of block and chart. Their figures are made up.

func planSample() *document.Report {
	trades := document.NewTable("Today's trades", document.Col("Bond", document.General), document.Col("Rating", document.General),
		document.Col("Units", document.Units), document.Col("Price", document.Money), document.Col("Spread", document.BasisPoints),
		document.Total("Value", document.Money), document.Total("Weight", document.Percent))
	for i := range 16 {
		value := float64(16-i) * 1e6
		trades.Add(document.Str(fmt.Sprintf("Corporate %.2f%% %d", 5+float64(i)/8, 2003+i)), document.Str([]string{"AAA", "A", "BBB"}[i%3]),
			document.Num(value/101.3), document.Num(101.3), document.Num(0.004+0.0007*float64(i)), document.Num(value), document.Num(value/136e6))
	}
	trades.Note = "Prices include accrued interest."
	limits := document.NewTable("Limits", document.Col("Limit", document.General), document.Col("Allowed", document.Percent),
		document.Col("In this plan", document.Percent), document.Col("Status", document.General), document.Col("Cost of one point tighter", document.Money))
	limits.Add(document.Str("Average shortfall in the worst 5% of scenarios"), document.Num(0.02), document.Num(0.02), document.Warn("At the limit"), document.Num(412000))
	limits.Add(document.Str("Weight of any issuer"), document.Num(0.2), document.Num(0.118), document.Pass("Holds"), document.Num(0))
	limits.Add(document.Str("Liabilities missed"), document.Num(0.01), document.Num(0.013), document.Fail("Breached"), document.Num(math.NaN()))
	outlook := document.Facts{Heading: "What to expect"}
	outlook.Add("Expected wealth", document.Money.Of(147.2e6), "after five years, with every liability paid")
	outlook.Add("Expected return", document.Percent.Of(0.0541), "a year")
	outlook.Add("Scenarios", document.Int(1000), "")
	inputs := document.Facts{Heading: "The run"}
	inputs.Add("Case file", document.Str("pensions/2001/second quarter/case with both limits.yaml"), "")
	inputs.Add("Valuation date", document.Day(time.Date(2001, 6, 29, 0, 0, 0, 0, time.UTC)), "")
	inputs.Add("Seed", document.Int(1), "the same seed gives the same scenarios")

	wealth := document.NewTable("Wealth by date", document.Col("Years", document.Years))
	for _, name := range []string{"5%", "25%", "Median", "75%", "95%", "Benchmark", "Cash", "Liability"} {
		wealth.Columns = append(wealth.Columns, document.Col(name, document.Money))
	}
	mix := document.NewTable("Allocation by date", document.Col("Years", document.Years),
		document.Col("AAA", document.Percent), document.Col("A", document.Percent), document.Col("BBB", document.Percent), document.Col("Cash", document.Percent))
	for _, t := range []float64{0, 0.5, 1, 2, 3, 5} {
		mid, width := 136e6+2.2e6*t, 3e6*math.Sqrt(t)
		wealth.Add(document.Nums(t, mid-2*width, mid-0.7*width, mid, mid+0.6*width, mid+1.5*width, 136e6+1e6*t, 5e6+4e5*t, 4.5e6+1e5*t*t)...)
		mix.Add(document.Nums(t, 0.2+0.05*t, 0.35, 0.4-0.07*t, 0.05+0.02*t)...)
	}
	chart := func(kind document.ChartKind, title, y string, t *document.Table, series ...document.Series) document.Chart {
		return document.Chart{Kind: kind, Title: title, XLabel: "Years from today", YLabel: y, Table: t, Series: series}
	}
	fan := chart(document.Fan, "Wealth against the benchmark", "Wealth (USD)", wealth,
		append(document.Band.Of(1, 2, 4, 5), document.Series{Column: 3}, document.Series{Column: 6, Role: document.Reference})...)
	stack := chart(document.StackedColumns, "Allocation by rating", "Share of wealth", mix, document.Main.Of(1, 2, 3, 4)...)
	lines := chart(document.Lines, "Median wealth", "Wealth (USD)", wealth, document.Series{Column: 3}, document.Series{Column: 6, Role: document.Reference})
	limited := fan
	limited.Limits = []document.Limit{{Label: "Floor", Value: 130e6, Level: true}, {Label: "Review", Value: 2}}

	r := &document.Report{
		Title: "Asset & liability plan", Subtitle: "1,000 scenarios over five years, from 29 June 2001",
		Verdict:  "Invest 136,000,000 in 16 bonds. Wealth is expected to reach 147,200,000 after five years, and in the worst 5% of scenarios it falls 2% short of the benchmark.",
		Warnings: []string{"Only 50 scenarios lie in the tail, so the shortfall is measured roughly. Run recourse validate to see how far it holds on fresh scenarios."},
		Summary:  []document.Block{outlook, trades.Top(6), limits, stack, fan},
	}
	r.AddSheet("Trades", "Today's trades", trades,
		document.Chart{Kind: document.Bars, Title: "Value bought", YLabel: "Value (USD)", Table: trades, Series: document.Main.Of(5)})
	r.AddSheet("Outcomes", "Outcomes by date", limited,
		chart(document.Columns, "Cash against liabilities", "USD", wealth, document.Series{Column: 7}, document.Series{Column: 8, Role: document.Reference}),
		wealth, chart(document.StackedArea, "Allocation over time", "Share of wealth", mix, document.Main.Of(1, 2, 3, 4)...), lines, mix, stack)
	r.AddSheet("Inputs", "Inputs", inputs, document.Text{Heading: "How to repeat the run", Paragraphs: []string{"Run the same case file with the same seed."}}, limits)
	return r
}

func backtestSample() *document.Report {
	periods := document.NewTable("Months", document.Col("Date", document.Date), document.Col("Portfolio", document.Money), document.Col("Index", document.Money))
	var weights []int
	for j := range 14 {
		weights = append(weights, len(periods.Columns))
		periods.Columns = append(periods.Columns, document.Col(fmt.Sprintf("Class %d", j+1), document.Percent))
	}
	for i := range 60 {
		t := float64(i)
		cells := append([]document.Cell{document.Day(time.Date(1997, time.Month(i+2), 0, 0, 0, 0, 0, time.UTC))},
			document.Nums(100+0.6*t+2*math.Sin(t/3), 100+0.5*t+2*math.Sin(t/3.1))...)
		for j := range weights {
			cells = append(cells, document.Num((1+0.8*math.Sin(t/9+float64(j)*math.Pi/7))/14))
		}
		periods.Add(cells...)
	}
	r := &document.Report{Title: "Backtest", Verdict: "The portfolio beat the index by 0.9% a year.", Summary: []document.Block{
		document.Chart{Kind: document.Lines, Title: "Portfolio against index", XLabel: "Date", YLabel: "Value (start = 100)", Table: periods,
			Series: []document.Series{{Column: 1}, {Column: 2, Role: document.Reference}}},
		document.Chart{Kind: document.StackedArea, Title: "Allocation", XLabel: "Date", YLabel: "Share of wealth", Table: periods, Series: document.Main.Of(weights...)},
	}}
	risk := document.NewTable("Gain by horizon", document.Col("Years", document.Years))
	for _, name := range []string{"1%", "5%", "25%", "Median", "75%", "95%", "99%", "Budget"} {
		risk.Columns = append(risk.Columns, document.Col(name, document.BasisPoints))
	}
	for days, budget := range []float64{math.NaN(), math.NaN(), -0.02} {
		t := []float64{0, 1, 10}[days] / 252
		s := 0.06 * math.Sqrt(t)
		risk.Add(document.Nums(t, -2.33*s, -1.64*s, -0.67*s, t/20, 0.67*s, 1.64*s, 2.33*s, budget)...)
	}
	recent := document.NewTable("First months", periods.Columns[:3]...)
	recent.Rows = periods.Rows[:14]
	r.Summary = append(r.Summary,
		document.Chart{Kind: document.Fan, Title: "Gain", XLabel: "Years from today", YLabel: "Gain", Table: risk,
			Series: append(document.Band.Of(1, 2, 3, 5, 6, 7), document.Series{Column: 4}, document.Series{Column: 8, Role: document.Reference})},
		document.Chart{Kind: document.Columns, Title: "First months", XLabel: "Date", YLabel: "Value", Table: recent, Series: document.Main.Of(1, 2)})
	r.AddSheet("Months", "Month by month", periods)
	return r
}

func strategySample() *document.Report {
	ranked := document.NewTable("Strategies, best first", document.Col("Strategy", document.General),
		document.Col("Shortfall probability", document.Percent), document.Col("Expected return", document.Percent), document.Col("Within the limit", document.General))
	for i := range 8 {
		risk := 0.002 + 0.0015*float64(i*i)
		ranked.Add(document.Str(fmt.Sprintf("%d%% in shares", 5*i)), document.Num(risk), document.Num(0.04+0.08*math.Sqrt(risk)),
			document.Mark(risk < 0.05, map[bool]string{true: "Yes", false: "No"}[risk < 0.05]))
		if i == 5 {
			ranked.Highlight()
		}
	}
	ranked.Add(document.Str("Not solved"), document.Num(math.NaN()), document.Num(math.NaN()))
	bins := document.NewTable("Final value of the winner", document.Col("Final value", document.Money), document.Total("Share of paths", document.Percent))
	for i := range 30 {
		z := (float64(i) - 12) / 4.5
		bins.Add(document.Nums(91+2*float64(i), math.Exp(-z*z/2)/11.25)...)
	}
	scatter := document.Chart{Kind: document.Scatter, Title: "Return against risk", XLabel: "Shortfall probability", YLabel: "Expected return a year",
		Table: ranked, X: 1, Series: document.Main.Of(2), Limits: []document.Limit{{Label: "Limit, 5%", Value: 0.05}}}
	frontier := scatter
	frontier.Kind, frontier.Title, frontier.Limits = document.Frontier, "Frontier", nil
	return &document.Report{Title: "Guarantee", Verdict: "Hold 25% in shares.", Summary: []document.Block{ranked, scatter,
		document.Chart{Kind: document.Histogram, Title: "The winner against the guarantee", XLabel: "Final value", YLabel: "Share of paths",
			Table: bins, Series: document.Main.Of(1), Limits: []document.Limit{{Label: "Guarantee", Value: 100}}},
		frontier,
	}}
}
