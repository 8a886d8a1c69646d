package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/order"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// target returns the expected wealth or cash at which a risk's loss is 0.
func (v *View) target(r portfolio.Risk, stage int) float64 {
	return risk.AtStage(v.tree, stage, func(node int) float64 {
		l := r.Loss(node)
		return -l.Constant / (l.PerWealth + l.PerCash)
	}).Mean().Value
}

func (v *View) wealthFan() *view.Fan {
	f := view.NewFan("Wealth by date", document.Money, v.tree.Times(), func(stage int) risk.Sample {
		return risk.AtStage(v.tree, stage, func(node int) float64 { return v.Wealth[node] })
	})
	for _, r := range v.Program.Risks {
		name := map[string]string{"benchmark": "Benchmark", "tracking": "Index (mean)"}[r.Name]
		if name == "" {
			continue
		}
		if v.Program.Payment != nil {
			name += ", less payments"
		}
		f.AddReference(name, func(stage int) float64 { return v.target(r, stage) })
	}
	return f
}

func (v *View) cashFan() *view.Fan {
	// A payment is shown against the cash that was there to meet it.
	before := func(node int) float64 { return v.Cash[node] }
	if v.Program.Payment != nil {
		before = func(node int) float64 { return v.Cash[node] + v.Program.Payment(node) }
	}
	f := view.NewFan("Cash by date", document.Money, v.tree.Times(), func(stage int) risk.Sample { return risk.AtStage(v.tree, stage, before) })
	f.Note = "Cash is after any trading, and before paying that date's liability."
	if v.Program.MayTrade(v.tree.Horizon()) {
		f.Note += " At the horizon it is what selling everything would raise."
	}
	for _, r := range v.Program.Risks {
		if r.Name != "liability" {
			continue
		}
		f.Title = "Cash against liabilities"
		f.AddReference("Liability", func(stage int) float64 {
			switch {
			case !slices.Contains(r.Stages, stage):
				return math.NaN()
			case v.Program.Payment != nil:
				return risk.AtStage(v.tree, stage, v.Program.Payment).Mean().Value
			}
			return v.target(r, stage)
		})
	}
	return f
}

func (v *View) worstScenarios() *document.Table {
	table := document.NewTable("", document.Col("Rank", document.Integer), document.Col("Node", document.General), document.Col("Chance", document.General),
		document.Col("Wealth at "+v.Horizon(), document.Money), document.Col("Against expected", document.Money), document.Col("What happened", document.General))
	table.Note = "Of the worst 5% of outcomes, these weigh most, by their chance times their loss. " +
		"Each cause is a holding's result over one period, against what was expected of it then. Node numbers are those of recourse scenarios."
	mean := v.FinalWealth().Mean().Value
	for rank, leaf := range v.worstLeaves() {
		table.Add(document.Int(rank+1), document.Str(fmt.Sprint(leaf)), document.Str(oneIn(v.tree.Probability(leaf))),
			document.Num(v.Wealth[leaf]), document.Num(v.Wealth[leaf]-mean), document.Str(v.story(leaf)))
	}
	return table
}

func oneIn(probability float64) string {
	if probability > 0.1 {
		return document.Percent.Show(probability)
	}
	return "1 in " + document.Integer.Show(math.Round(1/probability))
}

// worstLeaves returns the scenarios that add most to the expected loss in the
// worst twentieth, the poorest first. Among equally likely scenarios these are
// simply the worst; in an importance-sampled tree they pass over the freaks.
func (v *View) worstLeaves() []int {
	edge := v.FinalWealth().Quantiles(view.BadShare)[0]
	harm := func(leaf int) float64 { return v.tree.Probability(leaf) * (edge - v.Wealth[leaf]) }
	var worst []int
	for leaf, end := v.tree.Stage(v.tree.Horizon()); leaf < end; leaf++ {
		if v.tree.Probability(leaf) > 0 && v.Wealth[leaf] <= edge && (len(worst) < view.WorstShown || harm(leaf) > harm(worst[view.WorstShown-1])) {
			worst = append(worst, leaf)
			order.Descending(worst, harm)
			worst = worst[:min(len(worst), view.WorstShown)]
		}
	}
	order.Descending(worst, func(leaf int) float64 { return -v.Wealth[leaf] })
	return worst
}

