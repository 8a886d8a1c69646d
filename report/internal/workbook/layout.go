package workbook

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/report/internal/document"
)

// Lengths are in pixels.
const (
	pageWidth  = 920 // of the summary, and the least of any sheet
	widestPage = 1400
	rowHeight  = 22
	tallestRow = 545 // Excel's limit of 409 points
	sectionGap = 14
	chartGap   = 12
	chartRows  = 15
)

// A layout is a sheet's content in rows, between upright edges. Blocks with
// different columns each add their edges, and cells are merged across the
// edges of the others.
type layout struct {
	edges    []int // of the columns, ascending from 0
	width    int   // of prose and charts
	middle   int   // where the first of two charts ends
	sections []section
	rows     int // so far
	frames   []frame
	header   int // the row of the first table's header, or 0
	tables   int // how many there are
}

// A section is rows that are kept on one page if they fit. They are made on
// demand, since a table may have a million.
type section struct {
	rows int
	row  func(i int) row
}

type row struct {
	cells []cell
	least int // height
}

// A cell holds text or a number between two edges.
type cell struct {
	left, right int
	style       style
	text        string
	isNumber    bool
	number      float64
	formula     string // whose cached value is the number
	link        string // the place in the workbook that a click leads to
}

// A frame is the place of a chart.
type frame struct {
	plot        *plot
	row, rows   int
	left, right int
}

func (r row) height() int {
	height := r.least
	for _, c := range r.cells {
		if c.text != "" {
			height = max(height, c.style.height(c.text, c.right-c.left))
		}
	}
	return min(height, tallestRow)
}

// layOut places the sheet's blocks one under another.
func (b *book) layOut(s *sheet) {
	columns := s.fitColumns()
	if s.summary {
		s.addMasthead(b.report)
	} else {
		s.add(s.prose(s.title, sheetStyle))
	}
	plots := s.plots
	for i := 0; i < len(s.blocks); i++ {
		s.add(row{least: sectionGap})
		switch block := s.blocks[i].(type) {
		case document.Text:
			s.addText(block)
		case document.Facts:
			s.addFacts(block, columns[i])
		case document.Chart:
			abreast := 1
			if i+1 < len(s.blocks) && isChart(s.blocks[i+1]) {
				abreast, i = 2, i+1
			}
			s.addCharts(plots[:abreast])
			plots = plots[abreast:]
		default:
			if e, ok := excerptOf(block); ok {
				b.addTable(s, e, columns[i])
			}
		}
	}
}

func isChart(block document.Block) bool {
	_, ok := block.(document.Chart)
	return ok
}

func (l *layout) addSection(rows int, at func(i int) row) {
	l.sections = append(l.sections, section{rows, at})
	l.rows += rows
}

func (l *layout) add(rows ...row) {
	l.addSection(len(rows), func(i int) row { return rows[i] })
}

// prose returns a row of text across the page.
func (l *layout) prose(text string, look style) row {
	return row{cells: []cell{textCell(text, look).between(0, l.width)}}
}

// heading returns the row of a block's heading, unless the sheet's title says it all.
func (s *sheet) heading(text string) []row {
	if text == "" || text == s.title || s.skip > 0 {
		return nil
	}
	return []row{s.prose(text, headingStyle)}
}

// addMasthead adds what the reader must see first.
func (s *sheet) addMasthead(r *document.Report) {
	roomy := func(r row, extra int) row {
		r.least = r.height() + extra
		return r
	}
	rows := []row{s.prose(r.Title, titleStyle)}
	if r.Subtitle != "" {
		rows = append(rows, s.prose(r.Subtitle, subtitleStyle))
	}
	if r.Verdict != "" {
		rows = append(rows, row{least: sectionGap / 2}, roomy(s.prose(r.Verdict, verdictStyle), 16))
	}
	for _, warning := range r.Warnings {
		rows = append(rows, roomy(s.prose("Warning: "+warning, warningStyle), 8))
	}
	s.add(rows...)
}

func (s *sheet) addText(t document.Text) {
	rows := s.heading(t.Heading)
	for _, paragraph := range t.Paragraphs {
		rows = append(rows, s.prose(paragraph, style{}))
	}
	s.add(rows...)
}

func (s *sheet) addFacts(f document.Facts, edges []int) {
	rows := s.heading(f.Heading)
	// Numbers line up on the right, unless they share the column with long text.
	right := edges[2]-edges[1] <= widestFigure
	for i, fact := range f.Lines {
		label := rowStyle
		if i == 0 {
			label.above = navy
		}
		value, note := label, label
		value.bold, value.right = right, right
		note.colour, note.setOff = grey, true
		rows = append(rows, row{least: rowHeight, cells: []cell{
			textCell(fact.Label, label).between(edges[0], edges[1]),
			valueCell(fact.Value, fact.Value.Alone(), value).between(edges[1], edges[2]),
			textCell(fact.Note, note).between(edges[2], edges[3]),
		}})
	}
	s.add(rows...)
}

// addCharts adds one chart across the page, or two abreast.
func (s *sheet) addCharts(plots []*plot) {
	const titleRows = 4 // may share the page
	_, pageHeight := s.page()
	rows := chartRows
	for _, p := range plots {
		rows = max(rows, min(p.leastRows, pageHeight/rowHeight-titleRows))
	}
	for i, p := range plots {
		f := frame{plot: p, row: s.rows + 2, rows: rows, right: s.width}
		switch {
		case len(plots) == 1:
		case i == 0:
			f.right = s.middle
		default:
			f.left = s.middle + chartGap
		}
		s.frames = append(s.frames, f)
	}
	// A thin row above and below keeps the border off the neighbouring pages.
	const thin = 3
	s.addSection(rows+2, func(i int) row {
		if i == 0 || i > rows {
			return row{least: thin}
		}
		return row{least: rowHeight}
	})
}

// column returns the number, from 1, of the column in which x falls.
func (l *layout) column(x int) int {
	i, onEdge := slices.BinarySearch(l.edges, x)
	if onEdge {
		return i + 1
	}
	return i
}

func (c cell) between(left, right int) cell {
	c.left, c.right = left, right
	return c
}

func textCell(text string, look style) cell {
	text = document.Printable(text)
	if text != "" && slices.Contains([]byte("=+-@"), text[0]) && len(text) <= 255 {
		// It stays text even if the reader edits the cell. Excel cannot show
		// longer text in this format.
		look.format = "@"
	}
	return cell{text: text, style: look}
}

func valueCell(c document.Cell, n document.Notation, look style) cell {
	v := c.Value()
	if math.IsNaN(v) {
		shown := textCell(c.Show(n), look)
		if mark, ok := marks[c.Kind()]; ok {
			shown.style.bold, shown.style.colour, shown.style.format = true, mark.colour, mark.format
		}
		return shown
	}
	if math.Abs(v) < roundOff && !n.Scientific {
		v = 0
	}
	look.format = numberFormat(n)
	return cell{isNumber: true, number: stored(v, n.Format), style: look}
}
