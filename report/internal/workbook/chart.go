package workbook

import (
	"bytes"
	_ "embed" // for the chart template
	"fmt"
	"math"
	"strconv"
	"strings"
	"text/template"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/report/internal/document"
)

// excelize places a chart and links it into the file, but cannot write calendar
// axes for areas, hidden legend entries or the cached values that previews
// show. So each chart's own part is written from this template.
//
//go:embed chart.xml.tmpl
var chartXML string

var chartTemplate = template.Must(template.New("chart").Funcs(template.FuncMap{
	"text":   func(s string) string { return template.HTMLEscapeString(document.Printable(s)) },
	"title":  shortened,
	"number": func(v float64) string { return strconv.FormatFloat(v, 'g', 12, 64) },
	"emu":    func(points float64) int { return int(points * 12700) },
	"ink":    func() string { return ink },
	"grey":   func() string { return grey },
	"silver": func() string { return silver },
	"rule":   func() string { return hairline },
}).Parse(chartXML))

// shortened cuts a title or a series' name to the 255 UTF-16 units that Excel allows it.
func shortened(text string) string {
	const most = 255
	units := utf16.Encode([]rune(text))
	if len(units) <= most {
		return text
	}
	return strings.TrimSuffix(string(utf16.Decode(units[:most-1])), "\uFFFD") + "…" // without half of a pair
}

// cells are a run of one column of a table. Its exported fields are read by the template.
type cells struct {
	table       *document.Table
	column, row int

	Count  int
	Ref    string
	IsText bool
	Format string
	Cache  []cachedCell
}

type cachedCell struct {
	Index int
	Value string
}

// hasLonePoint reports whether some number has none beside it, so that a line
// would not show it.
func (c *cells) hasLonePoint() bool {
	has := func(i int) bool {
		return i >= 0 && i < c.Count && !math.IsNaN(c.table.At(c.row+i, c.column).Value())
	}
	for i := range c.Count {
		if has(i) && !has(i-1) && !has(i+1) {
			return true
		}
	}
	return false
}

// bind finds the cells in the workbook and copies their values.
func (c *cells) bind(home extent, mayBeText bool) {
	notations := c.table.Notations()
	c.Ref = home.sheet.prefix() + home.cells(c.column, c.row, c.Count)
	c.IsText = mayBeText && !allNumbers(c.table, c.column)
	c.Format = numberFormat(c.table.At(c.row, c.column).Notation(notations[c.column]))
	for i := range c.Count {
		cell := c.table.At(c.row+i, c.column)
		notation := cell.Notation(notations[c.column])
		if c.IsText {
			c.Cache = append(c.Cache, cachedCell{i, cell.Show(notation)})
		} else if shown := valueCell(cell, notation, style{}); shown.isNumber {
			c.Cache = append(c.Cache, cachedCell{i, strconv.FormatFloat(shown.number, 'g', -1, 64)})
		}
	}
}

func (b *book) writeChart(s *sheet, f frame) error {
	p := f.plot
	for _, series := range p.All() {
		home := b.homes[series.Y.table][0]
		series.X.bind(home, true)
		series.Y.bind(home, false)
		if series.named {
			series.NameRef = home.sheet.prefix() + home.cells(series.Y.column, -1, 1)
		}
		if p.bins > 0 && series.Unlisted {
			const besideThePlot, filled = 100, 0.85 // pixels, and share of a bin
			series.Line = filled * pointsPerPixel * float64(f.right-f.left-besideThePlot) / p.bins
		}
	}
	var part bytes.Buffer
	if err := chartTemplate.Execute(&part, p); err != nil {
		return err
	}
	b.charts++
	b.amended[fmt.Sprintf("xl/charts/chart%d.xml", b.charts)] = func([]byte) []byte { return escapeLiterals(part.Bytes()) }
	return b.file.AddChart(s.name, address(s.column(f.left), f.row), s.placeholder(f))
}

// placeholder returns a chart that excelize will anchor at the corners of the
// frame. It measures columns and rows in larger pixels than Excel does.
func (l *layout) placeholder(f frame) *excelize.Chart {
	const perDigit, perPoint = 8, 4 / 3.4
	first, last := l.column(f.left), l.column(f.right)
	offset := f.left - l.edges[first-1]
	width := f.right - l.edges[last-1] - offset
	for column := first; column < last; column++ {
		width += int(math.Round(l.columnWidth(column) * perDigit))
	}
	height := f.rows * int(math.Ceil(rowHeight*pointsPerPixel*perPoint))
	return &excelize.Chart{
		Type:      excelize.Line,
		Dimension: excelize.ChartDimension{Width: uint(width), Height: uint(height)},
		Format:    excelize.GraphicOptions{OffsetX: offset, AltText: shortened(document.Printable(f.plot.Title))},
	}
}
