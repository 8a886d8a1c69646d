package smps

import (
	"fmt"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/modeling/internal/mpsfile"
)

// core is the core file divided into periods. Its numbers are changed in place to those of each node in turn.
type core struct {
	*mpsfile.File
	periods              []period
	rowPeriod, colPeriod []int
	// lines holds the entries other than zero, by rows and then in the order of their columns.
	lines []line
	// elements holds the numbers that the stoch file names.
	elements []element
	numbers  map[address]int32
}

type period struct {
	name       string
	rows, cols []int32
}

type line struct {
	index []int32
	value []float64
}

// part is a kind of number in the core.
type part uint8

const (
	entry part = iota
	cost
	rightHandSide
	rowRange
	lowerBound
	upperBound
	constant // of the objective
)

// address names a number by its part, and by its row and column where the part has them.
type address struct {
	part     part
	row, col int32
}

// element is a number that may be random.
type element struct {
	address
	// place is that of an entry in its line, or absent if it is zero in the core. The element then keeps the value.
	place int
	value float64
	// period is that of the node whose rows or columns have the number.
	period int
}

const absent = -1

// change gives a value to the element with the given number.
type change struct {
	element int32
	value   float64
}

func newCore(file *mpsfile.File) *core {
	c := &core{File: file, numbers: map[address]int32{}, lines: make([]line, file.Problem.Rows())}
	for i := range c.lines {
		index, value := file.Problem.Matrix.Line(i)
		l := line{index[:0], value[:0]}
		for k, j := range index {
			if value[k] != 0 {
				l.index, l.value = append(l.index, j), append(l.value, value[k])
			}
		}
		c.lines[i] = l
	}
	return c
}

// periodNamed returns the number of a period, or -1.
func (c *core) periodNamed(name string) int {
	if exact := slices.IndexFunc(c.periods, func(p period) bool { return p.name == name }); exact >= 0 {
		return exact
	}
	return slices.IndexFunc(c.periods, func(p period) bool { return strings.EqualFold(p.name, name) })
}

// elementAt returns the number of the element at an address.
func (c *core) elementAt(a address) (int32, error) {
	if number, known := c.numbers[a]; known {
		return number, nil
	}
	e := element{address: a}
	switch a.part {
	case entry:
		if err := c.checkOrder(a.row, a.col); err != nil {
			return 0, err
		}
		e.period, e.place = c.rowPeriod[a.row], absent
		if place, found := slices.BinarySearch(c.lines[a.row].index, a.col); found {
			e.place = place
		}
	case rightHandSide, rowRange:
		e.period = c.rowPeriod[a.row]
	case cost, lowerBound, upperBound:
		e.period = c.colPeriod[a.col]
	}
	c.numbers[a], c.elements = int32(len(c.elements)), append(c.elements, e)
	return c.numbers[a], nil
}

// checkOrder refuses an entry by which a row would depend on a later decision.
func (c *core) checkOrder(row, col int32) error {
	if early, late := c.rowPeriod[row], c.colPeriod[col]; late > early {
		return fmt.Errorf("the row %q of period %s has an entry for the column %q of the later period %s; a row can hold only decisions that have been made, so check where the periods start",
			c.Problem.RowName(int(row)), c.periods[early].name, c.Problem.ColName(int(col)), c.periods[late].name)
	}
	return nil
}

// value returns where an element's value is kept.
func (c *core) value(number int32) *float64 {
	switch e, p := &c.elements[number], c.Problem; e.part {
	case entry:
		if e.place == absent {
			return &e.value
		}
		return &c.lines[e.row].value[e.place]
	case cost:
		return &p.Cost[e.col]
	case rightHandSide:
		return &c.Sides[e.row].RHS
	case rowRange:
		return &c.Sides[e.row].Range
	case lowerBound:
		return &p.ColLower[e.col]
	case upperBound:
		return &p.ColUpper[e.col]
	}
	return &c.Problem.Offset
}

// inObjective reports whether an element counts only by its expectation, so that it may become known after its period.
func (e element) inObjective() bool { return e.part == cost || e.part == constant }

func (c *core) describe(number int32) string {
	e := c.elements[number]
	row, col := c.Problem.RowName(int(e.row)), c.Problem.ColName(int(e.col))
	return [...]string{
		entry: "the entry of " + col + " in " + row, cost: "the cost of " + col,
		rightHandSide: "the right-hand side of " + row, rowRange: "the range of " + row,
		lowerBound: "the lower bound of " + col, upperBound: "the upper bound of " + col, constant: "the objective's constant",
	}[e.part]
}
