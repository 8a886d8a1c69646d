package presolve

import (
	"slices"

	"github.com/recourse-alm/recourse/solvers/internal/revised"
)

// step is one reduction, with what it takes to undo it.
type step interface {
	// restoreBasis extends an optimal basis and its duals to the problem before the step.
	restoreBasis(b *basis)
}

// basis holds a status and a dual for each row and column of the original problem.
type basis struct {
	colStatus, rowStatus []revised.Status
	d, y                 []float64
}

// Basis returns the basis of the original problem that corresponds to the one
// that the engine holds for the reduced problem. It is optimal if that is.
func (r *Reduction) Basis(engine *revised.Engine) []revised.Status {
	status, duals := make([]revised.Status, r.cols+r.rows), make([]float64, r.cols+r.rows)
	p := r.Problem
	lower, upper := slices.Concat(p.ColLower, p.RowLower), slices.Concat(p.ColUpper, p.RowUpper)
	for k, s := range engine.Basis() {
		var j int
		if k < p.Cols() {
			j = int(r.keptCol[k])
		} else {
			j = r.cols + int(r.keptRow[k-p.Cols()])
		}
		status[j], duals[j] = s, engine.ReducedCost(k)
		if s != revised.Basic && lower[k] == upper[k] {
			status[j] = sideOf(duals[j])
		}
	}
	b := &basis{status[:r.cols], status[r.cols:], duals[:r.cols], duals[r.cols:]}
	for _, s := range slices.Backward(r.steps) {
		s.restoreBasis(b)
	}
	return status
}

// Values returns the point of the original problem that corresponds to one of the reduced.
func (r *Reduction) Values(reduced []float64) []float64 {
	x := make([]float64, r.cols)
	for k, j := range r.keptCol {
		x[j] = reduced[k]
	}
	for _, s := range slices.Backward(r.steps) {
		switch s := s.(type) {
		case fixedColumn:
			x[s.col] = s.value
		case substitution:
			rest := s.rhs
			for _, e := range s.row {
				rest = minus(rest, e.value*x[e.col])
			}
			x[s.pivot.col] = rest / s.pivot.value
		}
	}
	return x
}

// sideOf returns the bound that a dual belongs to.
func sideOf(dual float64) revised.Status {
	if dual < 0 {
		return revised.AtUpper
	}
	return revised.AtLower
}

// sideOfRow returns the bound that a row is at when a column with the given
// coefficient is pushed to the given side by it.
func sideOfRow(coefficient float64, side revised.Status) revised.Status {
	if side == revised.AtUpper {
		return sideOf(-coefficient)
	}
	return sideOf(coefficient)
}

// reducedCost returns the cost less the entries priced at the row duals.
func (b *basis) reducedCost(cost float64, column []entry) float64 {
	for _, e := range column {
		cost = minus(cost, e.value*b.y[e.row])
	}
	return cost
}

type redundantRow struct{ row int32 }

func (s redundantRow) restoreBasis(b *basis) { b.rowStatus[s.row] = revised.Basic }

type fixedColumn struct {
	col               int32
	value, cost       float64
	atUpper, hadNoGap bool
	column            []entry
}

func (s fixedColumn) restoreBasis(b *basis) {
	b.d[s.col] = b.reducedCost(s.cost, s.column)
	switch {
	case s.hadNoGap:
		b.colStatus[s.col] = sideOf(b.d[s.col])
	case s.atUpper:
		b.colStatus[s.col] = revised.AtUpper
	default:
		b.colStatus[s.col] = revised.AtLower
	}
}

type singletonRow struct {
	entry
	gaveLower, gaveUpper bool
}

// restoreBasis gives the row the column's dual, if the column rests on a bound that the row gave it.
func (s singletonRow) restoreBasis(b *basis) {
	side := b.colStatus[s.col]
	if side == revised.AtLower && s.gaveLower || side == revised.AtUpper && s.gaveUpper {
		b.rowStatus[s.row], b.y[s.row] = sideOfRow(s.value, side), b.d[s.col]/s.value
		b.colStatus[s.col], b.d[s.col] = revised.Basic, 0
	} else {
		b.rowStatus[s.row] = revised.Basic
	}
}

type forcingRow struct {
	row     int32
	way     float64
	entries []entry
}

// restoreBasis gives the row the least dual that gives the reduced costs of all
// its columns the right sign. The column that needs the most becomes basic.
func (s forcingRow) restoreBasis(b *basis) {
	dual, entering := 0.0, int32(-1)
	for _, e := range s.entries {
		if needed := b.d[e.col] / e.value; s.way*needed > s.way*dual {
			dual, entering = needed, e.col
		}
	}
	if entering < 0 {
		b.rowStatus[s.row] = revised.Basic
		return
	}
	for _, e := range s.entries {
		b.d[e.col] = minus(b.d[e.col], e.value*dual)
		b.colStatus[e.col] = sideOf(-s.way * e.value)
	}
	b.rowStatus[s.row], b.y[s.row] = sideOf(dual), dual
	b.colStatus[entering], b.d[entering] = revised.Basic, 0
}

type substitution struct {
	pivot       entry
	rhs, cost   float64
	row, column []entry // without the pivot
}

// restoreBasis gives the column the status of the row that stood for its bounds.
func (s substitution) restoreBasis(b *basis) {
	i, j, a := s.pivot.row, s.pivot.col, s.pivot.value
	b.colStatus[j], b.d[j] = revised.Basic, -a*b.y[i]
	if b.rowStatus[i] != revised.Basic {
		b.colStatus[j] = sideOfRow(-a, b.rowStatus[i])
	}
	b.y[i] += b.reducedCost(s.cost, s.column) / a
	b.rowStatus[i] = sideOf(b.y[i])
}
