package plan

import (
	"github.com/recourse-alm/recourse/internal/numeric/order"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
	"github.com/recourse-alm/recourse/tree"
)

// WeightsTable has a row for each of some decisions, given as by [analysis.Plan.Weights], and a
// column for each asset that any of them holds, the largest first.
func WeightsTable(title, by string, t *tree.Tree, labels []document.Cell, decisions [][]float64) *document.Table {
	const leastShown = 0.00005
	names, most := HoldingNames(t), make([]float64, len(t.Assets())+1)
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
	order.Descending(shown, func(i int) float64 { return most[i] })
	table := document.NewTable(title, document.Col(by, document.General))
	for _, i := range shown {
		table.Columns = append(table.Columns, document.Col(names[i], document.Percent))
	}
	for k, weights := range decisions {
		row := []document.Cell{labels[k]}
		for _, i := range shown {
			if weights != nil {
				row = append(row, document.Num(weights[i]))
			}
		}
		table.Add(row...)
	}
	return table
}

// WeightsChart stacks the weights of a [WeightsTable].
func WeightsChart(table *document.Table) document.Chart {
	chart := document.Chart{Kind: document.StackedColumns, Title: table.Title, XLabel: table.Columns[0].Header, YLabel: "Share of wealth", Table: table}
	for column := 1; column < len(table.Columns); column++ {
		chart.Series = append(chart.Series, document.Main.Of(column)...)
	}
	return chart
}

// HoldingNames names the weights of [analysis.Plan.Weights].
func HoldingNames(t *tree.Tree) []string {
	var names []string
	for _, a := range t.Assets() {
		names = append(names, a.Name)
	}
	return append(names, "Cash")
}

// WeightsJSON names the weights of a decision, and is nil if there are none.
func WeightsJSON(t *tree.Tree, weights []float64) *view.DecisionJSON {
	if weights == nil {
		return nil
	}
	return new(view.DecisionOf(t, weights[len(weights)-1], weights))
}
