package terminal

import (
	"strings"

	"github.com/recourse-alm/recourse/report/internal/document"
)

// narrowest is the width below which a column of text is not wrapped.
const narrowest = 16

// A grid is text in aligned columns. Only headers and cells of text wrap, so a
// number is never broken.
type grid struct {
	right []bool // whether each column is aligned right
	rows  []row
}

type row struct {
	kind  rowKind
	cells []cell
}

type rowKind int

const (
	plainRow rowKind = iota
	headerRow
	highlightedRow
	ruleRow
	remarkRow // one cell that runs across the columns
)

type cell struct {
	text  string
	whole bool // never wrapped
}

func text(s string) cell { return cell{text: document.Printable(s)} }

func value(c document.Cell, n document.Notation) cell {
	return cell{text: document.Printable(c.Show(n)), whole: c.Kind() == document.NumberCell}
}

func (g *grid) add(kind rowKind, cells ...cell) { g.rows = append(g.rows, row{kind, cells}) }

func factsGrid(f document.Facts) grid {
	g := grid{right: []bool{false, true, false}}
	for _, fact := range f.Lines {
		shown := value(fact.Value, fact.Value.Alone())
		if document.Width(shown.text) > narrowest && !shown.whole {
			g.right[1] = false
		}
		g.add(plainRow, text(fact.Label), shown, text(fact.Note))
	}
	return g
}

func tableGrid(e document.Excerpt) grid {
	t, notations := e.Table, e.Table.Notations()
	across := func(at func(column int) cell) []cell {
		cells := make([]cell, len(t.Columns))
		for j := range cells {
			cells[j] = at(j)
		}
		return cells
	}
	var g grid
	for j := range t.Columns {
		g.right = append(g.right, t.Numeric(j))
	}
	g.add(headerRow, across(func(j int) cell { return text(t.Columns[j].Header) })...)
	g.add(ruleRow)
	for i := range e.Shown() {
		kind := plainRow
		if t.Highlighted(i) {
			kind = highlightedRow
		}
		g.add(kind, across(func(j int) cell { return value(t.At(i, j), t.At(i, j).Notation(notations[j])) })...)
	}
	if more := e.Remainder(""); more != "" {
		g.add(remarkRow, text(more))
	}
	if t.HasTotals() {
		g.add(ruleRow)
		g.add(plainRow, across(func(j int) cell { return value(t.Footer(j), notations[j]) })...)
	}
	return g
}

// widths returns the width of each column, narrowed to fit the line if they can be.
func (g grid) widths() []int {
	widths, least := make([]int, len(g.right)), make([]int, len(g.right))
	for _, r := range g.rows {
		if r.kind == remarkRow {
			continue
		}
		for j, c := range r.cells {
			widths[j] = max(widths[j], document.Width(c.text))
			least[j] = max(least[j], c.leastWidth(r.kind))
		}
	}
	document.Narrow(widths, least, lineWidth-len(indent)-len(gap)*(len(widths)-1))
	return widths
}

func (c cell) leastWidth(in rowKind) int {
	if c.whole {
		return document.Width(c.text)
	}
	if in != headerRow {
		return min(document.Width(c.text), narrowest)
	}
	longest := 0
	for _, word := range strings.Fields(c.text) {
		longest = max(longest, document.Width(word))
	}
	return min(longest, narrowest)
}

func (p *page) grid(g grid) {
	widths := g.widths()
	for _, r := range g.rows {
		switch r.kind {
		case remarkRow:
			p.line(indent + r.cells[0].text)
		case ruleRow:
			rules := make([]string, len(widths))
			for j, w := range widths {
				rules[j] = strings.Repeat("-", w)
			}
			p.line(indent + strings.Join(rules, gap))
		default:
			p.row(r, widths, g.right)
		}
	}
}

// row prints as many lines as the tallest cell needs. Headers sit on their last line.
func (p *page) row(r row, widths []int, right []bool) {
	wrapped, height := make([][]string, len(r.cells)), 0
	for j, c := range r.cells {
		wrapped[j] = document.Wrap(c.text, widths[j], document.Width)
		height = max(height, len(wrapped[j]))
	}
	for i := range height {
		parts := make([]string, len(wrapped))
		for j, lines := range wrapped {
			at := i
			if r.kind == headerRow {
				at -= height - len(lines)
			}
			if at >= 0 && at < len(lines) {
				parts[j] = lines[at]
			}
			parts[j] = pad(parts[j], widths[j], right[j])
		}
		margin := indent
		if r.kind == highlightedRow && i == 0 {
			margin = "> "
		}
		p.line(margin + strings.Join(parts, gap))
	}
}

func pad(s string, width int, right bool) string {
	space := strings.Repeat(" ", max(0, width-document.Width(s)))
	if right {
		return space + s
	}
	return s + space
}
