package board

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/order"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

func median(s risk.Sample) float64 { return s.Quantiles(0.5)[0] }

func badRatio(s risk.Sample) float64 { return view.MeanOfWorst(s, view.BadShare) }

func badPayment(s risk.Sample) float64 { return s.CVaR(1 - view.BadShare).Value }

// comparison sets the present portfolio beside the proposed one.
func (p *pages) comparison() *document.Table {
	table := document.NewTable("How the fund stands", append(heading("Measure"), p.columns(" portfolio", document.General)...)...)
	add := func(text string, format document.Format, figure func(*analysis.Position) float64) {
		row := label(text)
		for _, q := range p.positions {
			row = append(row, format.Of(figure(q.Position)))
		}
		table.Add(row...)
	}
	add("Funding ratio today", document.Percent, func(q *analysis.Position) float64 { return q.Wealth / p.Liabilities })
	if last := len(p.Proposed.Dates) - 1; last > 0 {
		at, floor := " at "+units.SpellTime(p.Proposed.Dates[last].Time), "Chance of being below "+percent(p.Floor)
		add("Funding ratio"+at+", median", document.Percent, func(q *analysis.Position) float64 { return median(q.Dates[last].Sample) })
		add("Funding ratio"+at+", bad case", document.Percent, func(q *analysis.Position) float64 { return badRatio(q.Dates[last].Sample) })
		add(floor+at, document.Percent, func(q *analysis.Position) float64 { return q.Dates[last].BelowFloor })
		if last > 1 {
			add(floor+" at any date until then", document.Percent, func(q *analysis.Position) float64 { return q.EverBelowFloor })
		}
	}
	if p.Contributions != nil {
		add("Contributions in all, expected", document.Money, func(*analysis.Position) float64 { return p.Contributed.Mean().Value })
		add("Contributions in all, bad case", document.Money, func(*analysis.Position) float64 { return badPayment(p.Contributed) })
	}
	if owed := floats.Sum(p.Owed.Rates); owed != 0 {
		add("Share of interest-rate risk hedged", document.Percent, func(q *analysis.Position) float64 { return hedgeRatio(floats.Sum(q.Rates), owed) })
	}
	if owed := floats.Sum(p.Owed.Inflation); owed != 0 {
		add("Share of inflation risk hedged", document.Percent, func(q *analysis.Position) float64 { return hedgeRatio(floats.Sum(q.Inflation), owed) })
	}
	table.Note = "A bad case is the average of the worst 5%. " + p.method()
	return table
}

// method says how the portfolios were followed.
func (p *pages) method() string {
	basis := "the " + wording.Plural(p.Scenarios, "scenario") + " for which the plan was made, which flatter it"
	switch {
	case p.Fresh:
		basis = wording.Plural(p.Scenarios, "fresh path")
	case p.outcome.Case.Policy != "":
		basis = "all " + wording.Plural(p.Scenarios, "path") + " of the file, with those that the rule was fitted on"
	}
	if p.Present == nil {
		return "The figures are from " + basis + "."
	}
	carried, today := "is held as it is", "costs"
	if p.Rebalanced {
		carried = "returns to today's weights at each trading date"
	}
	if p.Contributions != nil {
		carried, today = carried+", gets the proposal's contributions", "contribution and costs"
	}
	return strings.Join([]string{
		"Both portfolios meet " + basis + ".", "The present one " + carried + ", and obeys no limit.", "The proposed one is shown after today's " + today + ".",
	}, " ")
}

// byDate returns the table of both portfolios at each date, or nothing if nothing is owed after any.
func (p *pages) byDate(mostRows int) []document.Block {
	if len(p.Proposed.Dates) < 2 {
		return nil
	}
	table := document.NewTable("Funding ratio by date", slices.Concat(heading("Date"),
		p.columns(" median", document.Percent), p.columns(" bad case", document.Percent), p.columns(" below floor", document.Percent))...)
	table.Note = "The ratio is on arrival, before that date's contribution. Below floor is the chance that it is under " + percent(p.Floor) + "."
	for k := 1; k < len(p.Proposed.Dates); k++ {
		table.Add(slices.Concat(label(units.FormatTime(p.Proposed.Dates[k].Time)),
			p.cells(func(q *analysis.Position) float64 { return median(q.Dates[k].Sample) }),
			p.cells(func(q *analysis.Position) float64 { return badRatio(q.Dates[k].Sample) }),
			p.cells(func(q *analysis.Position) float64 { return q.Dates[k].BelowFloor }))...)
	}
	if len(table.Rows) > mostRows {
		return []document.Block{table.Top(mostRows)}
	}
	return []document.Block{table}
}

// fans returns the charts of the funding ratio, on one scale, and their tables.
func (p *pages) fans() (charts, tables []document.Block) {
	if len(p.Proposed.Dates) < 2 {
		return nil, nil
	}
	var times []float64
	for _, date := range p.Proposed.Dates {
		times = append(times, date.Time)
	}
	var fans []*view.Fan
	for _, q := range p.positions {
		fan := view.NewFan("Funding ratio: "+strings.ToLower(q.name)+" portfolio", document.Percent, times, func(k int) risk.Sample { return q.Dates[k].Sample })
		fan.AddReference("Floor", func(int) float64 { return p.Floor })
		fans = append(fans, fan)
	}
	for k, fan := range fans {
		chart := fan.Chart(fan.Title, "Assets over liabilities")
		chart.Series = slices.DeleteFunc(chart.Series, func(s document.Series) bool { // the best 1% would leave no room to see the floor
			return slices.Contains([]string{"1%", "99%"}, fan.Columns[s.Column].Header)
		})
		if len(fans) > 1 {
			chart.Beside = fans[1-k].Table
		}
		charts, tables = append(charts, chart), append(tables, fan.Table)
	}
	return charts, tables
}

// weights lists what either portfolio holds, the largest first.
func (p *pages) weights() *document.Table {
	table := document.NewTable("What the fund holds", append(heading("Asset"), p.columns(" portfolio", document.Percent)...)...)
	t := p.outcome.Tree
	largest := func(i int) (weight float64) {
		for _, q := range p.positions {
			weight = max(weight, math.Abs(q.Weights[i]))
		}
		return weight
	}
	var held []int
	for i := range p.Proposed.Weights {
		if largest(i) > wording.Negligible {
			held = append(held, i)
		}
	}
	order.Descending(held, largest)
	for _, i := range held {
		name := "Cash"
		if i < len(t.Assets()) {
			if name = t.Assets()[i].Name; t.IsSwap(i) {
				name += " (notional)"
			}
		}
		table.Add(append(label(name), p.cells(func(q *analysis.Position) float64 { return q.Weights[i] })...)...)
	}
	return table
}
