package view

import (
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/report/internal/document"
)

// FanLevels are the percentiles that every fan shows.
var FanLevels = []float64{0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99}

// Fan is a table of percentiles by date, and the chart drawn from it.
type Fan struct {
	*document.Table
	references []int
}

// The columns of a fan, before those of its references.
const (
	FanTime   = 0
	FanMean   = 1
	FanMedian = 5
)

// NewFan tabulates a figure at each of some times.
func NewFan(title string, format document.Format, times []float64, sample func(stage int) risk.Sample) *Fan {
	table := document.NewTable(title, document.Col("Years", document.Years), document.Col("Mean", format))
	for _, header := range []string{"1%", "5%", "25%", "Median", "75%", "95%", "99%"} {
		table.Columns = append(table.Columns, document.Col(header, format))
	}
	for stage, time := range times {
		s := sample(stage)
		table.Add(document.Nums(append([]float64{time, s.Mean().Value}, s.Quantiles(FanLevels...)...)...)...)
	}
	return &Fan{Table: table}
}

// AddReference adds a line to judge the figure against. It has no point where value is NaN.
func (f *Fan) AddReference(name string, value func(stage int) float64) {
	f.references = append(f.references, len(f.Columns))
	f.Columns = append(f.Columns, document.Col(name, f.Columns[FanMean].Format))
	for stage := range f.Rows {
		f.Rows[stage] = append(f.Rows[stage], document.Num(value(stage)))
	}
}

// Chart draws the fan.
func (f *Fan) Chart(title, yLabel string) document.Chart {
	series := append(document.Band.Of(2, 3, 4, 6, 7, 8), document.Main.Of(FanMedian)...)
	return document.Chart{
		Kind: document.Fan, Title: title, XLabel: "Years from today", YLabel: yLabel,
		Table: f.Table, X: FanTime, Series: append(series, document.Reference.Of(f.references...)...),
	}
}
