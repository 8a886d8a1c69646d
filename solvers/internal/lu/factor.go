// Package lu keeps a sparse LU factorisation of a simplex basis.
//
// Singletons are peeled off first, and the nucleus that remains is eliminated
// with Markowitz's rule and threshold pivoting (Suhl and Suhl, 1990). A change
// of one column is absorbed by the update of Forrest and Tomlin (1972).
//
// Factorising reorders the basis so that its k'th column, called slot k, is the
// k'th pivot. Both triangles are then triangular as they stand, and a solve can
// find the next nonzero by scanning a bit set. Its cost thus follows the nonzeros
// that it meets, with no symbolic pass beforehand.
package lu

import (
	"math"

	"github.com/recourse-alm/recourse/modeling"
)

const (
	// negligible is the size below which a computed entry is taken for rounding error.
	negligible = 1e-14
	// leastPivot is the size below which a pivot is taken to mean a singular basis.
	leastPivot = 1e-10
	// defaultThreshold is the least share of its column's largest entry that a pivot may be.
	defaultThreshold = 0.1
	strictThreshold  = 0.9
)

// Factor is the factorisation of a basis drawn from the columns of a matrix.
type Factor struct {
	matrix    modeling.Sparse
	m         int
	threshold float64

	rowOfSlot, slotOfRow []int32
	lCols, lRows         triangle
	uCols, uRows         triangle
	inversePivot         []float64

	updates
	workspace
	elimination
}

// New returns a Factor for a matrix of m rows that is stored by columns and ends
// in the identity matrix. The matrix should be scaled to have entries near 1.
func New(matrix modeling.Sparse, m int) *Factor {
	f := &Factor{
		matrix: matrix, m: m, threshold: defaultThreshold,
		rowOfSlot: make([]int32, m), slotOfRow: make([]int32, m), inversePivot: make([]float64, m),
		workspace: workspace{x: make([]float64, m), nonzero: newBitset(m)},
	}
	for _, t := range []*triangle{&f.lCols, &f.lRows, &f.uCols, &f.uRows} {
		t.active = newBitset(m)
	}
	f.isMoved = newBitset(m)
	f.uCols.inversePivot, f.uRows.inversePivot = f.inversePivot, f.inversePivot
	f.rowCount, f.colCount, f.slotOfCol = make([]int32, m), make([]int32, m), make([]int32, m)
	return f
}

// PreferStability makes later factorisations more accurate and less sparse.
func (f *Factor) PreferStability() { f.threshold = min(3*f.threshold, strictThreshold) }

// elimination is the working state of Factorise. A "col" here is a place in the
// basis as it was given.
type elimination struct {
	basis              []int32
	pivots             int32
	slotOfCol          []int32
	rowCount, colCount []int32
	rowPattern         lines[int32]
	queue              []int32
	lower, upper       []triplet
	nucleus            nucleus
}

type triplet struct {
	row, col int32
	value    float64
}

// Factorise factorises the basis made of the given columns, and reorders them
// into their slots. If the basis is singular, columns of the identity replace as
// many as need be, and those that were put out are returned.
func (f *Factor) Factorise(basis []int32) (expelled []int32) {
	f.basis = append(f.basis[:0], basis...)
	f.pivots, f.lower, f.upper = 0, f.lower[:0], f.upper[:0]
	for i := range f.m {
		f.slotOfRow[i], f.slotOfCol[i] = none, none
	}
	f.pivotOnIdentity()
	f.indexRows()
	f.peelColumnSingletons()
	f.peelRowSingletons()
	flops := f.eliminateNucleus()
	expelled = f.completeWithIdentity()
	for col, slot := range f.slotOfCol {
		basis[slot] = f.basis[col]
	}
	f.assemble(f.lower, &f.lCols, &f.lRows, 0)
	f.assemble(f.upper, &f.uCols, &f.uRows, spareInRow)
	f.forgetUpdates(flops)
	return expelled
}

func (f *Factor) column(col int32) ([]int32, []float64) { return f.matrix.Line(int(f.basis[col])) }

func (f *Factor) firstIdentity() int32 { return int32(f.matrix.Lines() - f.m) }

func (f *Factor) recordPivot(row, col int32, value float64) {
	slot := f.pivots
	f.slotOfRow[row], f.slotOfCol[col], f.rowOfSlot[slot], f.inversePivot[slot] = slot, slot, row, 1/value
	f.pivots++
}

func (f *Factor) pivotOnIdentity() {
	first := f.firstIdentity()
	for col, j := range f.basis {
		if j >= first {
			f.recordPivot(j-first, int32(col), 1)
		}
	}
}

