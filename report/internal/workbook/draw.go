package workbook

import (
	"cmp"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/report/internal/document"
)

// drawOverCategories designs the kinds whose X is a row of places or a calendar.
func (p *plot) drawOverCategories(numeric bool) {
	kind := p.chart.Kind
	continuous := numeric && (kind == document.Lines || kind == document.Fan || kind == document.StackedArea)
	if continuous && p.xFormat() == document.Date {
		p.X = dateAxis(p.chart.XLabel, p.widths())
	} else {
		if continuous {
			p.chart = evenlySpaced(p.chart)
		}
		p.X = categoryAxis(p.chart.XLabel, p.chart.Table, p.chart.X)
	}
	p.Y = p.valueAxis()

	switch kind {
	case document.Bars:
		p.Bars = append(p.mainSeries(), p.references()...)
		p.X.Step = 1
		p.leastRows = 5 + len(p.chart.Table.Rows)*(1+len(p.Bars))*2/5
		return
	case document.Columns, document.StackedColumns:
		p.Bars = p.mainSeries()
	case document.StackedArea:
		p.Areas = p.mainSeries()
	default:
		p.drawBands()
		p.Lines = p.mainSeries()
		for _, s := range p.Lines {
			s.Line = mainLine
		}
	}
	for _, s := range p.references() {
		if p.Bars != nil {
			s.Marker = plainMarker
		}
		p.Lines = append(p.Lines, s)
	}
	for n, limit := range p.limits() {
		if limit.Level || numeric {
			p.Lines = append(p.Lines, p.limitOverCategories(n, limit))
		}
	}
}

// drawBands shades a fan by stacking the gaps between its percentiles on an
// unseen area that reaches up to the lowest.
func (p *plot) drawBands() {
	t, bands := p.chart.Table, columnsIn(p.chart, document.Band)
	if len(bands) < 2 {
		return
	}
	// Gap k lies below percentile k. The legend names a shade by its outer bounds.
	headers := make([]string, len(bands))
	for k, column := range bands {
		headers[k] = "Up to " + t.Columns[column].Header
	}
	gaps := p.newWorking(headers...)
	for i := range t.Rows {
		cells, below := []document.Cell{t.At(i, p.chart.X)}, 0.0
		for _, column := range bands {
			cells = append(cells, numberOrGap(t.At(i, column).Value()-below))
			below = t.At(i, column).Value()
		}
		gaps.Add(cells...)
	}
	shades := []string{paleBlue, midBlue, skyBlue, blue}
	for k := range bands {
		s := newSeries(gaps, 0, 1+k, "")
		lower, upper := k-1, len(bands)-k
		if k > 0 {
			s.Colour = shades[min(lower, upper-1, len(shades)-1)]
		}
		if s.Unlisted = k == 0 || lower >= upper; !s.Unlisted {
			s.Name, s.named = t.Columns[bands[lower]].Header+" to "+t.Columns[bands[upper]].Header, false
		}
		p.Areas = append(p.Areas, s)
	}
}

// limitOverCategories returns a level line, or an upright one at the nearest place.
func (p *plot) limitOverCategories(n int, limit document.Limit) *series {
	t := p.chart.Table
	x, y := make([]document.Cell, len(t.Rows)), make([]document.Cell, len(t.Rows))
	nearest := 0
	for i := range x {
		x[i] = t.At(i, p.chart.X)
		if limit.Level {
			y[i] = document.Num(limit.Value)
		} else if math.Abs(x[i].Value()-limit.Value) < math.Abs(x[nearest].Value()-limit.Value) {
			nearest = i
		}
	}
	if limit.Level {
		return p.limitSeries(n, limit, x, y)
	}
	y[nearest] = unstored(p.Y.Max, p.yFormat())
	s := p.limitSeries(n, limit, x, y)
	s.Drop = p.Y.Max - p.Y.Min
	return s
}

// widths returns the interval of X.
func (p *plot) widths() interval {
	r := emptyInterval()
	for i := range p.chart.Table.Rows {
		r.include(storedAt(p.chart.Table, i, p.chart.X))
	}
	return r
}

// drawPoints designs the kinds that have numbers on both axes.
func (p *plot) drawPoints() {
	r, bin := p.widths(), 0.0
	if p.chart.Kind == document.Histogram {
		bin = (r.high - r.low) / float64(max(1, len(p.chart.Table.Rows)-1))
		r = interval{r.low - bin/2, r.high + bin/2}
	}
	for _, limit := range p.limits() {
		if !limit.Level {
			r.surround(stored(limit.Value, p.xFormat()))
		}
	}
	p.X, p.Y = numberAxis(p.chart.XLabel, r, p.xFormat()), p.valueAxis()

	if p.chart.Kind == document.Histogram {
		p.drawBins(bin)
	} else {
		p.drawMarkersAndLines()
	}
	p.Points = slices.Concat(p.Points, p.references(), p.chosenPoints())
	for n, limit := range p.limits() {
		x := []document.Cell{unstored(p.X.Min, p.xFormat()), unstored(p.X.Max, p.xFormat())}
		y := []document.Cell{unstored(p.Y.Min, p.yFormat()), unstored(p.Y.Max, p.yFormat())}
		if limit.Level {
			y = document.Nums(limit.Value, limit.Value)
		} else {
			x = document.Nums(limit.Value, limit.Value)
		}
		p.Points = append(p.Points, p.limitSeries(n, limit, x, y))
	}
}

func (p *plot) drawMarkersAndLines() {
	p.Points = p.mainSeries()
	for _, s := range p.Points {
		if p.chart.Kind != document.Scatter {
			s.Line = mainLine
		}
		if p.chart.Kind != document.Lines {
			// The axis already names a single set of points.
			s.Marker, s.Unlisted = plainMarker, len(p.Points) == 1
		}
	}
}

// drawBins draws each bar of a histogram as a thick upright stroke, since only
// on an axis of numbers can a limit stand exactly where it belongs. How thick
// is settled once the chart has a frame.
func (p *plot) drawBins(bin float64) {
	const fewestBins = 8
	p.bins = max(fewestBins, (p.X.Max-p.X.Min)/cmp.Or(bin, math.Inf(1)))
	t, column := p.chart.Table, p.chart.Series[0].Column
	strokes := p.newWorking(t.Columns[column].Header)
	for i := range t.Rows {
		middle := t.At(i, p.chart.X)
		strokes.Add(middle, document.Num(0))
		strokes.Add(middle, t.At(i, column))
		strokes.Add(middle) // lifts the pen
	}
	s := newSeries(strokes, 0, 1, skyBlue)
	s.Unlisted = true
	p.Points = []*series{s}
}

// chosenPoints returns a large marker for each highlighted row, named by the
// row's first text.
func (p *plot) chosenPoints() []*series {
	if p.chart.Kind != document.Scatter && p.chart.Kind != document.Frontier {
		return nil
	}
	colours := []string{orange, green, blue}
	var chosen []*series
	for i, cells := range p.chart.Table.Rows {
		if !p.chart.Table.Highlighted(i) {
			continue
		}
		s := p.seriesOf(p.chart.Series[0].Column, colours[len(chosen)%len(colours)])
		s.X.row, s.X.Count, s.Y.row, s.Y.Count = i, 1, i, 1
		s.Name, s.named, s.Marker = "Highlighted in the table", false, chosenMarker
		if j := slices.IndexFunc(cells, func(c document.Cell) bool { return c.Kind() == document.TextCell }); j >= 0 {
			s.Name = cmp.Or(cells[j].String(), s.Name)
		}
		chosen = append(chosen, s)
	}
	return chosen
}
