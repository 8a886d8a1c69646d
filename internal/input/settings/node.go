package settings

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

type kind int

const (
	absent kind = iota
	scalar
	list
	mapping
)

// node is a value of the case or of a table that it names.
type node struct {
	doc      *Document
	parent   *node
	name     string // its key, or its index in a list
	kind     kind
	text     string
	children []*node
	oneLine  bool // written in brackets or braces
	place    fault.Place
	rank     struct{ line, row int } // orders faults: the line in the case, then the row in a table

	sheet  *sheet  // of a row or a cell
	column *column // of a cell
	stored bool    // see table.Cell

	contents *node    // the rows, entries or matrix read from this value
	label    *node    // the key of an entry, as a value of its own
	asked    []string // the keys looked up in it
	missing  []*node  // those that it lacks
	read     bool     // its key was looked up
	wildcard bool     // its name is the user's choice
	byPlace  bool     // a number in a key is the place of one of its entries, never a name
	skipped  bool     // its keys are not to be checked
	faulted  bool     // a fault is recorded at it
	broken   bool     // missing or of the wrong shape, so faults below it would only repeat that
}

// child returns a new node below n, at n's place, without adding it to n.
func (n *node) child(name string, k kind) *node {
	return &node{doc: n.doc, parent: n, name: name, kind: k, place: n.place, rank: n.rank}
}

// adopt adds c to n, naming it by its index if n is a list.
func (n *node) adopt(c *node) *node {
	if c.parent = n; n.kind == list {
		c.name, c.wildcard = strconv.Itoa(len(n.children)), true
	}
	n.children = append(n.children, c)
	return c
}

func (n *node) find(name string) *node {
	if i := slices.IndexFunc(n.children, func(c *node) bool { return c.name == name }); i >= 0 {
		return n.children[i]
	}
	return nil
}

func (n *node) key() string {
	if n.parent == nil {
		return ""
	}
	return joinKey(n.parent.key(), n.name)
}

// pattern is key with * for the names that are the user's choice.
func (n *node) pattern() string {
	switch {
	case n.parent == nil:
		return ""
	case n.wildcard:
		return joinKey(n.parent.pattern(), "*")
	}
	return joinKey(n.parent.pattern(), n.name)
}

func joinKey(above, name string) string {
	if above == "" || name == "" {
		return above + name
	}
	return above + "." + name
}

func (n *node) fault(format string, args ...any) *fault.Error {
	return &fault.Error{Place: n.place, Key: table.Clean(n.key()), Message: fmt.Sprintf(format, args...)}
}

func (n *node) record(err error) {
	if n.faulted = true; n.sheet != nil {
		n.sheet.faulted = true
	}
	n.doc.faults = append(n.doc.faults, located{n, err})
}

// refuse records that n is unusable as a whole.
func (n *node) refuse(format string, args ...any) {
	if !n.withinBroken() {
		n.record(n.fault(format, args...))
	}
	n.broken = true
}

func (n *node) withinBroken() bool {
	return n != nil && (n.broken || n.parent.withinBroken())
}

// holdsBroken reports whether n is a table, or a row of a matrix, with an unusable value in it.
func (n *node) holdsBroken() bool {
	if n.contents != nil {
		return n.contents.holdsBroken()
	}
	return len(n.asked) == 0 && slices.ContainsFunc(n.children, func(c *node) bool { return c.broken || c.holdsBroken() })
}

func (n *node) describe() string {
	switch n.kind {
	case list:
		return "a list"
	case mapping:
		return "a block of keys"
	}
	return units.Quote(n.text)
}

// resolve follows a dotted key down from n as far as it leads.
func (n *node) resolve(key string) (nearest *node, rest string) {
	if key == "" {
		return n, ""
	}
	within := n
	if n.contents != nil {
		within = n.contents
	}
	first, rest, _ := strings.Cut(key, ".")
	i, err := strconv.Atoi(first)
	isIndex := err == nil && i >= 0 && i < len(within.children)
	if isIndex && (within.kind == list || within.byPlace) {
		return within.children[i].resolve(rest)
	}
	// A name may hold dots itself, as the time 0.5 does, so the longest match wins.
	var best *node
	for _, c := range slices.Concat(within.children, within.missing) {
		if (key == c.name || strings.HasPrefix(key, c.name+".")) && (best == nil || len(c.name) > len(best.name)) {
			best = c
		}
	}
	if best != nil {
		return best.resolve(strings.TrimPrefix(key[len(best.name):], "."))
	}
	if isIndex {
		return within.children[i].resolve(rest)
	}
	for _, c := range within.children {
		if c.sheet != nil && table.Fold(c.name) == table.Fold(first) {
			return c.resolve(rest)
		}
	}
	return n, key
}
