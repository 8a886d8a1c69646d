package rule

import (
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/plan"
	"github.com/recourse-alm/recourse/report/internal/unseen"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// chartedDates is the most dates at which an adaptive rule is drawn.
const chartedDates = 4

// addRule shows the rule itself. One that is held has nothing to show beyond today's trades.
func (v *View) addRule(r *document.Report) {
	if v.Rule.Kind == policy.Hold {
		return
	}
	whole, adapting := v.wholeTable(), slices.DeleteFunc(slices.Clone(v.Rule.Dates), func(d policy.Date) bool { return len(d.Levels) == 1 })
	if len(adapting) == 0 {
		r.AddSheet("Rule", "What to hold at each date", v.instructions(false), whole)
		return
	}
	var charts, payments, tables []document.Block
	shown := min(len(adapting), chartedDates)
	for k := range shown {
		date := adapting[k*(len(adapting)-1)/max(shown-1, 1)]
		table := v.dateTable(date)
		chart := plan.WeightsChart(table)
		charts, tables = append(charts, chart), append(tables, table)
		if date.Contributions != nil {
			column := addColumn(table, "Pay in", document.Money, date.Contributions)
			payments = append(payments, document.Chart{
				Kind: document.Columns, Title: "What to pay in at " + when(date.Time), XLabel: chart.XLabel, YLabel: "Paid in (money)", Table: table, Series: document.Main.Of(column),
			})
		}
		addColumn(table, "Chance of a lower level", document.Percent, v.chancesBelow(date))
	}
	title := "What to hold at each level of " + v.program.Level.Name
	r.AddSheet("Rule", title, slices.Concat([]document.Block{v.instructions(true)}, charts, payments, tables)...)
	r.AddSheet("Rule in full", "The rule at every date and level", whole)
	if len(v.Rule.Tilts) > 0 {
		r.AddSheet("Tilts", "How a bond's price changes its share", v.tiltBlocks()...)
	}
}

func (v *View) instructions(adaptive bool) document.Text {
	steps := []string{"At each date, trade to the shares in its row."}
	if adaptive {
		steps[0] = fmt.Sprintf("At each date, read the fund's %s before trading, and trade to the shares in that row. Between two rows, interpolate; "+
			"beyond the first or last row, keep to that row. The sheet \"Rule in full\" has every date and asset.", v.program.Level.Name)
	}
	if slices.ContainsFunc(v.Rule.Dates, func(d policy.Date) bool { return d.Pace != nil && *d.Pace < 1 }) {
		steps = append(steps, "To save costs, trading at some dates goes only most of the way to those shares. The column Pace of that sheet says how far.")
	}
	if adaptive && len(v.Record.Risks) > 0 {
		steps = append(steps, "The rule may take more risk at the very lowest levels, since a CVaR limit caps only the average of the worst outcomes.")
	}
	steps = append(steps, "The shares divide wealth, with any contribution and whatever may be borrowed, after the cash for any reserve is set aside. "+
		"That of an asset that has matured or defaulted goes to the others. The case's limits on weights and turnover come first.")
	if len(v.Rule.Tilts) > 0 {
		steps = append(steps, "A bond whose price is far from the usual one has its share scaled, as sheet Tilts shows.")
	}
	return document.Text{Heading: "How to read the rule", Paragraphs: append(steps, "For the exact trades in any scenario, save the rule with --save-policy and use recourse follow.")}
}

// addColumn appends a column with a value for each row, and returns its place.
func addColumn(table *document.Table, header string, format document.Format, values []float64) int {
	table.Columns = append(table.Columns, document.Col(header, format))
	for row, x := range values {
		table.Rows[row] = append(table.Rows[row], document.Num(x))
	}
	return len(table.Columns) - 1
}

func (v *View) dateTable(date policy.Date) *document.Table {
	level := v.program.Level
	var labels []document.Cell
	for _, x := range date.Levels {
		labels = append(labels, document.Str(unseen.Show(v.program, level.Unit, x)))
	}
	return v.briefTable("What to hold at "+when(date.Time), wording.Capitalised(level.Name), labels, date.Shares)
}

// chancesBelow returns the chance that the fund stands below each of a date's levels.
func (v *View) chancesBelow(date policy.Date) (chances []float64) {
	for _, level := range date.Levels {
		chances = append(chances, v.courseAt(date.Time).Level.LowerPartialMoment(0, level).Value)
	}
	return chances
}

// wholeTable has a row for each level of each date.
func (v *View) wholeTable() *document.Table {
	var labels []document.Cell
	var shares [][]float64
	var levels, payments, paces []float64
	for _, date := range v.Rule.Dates {
		for k, level := range date.Levels {
			payment, pace := 0.0, 1.0
			if len(date.Levels) == 1 {
				level = math.NaN()
			}
			if date.Contributions != nil {
				payment = date.Contributions[k]
			}
			if date.Pace != nil {
				pace = *date.Pace
			}
			labels, shares = append(labels, document.Str(when(date.Time))), append(shares, date.Shares[k])
			levels, payments, paces = append(levels, level), append(payments, payment), append(paces, pace)
		}
	}
	table := plan.WeightsTable("", "Date", v.program.Tree(), labels, shares)
	if level := v.program.Level; len(labels) > len(v.Rule.Dates) {
		table.Columns = slices.Insert(table.Columns, 1, document.Col(wording.Capitalised(level.Name), view.FormatOf(level.Unit)))
		for row, x := range levels {
			table.Rows[row] = slices.Insert(table.Rows[row], 1, document.Num(x))
		}
	}
	if v.sponsored() {
		addColumn(table, "Pay in", document.Money, payments)
	}
	if slices.Min(paces) < 1 {
		addColumn(table, "Pace", document.Percent, paces)
		table.Note = "The pace is the share of the way from the present weights to these that trading goes, to save costs."
	}
	return table
}

// tiltBlocks shows the multiple of each bond's share at a few prices, and the usual prices against which they are read.
func (v *View) tiltBlocks() []document.Block {
	const sharpFall = 2
	moves := []float64{-6, -4, -2, -1, 1, 2, 4}
	multiples := document.NewTable("The multiple of a bond's share, by its price less the usual one, in usual moves", document.Col("Bond", document.General))
	for _, move := range moves {
		multiples.Columns = append(multiples.Columns, document.Col(fmt.Sprintf("%+g", move), document.Percent))
	}
	multiples.Note = "At the usual price the multiple is 100%. The shares are then scaled to sum to 1 again. A fall of more than two moves is most often a downgrade."
	usual := document.NewTable("Usual prices", document.Col("Bond", document.General), document.Col("Date", document.General),
		document.Col("Usual price", document.General), document.Col("Usual move", document.General))
	for i, tilt := range v.Rule.Tilts {
		name, listed := document.Str(v.Rule.Assets[i]), len(usual.Rows)
		for _, date := range v.Rule.Dates {
			if date.UsualMoves != nil && date.UsualMoves[i] > 0 {
				usual.Add(name, document.Str(when(date.Time)), document.Num(date.UsualPrices[i]), document.Num(date.UsualMoves[i]))
			}
		}
		row := []document.Cell{name}
		for _, move := range moves {
			row = append(row, document.Num(max(1+tilt.PerMove*move+tilt.PerFall*min(move+sharpFall, 0), 0)))
		}
		if len(usual.Rows) > listed {
			multiples.Add(row...)
		}
	}
	return []document.Block{multiples, usual}
}
