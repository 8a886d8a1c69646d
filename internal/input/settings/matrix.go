package settings

import (
	"slices"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// Matrix is a rectangle of values. Its labels are nil if it has none, and an
// empty cell is an absent Value. A matrix that is absent or at fault has no cells.
type Matrix struct {
	RowLabels, ColumnLabels []string
	Cells                   [][]Value
}

// Matrix reads a list of lists, a block of lists, a block of blocks, or a table
// with or without labels. Locate finds a cell by index or by label: 2.3 or A.BBB.
func (v Value) Matrix() Matrix {
	n := v.n
	var m Matrix
	switch {
	case v.IsFile():
		if s := v.open(cellBytes); s != nil {
			m = s.matrix()
		}
	case v.IsScalar():
		n.refuse("is %s; it should be a list of rows, or the name of a CSV file or a workbook", n.describe())
	case v.Exists():
		m = n.inlineMatrix()
	}
	if v.Exists() && (len(m.Cells) == 0 || len(m.Cells[0]) == 0) {
		n.refuse("has no rows of numbers")
	}
	if n.broken {
		return Matrix{}
	}
	m.matchLabelCase()
	return m
}

// Reorder returns the matrix that was read from v with its rows in another order, which Locate then follows too.
func (v Value) Reorder(m Matrix, order []int) Matrix {
	rows := v.n.child("", mapping)
	sorted := Matrix{ColumnLabels: m.ColumnLabels}
	for _, i := range order {
		rows.children = append(rows.children, m.Cells[i][0].n.parent)
		sorted.RowLabels, sorted.Cells = append(sorted.RowLabels, m.RowLabels[i]), append(sorted.Cells, m.Cells[i])
	}
	v.n.contents = rows
	return sorted
}

func (n *node) inlineMatrix() (m Matrix) {
	seen := map[string]bool{}
	for _, row := range n.children {
		row.read = true
		if n.kind == mapping {
			m.RowLabels, row.wildcard = append(m.RowLabels, table.Clean(row.name)), true
		}
		for _, cell := range row.children {
			if cell.read = true; row.kind == mapping && !seen[cell.name] {
				m.ColumnLabels, seen[cell.name] = append(m.ColumnLabels, cell.name), true
			}
		}
	}
	if max(len(m.ColumnLabels), len(n.children))*len(m.ColumnLabels) > valueLimit {
		n.refuse("has more than %d cells", valueLimit)
		return m
	}
	for _, row := range n.children {
		first := n.children[0]
		switch {
		case row.kind != list && row.kind != mapping || row.kind != first.kind:
			row.refuse("should be a row of the matrix, such as [0.9, 0.1]")
		case row.kind == mapping:
			m.Cells = append(m.Cells, row.cellsUnder(m.ColumnLabels))
		case len(row.children) != len(first.children):
			row.refuse("has %d numbers, but the first row has %d", len(row.children), len(first.children))
		default:
			m.Cells = append(m.Cells, values(row.children))
		}
	}
	n.broken = n.broken || len(m.Cells) < len(n.children)
	return m
}

func (n *node) cellsUnder(labels []string) []Value {
	cells := make([]Value, len(labels))
	for j, label := range labels {
		if cells[j].n = n.find(label); cells[j].n == nil {
			cells[j].n = n.missingKey(label)
		}
	}
	return cells
}

func (s *sheet) matrix() (m Matrix) {
	if len(s.body) > 1 && !s.body[0].HasNumber() && !s.body[1].HasNumber() && !table.IsUnitRow(s.body[1]) && len(s.body[1].Filled()) > 1 {
		s.setBody(s.body[1:]) // The first row is a caption over the labels, such as "From" and "To".
	}
	numbered := isNumbering(s.body[0])
	emptyCorner := s.body[0].Cells[s.columns[0].index].Text == ""
	s.findHeader(numbered || emptyCorner || !s.body[0].HasNumber() || slices.ContainsFunc(s.columns[1:], func(c *column) bool {
		cell := s.body[0].Cells[c.index]
		return isLabel(cell) && (isKeyData(cell.Text) || !table.LooksNumeric(cell.Text))
	}))
	if s.keepOnly(s.arrange()); s.owner.broken {
		return m
	}
	labels, columns := s.cutRowLabels()
	if labels != nil {
		s.body = slices.DeleteFunc(slices.Clone(s.body), func(r table.Row) bool { return table.IsDeviations(r, labels.index) })
	}
	rows := s.owner.child("", mapping)
	s.owner.contents = rows
	for i, row := range s.body {
		n := rows.adopt(rows.child(strconv.Itoa(i), mapping))
		n.place, n.rank.row = s.RowPlace(row.Line), row.Line
		if labels != nil {
			n.name = Value{s.node(n, "", row, labels)}.Required().Text("")
			m.RowLabels = append(m.RowLabels, n.name)
		}
		for j, c := range columns {
			name := strconv.Itoa(j)
			if s.header > 0 && !numbered {
				name = c.label()
			}
			n.adopt(s.node(n, name, row, c))
		}
		m.Cells = append(m.Cells, values(n.children))
	}
	for j := 0; s.header > 0 && !numbered && len(m.Cells) > 0 && j < len(columns); j++ {
		m.ColumnLabels = append(m.ColumnLabels, m.Cells[0][j].n.name)
	}
	return m
}

// cutRowLabels separates the column of labels, if there is one, from the columns of
// numbers, and leaves other columns of words unread. A unit in the corner above
// the labels is that of the whole matrix.
func (s *sheet) cutRowLabels() (labels *column, numbers []*column) {
	for i, c := range s.columns {
		isWord := func(r table.Row) bool { return isLabel(r.Cells[c.index]) && !table.IsMissing(r.Cells[c.index].Text) }
		words := slices.ContainsFunc(s.body, isWord) && !slices.ContainsFunc(s.body, func(r table.Row) bool { return units.IsNumber(r.Cells[c.index].Text) })
		switch {
		case labels == nil && (words || i == 0 && s.header > 0 && c.header == ""):
			labels, c.read = c, true
		case !words || s.header == 0:
			numbers, c.read = append(numbers, c), true
		}
	}
	for _, c := range numbers {
		if labels != nil && c.scale == units.Bare && labels.stated {
			c.scale, c.stated = labels.scale, true
		}
	}
	return labels, numbers
}

// matchLabelCase gives a column label the letter case of the one row label that it otherwise matches.
func (m Matrix) matchLabelCase() {
	for j, label := range m.ColumnLabels {
		alike := func(row string) bool { return strings.EqualFold(row, label) }
		if i := slices.IndexFunc(m.RowLabels, alike); i >= 0 && !slices.ContainsFunc(m.RowLabels[i+1:], alike) && !slices.Contains(m.ColumnLabels, m.RowLabels[i]) {
			m.ColumnLabels[j] = m.RowLabels[i]
		}
	}
}

// label is the header without a unit of rates.
func (c *column) label() string {
	if heading := table.ParseHeading(c.header); heading.Scale != units.Bare {
		return heading.Name
	}
	return c.header
}

// isLabel reports whether a cell is a word. A dash for zero is neither word nor number.
func isLabel(c table.Cell) bool { return table.Fold(c.Text) != "" && !units.IsNumber(c.Text) }

// isNumbering reports whether a row counts its columns from 0 or 1, as data frames are saved.
func isNumbering(row table.Row) bool {
	filled := row.Filled()
	start := slices.Index([]string{"0", "1"}, row.Cells[filled[0]].Text)
	for j, i := range filled {
		if start < 0 || row.Cells[i].Text != strconv.Itoa(start+j) {
			return false
		}
	}
	return len(filled) > 2
}
