package mpsfile

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

// column is a variable with what BOUNDS says of it.
type column struct {
	name               string
	cost, lower, upper float64
	integer            bool
	hasLower, hasUpper bool
}

func (r *reader) readColumn(fields [][]byte) error {
	if len(fields) >= 3 && string(fields[len(fields)-2]) == "'MARKER'" {
		return r.readMarker(fields[len(fields)-1])
	}
	if len(fields) != 3 && len(fields) != 5 {
		return errors.New("expected the name of a column and then a row and a value, once or twice")
	}
	pairs, err := r.parseRowValues(make([]rowValue, 0, 2), fields[1:])
	if err != nil {
		return err
	}
	name := fields[0]
	isNew := len(r.columns) == 0 || r.columns[len(r.columns)-1].name != string(name)
	for _, pair := range pairs {
		switch row := &r.rows[pair.row]; {
		case math.IsInf(pair.value, 0):
			return fmt.Errorf("the column %q has an infinite entry in the row %q; only a bound may be infinite", name, row.name)
		case !isNew && int(row.lastColumn) == len(r.columns):
			return fmt.Errorf("the column %q has a second entry in the row %q; keep one, or add them up", name, row.name)
		}
	}
	if isNew {
		if err := r.startColumn(string(name)); err != nil {
			return err
		}
	}
	for _, pair := range pairs {
		r.addEntry(pair)
	}
	return nil
}

func (r *reader) readMarker(kind []byte) error {
	switch string(kind) {
	case "'INTORG'":
		r.inInteger = true
	case "'INTEND'":
		r.inInteger = false
	case "'SOSORG'":
		return fmt.Errorf("the marker 'SOSORG' starts a special ordered set; %s", onlyLinear)
	default:
		return fmt.Errorf("%.40q is not a marker; write 'INTORG' or 'INTEND'", kind)
	}
	return nil
}

func (r *reader) startColumn(name string) error {
	if _, repeated := r.columnNumbers[name]; repeated {
		return fmt.Errorf("the column %q appears again after others; keep a column's lines together, and give each column its own name", name)
	}
	r.columnNumbers[name] = int32(len(r.columns))
	r.columns = append(r.columns, column{name: name, upper: math.Inf(1), integer: r.inInteger})
	r.entries.Start = append(r.entries.Start, len(r.entries.Value))
	return nil
}

func (r *reader) addEntry(entry rowValue) {
	row := &r.rows[entry.row]
	row.lastColumn = int32(len(r.columns))
	if row.Kind == objectiveRow {
		r.columns[len(r.columns)-1].cost = entry.value
	} else if row.Kind != freeRow && entry.value != 0 {
		r.entries.Index, r.entries.Value = append(r.entries.Index, entry.row), append(r.entries.Value, entry.value)
	}
}

// boundType says what a type of bound sets. NaN stands for the line's value.
type boundType struct {
	setsLower, setsUpper, integer bool
	lower, upper                  float64
}

var boundTypes = map[string]boundType{
	"LO": {setsLower: true, lower: math.NaN()},
	"UP": {setsUpper: true, upper: math.NaN()},
	"FX": {setsLower: true, setsUpper: true, lower: math.NaN(), upper: math.NaN()},
	"MI": {setsLower: true, lower: math.Inf(-1)},
	"PL": {setsUpper: true, upper: math.Inf(1)},
	"FR": {setsLower: true, setsUpper: true, lower: math.Inf(-1), upper: math.Inf(1)},
	"BV": {setsLower: true, setsUpper: true, integer: true, upper: 1},
	"LI": {setsLower: true, integer: true, lower: math.NaN()},
	"UI": {setsUpper: true, integer: true, upper: math.NaN()},
}

func (t boundType) needsValue() bool { return math.IsNaN(t.lower) || math.IsNaN(t.upper) }

func (t boundType) withValue(value float64) boundType {
	if math.IsNaN(t.lower) {
		t.lower = value
	}
	if math.IsNaN(t.upper) {
		t.upper = value
	}
	return t
}

// BoundOf returns the bounds that a type of bound such as UP sets, with NaN for one that it leaves alone.
// It reports false for a type that is unknown or that makes a column integer, and for a value of NaN where one is needed.
func BoundOf(word string, value float64) (lower, upper float64, ok bool) {
	t, known := boundTypes[strings.ToUpper(word)]
	ok = known && !t.integer && !(t.needsValue() && math.IsNaN(value))
	t, lower, upper = t.withValue(AsBound(value)), math.NaN(), math.NaN()
	if t.setsLower {
		lower = t.lower
	}
	if t.setsUpper {
		upper = t.upper
	}
	return lower, upper, ok
}

// readBound reads a type, a set, a column and a value. The set may be left out,
// and so may a value that the type has no use for.
func (r *reader) readBound(fields [][]byte) error {
	word := strings.ToUpper(string(fields[0]))
	kind, known := boundTypes[word]
	switch {
	case word == "SC" || word == "SI":
		return fmt.Errorf("the bound %s makes a column semi-continuous; %s", word, onlyLinear)
	case !known:
		return fmt.Errorf("%.40q is not a type of bound; write LO, UP, FX, MI, PL, FR, BV, LI or UI", fields[0])
	case len(fields) < 2 || len(fields) > 4 || len(fields) == 2 && kind.needsValue():
		return errors.New("expected the type of a bound, the name of a set, a column and a value")
	}
	names := fields[1:]
	if last := names[len(names)-1]; kind.needsValue() || len(names) == 3 || len(names) == 2 && r.isColumn(names[0]) && !r.isColumn(last) {
		value, err := ParseNumber(last)
		if err != nil {
			return err
		}
		kind, names = kind.withValue(AsBound(value)), names[:len(names)-1]
	}
	j, known := r.columnNumbers[string(names[len(names)-1])]
	if !known {
		return fmt.Errorf("there is no column %.40q; list it in COLUMNS", names[len(names)-1])
	}
	if len(names) == 1 || r.inFirstSet(names[0]) {
		r.setBound(&r.columns[j], kind)
	}
	return nil
}

func (r *reader) isColumn(name []byte) bool {
	_, known := r.columnNumbers[string(name)]
	return known
}

func (r *reader) setBound(c *column, b boundType) {
	if b.setsLower && c.hasLower && c.lower != b.lower || b.setsUpper && c.hasUpper && c.upper != b.upper {
		r.warn("the column %q already has this bound; the later one is used", c.name)
	}
	if b.setsLower {
		c.lower, c.hasLower = b.lower, true
	}
	if b.setsUpper {
		c.upper, c.hasUpper = b.upper, true
	}
	c.integer = c.integer || b.integer
}
