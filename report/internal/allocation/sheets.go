package allocation

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

const (
	// datesAcross is the most dates that a page has room for side by side.
	datesAcross = 10
	// assetFans is the most assets whose own fans are drawn.
	assetFans = 6
)

func (v *View) addSheets(ctx context.Context, r *document.Report) error {
	charts, tables := v.fans(v.Subject.Name, "Value (money)", v.money)
	r.Summary = append(r.Summary, charts...)

	var figures []document.Block
	for _, c := range v.Verdicts {
		table, err := v.figuresTable(ctx, c)
		if err != nil {
			return err
		}
		figures = append(figures, table)
	}
	r.AddSheet("Portfolios", "Each portfolio by date", append(figures, document.Text{Paragraphs: []string{v.definitions()}})...)
	if len(v.Limits) > 0 {
		r.AddSheet("Limits", "Every limit at every date", v.testsTable())
	}
	if g := v.Outcome.Case.Generator; g != nil && len(g.Stresses) > 0 {
		tables = append([]document.Block{v.crashTable(len(g.Stresses))}, tables...)
	}
	r.AddSheet("Outcomes", v.Subject.Name+": value by date", slices.Concat(charts, tables)...)
	var worst []document.Block
	for _, set := range v.presentSets() {
		table, err := v.worstScenarios(set)
		if err != nil {
			return err
		}
		worst = append(worst, table)
	}
	r.AddSheet("Worst scenarios", "The worst scenarios, and what happened in them", worst...)
	markets, err := v.marketBlocks()
	r.AddSheet("Markets", "What 100 in each asset becomes", markets...)
	return err
}

// fans draws a value in each set of scenarios. Under the forecast, the normal median is there to compare with.
func (v *View) fans(name, yLabel string, sample func(allocation.Set, int) risk.Sample) (charts, tables []document.Block) {
	normal := view.NewFan(name+" in normal markets", document.Money, v.times(), func(stage int) risk.Sample { return sample(allocation.Normal, stage) })
	if v.Scenarios.Forecast == nil {
		return []document.Block{normal.Chart(normal.Title, yLabel)}, []document.Block{normal.Table}
	}
	forecast := view.NewFan(name+" if the forecast is right", document.Money, v.times(), func(stage int) risk.Sample { return sample(allocation.Forecast, stage) })
	forecast.AddReference("Normal median", func(stage int) float64 { return normal.At(stage, view.FanMedian).Value() })
	left, right := normal.Chart(normal.Title, yLabel), forecast.Chart(forecast.Title, yLabel)
	left.Beside, right.Beside = forecast.Table, normal.Table
	return []document.Block{left, right}, []document.Block{normal.Table, forecast.Table}
}

func (v *View) followAsset(name string) (*allocation.Outcomes, error) {
	return v.Program.Follow(allocation.Portfolio{Weights: map[string]float64{name: 1}})
}

// worstScenarios shows what the subject's largest holdings returned where it ends lowest.
func (v *View) worstScenarios(set allocation.Set) (*document.Table, error) {
	horizon := v.Scenarios.Normal.Horizon()
	values := v.money(set, horizon).Values
	worst := view.Lowest(values, view.WorstShown)
	table := document.NewTable(setNames[set], document.Col("Scenario", document.Integer), document.Col("Value at "+v.horizon(), document.Money))
	for _, i := range worst {
		table.Add(document.Int(i+1), document.Num(values[i]))
	}
	held := slices.DeleteFunc(v.mix(*v.Subject), func(s share) bool { return s.value == 0 })
	for _, s := range held[:min(len(held), assetFans)] {
		outcomes, err := v.followAsset(s.name)
		if err != nil {
			return nil, err
		}
		growth := outcomes.Values(set, horizon).Values
		table.Columns = append(table.Columns, document.Col(s.name, document.Percent))
		for row, i := range worst {
			table.Rows[row] = append(table.Rows[row], document.Num(growth[i]-1))
		}
	}
	table.Note = v.Subject.Name + ", and the total return of its holdings. The worst of " + wording.Plural(len(values), "scenario") + "; reality can be worse."
	return table, nil
}

// marketBlocks draws the assets that the portfolios hold, the subject's first.
func (v *View) marketBlocks() ([]document.Block, error) {
	var names []string
	for _, c := range append([]allocation.Verdict{*v.Subject}, v.Verdicts...) {
		for _, s := range v.mix(c) {
			if !slices.Contains(names, s.name) && len(names) < assetFans {
				names = append(names, s.name)
			}
		}
	}
	var charts, tables []document.Block
	for _, name := range names {
		outcomes, err := v.followAsset(name)
		if err != nil {
			return nil, err
		}
		c, t := v.fans(name, "Value (today = 100)", func(set allocation.Set, stage int) risk.Sample { return scaled(outcomes.Values(set, stage), 100) })
		charts, tables = append(charts, c...), append(tables, t...)
	}
	return append(charts, tables...), nil
}

