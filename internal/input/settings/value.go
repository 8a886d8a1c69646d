package settings

import (
	"errors"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// Value is a place in the case, which may be absent. An empty value, a null and
// an empty cell are all absent.
type Value struct{ n *node }

// Key returns the value of a key, or the cell of a row under that header.
func (v Value) Key(name string) Value {
	n := v.n
	if n.kind == scalar || n.kind == list {
		n.refuse("is %s; it should be a block of keys such as %s", n.describe(), name)
	}
	if !slices.Contains(n.asked, name) {
		n.asked = append(n.asked, name)
		n.doc.asked[joinKey(n.pattern(), name)] = true
	}
	var c *node
	if n.kind == mapping && n.sheet != nil {
		c = n.sheet.cell(n, name)
	} else if n.kind == mapping {
		c = n.find(name)
	}
	if c == nil {
		c = n.missingKey(name)
	}
	c.read = true
	return Value{c}
}

// missingKey returns the absent value of a key, the same one each time.
func (n *node) missingKey(name string) *node {
	if i := slices.IndexFunc(n.missing, func(c *node) bool { return c.name == name }); i >= 0 {
		return n.missing[i]
	}
	n.missing = append(n.missing, n.child(name, absent))
	return n.missing[len(n.missing)-1]
}

// Exists reports whether the value is given.
func (v Value) Exists() bool { return v.n.kind != absent }

// IsMap reports whether the value is a block of keys, or a row of a table.
func (v Value) IsMap() bool { return v.n.kind == mapping }

// IsList reports whether the value is a list.
func (v Value) IsList() bool { return v.n.kind == list }

// IsScalar reports whether the value is a single number or text.
func (v Value) IsScalar() bool { return v.n.kind == scalar }

// Required records a fault if the value is absent, and returns it.
func (v Value) Required() Value {
	switch n := v.n; {
	case v.Exists():
	case n.column != nil:
		n.refuse("is empty; fill it in")
	case n.parent.sheet != nil:
		n.broken = true
		n.parent.sheet.lacksColumn(n.name)
	default:
		n.refuse("is required but not given")
	}
	return v
}

// Items returns the items of a list. Any other value is a list of one.
func (v Value) Items() []Value {
	switch v.n.kind {
	case absent:
		return nil
	case list:
		items := values(v.n.children)
		for _, item := range items {
			item.Required()
		}
		return items
	}
	return []Value{v}
}

// Path returns the file that the value names, relative to the case, and adds it
// to the document's inputs. It is empty if the value is absent.
func (v Value) Path() string {
	if v.Text("") == "" {
		return ""
	}
	path := filepath.FromSlash(strings.ReplaceAll(v.n.text, `\`, "/")) // The case may have been written on Windows.
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(v.n.doc.name), path)
	}
	if !slices.Contains(v.n.doc.inputs, path) {
		v.n.doc.inputs = append(v.n.doc.inputs, path)
	}
	return path
}

// Skip accepts whatever keys the value has, without reading them.
func (v Value) Skip() { v.n.skipped = true }

// Errorf records a fault in the value, unless it is already known to be unusable.
func (v Value) Errorf(format string, args ...any) {
	if !v.n.withinBroken() {
		v.n.record(v.n.fault(format, args...))
	}
}

// Warnf records a warning about the value.
func (v Value) Warnf(format string, args ...any) {
	v.n.doc.warnings = append(v.n.doc.warnings, v.n.fault(format, args...).Error())
}

// Locate records the faults that a library found in what was read from v. Each
// fault.Error.Key is followed down from v, to a line or a cell, as far as it
// leads. A fault at a key that already has one is dropped, as it only repeats it.
func (v Value) Locate(err error) {
	var found []located
	for _, e := range fault.Split(err) {
		var f *fault.Error
		if !errors.As(e, &f) || f.Place != (fault.Place{}) {
			found = append(found, located{v.n, e})
			continue
		}
		at, rest := v.n.resolve(f.Key)
		if at.withinBroken() || at.label != nil && at.label.faulted || rest == "" && (at.faulted || at.holdsBroken()) {
			continue
		}
		if rest != "" {
			at = at.missingKey(rest)
		} else if at.label != nil && strings.Contains(f.Message, strconv.Quote(at.label.text)) {
			at = at.label // The fault is in the entry's key.
		}
		found = append(found, located{at, at.fault("%s", f.Message)})
	}
	for _, f := range found {
		f.at.record(f.err)
	}
}

func values(nodes []*node) []Value {
	all := make([]Value, len(nodes))
	for i, n := range nodes {
		all[i] = Value{n}
	}
	return all
}
