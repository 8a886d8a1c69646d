package settings

import (
	"errors"
	"fmt"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

const (
	// cellLimit bounds a table whose cells each become a value.
	cellLimit = 2_000_000
	// cellBytes is about what a cell takes once it is a value. A row of keys takes rowBytes more, for the
	// keys that it lacks, its faults and what is made of it.
	cellBytes, rowBytes = 700, 10_000
)

// sheet is a table from a file, with what the reader has asked of it.
type sheet struct {
	*table.Table
	owner   *node // the setting that names the file
	body    []table.Row
	top     table.Row // the header, or else the first row
	header  int       // its line, or 0 if there is none
	columns []*column
	asked   []string
	amounts []*column    // those read as money
	dropped map[int]bool // the lines that the reader has left out
	picked  bool         // the case lists the columns to read, so the others need no warning
	faulted bool
}

// open reads the table that v names, or records why it cannot and returns nil.
func (v Value) open(bytesPerRow int) *sheet {
	n := v.n
	s := &sheet{owner: n, dropped: map[int]bool{}}
	for _, key := range []string{"columns", "header", "ignore", "percent"} {
		s.option(key).Skip() // They are known keys even if the file cannot be read.
	}
	path, options := v.File()
	if path == "" {
		n.broken = true
		return nil
	}
	options.CellLimit, options.CellBytes, options.RowBytes = cellLimit, cellBytes, bytesPerRow
	var err error
	if s.Table, err = table.Read(path, options); err != nil {
		if f := (*fault.Error)(nil); errors.As(err, &f) && f.Place.Spot == "" {
			err = n.fault("%v", err) // The whole file is at fault, so show where the case names it.
		}
		n.record(err)
		n.broken = true
		return nil
	}
	if s.Continued {
		n.refuse("%s %s, which may be parts of one; read them together as {file: NAME, block: all}, or choose one with block: 1", path, s.Blocks)
		return nil
	}
	s.setBody(s.Body())
	n.doc.tables = append(n.doc.tables, s)
	return s
}

func (s *sheet) setBody(rows []table.Row) {
	s.body, s.top, s.columns = rows, rows[0], nil
	for _, i := range table.UsedColumns(rows) {
		s.columns = append(s.columns, &column{index: i, filled: true})
	}
}

// titles returns the rows above the header.
func (s *sheet) titles() []table.Row {
	return s.Rows[:slices.IndexFunc(s.Rows, func(r table.Row) bool { return r.Line >= s.top.Line })]
}

// node returns the cell of a row in a column, as a child of parent.
func (s *sheet) node(parent *node, name string, row table.Row, c *column) *node {
	cell := row.Cells[c.index]
	n := parent.child(name, scalar)
	if cell.Text == "" {
		n.kind = absent
	}
	n.text, n.stored, n.sheet, n.column = cell.Text, cell.Stored, s, c
	n.place, n.rank.row = s.Place(row.Line, c.index), row.Line
	return n
}

// cell returns the child of row whose header matches key, or nil.
func (s *sheet) cell(row *node, key string) *node {
	if !slices.Contains(s.asked, key) {
		s.asked = append(s.asked, key)
	}
	var found *node
	folded := table.Fold(key)
	for _, c := range row.children {
		if !c.column.matches(folded) {
			continue
		}
		c.column.read = true
		if found != nil {
			s.owner.record(s.headerFault(c.column, "a second column is headed %s; keep one, or choose it by its letter as {file: NAME, columns: {%s: B}}", units.Quote(c.column.header), key))
			continue
		}
		found, c.name = c, key
	}
	return found
}

func (s *sheet) headerFault(c *column, format string, args ...any) *fault.Error {
	return &fault.Error{Place: s.Place(s.top.Line, c.index), Key: s.owner.key(), Message: fmt.Sprintf(format, args...)}
}

// tableFault returns a fault at the header as a whole.
func (s *sheet) tableFault(format string, args ...any) *fault.Error {
	return &fault.Error{Place: s.RowPlace(s.top.Line), Key: s.owner.key(), Message: fmt.Sprintf(format, args...)}
}

func (s *sheet) lacksColumn(key string) {
	s.faulted = true
	s.owner.record(s.tableFault("needs a column headed %q; this row, taken as the header, has %s; name the right one as {file: NAME, columns: {%[1]s: HEADER or LETTER}}, or say where the table starts, as in rows: 5-",
		key, s.top.List()))
}
