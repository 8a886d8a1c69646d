package plan

import (
	"slices"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// sponsored reports whether a sponsor may pay at any date.
func (v *View) sponsored() bool { return slices.Max(v.Program.Mandate().MostContribution) > 0 }

// expectedContributions returns the expected sum of what the sponsor pays, not discounted.
func (v *View) expectedContributions() float64 {
	total := 0.0
	for node := range v.tree.Len() {
		total += v.tree.Probability(node) * v.Contribution(node)
	}
	return total
}

func (v *View) contributionsTable() *document.Table {
	table := document.NewTable("Contributions", document.Col("Date", document.General), document.Total("Expected", document.Money),
		document.Col("Chance of any", document.Percent), document.Col("In a bad case", document.Money))
	table.Note = "Amounts are not discounted. A bad case is the average of the largest 5% at that date."
	for stage, most := range v.Program.Mandate().MostContribution {
		if most == 0 {
			continue
		}
		date, paid := "Today", risk.AtStage(v.tree, stage, v.Contribution)
		if stage > 0 {
			date = units.FormatTime(v.tree.Times()[stage])
		}
		likelihood := 0.0
		for i, amount := range paid.Values {
			if amount > 0 {
				likelihood += paid.Weights[i]
			}
		}
		table.Add(document.Str(date), document.Num(paid.Mean().Value), document.Num(likelihood), document.Num(paid.CVaR(1-view.BadShare).Value))
	}
	return table
}
