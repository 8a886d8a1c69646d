package workbook

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/report/internal/document"
)

// A plot is a chart in Excel's terms. Its exported fields are read by the template.
type plot struct {
	Title      string
	X, Y       axis
	Horizontal bool
	Stacked    bool
	// Excel draws these in this order. Points go with no others.
	Areas, Bars, Lines, Points []*series

	chart     document.Chart    // as drawn, perhaps from a working copy
	source    *document.Table   // as given
	workings  []*document.Table // to be put on the hidden sheet
	leastRows int               // of the sheet, for its height
	bins      float64           // how many of a histogram's would span the axis
}

// A series is one set of areas, bars, lines or points.
type series struct {
	Index    int
	Name     string
	NameRef  string
	X, Y     cells
	Colour   string  // or "" for an unseen area
	Line     float64 // width in points, or 0 for none
	Dashed   bool
	Marker   int     // size in points, or 0 for none
	Drop     float64 // length of a line down from each point
	Unlisted bool    // in the legend

	named bool // by the header of its column
}

// Widths of lines and sizes of markers, in points.
const (
	mainLine      = 2.25
	referenceLine = 1.5
	plainMarker   = 6
	chosenMarker  = 11
)

func checkChart(c document.Chart, mostRows int) error {
	if c.Table == nil {
		return errors.New("it has no table")
	}
	if len(c.Table.Rows) > mostRows {
		return fmt.Errorf("its %d rows do not fit on one sheet", len(c.Table.Rows))
	}
	for _, s := range append(document.Main.Of(c.X), c.Series...) {
		if s.Column < 0 || s.Column >= len(c.Table.Columns) {
			return fmt.Errorf("its table has no column %d", s.Column)
		}
	}
	return nil
}

// design returns the plot of a chart, or nil if it has no number to show.
func design(c document.Chart) *plot {
	p := &plot{Title: c.Title, source: c.Table}
	p.Horizontal = c.Kind == document.Bars
	p.Stacked = c.Kind == document.StackedColumns || c.Kind == document.StackedArea
	scattered := c.Kind == document.Scatter || c.Kind == document.Frontier || c.Kind == document.Histogram
	p.chart = withoutText(c, scattered)
	if p.Stacked {
		p.chart = withFewParts(p.chart)
	}
	if r := p.heights(); r.low > r.high {
		return nil
	}
	numeric := allNumbers(p.chart.Table, c.X)
	switch {
	case scattered, c.Kind == document.Lines && numeric && p.xFormat() != document.Date:
		p.drawPoints()
	default:
		p.drawOverCategories(numeric)
	}
	if len(p.All()) == 0 {
		return nil
	}
	if p.chart.Table != c.Table {
		p.workings = append(p.workings, p.chart.Table)
	}
	for i, s := range p.All() {
		s.Index = i
		if s.Line > 0 && s.Drop == 0 && s.Y.hasLonePoint() {
			s.Marker = plainMarker
		}
	}
	return p
}

// All returns the series in the order in which they are drawn.
func (p *plot) All() []*series { return slices.Concat(p.Areas, p.Bars, p.Lines, p.Points) }

// HasLegend reports whether there is more than one thing to tell apart.
func (p *plot) HasLegend() bool {
	return len(p.All()) > 1 && slices.ContainsFunc(p.All(), func(s *series) bool { return !s.Unlisted })
}

func (p *plot) xFormat() document.Format { return formatOf(p.chart.Table, p.chart.X) }
func (p *plot) yFormat() document.Format { return formatOf(p.chart.Table, p.chart.Series[0].Column) }

// formatOf returns the format of a column's first number.
func formatOf(t *document.Table, column int) document.Format {
	notation := document.Notation{Format: t.Columns[column].Format}
	for i := range t.Rows {
		if c := t.At(i, column); c.Kind() == document.NumberCell {
			return c.Notation(notation).Format
		}
	}
	return notation.Format
}

