package settings

import (
	"slices"
	"strconv"

	"github.com/recourse-alm/recourse/internal/table"
	"github.com/recourse-alm/recourse/internal/units"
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
		if s := v.open(); s != nil {
			m = s.matrix()
		}
	case v.IsScalar():
		n.refuse("is %s; it should be a list of rows, or the name of a CSV file or a workbook", n.describe())
	case v.Exists():
		m = n.inlineMatrix()
	}
	if v.Exists() && len(m.Cells) == 0 {
		n.refuse("has no rows of numbers")
	}
	if n.broken {
		return Matrix{}
	}
	return m
}

func (n *node) inlineMatrix() (m Matrix) {
	for _, row := range n.children {
		row.read = true
		if n.kind == mapping {
			m.RowLabels, row.wildcard = append(m.RowLabels, table.Clean(row.name)), true
		}
		for _, cell := range row.children {
			if cell.read = true; row.kind == mapping && !slices.Contains(m.ColumnLabels, cell.name) {
				m.ColumnLabels = append(m.ColumnLabels, cell.name)
			}
		}
	}
	if len(m.ColumnLabels)*len(n.children) > valueLimit {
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
			cells[j].n = n.lacking(label)
		}
	}
	return cells
}

func (s *sheet) matrix() (m Matrix) {
	numbered := isNumbering(s.body[0])
	emptyCorner := s.body[0].Cells[s.columns[0].index].Text == ""
	if numbered || emptyCorner || slices.ContainsFunc(s.columns[1:], func(c *column) bool { return isLabel(s.body[0].Cells[c.index]) }) {
		s.takeHeader()
	}
	labels, columns := s.cutRowLabels()
	s.applyPercent()
	rows := s.owner.child("", mapping)
	s.owner.contents = rows
	for i, row := range s.body {
		n := rows.adopt(rows.child(strconv.Itoa(i), mapping))
		n.place, n.rank.row = s.RowPlace(row.Line), row.Line
		if labels != nil {
			n.name = row.Cells[labels.index].Text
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

// cutRowLabels parts the column of labels, if there is one, from the columns of
// numbers. A unit in the corner above the labels is that of the whole matrix.
func (s *sheet) cutRowLabels() (labels *column, numbers []*column) {
	for _, c := range s.columns {
		c.read = true
	}
	first := s.columns[0]
	labelled := s.header > 0 && first.header == "" ||
		!slices.ContainsFunc(s.body, func(r table.Row) bool { return !isLabel(r.Cells[first.index]) })
	if !labelled {
		return nil, s.columns
	}
	for _, c := range s.columns[1:] {
		if !c.stated {
			c.scale, c.stated = first.scale, first.stated
		}
	}
	return first, s.columns[1:]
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