// indexRows counts the entries that are still to be eliminated and lists them by row.
func (f *Factor) indexRows() {
	clear(f.rowCount)
	clear(f.colCount)
	for col := range int32(f.m) {
		if f.slotOfCol[col] != none {
			continue
		}
		index, _ := f.column(col)
		for _, row := range index {
			if f.slotOfRow[row] == none {
				f.rowCount[row]++
				f.colCount[col]++
			}
		}
	}
	f.rowPattern.layOut(f.rowCount, 0)
	for col := range int32(f.m) {
		if f.colCount[col] == 0 {
			continue
		}
		index, _ := f.column(col)
		for _, row := range index {
			if f.slotOfRow[row] == none {
				f.rowPattern.put(row, col)
			}
		}
	}
}

// singletons returns, in the queue's memory, the lines that have one entry left.
func (f *Factor) singletons(count, slot []int32) []int32 {
	queue := f.queue[:0]
	for i, c := range count {
		if c == 1 && slot[i] == none {
			queue = append(queue, int32(i))
		}
	}
	return queue
}

func (f *Factor) peelColumnSingletons() {
	f.queue = f.singletons(f.colCount, f.slotOfCol)
	for next := 0; next < len(f.queue); next++ {
		col := f.queue[next]
		index, value := f.column(col)
		for k, row := range index {
			if f.slotOfRow[row] != none || math.Abs(value[k]) < leastPivot {
				continue
			}
			f.pivotOnSingleton(row, col, value[k])
			for _, other := range f.rowPattern.line(row) {
				if f.colCount[other]--; f.colCount[other] == 1 {
					f.queue = append(f.queue, other)
				}
			}
		}
	}
}

func (f *Factor) peelRowSingletons() {
	f.queue = f.singletons(f.rowCount, f.slotOfRow)
	for next := 0; next < len(f.queue); next++ {
		row := f.queue[next]
		for _, col := range f.rowPattern.line(row) {
			if f.slotOfCol[col] != none {
				continue
			}
			index, value := f.column(col)
			pivot := valueAt(index, value, row)
			if math.Abs(pivot) < leastPivot {
				break
			}
			f.pivotOnSingleton(row, col, pivot)
			for _, other := range index {
				if f.rowCount[other]--; f.rowCount[other] == 1 && f.slotOfRow[other] == none {
					f.queue = append(f.queue, other)
				}
			}
		}
	}
}

func valueAt(index []int32, value []float64, row int32) float64 {
	for k, i := range index {
		if i == row {
			return value[k]
		}
	}
	return 0
}

// pivotOnSingleton takes a pivot that causes no fill, so that its column passes
// straight into the two triangles.
func (f *Factor) pivotOnSingleton(row, col int32, pivot float64) {
	index, value := f.column(col)
	for k, i := range index {
		if f.slotOfRow[i] != none {
			f.upper = append(f.upper, triplet{i, col, value[k]})
		} else if i != row {
			f.lower = append(f.lower, triplet{i, col, value[k] / pivot})
		}
	}
	f.recordPivot(row, col, pivot)
}

// completeWithIdentity pairs each column that found no pivot with a row that
// found none, and replaces it with that row's column of the identity.
func (f *Factor) completeWithIdentity() (expelled []int32) {
	if int(f.pivots) == f.m {
		return nil
	}
	kept := f.upper[:0]
	for _, t := range f.upper {
		if f.slotOfCol[t.col] != none {
			kept = append(kept, t)
		}
	}
	f.upper = kept
	row := int32(0)
	for col, slot := range f.slotOfCol {
		if slot != none {
			continue
		}
		for f.slotOfRow[row] != none {
			row++
		}
		expelled = append(expelled, f.basis[col])
		f.basis[col] = f.firstIdentity() + row
		f.recordPivot(row, int32(col), 1)
	}
	return expelled
}

// assemble renumbers a triangle's entries by slot and stores them both ways.
func (f *Factor) assemble(entries []triplet, byCol, byRow *triangle, spareInRow int32) {
	clear(f.rowCount)
	clear(f.colCount)
	for k := range entries {
		t := &entries[k]
		t.row, t.col = f.slotOfRow[t.row], f.slotOfCol[t.col]
		f.rowCount[t.row]++
		f.colCount[t.col]++
	}
	byCol.reset(f.colCount, 0)
	byRow.reset(f.rowCount, spareInRow)
	for _, t := range entries {
		byCol.put(t.col, entry{t.row, t.value})
		byRow.put(t.row, entry{t.col, t.value})
	}
}
