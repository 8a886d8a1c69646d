package mpsfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
)

// The kinds of row, beyond MPS's own L, G and E.
const (
	objectiveRow = 'O'
	freeRow      = 'N'
)

// row is a line of ROWS with its values from RHS and RANGES.
type row struct {
	name string
	Sides
	hasRHS bool
	// lastColumn is one more than the latest column with an entry in this row.
	lastColumn int32
}

func (r *reader) readRow(fields [][]byte) error {
	if len(fields) != 2 {
		return fmt.Errorf("a line of ROWS has a type and a name, but this has %d fields; a name with spaces must keep to the columns of fixed MPS", len(fields))
	}
	kind, name := bytes.ToUpper(fields[0]), string(fields[1])
	if len(kind) != 1 || !bytes.ContainsAny(kind, "NLGE") {
		return fmt.Errorf("%.40q is not a type of row; write N, L, G or E", fields[0])
	}
	if _, repeated := r.rowNumbers[name]; repeated {
		return fmt.Errorf("there is already a row %q; give each row its own name", name)
	}
	next := row{name: name, Sides: Sides{Kind: kind[0], Range: math.NaN()}}
	if next.Kind == freeRow {
		if !r.hasObjective && (r.objectiveName == "" || r.objectiveName == name) {
			next.Kind, r.objectiveName, r.hasObjective = objectiveRow, name, true
		} else {
			r.warn("the N row %q is dropped, as the objective is %q", name, r.objectiveName)
		}
	}
	r.rowNumbers[name] = int32(len(r.rows))
	r.rows = append(r.rows, next)
	return nil
}

// rowValue is a row's number and a value in it.
type rowValue struct {
	row   int32
	value float64
}

// parseRowValues appends the one or two pairs of a row and a value that end a line.
func (r *reader) parseRowValues(pairs []rowValue, fields [][]byte) ([]rowValue, error) {
	for ; len(fields) > 0; fields = fields[2:] {
		i, known := r.rowNumbers[string(fields[0])]
		if !known {
			return nil, fmt.Errorf("there is no row %.40q; list it in ROWS", fields[0])
		}
		if len(pairs) > 0 && pairs[0].row == i {
			return nil, fmt.Errorf("the row %q has two values on this line; keep one", fields[0])
		}
		value, err := ParseNumber(fields[1])
		if err != nil {
			return nil, err
		}
		pairs = append(pairs, rowValue{i, value})
	}
	return pairs, nil
}

// readRowValues reads a line of RHS or RANGES, whose set need not be named.
func (r *reader) readRowValues(fields [][]byte) error {
	if len(fields) < 2 || len(fields) > 5 {
		return errors.New("expected the name of a set and then a row and a value, once or twice")
	}
	named := len(fields) % 2
	pairs, err := r.parseRowValues(make([]rowValue, 0, 2), fields[named:])
	if err != nil || named == 1 && !r.inFirstSet(fields[0]) {
		return err
	}
	for _, pair := range pairs {
		if row := r.rows[pair.row]; r.section == rhs && row.hasRHS || r.section == ranges && !math.IsNaN(row.Range) {
			return fmt.Errorf("the row %q already has a value in this section; keep one", row.name)
		}
	}
	for _, pair := range pairs {
		if row := &r.rows[pair.row]; r.section == rhs {
			row.RHS, row.hasRHS = pair.value, true
		} else {
			row.Range = pair.value
		}
	}
	return nil
}

// Sides is what a file says of a constraint's bounds.
type Sides struct {
	// Kind is L, G or E.
	Kind byte
	// Range is NaN if there is none.
	RHS, Range float64
}

// Bounds returns a constraint's bounds. A range extends an inequality on its
// open side, and an equation on the side of the range's sign.
func (s Sides) Bounds() (lower, upper float64) {
	rhs, span := AsBound(s.RHS), AsBound(s.Range)
	if math.IsNaN(span) {
		if s.Kind == 'E' {
			return rhs, rhs
		}
		span = math.Inf(1)
	}
	if s.Kind == 'L' || s.Kind == 'E' && span < 0 {
		return extend(rhs, -math.Abs(span)), rhs
	}
	return rhs, extend(rhs, math.Abs(span))
}

func extend(bound, by float64) float64 {
	if math.IsInf(by, 0) {
		return by
	}
	return bound + by
}
