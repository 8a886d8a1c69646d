package settings

import (
	"cmp"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// Entry is a key of the user's choice, such as a name or a time, with its value.
type Entry struct{ Key, Value Value }

// These headers tell the keys of a two-column table from its values.
var (
	timeHeaders  = strings.Fields("time date due year years month months maturity tenor term datum jahr laufzeit fecha année")
	keyHeaders   = append(strings.Fields("name asset bond security instrument id isin rating issuer sector"), timeHeaders...)
	valueHeaders = strings.Fields("amount value payment liability cashflow units holding holdings quantity rate yield spread zero weight limit")
)

// Entries returns the keys and values of a block in file order. They may also
// be a list of pairs, or a table of two columns with or without a header. A
// scalar is taken as a file name, so test IsNumber first where one number will do.
func (v Value) Entries() []Entry { return v.entries(nil, true) }

// Column is a column of a file, as it is shown to a [Chooser].
type Column struct {
	Header string
	Texts  []string
}

// A Chooser picks the columns of the keys and of the values, where the case does not. Either may be -1 for no opinion.
type Chooser func(columns []Column) (key, value int)

// Pairs is Entries for a table whose keys may repeat, and whose keys and values may be absent. The
// chooser may be nil. To Locate, a number is the place of a pair.
func (v Value) Pairs(choose Chooser) []Entry { return v.entries(choose, false) }

func (v Value) entries(choose Chooser, distinct bool) []Entry {
	n := v.n
	if n.contents == nil {
		n.contents = n.child("", mapping)
		n.contents.byPlace = !distinct
		v.fillEntries(n.contents, choose)
	}
	entries := make([]Entry, len(n.contents.children))
	for i, value := range n.contents.children {
		entries[i] = Entry{Value{value.label}, Value{value}}
	}
	return entries
}

func (v Value) fillEntries(entries *node, choose Chooser) {
	n := v.n
	seen := map[string]*node{}
	add := func(key, value *node) {
		key.name, value.name = key.text, key.text
		key.wildcard, value.wildcard, value.read, value.label = true, true, true, key
		if entries.byPlace {
			key.parent = entries
			entries.adopt(value)
			return
		}
		if !(Value{key}).Required().IsScalar() {
			return
		}
		if first := seen[key.text]; first != nil {
			key.refuse("is given twice, first at %s; combine the two%s", first.place.Spot, map[bool]string{true: ", or keep one set of rows with {file: NAME, where: {COLUMN: VALUE}}"}[key.sheet != nil])
			return
		}
		key.parent, seen[key.text] = entries, key
		Value{entries.adopt(value)}.Required()
	}
	switch {
	case v.IsFile():
		v.fileEntries(entries, choose, add)
	case v.IsMap():
		for _, c := range n.children {
			add(c.nameAsScalar(), c)
		}
	case v.IsList():
		for _, item := range n.children {
			pairEntry(item, add)
		}
	case v.IsScalar():
		n.refuse("is %s; it should be a block of keys and values, or the name of a CSV file or a workbook", n.describe())
	}
}

func (n *node) nameAsScalar() *node {
	key := n.child(n.name, scalar)
	key.parent, key.text = n.parent, n.name
	return key
}

// pairEntry reads [1y, 20], {1y: 20} or {time: 1y, amount: 20}.
func pairEntry(item *node, add func(key, value *node)) {
	switch pair := item.children; {
	case item.kind == list && len(pair) == 2:
		add(pair[0], pair[1])
	case item.kind == mapping && len(pair) == 1:
		add(pair[0].nameAsScalar(), pair[0])
	case item.kind == mapping && len(pair) == 2:
		key, value, ok := keyAndValue([]string{table.Fold(pair[0].name), table.Fold(pair[1].name)})
		if !ok {
			item.refuse("does not say which is the key and which the value; write it as [key, value]")
			return
		}
		pair[key].read = true
		add(pair[key], pair[value])
	default:
		item.refuse("should be a pair, such as [1y, 20]")
	}
}

// keyAndValue picks the one key and the one value among folded headers. Of two
// headers, one that is recognised is enough.
func keyAndValue(headers []string) (key, value int, ok bool) {
	only := func(known []string) int {
		isKnown := func(h string) bool { return slices.Contains(known, h) }
		i := slices.IndexFunc(headers, isKnown)
		if i >= 0 && slices.ContainsFunc(headers[i+1:], isKnown) {
			return -1
		}
		return i
	}
	key, value = only(keyHeaders), only(valueHeaders)
	switch {
	case len(headers) == 2 && key >= 0:
		value = 1 - key
	case len(headers) == 2 && value >= 0:
		key = 1 - value
	}
	return key, value, key >= 0 && value >= 0
}

func (v Value) fileEntries(entries *node, choose Chooser, add func(key, value *node)) {
	var scale float64
	if v.IsMap() {
		scale = v.Key("scale").Multiple()
	}
	s := v.open(cellBytes)
	if s == nil {
		return
	}
	if len(s.chosen()) == 0 && s.isHorizontal() {
		s.horizontalEntries(entries, scale, add)
		return
	}
	headed := s.startsWithHeader()
	if headed && len(s.body) > 1 && namesKeyAndValue(s.body[1]) {
		s.setBody(s.body[1:]) // The first row only groups the columns.
	}
	s.findHeader(headed)
	key, value := s.pickColumns(s.arrange(), choose)
	if key == nil || value == nil {
		v.n.broken, s.faulted = true, true
		return
	}
	key.read, value.read = true, true
	value.multiple = cmp.Or(scale, value.multiple)
	s.doubtTop(key, value)
	last := s.columns[len(s.columns)-1]
	for _, row := range s.body {
		if s.picked && row.Cells[key.index].Text == "" && row.Cells[value.index].Text == "" {
			continue // The row belongs to a longer table beside this one.
		}
		cell := s.node(entries, "", row, value)
		add(s.node(entries, "", row, key), cell)
		if s.header > 0 && last.header == "" && !last.read && row.Cells[last.index].Text != "" {
			s.refuseExtraCell(s.node(cell, "", row, last))
		}
	}
}

// doubtTop warns of a first row that is not read as data, unless it is clearly a header or a title.
func (s *sheet) doubtTop(key, value *column) {
	if s.picked || s.option("header").Exists() {
		return
	}
	known := func(c *column) bool {
		return c.header == "" || slices.ContainsFunc(keyHeaders, c.mentions) || slices.ContainsFunc(valueHeaders, c.mentions)
	}
	if s.header > 0 && len(s.columns) == 2 && !known(key) && !known(value) {
		s.Warnings = append(s.Warnings, s.tableFault("this row is taken as the header; say whether it is one with {file: NAME, header: true} or false").Error())
	}
	if titles := s.titles(); s.header == 0 && len(titles) > 0 && titles[len(titles)-1].Line+1 == s.top.Line {
		s.Warnings = append(s.Warnings, s.RowPlace(s.top.Line-1).Errorf("%s has no value, so it is taken as a title and is not read", titles[len(titles)-1].List()).Error())
	}
}

// isHorizontal reports whether the table is a row of times, such as 6m and 2y, over a row of numbers.
// After a label such as Year, the times may also be dates or bare numbers.
func (s *sheet) isHorizontal() bool {
	label := Words(s.body[0].Cells[s.columns[0].index].Text)
	timed := len(s.columns) > 2 && slices.ContainsFunc(strings.Fields(label), func(word string) bool { return slices.Contains(timeHeaders, word) })
	return len(s.body) == 2 && len(s.columns) > 1 && !slices.ContainsFunc(s.columns[1:], func(c *column) bool {
		key := s.body[0].Cells[c.index].Text
		_, isTenor := units.Tenor(key)
		return !isTenor && (!timed || !isKeyData(key)) || !units.IsNumber(s.body[1].Cells[c.index].Text)
	})
}

// horizontalEntries reads a table for which isHorizontal holds. Its first column may hold labels,
// which may state the unit of the values.
func (s *sheet) horizontalEntries(entries *node, multiple float64, add func(key, value *node)) {
	keys, values, first := s.body[0], s.body[1], s.columns[0]
	_, unlabelled := units.Tenor(keys.Cells[first.index].Text)
	label := table.ParseHeading(values.Cells[first.index].Text)
	for _, c := range s.columns {
		if c.read, c.multiple = true, multiple; !unlabelled {
			c.scale, c.stated, c.multiple = label.Scale, label.Scale != units.Bare, cmp.Or(multiple, label.Multiple)
			c.period = table.ParseHeading(keys.Cells[first.index].Text).Period
		}
	}
	s.applyPercent()
	for _, c := range s.columns {
		if c != first || unlabelled {
			add(s.node(entries, "", keys, c), s.node(entries, "", values, c))
		}
	}
}

func namesKeyAndValue(row table.Row) bool {
	hasOneOf := func(headers []string, anyWord bool) bool {
		return slices.ContainsFunc(row.Cells, func(c table.Cell) bool {
			name := table.ParseHeading(c.Text).Name
			return slices.Contains(headers, table.Fold(name)) || anyWord && slices.ContainsFunc(strings.Fields(Words(name)), func(word string) bool { return slices.Contains(headers, word) })
		})
	}
	return !row.HasNumber() && hasOneOf(keyHeaders, false) && hasOneOf(valueHeaders, true)
}

// startsWithHeader reports whether the first row names the columns. Nothing in it may be a number or a
// time, nor look like a mistyped one above a number, unless the row has a usual header too.
func (s *sheet) startsWithHeader() bool {
	top := s.body[0]
	if len(s.columns) == 2 && table.IsMissing(top.Cells[s.columns[1].index].Text) {
		return false
	}
	usual := slices.ContainsFunc(top.Cells, func(c table.Cell) bool {
		return slices.Contains(keyHeaders, table.Fold(table.ParseHeading(c.Text).Name))
	})
	return !slices.ContainsFunc(s.columns, func(c *column) bool {
		text := top.Cells[c.index].Text
		_, isUnit := table.Unit(text)
		mistyped := table.LooksNumeric(text) && !isUnit && len(s.body) > 1 && isKeyData(s.body[1].Cells[c.index].Text)
		return !usual && (isKeyData(text) || mistyped) || units.IsNumber(text)
	})
}

// pickColumns returns the columns of the keys and the values, or records why it cannot.
func (s *sheet) pickColumns(chosen []*column, choose Chooser) (key, value *column) {
	switch s.picked = len(chosen) > 0; {
	case s.owner.broken:
		return nil, nil
	case len(chosen) > 2:
		s.owner.refuse("columns should name two columns: the keys, then the values")
		return nil, nil
	case len(chosen) == 2 && chosen[0].mapped != nil && slices.Contains(keyHeaders, chosen[1].name):
		return chosen[1], chosen[0]
	case len(chosen) == 2:
		return chosen[0], chosen[1]
	}
	headed := slices.DeleteFunc(slices.Clone(s.columns), func(c *column) bool {
		return s.header > 0 && c.header == "" && len(s.columns) > 2 && !s.picked
	})
	k, v := s.guessColumns(headed, choose)
	switch {
	case len(headed) < 2:
		s.owner.refuse("%s has one column; it needs two, the keys and then the values", s.File)
	case s.picked && chosen[0].mapped != nil && slices.Contains(keyHeaders, chosen[0].name) && v >= 0:
		return chosen[0], headed[v]
	case s.picked && headed[max(k, 0)] != chosen[0]:
		return headed[max(k, 0)], chosen[0]
	case k >= 0 && v >= 0 && k != v:
		return headed[k], headed[v]
	case len(headed) == 2:
		return headed[0], headed[1]
	default:
		s.owner.refuse("%s has %d columns where two are needed; name them as {file: NAME, columns: [KEYS, VALUES]}, by letter or from %s", s.File, len(headed), s.top.List())
	}
	return nil, nil
}

// guessColumns asks the chooser, and then looks for the values under the setting's own name, as par
// is in a table of several curves, and for both under the usual headers. Either may be -1.
func (s *sheet) guessColumns(columns []*column, choose Chooser) (key, value int) {
	var names []string
	var shown []Column
	for _, c := range columns {
		names, shown = append(names, c.name), append(shown, Column{Header: c.header})
		for i := 0; choose != nil && i < len(s.body); i++ {
			shown[len(shown)-1].Texts = append(shown[len(shown)-1].Texts, s.body[i].Cells[c.index].Text)
		}
	}
	key, value, _ = keyAndValue(names)
	own := func(c *column) bool { return c.mentions(s.owner.name) || s.owner.name == "zero" && c.mentions("spot") }
	if i := slices.IndexFunc(columns, own); len(columns) > 2 && i >= 0 && i != key && !slices.ContainsFunc(columns[i+1:], own) {
		value = i
	}
	if choose != nil {
		k, v := choose(shown)
		if k >= 0 {
			key = k
		}
		if v >= 0 {
			value = v
		}
	}
	return key, value
}
