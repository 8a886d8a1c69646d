package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/solvers"
)

const (
	// summaryRows is how many rows of a table the one-page summary has room for.
	summaryRows = 9
	// noCash is the share of wealth below which cash is rounding.
	noCash = 1e-6
	// badShare and veryBadShare are the tails by which a summary shows what could go wrong.
	badShare, veryBadShare = 0.05, 0.001
)

var planTitles = map[string]string{"alm": "Asset and liability plan", "tracking": "Index tracking plan"}

func (s *Study) planReport(v *planView, o outcome) *report.Report {
	trades, limits := v.tradesTable(), v.limitsTable()
	summary := []report.Block{trades.Top(summaryRows), v.outlook(o)}
	if len(limits.Rows) > 0 {
		summary = append(summary, limits.Top(summaryRows))
	}
	title, verdict := planTitles[s.Case.Model.Block()], v.verdict(o.Status)
	if !s.Workbook {
		return s.newReport(title, verdict, summary...)
	}
	wealth, cash := v.wealthFan(), v.cashFan()
	wealthChart := wealth.chart(wealth.Title, "Wealth (money)")
	r := s.newReport(title, verdict, append(summary, allocationChart(v.allocationByAsset()), wealthChart)...)
	r.AddSheet("Trades", "Today's trades", trades)
	r.AddSheet("Allocation", "Allocation after today's trades", v.allocationBlocks()...)
	if len(v.Risks) > 0 || len(limits.Rows) > 0 {
		r.AddSheet("Limits", "Limits and risks", v.limitBlocks(limits)...)
	}
	r.AddSheet("Outcomes", "Outcomes by date", wealthChart, cash.chart(cash.Title, "Cash (money)"), wealth.Table, cash.Table)
	r.AddSheet("Worst scenarios", "The worst scenarios, and what happened in them", v.worstScenarios())
	if s.Detail {
		r.AddSheet("Nodes", "The plan at every node", v.nodesTable())
	}
	return r
}

func (v *planView) verdict(status solvers.Status) string {
	held := 0
	for _, t := range v.Trades {
		if t.After*t.Price > 0 {
			held++
		}
	}
	action := fmt.Sprintf("Hold %s and %s in cash.", plural(held, "asset"), v.money(v.Cash[0]))
	switch share := v.Cash[0] / v.InitialWealth(); {
	case math.Abs(share) < noCash:
		action = fmt.Sprintf("Hold %s and no cash.", plural(held, "asset"))
	case share < 0:
		action = fmt.Sprintf("Hold %s, and borrow %s.", plural(held, "asset"), v.money(-v.Cash[0]))
	}
	if status == solvers.Limit {
		action = "This is the best plan found, not a proven optimum. " + action
	}
	paying := ""
	if v.Payment != nil {
		paying = ", after paying the liabilities"
	}
	limits := v.statedLimits()
	standing := "Every limit holds in these scenarios."
	switch {
	case slices.ContainsFunc(limits, func(l portfolio.Limit) bool { return l.Slack < 0 }):
		standing = "A limit is broken."
	case len(limits) == 0:
		standing = "No limit restrains its risk."
	}
	return fmt.Sprintf("%s Wealth of %s today is expected to be %s at %s%s. %s",
		action, v.money(v.InitialWealth()), v.money(v.finalWealth().Mean().Value), v.horizon(), paying, standing)
}

// outlook says what to expect and what could go wrong.
func (v *planView) outlook(o outcome) report.Facts {
	final, initial := v.finalWealth(), v.InitialWealth()
	mean, q := final.Mean().Value, final.Quantiles(0.05, 0.95)
	facts := report.Facts{Heading: "What to expect at " + v.horizon() + ", and what could go wrong"}
	note := fmt.Sprintf("Nine times in ten, between %s and %s", v.money(q[0]), v.money(q[1]))
	facts.Add("Expected wealth", report.Money.Of(mean), note)
	if v.Payment == nil {
		years := v.tree.Times()[v.tree.Horizon()]
		facts.Add("Expected return", report.Percent.Of(mean/initial-1), report.Percent.Show(math.Pow(mean/initial, 1/years)-1)+" a year")
		facts.Add("Chance of a loss", report.Percent.Of(final.LowerPartialMoment(0, initial).Value), "Of ending below today's "+v.money(initial))
	}
	facts.Add("Wealth in a bad case", report.Money.Of(meanOfWorst(final, badShare)), "The average of the worst 5% of outcomes")
	facts.Add("Wealth in a very bad case", report.Money.Of(meanOfWorst(final, veryBadShare)), "The average of the worst 0.1%, in "+plural(v.tree.Scenarios(), "scenario")+"; reality can be worse")
	objective := v.Program.Objective
	solved := fmt.Sprintf("%s; solver %s, %.2f s", capitalised(objective.Name), o.Solver, o.Seconds.Solve)
	facts.Add("Objective", formatOf(objective.Unit).Of(float64(o.Objective)), solved)
	return facts
}

