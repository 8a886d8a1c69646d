package study

import (
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/tree"
)

// fanLevels are the percentiles that every fan shows.
var fanLevels = []float64{0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99}

// fan is a table of percentiles by date, and the chart drawn from it.
type fan struct {
	*report.Table
	references []int
}

// The columns of a fan, before those of its references.
const (
	fanTime   = 0
	fanMean   = 1
	fanMedian = 5
)

// newFan tabulates a figure at each of some times.
func newFan(title string, format report.Format, times []float64, sample func(stage int) risk.Sample) *fan {
	table := report.NewTable(title, report.Col("Years", report.Years), report.Col("Mean", format))
	for _, header := range []string{"1%", "5%", "25%", "Median", "75%", "95%", "99%"} {
		table.Columns = append(table.Columns, report.Col(header, format))
	}
	for stage, time := range times {
		s := sample(stage)
		table.Add(report.Nums(append([]float64{time, s.Mean().Value}, s.Quantiles(fanLevels...)...)...)...)
	}
	return &fan{Table: table}
}

// addReference adds a line to judge the figure against. It has no point where value is NaN.
func (f *fan) addReference(name string, value func(stage int) float64) {
	f.references = append(f.references, len(f.Columns))
	f.Columns = append(f.Columns, report.Col(name, f.Columns[fanMean].Format))
	for stage := range f.Rows {
		f.Rows[stage] = append(f.Rows[stage], report.Num(value(stage)))
	}
}

func (f *fan) chart(title, yLabel string) report.Chart {
	series := append(report.Band.Of(2, 3, 4, 6, 7, 8), report.Main.Of(fanMedian)...)
	return report.Chart{
		Kind: report.Fan, Title: title, XLabel: "Years from today", YLabel: yLabel,
		Table: f.Table, X: fanTime, Series: append(series, report.Reference.Of(f.references...)...),
	}
}

// sampleAt returns a figure at each node of a stage, with the nodes' probabilities.
func sampleAt(t *tree.Tree, stage int, value func(node int) float64) risk.Sample {
	first, end := t.Stage(stage)
	values := make([]float64, 0, end-first)
	for node := first; node < end; node++ {
		values = append(values, value(node))
	}
	return risk.Sample{Values: values, Weights: t.Probabilities(stage)}
}
