// Package knownlp builds random programs whose answers are known by
// construction, for testing solvers and file formats. Every number is a small
// multiple of a power of two, so the construction has no rounding error.
package knownlp

import (
	"math"
	"math/rand/v2"

	"github.com/recourse-alm/recourse/modeling"
)

var infinity = math.Inf(1)

// Shape says what kind of program to build.
type Shape struct {
	Rows, Cols int
	// Degenerate is the share of active bounds whose multiplier is zero.
	Degenerate float64
	// ScaleBits scales each row and column by a power of two up to 2^ScaleBits or down to its inverse.
	ScaleBits int
	// Integer is the share of columns that are integer. It excludes ScaleBits.
	Integer float64
}

// Optimal returns a program and its optimum. It chooses a point x, and for each
// row and column some bounds and a multiplier that are complementary at x; the
// cost A'y + d then makes x optimal. Rows and columns may be free, ranged, fixed
// or empty, there is a constant, and odd seeds maximise.
func Optimal(seed uint64, shape Shape) (p *modeling.Problem, optimum float64) {
	b := newBuilder(seed, shape)
	b.finish()
	return b.p, b.p.Objective(b.x)
}

// Infeasible returns a program with a last row that asks for better than the
// optimum of the others. With every third seed the cost is arbitrary, so that
// the dual may be infeasible too.
func Infeasible(seed uint64, shape Shape) *modeling.Problem {
	b := newBuilder(seed, shape)
	p, least := b.p, b.p.Objective(b.x)-b.p.Offset
	for j, cost := range p.Cost {
		b.addEntry(j, cost)
		if seed%3 == 0 {
			p.Cost[j] = b.nonzero()
		}
	}
	b.endRow(-infinity, least-1-math.Abs(least)/8)
	b.finish()
	return p
}

// Unbounded returns a feasible program without the bounds that would stop an
// improving direction.
func Unbounded(seed uint64, shape Shape) *modeling.Problem {
	b := newBuilder(seed, shape)
	p, ray, slope := b.p, make([]float64, shape.Cols), 0.0
	for j := range ray {
		if j == 0 || b.IntN(4) == 0 {
			ray[j] = float64(2*b.IntN(2) - 1)
		}
		slope += p.Cost[j] * ray[j]
		open(ray[j], &p.ColLower[j], &p.ColUpper[j])
	}
	for i := range p.RowLower {
		open(p.Matrix.Dot(i, ray), &p.RowLower[i], &p.RowUpper[i])
	}
	p.Cost[0] -= (slope + 1) * ray[0]
	b.finish()
	return p
}

func open(direction float64, lower, upper *float64) {
	if direction > 0 {
		*upper = infinity
	} else if direction < 0 {
		*lower = -infinity
	}
}

// builder holds a minimisation and a point that is optimal in it.
type builder struct {
	*rand.Rand
	shape    Shape
	maximize bool
	p        *modeling.Problem
	x        []float64
}

func newBuilder(seed uint64, shape Shape) *builder {
	p := &modeling.Problem{Name: "random", Matrix: modeling.Sparse{Start: []int{0}}}
	b := &builder{Rand: rand.New(rand.NewPCG(seed, 1)), shape: shape, maximize: seed%2 == 1, p: p}
	p.Offset = float64(b.IntN(3)-1) * 12.5
	for range shape.Cols {
		x := float64(b.IntN(13) - 4)
		lower, upper, reducedCost := b.complementary(x)
		b.x, p.Cost = append(b.x, x), append(p.Cost, reducedCost)
		p.ColLower, p.ColUpper = append(p.ColLower, lower), append(p.ColUpper, upper)
		p.Integer = append(p.Integer, b.Float64() < shape.Integer)
	}
	if !p.IsMIP() {
		p.Integer = nil
	}
	for range shape.Rows {
		b.addRow()
	}
	return b
}

func (b *builder) addRow() {
	coefficients, activity := map[int]float64{}, 0.0
	var order []int
	for range min(b.IntN(9), b.shape.Cols) {
		if j := b.IntN(b.shape.Cols); coefficients[j] == 0 {
			coefficients[j], order = b.nonzero(), append(order, j)
			activity += coefficients[j] * b.x[j]
		}
	}
	lower, upper, dual := b.complementary(activity)
	for _, j := range order {
		b.addEntry(j, coefficients[j])
		b.p.Cost[j] += dual * coefficients[j]
	}
	b.endRow(lower, upper)
}

func (b *builder) addEntry(j int, value float64) {
	if a := &b.p.Matrix; value != 0 {
		a.Index, a.Value = append(a.Index, int32(j)), append(a.Value, value)
	}
}

func (b *builder) endRow(lower, upper float64) {
	p := b.p
	p.Matrix.Start = append(p.Matrix.Start, len(p.Matrix.Value))
	p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
}

// complementary returns bounds that hold at value, and a multiplier that is
// positive only if the lower is active and negative only if the upper is.
func (b *builder) complementary(value float64) (lower, upper, multiplier float64) {
	lower, upper = value-b.room(), value+b.room()
	if b.Float64() >= b.shape.Degenerate {
		multiplier = b.nonzero()
	}
	switch b.IntN(8) {
	case 0, 1:
		return value, upper, math.Abs(multiplier)
	case 2, 3:
		return lower, value, -math.Abs(multiplier)
	case 4:
		return value, value, multiplier
	}
	return lower, upper, 0
}

func (b *builder) room() float64 {
	if b.IntN(2) == 0 {
		return infinity
	}
	return float64(1+b.IntN(20)) / 2
}

func (b *builder) nonzero() float64 { return float64((1+b.IntN(16))*(2*b.IntN(2)-1)) / 4 }

// finish disguises the program by its scale and its sense.
func (b *builder) finish() {
	p, sense := b.p, 1.0
	if b.maximize {
		p.Maximize, p.Offset, sense = true, -p.Offset, -1
	}
	units := make([]float64, p.Cols())
	for j := range units {
		units[j] = b.scale()
		p.Cost[j] *= sense * units[j]
		p.ColLower[j], p.ColUpper[j], b.x[j] = p.ColLower[j]/units[j], p.ColUpper[j]/units[j], b.x[j]/units[j]
	}
	for i := range p.RowLower {
		factor := b.scale()
		p.RowLower[i], p.RowUpper[i] = p.RowLower[i]*factor, p.RowUpper[i]*factor
		index, value := p.Matrix.Line(i)
		for k, j := range index {
			value[k] *= factor * units[j]
		}
	}
}

func (b *builder) scale() float64 {
	return math.Ldexp(1, b.IntN(2*b.shape.ScaleBits+1)-b.shape.ScaleBits)
}
