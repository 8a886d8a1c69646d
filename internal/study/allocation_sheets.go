package study

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/report"
)

const (
	// datesAcross is the most dates that a page has room for side by side.
	datesAcross = 10
	// assetFans is the most assets whose own fans are drawn.
	assetFans = 6
)

func (s *Study) addAllocationSheets(ctx context.Context, r *report.Report, v *allocationView) error {
	charts, tables := v.fans(v.subject.Name, "Value (money)", v.money)
	r.Summary = append(r.Summary, charts...)

	var figures []report.Block
	for _, c := range v.verdicts {
		table, err := v.figuresTable(ctx, c)
		if err != nil {
			return err
		}
		figures = append(figures, table)
	}
	r.AddSheet("Portfolios", "Each portfolio by date", append(figures, report.Text{Paragraphs: []string{v.definitions()}})...)
	if len(v.Limits) > 0 {
		r.AddSheet("Limits", "Every limit at every date", v.testsTable())
	}
	if g := s.Case.Generator; g != nil && len(g.Stresses) > 0 {
		tables = append([]report.Block{v.crashTable(len(g.Stresses))}, tables...)
	}
	r.AddSheet("Outcomes", v.subject.Name+": value by date", slices.Concat(charts, tables)...)
	var worst []report.Block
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
func (v *allocationView) fans(name, yLabel string, sample func(allocation.Set, int) risk.Sample) (charts, tables []report.Block) {
	normal := newFan(name+" in normal markets", report.Money, v.times(), func(stage int) risk.Sample { return sample(allocation.Normal, stage) })
	if v.sets.Forecast == nil {
		return []report.Block{normal.chart(normal.Title, yLabel)}, []report.Block{normal.Table}
	}
	forecast := newFan(name+" if the forecast is right", report.Money, v.times(), func(stage int) risk.Sample { return sample(allocation.Forecast, stage) })
	forecast.addReference("Normal median", func(stage int) float64 { return normal.At(stage, fanMedian).Value() })
	left, right := normal.chart(normal.Title, yLabel), forecast.chart(forecast.Title, yLabel)
	left.Beside, right.Beside = forecast.Table, normal.Table
	return []report.Block{left, right}, []report.Block{normal.Table, forecast.Table}
}

func (v *allocationView) followAsset(name string) (*allocation.Outcomes, error) {
	return v.program.Follow(allocation.Portfolio{Weights: map[string]float64{name: 1}})
}

// worstScenarios shows what the subject's largest holdings returned where it ends lowest.
func (v *allocationView) worstScenarios(set allocation.Set) (*report.Table, error) {
	horizon := v.sets.Normal.Horizon()
	values := v.money(set, horizon).Values
	worst := lowestPlaces(values, worstShown)
	table := report.NewTable(setNames[set], report.Col("Scenario", report.Integer), report.Col("Value at "+v.horizon(), report.Money))
	for _, i := range worst {
		table.Add(report.Int(i+1), report.Num(values[i]))
	}
	held := slices.DeleteFunc(v.mix(*v.subject), func(s share) bool { return s.value == 0 })
	for _, s := range held[:min(len(held), assetFans)] {
		outcomes, err := v.followAsset(s.name)
		if err != nil {
			return nil, err
		}
		growth := outcomes.Values(set, horizon).Values
		table.Columns = append(table.Columns, report.Col(s.name, report.Percent))
		for row, i := range worst {
			table.Rows[row] = append(table.Rows[row], report.Num(growth[i]-1))
		}
	}
	table.Note = v.subject.Name + ", and the total return of its holdings. The worst of " + plural(len(values), "scenario") + "; reality can be worse."
	return table, nil
}

// lowestPlaces returns the places of the lowest values, the lowest first.
func lowestPlaces(values []float64, most int) []int {
	places := make([]int, len(values))
	for i := range places {
		places[i] = i
	}
	sortByDescending(places, func(i int) float64 { return -values[i] })
	return places[:min(most, len(places))]
}

// marketBlocks draws the assets that the portfolios hold, the subject's first.
func (v *allocationView) marketBlocks() ([]report.Block, error) {
	var names []string
	for _, c := range append([]allocation.Verdict{*v.subject}, v.verdicts...) {
		for _, s := range v.mix(c) {
			if !slices.Contains(names, s.name) && len(names) < assetFans {
				names = append(names, s.name)
			}
		}
	}
	var charts, tables []report.Block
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
func (v *allocationView) shownStages() []int {
	horizon := v.sets.Normal.Horizon()
	step := (horizon + datesAcross - 1) / datesAcross
	var stages []int
	for stage := (horizon-1)%step + 1; stage <= horizon; stage += step {
		stages = append(stages, stage)
	}
	return stages
}

// figuresTable is the table of Zagst's section 5: each figure that is limited, in both sets, by date.
func (v *allocationView) figuresTable(ctx context.Context, c allocation.Verdict) (*report.Table, error) {
	outcomes, err := v.program.Follow(c.Portfolio)
	if err != nil {
		return nil, err
	}
	table := report.NewTable(fmt.Sprintf("%s: %s, %s", c.Name, v.describeMix(c), strategyName(c)), report.Col("Figure", report.General), report.Col("Scenarios", report.General))
	for _, stage := range v.shownStages() {
		table.Columns = append(table.Columns, report.Col(v.date(stage), report.Percent))
	}
	table.Columns = append(table.Columns, report.Col("Limit", report.General), report.Col("Status", report.General))
	figures := []allocation.Figure{v.expectedReturn()}
	for _, l := range v.Limits {
		if !slices.Contains(figures, l.Figure) {
			figures = append(figures, l.Figure)
		}
	}
	for _, f := range figures {
		for _, set := range v.presentSets() {
			row, values := []report.Cell{report.Str(v.figureName(f)), report.Str(capitalised(string(set)))}, v.byDate(outcomes, f, set)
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
func (v *allocationView) limitsOn(c allocation.Verdict, f allocation.Figure, set allocation.Set) [][]report.Cell {
	var endings [][]report.Cell
	for i, l := range v.Limits {
		if l.Figure != f || l.Scenarios != set {
			continue
		}
		tests, text := testsOf(c.Tests, i), fmt.Sprintf("%d: %s", i+1, describeLimitBound(l))
		if len(l.Dates) > 0 {
			text += " " + v.atDates(tests)
		}
		endings = append(endings, []report.Cell{report.Str(text), markTests(tests, v.brokenAt)})
	}
	if endings == nil {
		return [][]report.Cell{nil}
	}
	return endings
}

func (v *allocationView) testsTable() *report.Table {
	table := report.NewTable("",
		report.Col("Portfolio", report.General), report.Col("Limit", report.General), report.Col("Scenarios", report.General), report.Col("Date", report.General),
		report.Col("Bound", report.Percent), report.Col("Figure", report.Percent), report.Col("Standard error", report.BasisPoints), report.Col("Status", report.General))
	table.Note = "A figure is within sampling error of its bound if another sample of this size could well fall on the other side: within 1.96 standard errors."
	for _, c := range v.verdicts {
		for _, t := range c.Tests {
			l := v.Limits[t.Limit]
			format, standardError := figureFormat(l.Figure), report.Num(t.StandardError)
			if format != report.Percent {
				standardError = format.Of(t.StandardError)
			}
			table.Add(report.Str(c.Name), report.Str(fmt.Sprintf("%d. %s", t.Limit+1, v.figureName(l.Figure))), report.Str(capitalised(string(l.Scenarios))),
				report.Str(v.date(t.Stage)), format.Of(l.Bound), format.Of(t.Value), standardError, markTests([]allocation.Test{t}, v.brokenAt))
		}
	}
	return table
}

// crashTable shows the subject's expected value in each crash. The crashes are the root's last children.
func (v *allocationView) crashTable(crashes int) *report.Table {
	t := v.sets.Normal
	table := report.NewTable("Value in each crash", report.Col("Years", report.Years))
	for _, time := range v.times()[1:] {
		table.Add(report.Num(time))
	}
	_, end := t.Stage(1)
	for crash := range crashes {
		table.Columns = append(table.Columns, report.Col(fmt.Sprint("Crash ", crash+1), report.Money))
		from := end - crashes + crash
		to := from + 1
		for stage := 1; stage <= t.Horizon(); stage++ {
			all := v.money(allocation.Normal, stage)
			first, _ := t.Stage(stage)
			own := risk.Sample{Values: all.Values[from-first : to-first], Weights: all.Weights[from-first : to-first]}
			table.Rows[stage-1] = append(table.Rows[stage-1], report.Num(own.Mean().Value))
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
