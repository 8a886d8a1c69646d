package settings

import (
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// Entry is a key of the user's choice, such as a name or a time, with its value.
type Entry struct{ Key, Value Value }

// These headers tell the keys of a two-column table from its values.
var (
	keyHeaders   = strings.Fields("name asset bond security instrument id isin time date due year years month months maturity tenor term rating issuer sector")
	valueHeaders = strings.Fields("amount value payment liability cashflow units holding holdings quantity rate yield spread zero weight limit")
)

// Entries returns the keys and values of a block in file order. They may also
// be a list of pairs, or a table of two columns with or without a header. A
// scalar is taken as a file name, so test IsNumber first where one number will do.
func (v Value) Entries() []Entry {
	n := v.n
	if n.contents == nil {
		n.contents = n.child("", mapping)
		v.fillEntries(n.contents)
	}
	entries := make([]Entry, len(n.contents.children))
	for i, value := range n.contents.children {
		entries[i] = Entry{Value{value.label}, Value{value}}
	}
	return entries
}

func (v Value) fillEntries(entries *node) {
	n := v.n
	seen := map[string]*node{}
	add := func(key, value *node) {
		key.name, value.name = key.text, key.text
		key.wildcard, value.wildcard, value.read, value.label = true, true, true, key
		if !(Value{key}).Required().IsScalar() {
			return
		}
		if first := seen[key.text]; first != nil {
			key.refuse("is given twice, first at %s; combine the two", first.place.Spot)
			return
		}
		key.parent, seen[key.text] = entries, key
		Value{entries.adopt(value)}.Required()
	}
	switch {
	case v.IsFile():
		v.fileEntries(entries, add)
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

func (v Value) fileEntries(entries *node, add func(key, value *node)) {
	var chosen []Value
	if v.IsMap() {
		chosen = v.Key("columns").Items()
	}
	s := v.open()
	if s == nil {
		return
	}
	if len(chosen) == 0 && s.isHorizontal() {
		s.horizontalEntries(entries, add)
		return
	}
	if len(chosen) > 0 || s.startsWithHeader() {
		if len(s.body) > 1 && namesKeyAndValue(s.body[1]) {
			s.setBody(s.body[1:]) // The first row only groups the columns.
		}
		s.takeHeader()
	}
	s.applyPercent()
	key, value := s.pickColumns(chosen)
	if key == nil || value == nil {
		v.n.broken = true
		return
	}
	key.read, value.read = true, true
	for _, row := range s.body {
		cell := s.node(entries, "", row, value)
		add(s.node(entries, "", row, key), cell)
		if last := s.columns[len(s.columns)-1]; s.header > 0 && last.header == "" && !last.read && row.Cells[last.index].Text != "" {
			s.refuseExtraCell(s.node(cell, "", row, last))
		}
	}
}

// isHorizontal reports whether the table is a row of times, such as 6m and 2y, over a row of numbers.
func (s *sheet) isHorizontal() bool {
	return len(s.body) == 2 && len(s.columns) > 1 && !slices.ContainsFunc(s.columns[1:], func(c *column) bool {
		_, isTenor := units.Tenor(s.body[0].Cells[c.index].Text)
		return !isTenor || !units.IsNumber(s.body[1].Cells[c.index].Text)
	})
}

// horizontalEntries reads a table for which isHorizontal holds. Its first column may hold labels,
// which may state the unit of the values.
func (s *sheet) horizontalEntries(entries *node, add func(key, value *node)) {
	keys, values, first := s.body[0], s.body[1], s.columns[0]
	_, unlabelled := units.Tenor(keys.Cells[first.index].Text)
	scale := table.ParseHeading(values.Cells[first.index].Text).Scale
	for _, c := range s.columns {
		if c.read = true; !unlabelled {
			c.scale, c.stated = scale, scale != units.Bare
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
	hasOneOf := func(headers []string) bool {
		return slices.ContainsFunc(row.Cells, func(c table.Cell) bool {
			return slices.Contains(headers, table.Fold(table.ParseHeading(c.Text).Name))
		})
	}
	return !row.HasNumber() && hasOneOf(keyHeaders) && hasOneOf(valueHeaders)
}

// startsWithHeader reports whether the first row names the columns: nothing in it is a number or a time.
func (s *sheet) startsWithHeader() bool {
	if len(s.columns) == 2 && table.IsMissing(s.body[0].Cells[s.columns[1].index].Text) {
		return false
	}
	return !slices.ContainsFunc(s.body[0].Cells, func(c table.Cell) bool {
		_, isTenor := units.Tenor(c.Text)
		return isTenor || table.IsError(c.Text) || units.IsNumber(c.Text) || units.IsDate(c.Text)
	})
}

func (s *sheet) pickColumns(chosen []Value) (key, value *column) {
	if len(chosen) == 2 {
		return s.named(chosen[0]), s.named(chosen[1])
	}
	var headers []string
	var headed []*column
	for _, c := range s.columns {
		if s.header == 0 || c.header != "" || len(s.columns) == 2 {
			headers, headed = append(headers, c.name), append(headed, c)
		}
	}
	switch k, v, ok := keyAndValue(headers); {
	case len(chosen) > 0:
		s.owner.refuse("columns should name two columns: the keys, then the values")
	case ok:
		return headed[k], headed[v]
	case len(headed) == 2:
		return headed[0], headed[1]
	case len(headed) < 2:
		s.owner.refuse("%s has one column; it needs two, the keys and then the values", s.File)
	default:
		s.owner.refuse("%s has %d columns where two are needed; name them as {file: NAME, columns: [KEYS, VALUES]}", s.File, len(headed))
	}
	return nil, nil
}