// meanOfWorst returns the mean of the lowest share of a sample.
func meanOfWorst(s risk.Sample, share float64) float64 {
	losses := s
	losses.Values = make([]float64, len(s.Values))
	for i, x := range s.Values {
		losses.Values[i] = -x
	}
	return -losses.CVaR(1 - share).Value
}

// tradesTable lists the assets held before or after trading, the largest trades first.
func (v *planView) tradesTable() *report.Table {
	table := report.NewTable("What to do today",
		report.Col("Asset", report.General), report.Col("Action", report.General), report.Col("Units traded", report.Units),
		report.Col("Price", report.Money), report.Total("Value traded", report.Money), report.Total("Cost", report.Money),
		report.Col("Units held", report.Units), report.Total("Value held", report.Money), report.Total("Weight", report.Percent))
	var order []int
	for i, t := range v.Trades {
		if t.Before != 0 || t.After != 0 {
			order = append(order, i)
		}
	}
	traded := func(i int) float64 { return (v.Trades[i].After - v.Trades[i].Before) * v.Trades[i].Price }
	sortByDescending(order, func(i int) float64 { return math.Abs(traded(i)) })
	wealth := v.wealthToday()
	for _, i := range order {
		t := v.Trades[i]
		table.Add(append([]report.Cell{report.Str(v.tree.Assets()[i].Name), report.Str(action(t))},
			report.Nums(t.After-t.Before, t.Price, traded(i), t.Cost, t.After, t.After*t.Price, t.After*t.Price/wealth)...)...)
	}
	var blank report.Cell
	table.Add(report.Str("Cash"), blank, blank, blank, blank, blank, blank, report.Num(v.Cash[0]), report.Num(v.Cash[0]/wealth))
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

// limitsTable lists the limits, those that bind or are broken first.
func (v *planView) limitsTable() *report.Table {
	objective := v.Program.Objective
	table := report.NewTable("Limits",
		report.Col("Limit", report.General), report.Col("Allowed", report.General), report.Col("Plan", report.General),
		report.Col("Status", report.General), report.Col("Shadow price", report.General), report.Col("Per easing of", report.General))
	table.Note = "A CVaR is the average shortfall in the worst cases; below 0 it is a surplus. The shadow price is what a limit costs: the rate at which " +
		objective.Name + " would improve as it is eased."
	limits := v.statedLimits()
	sortByDescending(limits, func(l portfolio.Limit) float64 { return -math.Copysign(math.Ceil(min(math.Abs(l.Slack), 1)), l.Slack) })
	for _, l := range limits {
		format, step := formatOf(l.Unit), v.easingStep(l.Unit)
		gain := report.General.Of(math.Abs(l.ShadowPrice) * step)
		if objective.Unit == portfolio.Fraction {
			gain = report.BasisPoints.Of(math.Abs(l.ShadowPrice) * step)
		}
		value := l.Value
		if l.Slack == 0 {
			value = l.Bound // and not its rounding error
		}
		table.Add(report.Str(capitalised(limitName(l))), format.Of(l.Bound), format.Of(value), limitStatus(l), gain, format.Of(step))
	}
	return table
}

// easingStep returns a round change in a limit, for which its shadow price is quoted.
func (v *planView) easingStep(unit portfolio.Unit) float64 {
	switch unit {
	case portfolio.Money:
		return math.Pow(10, math.Round(math.Log10(v.InitialWealth()))-2)
	case portfolio.Fraction:
		return 0.01
	}
	return 1
}

func limitStatus(l portfolio.Limit) report.Cell {
	switch {
	case l.Slack < 0:
		return report.Fail("Broken")
	case l.Slack == 0:
		return report.Warn("Holds, at the limit")
	}
	return report.Pass("Holds")
}

func (v *planView) limitBlocks(limits *report.Table) []report.Block {
	var blocks []report.Block
	if len(limits.Rows) > 0 {
		blocks = append(blocks, limits)
	}
	risks := report.NewTable("Risk by date, over all scenarios",
		report.Col("Shortfall", report.General), report.Col("Date", report.General), report.Col("Confidence", report.Percent),
		report.Col("VaR", report.General), report.Col("CVaR", report.General), report.Col("Chance of any", report.Percent))
	risks.Note = "VaR is the shortfall that is not exceeded with that confidence, and CVaR the average beyond it. Both are measured on the plan's own outcomes."
	for _, f := range v.risks() {
		format := formatOf(f.unit)
		risks.Add(report.Str(capitalised(f.Name)), report.Str(units.FormatTime(f.Time)), report.Num(f.Confidence),
			format.Of(float64(f.VaR)), format.Of(float64(f.CVaR)), report.Num(float64(f.Chance)))
	}
	if len(risks.Rows) > 0 {
		blocks = append(blocks, risks)
	}
	return blocks
}
