package rule

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/numeric/order"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
)

// namedAssets is the most assets that a chart, or a table for reading at a glance, names.
const namedAssets = 8

// ranked returns the assets that the rule ever holds, the largest on average first.
func (v *View) ranked() []int {
	sums := make([]float64, len(v.Rule.Assets)+1)
	for _, date := range v.Rule.Dates {
		for _, shares := range date.Shares {
			floats.AddScaled(sums, 1/float64(len(date.Shares)), shares)
		}
	}
	for _, date := range v.Fresh.Dates { // a limit may keep what the rule would sell
		for i, weight := range date.Weights {
			sums[i] += weight.Value
		}
	}
	var held []int
	for i := range v.Rule.Assets {
		if sums[i] > wording.Negligible {
			held = append(held, i)
		}
	}
	order.Descending(held, func(i int) float64 { return sums[i] })
	return held
}

// briefTable has a row for each of some portfolios. Its columns are the same in every
// table, so that an asset keeps its colour from chart to chart, and the smallest assets share one.
func (v *View) briefTable(title, by string, labels []document.Cell, portfolios [][]float64) *document.Table {
	named, others := v.ranked(), []int(nil)
	if len(named) > namedAssets+1 {
		named, others = named[:namedAssets], named[namedAssets:]
	}
	table := document.NewTable(title, document.Col(by, document.General))
	for _, label := range labels {
		table.Add(label)
	}
	add := func(header string, members ...int) {
		sums := make([]float64, len(portfolios))
		for row, weights := range portfolios {
			for _, i := range members {
				if weights == nil {
					sums[row] = math.NaN()
				} else {
					sums[row] += weights[i]
				}
			}
		}
		addColumn(table, header, document.Percent, sums)
	}
	for _, i := range named {
		add(v.Rule.Assets[i], i)
	}
	if others != nil {
		add(wording.Plural(len(others), "other"), others...)
	}
	add("Cash", len(v.Rule.Assets))
	return table
}