// storedAt returns the number that the sheet holds for a cell, or NaN.
func storedAt(t *document.Table, row, column int) float64 {
	c := t.At(row, column)
	return stored(c.Value(), c.Notation(document.Notation{Format: t.Columns[column].Format}).Format)
}

// heights returns the interval that the series reach, stacked if they are.
func (p *plot) heights() interval {
	r := emptyInterval()
	for i := range p.chart.Table.Rows {
		above, below := 0.0, 0.0
		for _, s := range p.chart.Series {
			v := storedAt(p.chart.Table, i, s.Column)
			if p.Stacked && s.Role == document.Main && !math.IsNaN(v) {
				above, below = above+max(v, 0), below+min(v, 0)
				r.include(above)
				r.include(below)
			}
			r.include(v)
		}
	}
	return r
}

// valueAxis covers the series and the level limits. Only a chart that shows
// amounts as lengths must start from zero.
func (p *plot) valueAxis() axis {
	r := p.heights()
	if other := p.chart.Beside; other != nil {
		for _, s := range p.chart.Series {
			for i := 0; i < len(other.Rows) && s.Column < len(other.Columns); i++ {
				r.include(storedAt(other, i, s.Column))
			}
		}
	}
	if !slices.Contains([]document.ChartKind{document.Lines, document.Fan, document.Scatter, document.Frontier}, p.chart.Kind) {
		r.include(0)
	}
	for _, limit := range p.limits() {
		if limit.Level {
			r.surround(stored(limit.Value, p.yFormat()))
		}
	}
	return numberAxis(p.chart.YLabel, r, p.yFormat())
}

// limits returns the limits that can be drawn.
func (p *plot) limits() []document.Limit {
	return slices.DeleteFunc(slices.Clone(p.chart.Limits), func(l document.Limit) bool {
		return math.IsNaN(l.Value) || math.IsInf(l.Value, 0) || p.Horizontal
	})
}

// newSeries returns two columns of a table, to be drawn in a colour.
func newSeries(t *document.Table, x, y int, colour string) *series {
	return &series{
		Name: t.Columns[y].Header, named: true, Colour: colour,
		X: cells{table: t, column: x, Count: len(t.Rows)},
		Y: cells{table: t, column: y, Count: len(t.Rows)},
	}
}

// seriesOf returns a column of the chart's table.
func (p *plot) seriesOf(column int, colour string) *series {
	return newSeries(p.chart.Table, p.chart.X, column, colour)
}

// newWorking returns an empty table with a column for X and one for each header.
func (p *plot) newWorking(headers ...string) *document.Table {
	t := document.NewTable(p.Title, document.Col(p.chart.Table.Columns[p.chart.X].Header, p.xFormat()))
	for _, header := range headers {
		t.Columns = append(t.Columns, document.Col(header, p.yFormat()))
	}
	p.workings = append(p.workings, t)
	return t
}

// mainSeries returns the series that the chart is about.
func (p *plot) mainSeries() []*series {
	var all []*series
	for i, column := range columnsIn(p.chart, document.Main) {
		all = append(all, p.seriesOf(column, seriesColours[i%len(seriesColours)]))
	}
	return all
}

// references returns the lines that the main series are judged against.
func (p *plot) references() []*series {
	colours := []string{orange, grey, green}
	var all []*series
	for i, column := range columnsIn(p.chart, document.Reference) {
		s := p.seriesOf(column, colours[i%len(colours)])
		s.Line, s.Dashed = referenceLine, true
		all = append(all, s)
	}
	return all
}

// limitSeries returns the line of the nth limit, through the points of a new
// working table.
func (p *plot) limitSeries(n int, limit document.Limit, x, y []document.Cell) *series {
	t := p.newWorking(limit.Label)
	for i := range x {
		t.Add(x[i], y[i])
	}
	colours := []string{red, amber, grey}
	s := newSeries(t, 0, 1, colours[n%len(colours)])
	s.Line, s.Dashed = referenceLine, true
	return s
}

// unstored returns the cell for a value on an axis of the given format.
func unstored(v float64, format document.Format) document.Cell {
	return document.Num(v / stored(1, format))
}
