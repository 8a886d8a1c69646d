package plan

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/numeric/order"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// veryBadShare is the farthest tail that a summary shows.
const veryBadShare = 0.001

var titles = map[string]string{"alm": "Asset and liability plan", "tracking": "Index tracking plan"}

// Document implements [view.View].
func (v *View) Document(_ context.Context, options view.Options) (*document.Report, error) {
	o := v.outcome
	trades := v.TradesTable()
	limits, mainLimits := v.limitsSummary()
	summary := []document.Block{trades.Top(view.SummaryRows), v.outlook(o)}
	contributions := v.contributionsTable()
	if v.sponsored() {
		summary = append(summary, contributions.Top(view.SummaryRows))
	}
	if len(limits.Rows) > 0 {
		summary = append(summary, mainLimits)
	}
	summary = append(summary, v.freshSummary()...)
	title, verdict := titles[o.Case.Model.Block()], v.headline()
	if !options.Workbook {
		return view.Start(o, title, verdict, summary...), nil
	}
	wealth, cash := v.wealthFan(), v.cashFan()
	wealthChart := wealth.Chart(wealth.Title, "Wealth (money)")
	r := view.Start(o, title, verdict, append(summary, allocationChart(v.allocationByAsset()), wealthChart)...)
	r.AddSheet("Trades", "Today's trades", trades)
	r.AddSheet("Allocation", "Allocation after today's trades", v.allocationBlocks()...)
	if len(v.Program.Risks) > 0 || len(limits.Rows) > 0 {
		r.AddSheet("Limits", "Limits and risks", v.limitBlocks(limits)...)
	}
	if v.sponsored() {
		r.AddSheet("Contributions", "What the sponsor pays", contributions)
	}
	v.addFreshSheet(r)
	r.AddSheet("Outcomes", "Outcomes by date", wealthChart, cash.Chart(cash.Title, "Cash (money)"), wealth.Table, cash.Table)
	r.AddSheet("Worst scenarios", "The worst scenarios, and what happened in them", v.worstScenarios())
	if options.Detail {
		r.AddSheet("Nodes", "The plan at every node", v.nodesTable())
	}
	view.AddInputs(r, o, options)
	return r, nil
}

// outlook says what to expect and what could go wrong.
func (v *View) outlook(o *analysis.Outcome) document.Facts {
	final, initial := v.FinalWealth(), v.Program.InitialWealth()
	mean, q := final.Mean().Value, final.Quantiles(0.05, 0.95)
	facts := document.Facts{Heading: "What to expect at " + v.Horizon() + ", and what could go wrong"}
	note := fmt.Sprintf("Nine times in ten, between %s and %s", v.Money(q[0]), v.Money(q[1]))
	facts.Add("Expected wealth", document.Money.Of(mean), note)
	if v.Program.Payment == nil && !v.sponsored() {
		years := v.tree.Times()[v.tree.Horizon()]
		facts.Add("Expected return", document.Percent.Of(mean/initial-1), document.Percent.Show(math.Pow(mean/initial, 1/years)-1)+" a year")
		facts.Add("Chance of a loss", document.Percent.Of(final.LowerPartialMoment(0, initial).Value), "Of ending below today's "+v.Money(initial))
	}
	facts.Add("Wealth in a bad case", document.Money.Of(view.MeanOfWorst(final, view.BadShare)), "The average of the worst 5% of outcomes")
	facts.Add("Wealth in a very bad case", document.Money.Of(view.MeanOfWorst(final, veryBadShare)), "The average of the worst 0.1%, in "+wording.Plural(v.tree.Scenarios(), "scenario")+"; reality can be worse")
	objective := v.Program.Objective
	aim := map[bool]string{true: "maximised", false: "minimised"}[objective.Maximize]
	solved := fmt.Sprintf("%s, %s; solver %s, %.2f s", wording.Capitalised(objective.Name), aim, o.Solver, o.Seconds.Solve)
	facts.Add("Objective", view.FormatOf(objective.Unit).Of(o.Objective), solved)
	return facts
}

// TradesTable lists the assets held before or after trading, the largest trades first. Bonds have their face amounts too, and swaps their notionals.
func (v *View) TradesTable() *document.Table {
	table := document.NewTable("What to do today",
		document.Col("Asset", document.General), document.Col("Action", document.General), document.Col("Units traded", document.Units),
		document.Col("Price", document.Money), document.Total("Value traded", document.Money), document.Total("Cost", document.Money),
		document.Col("Units held", document.Units), document.Total("Value held", document.Money), document.Total("Weight", document.Percent))
	var listed []int
	for i, t := range v.Trades {
		if t.Before != 0 || t.After != 0 {
			listed = append(listed, i)
		}
	}
	faces, sizes := v.outcome.Case.FaceValues(), v.tree.Sizes(0)
	swaps := slices.ContainsFunc(listed, v.tree.IsSwap)
	if len(faces) > 0 || swaps {
		table.Columns = append(table.Columns, document.Col("Face traded", document.Money), document.Col("Face held", document.Money))
	}
	if swaps {
		table.Note = "A swap's face is its notional, by which its costs and limits go. Its weight here is its value over wealth."
	}
	traded := func(i int) float64 { return (v.Trades[i].After - v.Trades[i].Before) * v.Trades[i].Price }
	order.Descending(listed, func(i int) float64 { return math.Abs((v.Trades[i].After - v.Trades[i].Before) * sizes[i]) })
	wealth := v.wealthToday()
	for _, i := range listed {
		t := v.Trades[i]
		name := v.tree.Assets()[i].Name
		row := append([]document.Cell{document.Str(name), document.Str(action(t))},
			document.Nums(t.After-t.Before, t.Price, traded(i), t.Cost, t.After, t.After*t.Price, t.After*t.Price/wealth)...)
		face, ok := faces[name]
		if v.tree.IsSwap(i) {
			face, ok = sizes[i], true
		}
		if ok {
			row = append(row, document.Nums((t.After-t.Before)*face, t.After*face)...)
		}
		table.Add(row...)
	}
	var blank document.Cell
	table.Add(document.Str("Cash"), blank, blank, blank, blank, blank, blank, document.Num(v.Cash[0]), document.Num(v.Cash[0]/wealth))
	return table
}

func action(t portfolio.Trade) string {
	switch {
	case t.After > t.Before:
		return "Buy"
	case t.After == t.Before:
		return "Keep"
	case t.After == 0:
		return "Sell all"
	}
	return "Sell"
}