// shownStages returns every stage after today, or as many as fit, evenly spaced back from the horizon.
func (v *View) shownStages() []int {
	horizon := v.Scenarios.Normal.Horizon()
	step := (horizon + datesAcross - 1) / datesAcross
	var stages []int
	for stage := (horizon-1)%step + 1; stage <= horizon; stage += step {
		stages = append(stages, stage)
	}
	return stages
}

// figuresTable is the table of Zagst's section 5: each figure that is limited, in both sets, by date.
func (v *View) figuresTable(ctx context.Context, c allocation.Verdict) (*document.Table, error) {
	outcomes, err := v.Program.Follow(c.Portfolio)
	if err != nil {
		return nil, err
	}
	table := document.NewTable(fmt.Sprintf("%s: %s, %s", c.Name, v.describeMix(c), strategyName(c)), document.Col("Figure", document.General), document.Col("Scenarios", document.General))
	for _, stage := range v.shownStages() {
		table.Columns = append(table.Columns, document.Col(v.date(stage), document.Percent))
	}
	table.Columns = append(table.Columns, document.Col("Limit", document.General), document.Col("Status", document.General))
	figures := []allocation.Figure{v.expectedReturn()}
	for _, l := range v.Limits {
		if !slices.Contains(figures, l.Figure) {
			figures = append(figures, l.Figure)
		}
	}
	for _, f := range figures {
		for _, set := range v.presentSets() {
			row, values := []document.Cell{document.Str(v.figureName(f)), document.Str(wording.Capitalised(string(set)))}, v.byDate(outcomes, f, set)
			for _, stage := range v.shownStages() {
				row = append(row, figureFormat(f).Of(float64(values[stage-1])))
			}
			for _, ending := range v.limitsOn(c, f, set) {
				table.Add(slices.Concat(row, ending)...)
			}
		}
	}
	return table, ctx.Err()
}

// limitsOn returns the last cells of a figure's row for each limit on it, or one empty ending if there is none.
func (v *View) limitsOn(c allocation.Verdict, f allocation.Figure, set allocation.Set) [][]document.Cell {
	var endings [][]document.Cell
	for i, l := range v.Limits {
		if l.Figure != f || l.Scenarios != set {
			continue
		}
		tests, text := c.OfLimit(i), fmt.Sprintf("%d: %s", i+1, describeLimitBound(l))
		if len(l.Dates) > 0 {
			text += " " + v.atDates(tests)
		}
		endings = append(endings, []document.Cell{document.Str(text), markTests(tests, v.brokenAt)})
	}
	if endings == nil {
		return [][]document.Cell{nil}
	}
	return endings
}

func (v *View) testsTable() *document.Table {
	table := document.NewTable("",
		document.Col("Portfolio", document.General), document.Col("Limit", document.General), document.Col("Scenarios", document.General), document.Col("Date", document.General),
		document.Col("Bound", document.Percent), document.Col("Figure", document.Percent), document.Col("Standard error", document.BasisPoints), document.Col("Status", document.General))
	table.Note = "A figure is within sampling error of its bound if another sample of this size could well fall on the other side: within 1.96 standard errors."
	for _, c := range v.Verdicts {
		for _, t := range c.Tests {
			l := v.Limits[t.Limit]
			format, standardError := figureFormat(l.Figure), document.Num(t.StandardError)
			if format != document.Percent {
				standardError = format.Of(t.StandardError)
			}
			table.Add(document.Str(c.Name), document.Str(fmt.Sprintf("%d. %s", t.Limit+1, v.figureName(l.Figure))), document.Str(wording.Capitalised(string(l.Scenarios))),
				document.Str(v.date(t.Stage)), format.Of(l.Bound), format.Of(t.Value), standardError, markTests([]allocation.Test{t}, v.brokenAt))
		}
	}
	return table
}

// crashTable shows the subject's expected value in each crash. The crashes are the root's last children.
func (v *View) crashTable(crashes int) *document.Table {
	t := v.Scenarios.Normal
	table := document.NewTable("Value in each crash", document.Col("Years", document.Years))
	for _, time := range v.times()[1:] {
		table.Add(document.Num(time))
	}
	_, end := t.Stage(1)
	for crash := range crashes {
		table.Columns = append(table.Columns, document.Col(fmt.Sprint("Crash ", crash+1), document.Money))
		from := end - crashes + crash
		to := from + 1
		for stage := 1; stage <= t.Horizon(); stage++ {
			all := v.money(allocation.Normal, stage)
			first, _ := t.Stage(stage)
			own := risk.Sample{Values: all.Values[from-first : to-first], Weights: all.Weights[from-first : to-first]}
			table.Rows[stage-1] = append(table.Rows[stage-1], document.Num(own.Mean().Value))
			from, _ = t.Children(from)
			_, to = t.Children(to - 1)
		}
	}
	return table
}

func scaled(s risk.Sample, factor float64) risk.Sample {
	s.Values = floats.ScaleTo(make([]float64, len(s.Values)), factor, s.Values)
	return s
}
