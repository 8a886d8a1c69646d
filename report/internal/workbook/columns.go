package workbook

import (
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/report/internal/document"
)

// Widths of columns, in pixels.
const (
	narrowestColumn = 64
	narrowestText   = 170 // text is not wrapped more tightly than this
	widestText      = 460
	widestFigure    = 260
	signWidth       = 18 // of the sign before a mark
	sliver          = 8  // edges closer than this are made one
)

// needs are the widths that columns would like, and the least that they can have.
type needs struct{ wanted, least []int }

func (n *needs) raise(column, wanted, least int) {
	for len(n.wanted) <= column {
		n.wanted, n.least = append(n.wanted, narrowestColumn), append(n.least, narrowestColumn)
	}
	n.wanted[column] = max(n.wanted[column], wanted+padding)
	n.least[column] = max(n.least[column], least+padding)
}

// hold makes room for a cell: text may wrap, but a number must fit.
func (n *needs) hold(column int, c document.Cell, notation document.Notation) {
	width := chosenStyle.width(c.Show(notation))
	switch c.Kind() {
	case document.EmptyCell, document.TextCell:
		n.raise(column, min(width, widestText), min(width, narrowestText))
	case document.NumberCell:
		n.raise(column, width, width)
	default:
		n.raise(column, min(width+signWidth, widestText), min(width+signWidth, widestText))
	}
}

func (n *needs) holdTable(e document.Excerpt) {
	t, notations := e.Table, e.Table.Notations()
	for j, column := range t.Columns {
		word := 0
		for w := range strings.FieldsSeq(column.Header) {
			word = max(word, headerStyle.width(w))
		}
		header := min(headerStyle.width(column.Header), widestText)
		n.raise(j, max(min(header, narrowestText), min(word, widestText)), min(max(word, header/3), narrowestText))
		for i := range e.Shown() {
			n.hold(j, t.At(i, j), t.At(i, j).Notation(notations[j]))
		}
		if t.HasTotals() {
			n.hold(j, t.Footer(j), notations[j])
		}
	}
}

// fit returns the widths, narrowed to the page if they can be, or else
// stretched towards it by at most the given factor.
func (n needs) fit(page int, stretch float64) []int {
	widths := slices.Clone(n.wanted)
	if sum(n.least) > page {
		page = widestPage
		stretch = 1
	}
	document.Narrow(widths, n.least, page)
	total := sum(widths)
	spare := min(page, int(float64(total)*stretch)) - total
	for j := range widths {
		if spare > 0 {
			share := spare / (len(widths) - j)
			widths[j], spare = widths[j]+share, spare-share
		}
	}
	return widths
}

func sum(widths []int) int {
	total := 0
	for _, w := range widths {
		total += w
	}
	return total
}

// fitColumns sets the sheet's edges and returns those of each block.
func (s *sheet) fitColumns() [][]int {
	s.edges = []int{0}
	columns := s.fitTables()
	s.width = pageWidth
	for _, edge := range s.edges {
		if edge >= pageWidth-sliver && edge <= s.fullWidth()/s.pagesAcross() {
			s.width = edge
		}
	}
	s.width = s.edgeFrom(s.width, widestText)
	// Charts are anchored most exactly at an edge, and LibreOffice cannot fit a
	// single column to the page.
	if s.middle = (s.width - chartGap) / 2; s.summary || len(s.edges) == 2 {
		s.middle = s.edgeFrom(s.middle, sliver/2)
	}
	facts := s.fitFacts()
	for i, block := range s.blocks {
		if _, ok := block.(document.Facts); ok {
			columns[i] = facts
		}
	}
	return columns
}

// fitTables gives each table of the summary columns of its own, right across
// the page. Elsewhere tables share their columns, so that no cell of theirs is
// merged and they can be sorted and copied.
func (s *sheet) fitTables() [][]int {
	const fully, modestly = pageWidth, 1.5
	columns := make([][]int, len(s.blocks))
	var shared needs
	for i, block := range s.blocks {
		e, ok := excerptOf(block)
		switch {
		case ok && s.summary:
			var own needs
			own.holdTable(e)
			columns[i] = s.edgesFor(own.fit(pageWidth, fully))
		case ok:
			shared.holdTable(e)
		}
	}
	if !s.summary {
		edges := s.edgesFor(shared.fit(pageWidth, modestly))
		for i := range columns {
			columns[i] = edges
		}
	}
	return columns
}

func (l *layout) edgesFor(widths []int) []int {
	edges, x := []int{0}, 0
	for _, w := range widths {
		x += w
		edges = append(edges, l.edgeFrom(x, sliver))
	}
	return edges
}

// fitFacts returns the edges of label, value and note, alike for all the facts
// of the sheet. They use the edges of its tables where they can.
func (s *sheet) fitFacts() []int {
	var n needs
	for _, block := range s.blocks {
		if facts, ok := block.(document.Facts); ok {
			for _, fact := range facts.Lines {
				n.hold(0, document.Str(fact.Label), document.Notation{})
				n.hold(1, fact.Value, fact.Value.Alone())
				n.hold(2, document.Str(fact.Note), document.Notation{})
			}
		}
	}
	if n.wanted == nil {
		return []int{0, 0, 0, 0}
	}
	document.Narrow(n.wanted, n.least, s.width)
	slack := (s.width - n.wanted[0] - n.wanted[1] - n.least[2]) / 3
	if s.summary {
		slack = min(slack, sliver)
	}
	value := s.edgeFrom(n.wanted[0], slack)
	return []int{0, value, s.edgeFrom(value+n.wanted[1], slack), s.width}
}

// edgeFrom returns the first edge from x to x+slack, and adds one at x if there is none.
func (l *layout) edgeFrom(x, slack int) int {
	i, found := slices.BinarySearch(l.edges, x)
	if found || (i < len(l.edges) && l.edges[i] <= x+slack) {
		return l.edges[i]
	}
	l.edges = slices.Insert(l.edges, i, x)
	return x
}
