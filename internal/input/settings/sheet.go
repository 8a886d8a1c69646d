package settings

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// cellLimit bounds a table whose cells each become a value.
const cellLimit = 2_000_000

// sheet is a table from a file, with what the reader has asked of it.
type sheet struct {
	*table.Table
	owner   *node // the setting that names the file
	percent Value
	body    []table.Row
	header  int // its line, or 0 if there is none
	columns []*column
	asked   []string
}

type column struct {
	index  int
	header string // as written
	whole  string // the header, folded by table.Fold
	name   string // the same without its unit
	scale  units.Scale
	period string // the unit of a bare time, if not years
	stated bool   // the header or the case says what a bare number means
	filled bool
	read   bool
}

// unit returns the unit of a bare rate in the column, which may be nil.
func (c *column) unit() (scale units.Scale, stated bool) {
	if c == nil {
		return units.Bare, false
	}
	return c.scale, c.stated
}

// matches reports whether the column is headed by a folded key, with or without its unit.
func (c *column) matches(key string) bool { return c.name == key || c.whole == key }

// headerWord matches a word of "Clean Price", CLEAN_PRICE or cleanPrice.
var headerWord = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+|\pN+`)

// mentions reports whether a key stands among the words of the header, as price does in "Clean Price".
func (c *column) mentions(key string) bool {
	words := func(text string) string {
		return " " + strings.ToLower(strings.Join(headerWord.FindAllString(text, -1), " ")) + " "
	}
	return strings.Contains(words(c.header), words(key))
}

// IsFile reports whether the value names a table's file: as text, or as a block with the key file.
func (v Value) IsFile() bool {
	return v.IsScalar() && !v.IsNumber() || v.IsMap() && v.n.find("file") != nil
}

// File returns the path of a table given as a file name or as {file:, sheet:, ...},
// and the settings that say how to read it.
func (v Value) File() (path string, options table.Options) {
	options.Fallback = v.n.name
	if !v.IsMap() {
		return v.Path(), options
	}
	options.Sheet = v.Key("sheet").Text("")
	options.Encoding = v.Key("encoding").Text("")
	options.Notation.Decimal = map[string]units.Mark{"point": units.Point, "comma": units.Comma}[v.Key("decimal").Choice("", "point", "comma")]
	options.Notation.Dates = map[string]units.Order{"dmy": units.DayFirst, "mdy": units.MonthFirst}[v.Key("date_order").Choice("", "dmy", "mdy")]
	rows := read(v.Key("rows"), [2]int{}, "a range such as 3-9", parseRange)
	options.FirstRow, options.LastRow = rows[0], rows[1]
	return v.Key("file").Required().Path(), options
}

var rowRange = regexp.MustCompile(`^([1-9]\d{0,8}) *- *([1-9]\d{0,8})?$`)

func parseRange(text string) (bounds [2]int, err error) {
	if match := rowRange.FindStringSubmatch(text); match != nil {
		bounds[0], _ = strconv.Atoi(match[1])
		bounds[1], _ = strconv.Atoi(match[2]) // If it is left out it is 0, which is no bound.
	}
	if bounds[0] == 0 || bounds[1] != 0 && bounds[1] < bounds[0] {
		return bounds, fmt.Errorf("%s is not a range of rows; write 3-9, or 3- for all from row 3", units.Quote(text))
	}
	return bounds, nil
}

// open reads the table that v names, or records why it cannot and returns nil.
func (v Value) open() *sheet {
	n := v.n
	s := &sheet{owner: n, percent: Value{n.child("percent", absent)}}
	path, options := v.File()
	if v.IsMap() {
		s.percent = v.Key("percent")
	}
	if path == "" {
		n.broken = true
		return nil
	}
	var err error
	if s.Table, err = table.Read(path, options); err != nil {
		if f := (*fault.Error)(nil); errors.As(err, &f) && f.Place.Spot == "" {
			err = n.fault("%v", err) // The whole file is at fault, so show where the case names it.
		}
		n.record(err)
		n.broken = true
		return nil
	}
	if cells := len(s.Rows) * len(s.Rows[0].Cells); cells > cellLimit {
		n.refuse("%s has %d cells, and the limit for a table of a case is %d; keep only the rows and columns needed", path, cells, cellLimit)
		return nil
	}
	s.setBody(s.Body())
	n.doc.tables = append(n.doc.tables, s)
	return s
}

func (s *sheet) setBody(rows []table.Row) {
	s.body, s.columns = rows, nil
	for _, i := range table.UsedColumns(rows) {
		s.columns = append(s.columns, &column{index: i, filled: true})
	}
}

// takeHeader names the columns from the first row, and removes it from the body.
func (s *sheet) takeHeader() {
	header := s.body[0]
	s.header, s.body = header.Line, s.body[1:]
	unitRow := table.Row{Cells: make([]table.Cell, len(header.Cells))}
	if len(s.body) > 1 && table.IsUnitRow(s.body[0]) {
		unitRow, s.body = s.body[0], s.body[1:]
	}
	if len(s.body) == 0 && s.Sheet == "" { // A sheet may be a template that is left empty on purpose.
		s.Warnings = append(s.Warnings, s.headerFault(s.columns[0], "the table has a header but no rows").Error())
	}
	used := table.UsedColumns(s.body)
	for _, c := range s.columns {
		c.header = header.Cells[c.index].Text
		c.whole = table.Fold(c.header)
		heading := table.ParseHeading(c.header)
		below, _ := table.Unit(unitRow.Cells[c.index].Text)
		c.name, c.scale, c.period = table.Fold(heading.Name), cmp.Or(heading.Scale, below.Scale), cmp.Or(heading.Period, below.Period)
		c.stated = c.scale != units.Bare
		_, c.filled = slices.BinarySearch(used, c.index)
	}
}

// applyPercent applies the setting percent: true, false, or the columns that are in percent.
func (s *sheet) applyPercent() {
	if all, err := parseBool(s.percent.n.text); err == nil {
		for _, c := range s.columns {
			if !c.stated && all {
				c.scale = units.Percent
			}
			c.stated = true
		}
		return
	}
	for _, item := range s.percent.Items() {
		if c := s.named(item); c != nil {
			c.scale, c.stated = units.Percent, true
		}
	}
}

// named returns the column that a setting names, or records a fault.
func (s *sheet) named(v Value) *column {
	name := table.ParseHeading(v.Text("")).Name
	for _, c := range s.columns {
		if c.name == table.Fold(name) && c.name != "" {
			return c
		}
	}
	v.Errorf("%s has no column %s; its columns are %s", s.File, units.Quote(name), s.headers())
	return nil
}

func (s *sheet) headers() string {
	var all []string
	for _, c := range s.columns[:min(len(s.columns), maxFaults)] {
		all = append(all, units.Quote(c.header))
	}
	return strings.Join(all, ", ")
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
			s.owner.record(s.headerFault(c.column, "a second column is headed %s; keep one", units.Quote(c.column.header)))
			continue
		}
		found, c.name = c, key
	}
	return found
}

func (s *sheet) headerFault(c *column, format string, args ...any) *fault.Error {
	return &fault.Error{Place: s.Place(s.header, c.index), Key: s.owner.key(), Message: fmt.Sprintf(format, args...)}
}

func (s *sheet) lacksColumn(key string) {
	s.owner.record(&fault.Error{
		Place: s.RowPlace(s.header), Key: s.owner.key(),
		Message: fmt.Sprintf("needs a column headed %q; this row, taken as the header, has %s", key, s.headers()),
	})
}

// unreadColumns returns a fault for each column that looks like, or mentions, a key
// that the table lacks, and a warning for each other column that was not read.
func (s *sheet) unreadColumns() (misspelt []located, warnings []string) {
	lacking := slices.DeleteFunc(slices.Clone(s.asked), func(key string) bool {
		return slices.ContainsFunc(s.columns, func(c *column) bool { return c.matches(table.Fold(key)) })
	})
	for _, c := range s.columns {
		if c.read || !c.filled || s.owner.broken {
			continue
		}
		if key, typo := table.Nearest(c.name, lacking); typo {
			misspelt = append(misspelt, located{s.owner, s.headerFault(c, "unknown column %s; did you mean %q?", units.Quote(c.header), key)})
		} else if i := slices.IndexFunc(lacking, c.mentions); i >= 0 {
			misspelt = append(misspelt, located{s.owner, s.headerFault(c,
				"unknown column %s; rename it %q if that is what it holds; otherwise remove the column, or take that word out of its header", units.Quote(c.header), lacking[i])})
		} else {
			warnings = append(warnings, s.headerFault(c, "the column %s is not used", units.Quote(c.header)).Error())
		}
	}
	return misspelt, warnings
}
