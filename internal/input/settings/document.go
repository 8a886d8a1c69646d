// Package settings is a cursor over a YAML case file and the tables it names.
//
// A reader asks for what it wants in straight-line code. A value that is absent
// or wrong gives the default, and each fault is kept with its file and line or
// cell, so that Document.Err reports them all together, along with every key
// that nobody asked for:
//
//	alm := doc.Root().Key("alm")
//	cash := alm.Key("cash").Required().Number(0)
//	for _, row := range alm.Key("bonds").Rows() {
//		coupon := row.Key("coupon").Rate(0)
//	}
//	alm.Locate(model.Validate())
//	return doc.Err()
package settings

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// maxFaults is how many faults are listed before the rest are only counted.
const maxFaults = 50

// Document is a case file being read.
type Document struct {
	name     string
	root     *node
	today    time.Time
	faults   []located
	warnings []string
	inputs   []string
	asked    map[string]bool
	tables   []*sheet
	converts bool          // each table may have its own currency
	settled  map[spot]bool // the columns that the case says to ignore
}

// located is a fault with its node, by which faults are sorted into file order.
type located struct {
	at  *node
	err error
}

// Setting is one value of the case, as it was written.
type Setting struct{ Key, Text string }

// Load reads a case file. Each override is "a.b.0.c=value": the value is YAML,
// and null removes the key.
func Load(path string, overrides []string) (*Document, error) {
	data, err := table.ReadFile(path, sizeLimit)
	if err != nil {
		return nil, err
	}
	doc, err := Parse(path, data, overrides)
	if err == nil {
		doc.inputs = append(doc.inputs, path)
	}
	return doc, err
}

// Parse is Load for a case in memory. Its paths are relative to the folder of name.
func Parse(name string, data []byte, overrides []string) (*Document, error) {
	doc := &Document{name: name, asked: map[string]bool{}, settled: map[spot]bool{}}
	var err error
	if doc.root, err = doc.parse(data); err != nil {
		return nil, err
	}
	var faults fault.List
	for _, override := range overrides {
		faults.Add(doc.override(override))
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return doc, nil
}

// Root returns the whole case.
func (d *Document) Root() Value { return Value{d.root} }

// SetToday gives the date of time 0, after which Value.Time accepts dates.
func (d *Document) SetToday(date time.Time) { d.today = date }

// AllowCurrencies lets the tables differ in currency, for a case that converts them. Each may still have only one.
func (d *Document) AllowCurrencies() { d.converts = true }

// Today returns the date given to SetToday, or the zero time.
func (d *Document) Today() time.Time { return d.today }

// Inputs lists the case file and every file that it has named so far.
func (d *Document) Inputs() []string { return slices.Clone(d.inputs) }

// Asked lists the keys asked for so far, with * for any item or entry: bonds.*.coupon.
func (d *Document) Asked() []string { return slices.Sorted(maps.Keys(d.asked)) }

// Echo lists every setting in file order, with the overrides applied. A list
// of single values is one setting, and so is a block of them that is an item of
// a list or is written in braces.
func (d *Document) Echo() []Setting { return d.root.echo(nil) }

func (n *node) echo(all []Setting) []Setting {
	flat := !slices.ContainsFunc(n.children, func(c *node) bool { return c.kind > scalar })
	if n.kind != absent && n.parent != nil && flat && (n.kind != mapping || n.oneLine || n.parent.kind == list) {
		return append(all, Setting{n.key(), n.written()})
	}
	for _, c := range n.children {
		all = c.echo(all)
	}
	return all
}

// written returns a scalar, or a list or block of them, on one line.
func (n *node) written() string {
	if n.kind == scalar {
		return n.text
	}
	var texts []string
	for _, c := range n.children {
		text := c.text
		if strings.ContainsAny(text, ",:[]{}#") {
			text = strconv.Quote(text)
		}
		if n.kind == mapping {
			text = c.name + ": " + text
		}
		texts = append(texts, text)
	}
	if n.kind == mapping {
		return "{" + strings.Join(texts, ", ") + "}"
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// Warnings lists what was accepted but may be a mistake. Call it after everything is read.
func (d *Document) Warnings() []string {
	_, ofTables := d.reviewTables()
	all := slices.Concat(d.warnings, ofTables)
	return distinct(all, func(w string) string { return w })
}

// Err returns every fault in file order, with one for each key that was never
// asked for. Call it after everything is read.
func (d *Document) Err() error {
	all := d.root.unknownKeys(slices.Clone(d.faults), len(d.faults) == 0)
	ofTables, _ := d.reviewTables()
	all = append(all, ofTables...)
	slices.SortStableFunc(all, func(a, b located) int {
		return cmp.Or(cmp.Compare(a.at.rank.line, b.at.rank.line), cmp.Compare(a.at.rank.row, b.at.rank.row))
	})
	var errs []error
	for _, f := range distinct(all, func(f located) string { return f.err.Error() }) {
		errs = append(errs, f.err)
	}
	if more := len(errs) - maxFaults; more > 1 {
		errs = append(errs[:maxFaults], fault.Errorf("and %d more faults", more))
	}
	return errors.Join(errs...)
}

// unknownKeys adds a fault for each key below n that was never asked for. The keys of a block that was
// never opened are reported only if unopenedToo is set, because another fault usually explains why it
// was not.
func (n *node) unknownKeys(all []located, unopenedToo bool) []located {
	if n.skipped || n.broken {
		return all
	}
	for _, c := range n.children {
		switch {
		case n.kind == list || c.read:
			all = c.unknownKeys(all, unopenedToo)
		case len(n.asked) > 0 || unopenedToo:
			all = append(all, located{c, c.fault("unknown key%s", suggestion(c.name, n.asked))})
		}
	}
	return all
}

func suggestion(name string, known []string) string {
	nearest, typo := table.Nearest(name, known)
	switch {
	case len(known) == 0:
		return "; it has no use here, so remove it"
	case typo || len(known) == 1:
		return fmt.Sprintf("; did you mean %s?", units.Quote(nearest))
	}
	return fmt.Sprintf("; the nearest is %s, and the keys here are %s", units.Quote(nearest), strings.Join(known, ", "))
}

func distinct[T any](all []T, text func(T) string) []T {
	seen := map[string]bool{}
	return slices.DeleteFunc(all, func(x T) bool {
		repeated := seen[text(x)]
		seen[text(x)] = true
		return repeated
	})
}
