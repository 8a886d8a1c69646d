package study

import (
	"slices"
	"strconv"

	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/tree"
)

func (v *validation) addSheets(r *report.Report, j *validationJSON) {
	var charts []report.Block
	if fresh := j.OutOfSample; fresh != nil {
		wealth := v.percentileTable(fresh)
		charts = append(charts, report.Chart{
			Kind: report.Columns, Title: wealth.Title, XLabel: "Share of outcomes that are worse", YLabel: "Gain on today's wealth",
			Table: wealth, Series: append(report.Main.Of(3), report.Main.Of(4)...),
		})
		blocks := []report.Block{wealth}
		if len(fresh.Risks) > 0 {
			blocks = append([]report.Block{cvarTable(fresh), varTable(fresh), chanceTable(fresh)}, blocks...)
		}
		r.AddSheet("Risk", "Risk on the tree and on fresh scenarios", blocks...)
	}
	if j.Stability != nil {
		var labels []report.Cell
		var weights [][]float64
		seeds := report.NewTable("Objective by seed", report.Col("Seed", report.General), report.Col(capitalised(v.view.Program.Objective.Name), formatOf(v.view.Program.Objective.Unit)))
		seeds.Note = "The first is the case's own seed. A dash means that no plan meets the limits."
		for i, run := range j.Stability.Runs {
			label := report.Str(strconv.FormatUint(run.Seed, 10))
			seeds.Add(label, report.Num(float64(run.Objective)))
			labels, weights = append(labels, label), append(weights, j.Stability.optima[i].Weights)
		}
		decisions := weightsTable("Today's decision by seed", "Seed", v.view.tree, labels, weights)
		chart := weightsChart(decisions)
		charts = append(charts, chart)
		r.AddSheet("Seeds", "The same case on other samples of scenarios", chart, seeds, decisions)
	}
	r.Summary = append(r.Summary, charts...)
	r.AddSheet("Ways to decide", "Ways to decide, compared", v.variantsTable(j.Values))
	r.AddSheet("Trades", "Today's trades", v.view.tradesTable())
}

func (v *validation) percentileTable(fresh *outOfSampleJSON) *report.Table {
	levels, initial := append([]float64{0.001}, fanLevels...), v.view.InitialWealth()
	table := report.NewTable("Outcomes at "+v.view.horizon()+", from bad to good", report.Col("Share that is worse", report.General),
		report.Col("Wealth on the tree", report.Money), report.Col("Wealth on fresh scenarios", report.Money),
		report.Col("Gain on the tree", report.Percent), report.Col("Gain on fresh scenarios", report.Percent))
	promised, found := v.view.finalWealth().Quantiles(levels...), fresh.wealth.Quantiles(levels...)
	for i, level := range levels {
		table.Add(append([]report.Cell{report.Str(strconv.FormatFloat(100*level, 'g', 3, 64) + "%")},
			report.Nums(promised[i], found[i], promised[i]/initial-1, found[i]/initial-1)...)...)
	}
	return table
}

func varTable(fresh *outOfSampleJSON) *report.Table {
	table := report.NewTable("The shortfall at which the worst cases begin (VaR)", append(checkedColumns("Shortfall"), report.Col("Confidence", report.Percent))...)
	for _, r := range fresh.Risks {
		table.Add(slices.Concat([]report.Cell{r.label()}, r.VaR.cells(formatOf(r.unit), r.rounding), report.Nums(r.Confidence))...)
	}
	return table
}

func chanceTable(fresh *outOfSampleJSON) *report.Table {
	const rounding = 5e-7
	table := report.NewTable("The chance of any shortfall", checkedColumns("Shortfall")...)
	for _, r := range fresh.Risks {
		table.Add(append([]report.Cell{r.label()}, r.Chance.cells(report.Percent, rounding)...)...)
	}
	return table
}

func (v *validation) variantsTable(values valuesJSON) *report.Table {
	objective, o := v.view.Program.Objective, values.Objectives
	format := formatOf(objective.Unit)
	table := report.NewTable("On the case's scenarios", report.Col("Way to decide", report.General),
		report.Col(capitalised(objective.Name), format), report.Col("Better than the case by", format), report.Col("Known as", report.General))
	table.Note = "A dash means that the limits cannot be met that way. The last two cannot be carried out: they show what foresight would give, " +
		"and leave out fixed costs, least positions, the limit on the number of holdings and the trader's view."
	if v.compared != v.view.tree {
		table.Note += " " + v.describeSmallerTree(values) + "."
	}
	stated := o.Stated
	add := func(way string, value report.Number, name string) {
		table.Add(report.Str(way), report.Num(float64(value)), report.Num(v.gain(float64(stated), float64(value))), report.Str(name))
	}
	add("Plan today on averages", o.MeanValue, "Expected result of the mean-value solution")
	add("Buy and hold", o.Anticipative, "Anticipative model")
	add("As the case says", o.Stated, "Here-and-now solution")
	table.Highlight()
	stated = values.Unravelled.Objective
	add("Know all after the first date", o.TwoStage, "Two-stage approximation")
	add("Know all today", o.WaitAndSee, "Wait-and-see solution")
	return table
}

// weightsTable has a row for each of some decisions, given as by [weightsOf], and a
// column for each asset that any of them holds, the largest first.
func weightsTable(title, by string, t *tree.Tree, labels []report.Cell, decisions [][]float64) *report.Table {
	const leastShown = 0.00005
	names, most := holdingNames(t), make([]float64, len(t.Assets())+1)
	var shown []int
	for i := range most {
		for _, weights := range decisions {
			if weights != nil {
				most[i] = max(most[i], weights[i], -weights[i])
			}
		}
		if most[i] >= leastShown {
			shown = append(shown, i)
		}
	}
	sortByDescending(shown, func(i int) float64 { return most[i] })
	table := report.NewTable(title, report.Col(by, report.General))
	for _, i := range shown {
		table.Columns = append(table.Columns, report.Col(names[i], report.Percent))
	}
	for k, weights := range decisions {
		row := []report.Cell{labels[k]}
		for _, i := range shown {
			if weights != nil {
				row = append(row, report.Num(weights[i]))
			}
		}
		table.Add(row...)
	}
	return table
}

func weightsChart(table *report.Table) report.Chart {
	chart := report.Chart{Kind: report.StackedColumns, Title: table.Title, XLabel: table.Columns[0].Header, YLabel: "Share of wealth", Table: table}
	for column := 1; column < len(table.Columns); column++ {
		chart.Series = append(chart.Series, report.Main.Of(column)...)
	}
	return chart
}

// holdingNames names the weights of [weightsOf].
func holdingNames(t *tree.Tree) []string {
	var names []string
	for _, a := range t.Assets() {
		names = append(names, a.Name)
	}
	return append(names, "Cash")
}
