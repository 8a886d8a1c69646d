package settings

import (
	"slices"

	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// Rows returns the rows of a table, each a block of keys. The table is a list
// of blocks, a file name, or {file:, sheet:, ...}. Headers match keys whatever
// their case or spacing.
func (v Value) Rows() []Value {
	n := v.n
	switch {
	case n.contents != nil:
	case !v.IsFile() && !v.IsScalar():
		return v.Items()
	case v.IsFile():
		n.contents = n.child("", list)
		if s := v.open(rowBytes); s != nil {
			s.fillRows(n.contents)
		}
	default:
		n.refuse("is %s; it should be a list, or the name of a CSV file or a workbook", n.describe())
		return nil
	}
	return values(n.contents.children)
}

func (s *sheet) fillRows(rows *node) {
	s.findHeader(true)
	s.keepOnly(s.arrange())
	if s.owner.broken {
		return
	}
	last := s.lastNamedColumn()
	for _, row := range s.body {
		n := rows.adopt(rows.child("", mapping))
		n.sheet, n.place, n.rank.row = s, s.RowPlace(row.Line), row.Line
		for _, c := range s.columns {
			cell := n.adopt(s.node(n, c.header, row, c))
			if c.header == "" && cell.kind != absent && c.index > last && s.header > 0 {
				s.refuseExtraCell(cell)
			}
		}
	}
}

// keepOnly forgets the other columns, if the setting columns is a list.
func (s *sheet) keepOnly(chosen []*column) {
	if len(chosen) > 0 && !s.option("columns").IsMap() {
		s.columns = chosen
	}
}

func (s *sheet) lastNamedColumn() int {
	last := 0
	for _, c := range s.columns {
		if c.header != "" {
			last = max(last, c.index)
		}
	}
	return last
}

// refuseExtraCell refuses a value to the right of a text file's header, because a stray separator has
// probably moved the cells before it too.
func (s *sheet) refuseExtraCell(cell *node) {
	if s.Sheet == "" {
		cell.column.read = true
		cell.parent.refuse("has more cells than the header; put quotes round any value that holds the separator, or give the last column a header")
	}
}

// Header returns the header of a cell's column, or else the value's own key.
func (v Value) Header() string {
	if v.n.column != nil {
		return v.n.column.header
	}
	if v.n.wildcard {
		return ""
	}
	return v.n.name
}

// Cells returns all the cells of a row, or of the row of an entry in a file, whether or not they are read.
func (v Value) Cells() []Value {
	n := v.n
	if n.column == nil {
		return values(n.children)
	}
	s := n.sheet
	i, _ := slices.BinarySearchFunc(s.body, n.rank.row, func(r table.Row, line int) int { return r.Line - line })
	cells := make([]Value, len(s.columns))
	for j, c := range s.columns {
		cells[j].n = s.node(n.parent, n.name, s.body[i], c)
	}
	return cells
}

// Raw returns the text of a value without judging it, or counting it as read.
func (v Value) Raw() string { return table.Clean(v.n.text) }

// IsRead reports whether a cell's column has been asked for.
func (v Value) IsRead() bool { return v.n.read || v.n.column != nil && v.n.column.read }

// Use counts a cell's column as read.
func (v Value) Use() {
	if v.n.column != nil {
		v.n.column.read = true
	}
}

// Alias lets the cell's column stand for a key, unless the table already has a column for that key.
func (v Value) Alias(key string) bool {
	c, folded := v.n.column, table.Fold(key)
	if c == nil || slices.ContainsFunc(v.n.sheet.columns, func(other *column) bool { return other.matches(folded) }) {
		return false
	}
	c.alias = folded
	return true
}

// InPercent says that the bare rates in a cell's column are percentages, unless their unit is stated.
func (v Value) InPercent() {
	if c := v.n.column; c != nil && !c.stated {
		c.scale, c.stated = units.Percent, true
	}
}

// Drop leaves some of the rows of a table out, and returns the others.
func (v Value) Drop(unwanted func(row Value) bool) []Value {
	rows := v.n.contents
	if rows == nil {
		return v.Rows()
	}
	all := rows.children
	rows.children = nil
	for _, row := range all {
		if unwanted(Value{row}) {
			row.sheet.dropped[row.rank.row] = true
		} else {
			rows.adopt(row)
		}
	}
	return values(rows.children)
}

// LeaveOut says that the row of an entry is not used, so that nothing else in it matters.
func (v Value) LeaveOut() {
	if v.n.sheet != nil {
		v.n.sheet.dropped[v.n.rank.row] = true
	}
}
