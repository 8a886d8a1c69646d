package interior

import (
	"context"
	"math"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

// pollEvery is how many rows pass between looks at the context.
const pollEvery = 1 << 12

// rounding is the share of its terms below which a sum is taken for zero.
const rounding = 1e-12

// form is a problem in the shape that the method solves:
//
//	minimise c·x  subject to  A x >= b (or = b),  x >= 0 (or free)
//
// Every other bound on a column is a row of one entry, a ranged row is two rows,
// and fixed columns are gone. The unknowns are the columns' values x and then the
// rows' multipliers y; every slice of one entry an unknown is in that order.
type form struct {
	p    *modeling.Problem
	a    modeling.Sparse
	cols int
	// q is c and then b.
	q []float64
	// free marks the unknowns that may take either sign: free columns and equality rows.
	free []bool
	// source is each unknown's column or row in p, or ^j for a bound of column j.
	source []int32
	// scale turns an unknown into its column's distance from its origin, or its row's multiplier.
	scale []float64
	// constant is the objective, to be minimised, at the origin.
	constant float64
	tree     *hierarchy
}

// origin returns the point from which a column is measured, and the direction:
// 1 or -1 from a bound, or 0 if its range has zero inside. Measuring from a
// bound on the far side of zero could lose every digit of a small value.
func origin(lower, upper float64) (at, direction float64) {
	switch {
	case lower >= 0 || lower == upper:
		return lower, 1
	case upper <= 0:
		return upper, -1
	}
	return 0, 0
}

func newForm(ctx context.Context, p *modeling.Problem) (*form, error) {
	rows, entries := measureForm(p)
	n := p.Cols() + rows
	f := &form{
		p: p,
		a: modeling.Sparse{Start: make([]int, 1, rows+1), Index: make([]int32, 0, entries), Value: make([]float64, 0, entries)},
		q: make([]float64, 0, n), free: make([]bool, 0, n), source: make([]int32, 0, n), scale: make([]float64, 0, n),
	}
	column, origins := f.addColumns()
	for i := range p.Rows() {
		if i%pollEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		index, value := p.Matrix.Line(i)
		f.addRange(int32(i), index, value, p.RowLower[i], p.RowUpper[i], column, origins)
	}
	for _, j := range f.source[:f.cols] {
		lower, upper := p.ColLower[j], p.ColUpper[j]
		switch _, direction := origin(lower, upper); direction {
		case 1:
			lower = math.Inf(-1)
		case -1:
			upper = math.Inf(1)
		}
		f.addRange(^j, []int32{j}, []float64{1}, lower, upper, column, origins)
	}
	f.tree = newHierarchy(f)
	return f, nil
}

// measureForm bounds the number of rows and entries in the form of p.
func measureForm(p *modeling.Problem) (rows, entries int) {
	sides := func(lower, upper float64) int {
		switch {
		case lower != upper && !math.IsInf(lower, 0) && !math.IsInf(upper, 0):
			return 2
		case math.IsInf(lower, 0) && math.IsInf(upper, 0):
			return 0
		}
		return 1
	}
	for j, lower := range p.ColLower {
		_, direction := origin(lower, p.ColUpper[j])
		rows += sides(lower, p.ColUpper[j]) - int(math.Abs(direction))
	}
	entries = rows
	for i, lower := range p.RowLower {
		n := sides(lower, p.RowUpper[i])
		rows, entries = rows+n, entries+n*(p.Matrix.Start[i+1]-p.Matrix.Start[i])
	}
	return rows, entries
}

func (f *form) addUnknown(source int32, q, scale float64, free bool) {
	f.source, f.q, f.scale, f.free = append(f.source, source), append(f.q, q), append(f.scale, scale), append(f.free, free)
}

// addColumns returns the number in the form of each column of p, or -1 if it is fixed, and its origin.
func (f *form) addColumns() (column []int32, origins []float64) {
	p := f.p
	column, origins = make([]int32, p.Cols()), make([]float64, p.Cols())
	for j, cost := range p.Cost {
		at, direction := origin(p.ColLower[j], p.ColUpper[j])
		column[j], origins[j] = -1, at
		f.constant += duality.Sense(p) * cost * at
		if p.ColLower[j] != p.ColUpper[j] {
			scale := math.Copysign(1, direction)
			column[j] = int32(len(f.q))
			f.addUnknown(int32(j), duality.Sense(p)*cost*scale, scale, direction == 0)
		}
	}
	f.cols = len(f.q)
	return column, origins
}

// addRange adds a row for each side of lower <= a x <= upper that is there.
func (f *form) addRange(source int32, index []int32, value []float64, lower, upper float64, column []int32, origins []float64) {
	add := func(sign, bound float64) {
		a := &f.a
		b, terms := bound, math.Abs(bound)
		to, values := a.Index, a.Value
		for t, j := range index {
			if at := origins[j]; at != 0 {
				b, terms = b-value[t]*at, terms+math.Abs(value[t]*at)
			}
			if c := column[j]; c >= 0 && value[t] != 0 {
				to, values = append(to, c), append(values, sign*f.scale[c]*value[t])
			}
		}
		if b *= sign; math.Abs(b) <= rounding*terms {
			b = 0
		}
		if len(to) == len(a.Index) && (b == 0 || b < 0 && lower != upper) {
			return // an empty row that holds
		}
		a.Start, a.Index, a.Value = append(a.Start, len(to)), to, values
		f.addUnknown(source, b, sign, lower == upper)
	}
	if !math.IsInf(lower, 0) {
		add(1, lower)
	}
	if !math.IsInf(upper, 0) && lower != upper {
		add(-1, upper)
	}
}

// direction returns the move in p's columns that the unknowns stand for.
func (f *form) direction(u []float64) []float64 {
	move := make([]float64, f.p.Cols())
	for k, j := range f.source[:f.cols] {
		move[j] = f.scale[k] * u[k]
	}
	return move
}

// point returns the values of p's columns, within their bounds, and exactly on
// each bound whose slack is zero.
func (f *form) point(u, s []float64) []float64 {
	p, x := f.p, f.direction(u)
	for j, lower := range p.ColLower {
		at, _ := origin(lower, p.ColUpper[j])
		x[j] = min(max(at+x[j], lower), p.ColUpper[j])
	}
	for k := len(u) - 1; k >= f.cols && f.source[k] < 0; k-- {
		switch j := ^f.source[k]; {
		case s[k] != 0:
		case f.scale[k] > 0:
			x[j] = p.ColLower[j]
		default:
			x[j] = p.ColUpper[j]
		}
	}
	return x
}

// multipliers returns those of p's rows, signed as in a minimisation.
func (f *form) multipliers(u []float64) []float64 {
	y := make([]float64, f.p.Rows())
	for k := f.cols; k < len(u) && f.source[k] >= 0; k++ {
		y[f.source[k]] += f.scale[k] * u[k]
	}
	return y
}
