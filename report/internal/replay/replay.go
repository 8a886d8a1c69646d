// Package replay shows the result of a backtest.
package replay

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/analysis/backtest"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// View shows the record of the case's own seed, beside the performance of all the seeds.
type View struct {
	backtest.Record
	result *backtest.Result
	// index names what the portfolio is compared with.
	index string
}

// New returns the view of a backtest.
func New(r *backtest.Result) View {
	v := View{r.Records[0], r, "Index"}
	if model, ok := r.Case.Model.(*cases.ALM); ok {
		v.index = map[bool]string{true: "Benchmark", false: "Cash"}[model.Benchmark != nil]
	}
	return v
}

// Document implements [view.View].
func (v View) Document(ctx context.Context, options view.Options) (*document.Report, error) {
	summary := []document.Block{v.performanceFacts()}
	if breaches := v.breachesTable(); len(breaches.Rows) > 0 {
		summary = append(summary, breaches)
	}
	if len(v.result.Records) > 1 {
		summary = append(summary, v.seedsTable().Top(view.SummaryRows))
	}
	periods, weights := v.periodsTable(), v.sharesTable(true, func(d backtest.Date, i int) float64 { return d.Values[i] })
	wealth := document.Chart{
		Kind: document.Lines, Title: "Portfolio against " + strings.ToLower(v.index), XLabel: periods.Columns[0].Header, YLabel: "Value (money)",
		Table: periods, Series: append(document.Main.Of(1), document.Reference.Of(2)...),
	}
	allocation := document.Chart{Kind: document.StackedArea, Title: "Allocation over time", XLabel: wealth.XLabel, YLabel: "Share of wealth", Table: weights}
	for column := 1; column < len(weights.Columns); column++ {
		allocation.Series = append(allocation.Series, document.Main.Of(column)...)
	}
	outcome := v.result.Outcome
	r := view.Start(&outcome, "Backtest", v.verdict(), append(summary, wealth, allocation)...)
	r.Subtitle, _, _ = strings.Cut(r.Subtitle, ", as of ") // the case's own date plays no part
	if !options.Workbook {
		return r, nil
	}
	r.AddSheet("Periods", "The portfolio date by date", periods)
	r.AddSheet("Allocation", "Weights after each date's trades", weights)
	if swaps := v.sharesTable(false, func(d backtest.Date, i int) float64 { return d.Notionals[v.Assets[i].Name] }); len(swaps.Columns) > 1 {
		r.AddSheet("Swaps", "Notionals after each date's trades, as shares of wealth", swaps)
	}
	var err error
	if outcome.Tree, err = outcome.Case.Tree(ctx); err == nil { // the inputs describe the shape that each date's tree had
		view.AddInputs(r, &outcome, options)
	}
	return r, err
}

func (v View) verdict() string {
	p, breaches := v.Performance(), v.result.Breaches
	verdict := fmt.Sprintf("From %s to %s the portfolio returned %s a year after costs, and the %s %s.",
		v.Dates[0].Label, v.Dates[len(v.Dates)-1].Label, document.Percent.Show(p.Return), strings.ToLower(v.index), document.Percent.Show(p.IndexReturn))
	var total backtest.Breaches
	for _, b := range breaches {
		total.Count, total.Trials, total.Expected = total.Count+b.Count, total.Trials+b.Trials, total.Expected+b.Expected
	}
	if total.Trials == 0 {
		return verdict
	}
	return fmt.Sprintf("%s A limit was breached %s in %s, where the model expected %.1f.", verdict, wording.Plural(total.Count, "time"), wording.Plural(total.Trials, "trial"), total.Expected)
}

func (v View) performanceFacts() document.Facts {
	p, last := v.Performance(), v.Dates[len(v.Dates)-1]
	money := document.Money.Fit(v.Dates[0].Portfolio).Show
	facts := document.Facts{Heading: "Results over " + wording.Plural(len(v.Dates)-1, "period") + " of " + units.FormatTime(v.Years)}
	facts.Add("Final value", document.Money.Of(last.Portfolio), fmt.Sprintf("%s %s; both began at %s", v.index, money(last.Index), money(v.Dates[0].Portfolio+v.Dates[0].Paid-v.Dates[0].Contribution)))
	facts.Add("Return a year", document.Percent.Of(p.Return), v.index+" "+document.Percent.Show(p.IndexReturn))
	facts.Add("Volatility a year", document.Percent.Of(p.Volatility), v.index+" "+document.Percent.Show(p.IndexVolatility))
	facts.Add("Tracking error", document.Percent.Of(p.TrackingError), "The yearly volatility of the difference in returns")
	facts.Add("Turnover a year", document.Percent.Of(p.Turnover), "The share of the portfolio replaced, after the first purchase")
	facts.Add("Trading costs", document.Money.Of(p.Costs), "In all, and already taken from the returns")
	if p.Contributions > 0 {
		facts.Add("Contributions", document.Money.Of(p.Contributions), "In all, and not counted as a return")
	}
	if ratio := last.FundingRatio(); !math.IsNaN(ratio) {
		facts.Add("Final funding ratio", document.Percent.Of(ratio), "It began at "+document.Percent.Show(v.Dates[0].FundingRatio()))
	}
	if kind := v.result.Case.Policy; kind != "" {
		facts.Add("Policy", document.Str(string(kind)), "Fitted anew on each date; the breaches expected are from its fresh paths")
	}
	return facts
}

