package settings

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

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
	options.Sheet, options.Block = v.Key("sheet").Text(""), v.Key("block").Text("")
	options.Encoding = v.Key("encoding").Text("")
	options.Notation.Decimal = map[string]units.Mark{"point": units.Point, "comma": units.Comma}[v.Key("decimal").Choice("", "point", "comma")]
	options.Notation.Dates = map[string]units.Order{"dmy": units.DayFirst, "mdy": units.MonthFirst}[v.Key("date_order").Choice("", "dmy", "mdy")]
	rows := read(v.Key("rows"), table.Lines{}, "a range such as 3-9", func(text string) (table.Lines, error) { return parseLines(text, false) })
	options.FirstRow, options.LastRow = rows.First, rows.Last
	for _, item := range v.Key("skip").Items() {
		if lines := read(item, table.Lines{}, "a line, or a range such as 3-9", func(text string) (table.Lines, error) { return parseLines(text, true) }); lines.First > 0 {
			options.Skip = append(options.Skip, lines)
		}
	}
	options.Filters = append(readFilters(v.Key("where"), false), readFilters(v.Key("except"), true)...)
	return v.Key("file").Required().Path(), options
}

var lineRange = regexp.MustCompile(`^([1-9]\d{0,8})( *- *([1-9]\d{0,8})?)?$`)

// parseLines reads 3-9 or 3-, and also 3 if a single line will do.
func parseLines(text string, single bool) (lines table.Lines, err error) {
	if match := lineRange.FindStringSubmatch(text); match != nil && (single || match[2] != "") {
		lines.First, _ = strconv.Atoi(match[1])
		if lines.Last, _ = strconv.Atoi(match[3]); match[2] == "" { // An end that is left out is 0, which is no bound.
			lines.Last = lines.First
		}
	}
	if lines.First == 0 || lines.Last != 0 && lines.Last < lines.First {
		return lines, fmt.Errorf("%s is not a range of rows; write 3-9, or 3- for all from row 3", units.Quote(text))
	}
	return lines, nil
}

// readFilters reads a block of columns, each with a value or a list of them.
func readFilters(v Value, except bool) (filters []table.Filter) {
	if v.Exists() && !v.IsMap() {
		v.n.refuse("is %s; it should be a block of columns and their values, such as {Currency: EUR}", v.n.describe())
		return nil
	}
	for _, c := range v.n.children {
		c.read, c.wildcard = true, true
		f := table.Filter{Column: table.Clean(c.name), Except: except}
		items := []*node{c}
		if c.kind == list {
			items = c.children
		}
		for _, item := range items {
			f.Values = append(f.Values, Value{item}.Text(""))
		}
		filters = append(filters, f)
	}
	return filters
}

// Multiple reads the unit of some amounts: a word such as thousands, or the number to multiply them by.
// It is 0 if the value is absent.
func (v Value) Multiple() float64 {
	return read(v, 0, "thousands, millions or a number above 0", func(text string) (float64, error) {
		if x, err := units.Typed(text).Number(text); err == nil && x > 0 {
			return x, nil
		}
		if x, rest := table.Multiple(text); x > 0 && rest == "" {
			return x, nil
		}
		return 0, fmt.Errorf("%s is not a unit of amounts", units.Quote(text))
	})
}
