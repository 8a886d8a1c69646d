// Package presolve makes a problem smaller before it is solved, and carries the
// smaller problem's basis or solution back (Andersen and Andersen, 1995).
//
// It never decides that a problem is infeasible or unbounded. It leaves the rows
// and columns that show it in place, for the simplex method to prove.
package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

const (
	// closeEnough is the relative difference within which two bounds are the same.
	closeEnough = 1e-14
	// cancelled is the share of its terms below which a sum is taken for zero.
	cancelled = 1e-14
	// mostPasses limits the sweeps over the rows and columns that have changed.
	mostPasses = 40
)

// Reduction is a smaller problem, and the way back from it.
type Reduction struct {
	// Problem is always a minimisation: of the negative, if the original is not.
	Problem *modeling.Problem

	rows, cols       int     // of the original
	keptRow, keptCol []int32 // the original number of each that remains
	steps            []step
}

// Columns returns the original number of each column that remains.
func (r *Reduction) Columns() []int32 { return r.keptCol }

// reducer is a problem in the course of being reduced.
type reducer struct {
	matrix
	row    []row
	col    []column
	offset float64
	steps  []step
}

type row struct {
	lower, upper     float64
	removed, settled bool // settled: nothing about it has changed since it was last examined
	activity         activity
	activityKnown    bool
}

type column struct {
	cost, lower, upper float64
	integer            bool
	removed, settled   bool
}

// Reduce presolves p. If ctx ends it stops early, with a reduction that is still valid.
func Reduce(ctx context.Context, p *modeling.Problem) *Reduction {
	r := newReducer(p)
	if slices.ContainsFunc(r.col, func(c column) bool { return c.lower > c.upper }) {
		return r.finish() // A row could fix such a column, and so hide that it has no value.
	}
	for range mostPasses {
		before := len(r.steps)
		for i := range r.row {
			if row := &r.row[i]; !row.removed && !row.settled && ctx.Err() == nil {
				row.settled = true
				r.reduceRow(int32(i))
			}
		}
		for j := range r.col {
			if col := &r.col[j]; !col.removed && !col.settled && ctx.Err() == nil {
				col.settled = true
				r.reduceColumn(int32(j))
			}
		}
		if len(r.steps) == before {
			break
		}
	}
	return r.finish()
}

func newReducer(p *modeling.Problem) *reducer {
	sense := duality.Sense(p)
	r := &reducer{matrix: newMatrix(p), row: make([]row, p.Rows()), col: make([]column, p.Cols()), offset: sense * p.Offset}
	for i := range r.row {
		r.row[i] = row{lower: p.RowLower[i], upper: p.RowUpper[i]}
	}
	for j := range r.col {
		c := &r.col[j]
		*c = column{cost: sense * p.Cost[j], integer: p.Integer != nil && p.Integer[j]}
		c.lower, c.upper = c.rounded(p.ColLower[j], p.ColUpper[j])
	}
	return r
}

// rounded returns the bounds, drawn in to whole numbers if the column is integer.
func (c *column) rounded(lower, upper float64) (float64, float64) {
	const nearlyWhole = 1e-7
	if c.integer {
		return math.Ceil(lower - nearlyWhole), math.Floor(upper + nearlyWhole)
	}
	return lower, upper
}

func (r *reducer) finish() *Reduction {
	p := &modeling.Problem{Offset: r.offset, Matrix: modeling.Sparse{Start: []int{0}}}
	reduction := &Reduction{Problem: p, rows: len(r.row), cols: len(r.col), steps: r.steps}
	renumbered := make([]int32, len(r.col))
	nonzeros := 0
	for j, c := range r.col {
		if !c.removed {
			renumbered[j] = int32(p.Cols())
			reduction.keptCol = append(reduction.keptCol, int32(j))
			p.Cost, p.Integer = append(p.Cost, c.cost), append(p.Integer, c.integer)
			p.ColLower, p.ColUpper = append(p.ColLower, c.lower), append(p.ColUpper, c.upper)
			nonzeros += int(r.cols[j].count)
		}
	}
	a := &p.Matrix
	a.Index, a.Value = slices.Grow(a.Index, nonzeros), slices.Grow(a.Value, nonzeros)
	for i, row := range r.row {
		if row.removed {
			continue
		}
		reduction.keptRow = append(reduction.keptRow, int32(i))
		p.RowLower, p.RowUpper = append(p.RowLower, row.lower), append(p.RowUpper, row.upper)
		for _, id := range r.inRow(int32(i)) {
			a.Index, a.Value = append(a.Index, renumbered[r.entries[id].col]), append(a.Value, r.entries[id].value)
		}
		a.Start = append(a.Start, len(a.Index))
	}
	return reduction
}

// minus returns a - b, as exactly zero if only rounding error is left.
func minus(a, b float64) float64 {
	if math.Abs(a-b) < cancelled*math.Abs(a) {
		return 0
	}
	return a - b
}

// atMost reports whether a <= b, but for rounding error.
func atMost(a, b float64) bool {
	return a <= b || a-b < closeEnough*min(math.Abs(a), math.Abs(b))
}

// scaled returns the interval [lower, upper] times a.
func scaled(a, lower, upper float64) (float64, float64) {
	if a > 0 {
		return a * lower, a * upper
	}
	return a * upper, a * lower
}
