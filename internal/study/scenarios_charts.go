package study

import (
	"math"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/report"
)

// mostFans is how many assets, and how many factors, get a fan chart.
const mostFans = 12

// leadingCharts returns the summary's fans: the holdings or else an asset, and a factor.
func (v *treeView) leadingCharts() []report.Block {
	if h := v.holdings; h != nil && h.invested {
		return append([]report.Block{v.holdingsChart()}, v.factorCharts(1)...)
	}
	return append(v.assetCharts(1), v.factorCharts(1)...)
}

func (v *treeView) holdingsChart() report.Chart {
	return v.fanChart("Value of the present holdings", "Value", report.Money, func(stage int) risk.Sample {
		return sampleAt(v.tree, stage, func(node int) float64 { return v.holdings.wealth[node] })
	})
}

// assetCharts passes over an asset that costs nothing, and so has no return.
func (v *treeView) assetCharts(most int) []report.Block {
	var charts []report.Block
	for _, i := range evenlySpread(len(v.Assets), most) {
		if asset := v.Assets[i]; asset.Today != 0 {
			charts = append(charts, v.fanChart("Return on "+asset.Name, "Return since today", report.Percent, returnsAt(v.tree, i)))
		}
	}
	return charts
}

func (v *treeView) factorCharts(most int) []report.Block {
	var charts []report.Block
	for _, i := range evenlySpread(len(v.Factors), most) {
		charts = append(charts, v.fanChart(v.Factors[i].Name, "Level", factorFormat(v.Factors[i]), factorAt(v.tree, i)))
	}
	return charts
}

// evenlySpread picks at most some of the numbers from 0 to below n.
func evenlySpread(n, most int) []int {
	picked := make([]int, min(n, most))
	for k := range picked {
		picked[k] = k * (n - 1) / max(len(picked)-1, 1)
	}
	return picked
}

// fanChart counts a short time in days.
func (v *treeView) fanChart(title, yLabel string, format report.Format, sample func(stage int) risk.Sample) report.Chart {
	const short = 0.25
	times := v.tree.Times()
	f := newFan(title, format, times, sample)
	chart := f.chart(title, yLabel)
	if times[len(times)-1] < short {
		chart.XLabel, f.Columns[fanTime] = "Days from today", report.Col("Days", report.General)
		for stage, time := range times {
			f.Rows[stage][fanTime] = report.Num(math.Round(100*time*units.DaysPerYear) / 100)
		}
	}
	return chart
}
