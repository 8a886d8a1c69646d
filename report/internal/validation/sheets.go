package validation

import (
	"strconv"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/validate"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

func (v View) addSheets(r *document.Report) {
	var charts []document.Block
	if fresh := v.OutOfSample; fresh != nil {
		wealth := v.percentileTable(fresh)
		charts = append(charts, document.Chart{
			Kind: document.Columns, Title: wealth.Title, XLabel: "Share of outcomes that are worse", YLabel: "Gain on today's wealth",
			Table: wealth, Series: append(document.Main.Of(3), document.Main.Of(4)...),
		})
		r.AddSheet("Risk", "Risk on the tree and on fresh scenarios", append(v.record().RiskTables(), wealth)...)
	}
	r.Summary = append(r.Summary, charts...)
	addSeeds(r, v.Plan.Program, v.Stability)
	r.AddSheet("Ways to decide", "Ways to decide, compared", v.variantsTable(v.Values))
	r.AddSheet("Trades", "Today's trades", v.plan.TradesTable())
}

func (v View) percentileTable(fresh *analysis.OutOfSample) *document.Table {
	levels, initial := append([]float64{0.001}, view.FanLevels...), v.Plan.Program.InitialWealth()+v.Plan.Contribution(0)
	table := document.NewTable("Outcomes at "+v.plan.Horizon()+", from bad to good", document.Col("Share that is worse", document.General),
		document.Col("Wealth on the tree", document.Money), document.Col("Wealth on fresh scenarios", document.Money),
		document.Col("Gain on the tree", document.Percent), document.Col("Gain on fresh scenarios", document.Percent))
	promised, found := v.Plan.FinalWealth().Quantiles(levels...), fresh.FinalWealth.Quantiles(levels...)
	for i, level := range levels {
		table.Add(append([]document.Cell{document.Str(strconv.FormatFloat(100*level, 'g', 3, 64) + "%")},
			document.Nums(promised[i], found[i], promised[i]/initial-1, found[i]/initial-1)...)...)
	}
	return table
}

func (v View) variantsTable(values validate.Values) *document.Table {
	objective := v.Plan.Program.Objective
	format := view.FormatOf(objective.Unit)
	table := document.NewTable("On the case's scenarios", document.Col("Way to decide", document.General),
		document.Col(wording.Capitalised(objective.Name), format), document.Col("Better than the case by", format), document.Col("Known as", document.General))
	table.Note = "A dash means that the limits cannot be met that way. The last two cannot be carried out: they show what foresight would give, " +
		"and leave out fixed costs, least positions, the limit on the number of holdings and the trader's view."
	if values.Foresight.Smaller {
		table.Note += " " + v.describeSmallerTree(values) + "."
	}
	stated := values.Stated
	add := func(way string, value float64, name string) {
		table.Add(document.Str(way), document.Num(value), document.Num(v.Plan.Program.Gain(stated, value)), document.Str(name))
	}
	add("Plan today on averages", values.MeanValue, "Expected result of the mean-value solution")
	add("Buy and hold", values.Anticipative, "Anticipative model")
	add("As the case says", values.Stated, "Here-and-now solution")
	table.Highlight()
	stated = values.Foresight.Objective
	add("Know all after the first date", values.TwoStage, "Two-stage approximation")
	add("Know all today", values.WaitAndSee, "Wait-and-see solution")
	return table
}
