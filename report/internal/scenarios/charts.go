package scenarios

import (
	"math"

	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// mostFans is how many assets, and how many factors, get a fan chart.
const mostFans = 12

// leadingCharts returns the summary's fans: the holdings or else an asset, and a factor.
func (v *View) leadingCharts() []document.Block {
	if h := v.Holdings; h != nil && h.Invested {
		return append([]document.Block{v.holdingsChart()}, v.factorCharts(1)...)
	}
	return append(v.assetCharts(1), v.factorCharts(1)...)
}

func (v *View) holdingsChart() document.Chart {
	return v.fanChart("Value of the present holdings", "Value", document.Money, func(stage int) risk.Sample {
		return risk.AtStage(v.Tree, stage, func(node int) float64 { return v.Holdings.Wealth[node] })
	})
}

// assetCharts passes over an asset that costs nothing, and so has no return.
func (v *View) assetCharts(most int) []document.Block {
	var charts []document.Block
	for _, i := range evenlySpaced(len(v.Assets), most) {
		if asset := v.Assets[i]; v.Tree.Sizes(0)[i] != 0 {
			charts = append(charts, v.fanChart("Return on "+asset.Name, "Return since today", document.Percent, diagnose.Returns(v.Tree, i)))
		}
	}
	return charts
}

func (v *View) factorCharts(most int) []document.Block {
	var charts []document.Block
	for _, i := range evenlySpaced(len(v.Factors), most) {
		charts = append(charts, v.fanChart(v.Factors[i].Name, "Level", factorFormat(v.Factors[i]), func(stage int) risk.Sample {
			return risk.AtStage(v.Tree, stage, func(node int) float64 { return v.Tree.FactorValues(node)[i] })
		}))
	}
	return charts
}

// evenlySpaced picks at most some of the numbers from 0 to below n.
func evenlySpaced(n, most int) []int {
	picked := make([]int, min(n, most))
	for k := range picked {
		picked[k] = k * (n - 1) / max(len(picked)-1, 1)
	}
	return picked
}

// fanChart counts a short time in days.
func (v *View) fanChart(title, yLabel string, format document.Format, sample func(stage int) risk.Sample) document.Chart {
	const short = 0.25
	times := v.Tree.Times()
	f := view.NewFan(title, format, times, sample)
	chart := f.Chart(title, yLabel)
	if times[len(times)-1] < short {
		chart.XLabel, f.Columns[view.FanTime] = "Days from today", document.Col("Days", document.General)
		for stage, time := range times {
			f.Rows[stage][view.FanTime] = document.Num(math.Round(100*time*units.DaysPerYear) / 100)
		}
	}
	return chart
}