func (v View) breachesTable() *document.Table {
	table := document.NewTable("Limits in reality", document.Col("Limit", document.General), document.Col("Allowed", document.Percent),
		document.Col("Trials", document.Integer), document.Col("Breaches", document.Integer), document.Col("Expected", document.Decimal), document.Col("Verdict", document.General))
	table.Note = "A breach is a real shortfall above the CVaR limit. Some are expected, since the limit is an average of bad cases. " +
		"Trials overlap, so one bad spell can count several times."
	for _, b := range v.result.Breaches {
		name, limit := wording.Capitalised(b.Name)+" over "+units.FormatTime(b.Years), document.Num(b.Limit)
		if b.Name == "liability" {
			name, limit = "Cash for liabilities", document.Money.Of(b.Limit)
		}
		verdict := document.Pass("As expected")
		if float64(b.Count) >= b.Expected+1 {
			verdict = document.Warn("More than expected")
		}
		table.Add(document.Str(name), limit, document.Int(b.Trials), document.Int(b.Count), document.Num(b.Expected), verdict)
	}
	return table
}

func (v View) seedsTable() *document.Table {
	table := document.NewTable("The same history with other scenarios", document.Col("Seed", document.General), document.Col("Return a year", document.Percent),
		document.Col("Tracking error", document.Percent), document.Col("Turnover a year", document.Percent), document.Col("Costs", document.Money))
	for k, record := range v.result.Records {
		p := record.Performance()
		table.Add(append([]document.Cell{document.Str(strconv.FormatUint(v.result.Case.Generator.Seed+uint64(k), 10))}, document.Nums(p.Return, p.TrackingError, p.Turnover, p.Costs)...)...)
	}
	return table
}

// dateColumn returns the first column of a table by date, and its cell for each date. A history without dates counts periods.
func (v View) dateColumn() (document.Column, func(k int) document.Cell) {
	if !units.IsDate(v.Dates[0].Label) {
		return document.Col("Period", document.Integer), document.Int
	}
	day := func(k int) document.Cell {
		date, _ := units.ParseDate(v.Dates[k].Label) // as FormatDate wrote it
		return document.Day(date)
	}
	if math.IsNaN(day(0).Value()) { // it is too early for Excel, and a chart cannot mix text with dates
		return document.Col("Date", document.General), func(k int) document.Cell { return document.Str(v.Dates[k].Label) }
	}
	return document.Col("Date", document.Date), day
}

func (v View) periodsTable() *document.Table {
	first, cell := v.dateColumn()
	table := document.NewTable("", first, document.Col("Portfolio", document.Money), document.Col(v.index, document.Money),
		document.Col("Return", document.Percent), document.Col(v.index+" return", document.Percent),
		document.Total("Traded", document.Money), document.Total("Cost", document.Money), document.Total("Paid out", document.Money), document.Col("Decision", document.General))
	sponsored := v.Performance().Contributions > 0
	if sponsored {
		table.Columns = append(table.Columns, document.Total("Paid in", document.Money))
	}
	valued := v.Dates[0].LiabilityValue > 0
	if valued {
		table.Columns = append(table.Columns, document.Col("Liabilities", document.Money), document.Col("Funding ratio", document.Percent))
	}
	for k, d := range v.Dates {
		var returns [2]document.Cell
		if k > 0 {
			portfolio, index := v.Growth(k)
			returns = [2]document.Cell{document.Num(portfolio - 1), document.Num(index - 1)}
		}
		decision := document.Str("Optimal")
		switch {
		case d.Infeasible:
			decision = document.Fail("Infeasible: kept")
		case d.Broken:
			decision = document.Warn("Rule breaks a limit")
		case k == len(v.Dates)-1:
			decision = document.Cell{}
		case v.result.Case.Policy != "":
			decision = document.Str("Rule followed")
		}
		row := []document.Cell{cell(k), document.Num(d.Portfolio), document.Num(d.Index), returns[0], returns[1], document.Num(d.Traded), document.Num(d.Cost), document.Num(d.Paid), decision}
		if sponsored {
			row = append(row, document.Num(d.Contribution))
		}
		if valued {
			row = append(row, document.Nums(d.LiabilityValue, d.FundingRatio())...)
		}
		table.Add(row...)
	}
	return table
}

// sharesTable shows amounts as shares of wealth, with a column for each asset that ever had one.
func (v View) sharesTable(withCash bool, amount func(d backtest.Date, asset int) float64) *document.Table {
	first, cell := v.dateColumn()
	table := document.NewTable("", first)
	if withCash {
		table.Columns = append(table.Columns, document.Col("Cash", document.Percent))
	}
	var held []int
	for i, a := range v.Assets {
		if slices.ContainsFunc(v.Dates, func(d backtest.Date) bool { return amount(d, i) > 0 }) {
			held, table.Columns = append(held, i), append(table.Columns, document.Col(a.Name, document.Percent))
		}
	}
	for k, d := range v.Dates {
		wealth, row := d.Portfolio-d.Cost, []document.Cell{cell(k)}
		if withCash {
			row = append(row, document.Num(d.Cash/wealth))
		}
		for _, i := range held {
			row = append(row, document.Num(amount(d, i)/wealth))
		}
		table.Add(row...)
	}
	return table
}
