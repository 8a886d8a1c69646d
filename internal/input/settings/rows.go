package settings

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
		if s := v.open(); s != nil {
			s.fillRows(n.contents)
		}
	default:
		n.refuse("is %s; it should be a list, or the name of a CSV file or a workbook", n.describe())
		return nil
	}
	return values(n.contents.children)
}

func (s *sheet) fillRows(rows *node) {
	s.takeHeader()
	s.applyPercent()
	for _, row := range s.body {
		n := rows.adopt(rows.child("", mapping))
		n.sheet, n.place, n.rank.row = s, s.RowPlace(row.Line), row.Line
		for _, c := range s.columns {
			cell := n.adopt(s.node(n, c.header, row, c))
			if c.header == "" && cell.kind != absent && c.index > s.lastNamedColumn() {
				s.refuseExtraCell(cell)
			}
		}
	}
}

func (s *sheet) lastNamedColumn() int {
	last := 0
	for _, c := range s.columns {
		if c.header != "" {
			last = c.index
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