// setback is a holding that did worse than expected on the step to a node.
type setback struct {
	node, asset int
	loss        float64
}

// story names the largest setbacks on the way to a leaf.
func (v *View) story(leaf int) string {
	const most = 3
	var setbacks []setback
	for node := leaf; node > 0; node = v.tree.Parent(node) {
		setbacks = append(setbacks, v.setbacks(node)...)
	}
	order.Descending(setbacks, func(s setback) float64 { return s.loss })
	var parts []string
	for _, s := range setbacks[:min(len(setbacks), most)] {
		if s.loss >= setbacks[0].loss/10 {
			parts = append(parts, v.describe(s))
		}
	}
	if len(parts) == 0 {
		return "No holding did worse than expected."
	}
	return strings.Join(parts, "; ") + "."
}

func (v *View) setbacks(node int) []setback {
	t, parent := v.tree, v.tree.Parent(node)
	var found []setback
	for i, held := range v.Holdings(parent) {
		if held == 0 {
			continue
		}
		expected := 0.0
		for child, end := t.Children(parent); child < end; child++ {
			expected += t.Conditional(child) * v.payoff(child, i)
		}
		if loss := held * (expected - v.payoff(node, i)); loss > 1e-5*v.Program.Size() {
			found = append(found, setback{node, i, loss})
		}
	}
	return found
}

func (v *View) payoff(node, asset int) float64 {
	return v.tree.Prices(node)[asset] + v.tree.Flows(node)[asset]
}

func (v *View) describe(s setback) string {
	t := v.tree
	asset, time := t.Assets()[s.asset], t.Times()[t.StageOf(s.node)]
	parent := t.Parent(s.node)
	change := (v.payoff(s.node, s.asset) - t.Prices(parent)[s.asset]) / t.Sizes(parent)[s.asset]
	event := "gained only " + document.Percent.Show(change)
	if change < 0 {
		event = "lost " + document.Percent.Show(-change)
	}
	if t.IsSwap(s.asset) {
		event += " of its notional"
	} else if t.Prices(s.node)[s.asset] == 0 && change < 0 {
		event = "defaulted and " + event
	}
	return fmt.Sprintf("%s %s in the period to %s, costing %s", asset.Name, event, units.FormatTime(time), v.Money(s.loss))
}

func (v *View) nodesTable() *document.Table {
	t := v.tree
	table := document.NewTable("", document.Col("Node", document.Integer), document.Col("Parent", document.Integer), document.Col("Years", document.Years),
		document.Col("Probability", document.General), document.Col("Wealth", document.Money), document.Col("Cash", document.Money))
	table.Note = "Wealth is on arrival. Cash, and the units of each asset, are after trading; units are shown where they are chosen."
	sponsored := v.sponsored()
	if sponsored {
		table.Columns = append(table.Columns, document.Col("Contribution", document.Money))
	}
	for _, a := range t.Assets() {
		table.Columns = append(table.Columns, document.Col(a.Name, document.Units))
	}
	for node := range t.Len() {
		stage := t.StageOf(node)
		row := document.Nums(float64(node), float64(t.Parent(node)), t.Times()[stage], t.Probability(node), v.Wealth[node], v.Cash[node])
		if node == 0 {
			row[1] = document.Cell{}
		}
		if sponsored {
			row = append(row, document.Num(v.Contribution(node)))
		}
		if v.Program.MayTrade(stage) && stage < t.Horizon() {
			row = append(row, document.Nums(v.Holdings(node)...)...)
		}
		table.Add(row...)
	}
	return table
}
