package lu

import (
	"math"
	"math/bits"
)

const (
	// denseShare is the share of nonzeros above which tracking them costs more than it saves.
	denseShare = 0.3
	// densityMemory is the weight of the past in a vector's running density.
	densityMemory = 0.9
)

// triangle is a triangular factor, by rows or by columns, without its diagonal.
type triangle struct {
	lines[entry]
	// inversePivot is nil if the diagonal is all ones.
	inversePivot []float64
	// active holds the slots at which a sweep has something to do.
	active bitset
}

func (t *triangle) reset(counts []int32, spare int32) {
	t.layOut(counts, spare)
	clear(t.active)
	for k, count := range counts {
		if count > 0 || t.inversePivot != nil && t.inversePivot[k] != 1 {
			t.active.add(int32(k))
		}
	}
}

// workspace is the vector being solved for, by slot. It is zero between solves.
type workspace struct {
	x       []float64
	nonzero bitset // the slots where x may be nonzero
	dense   bool   // nonzero is full, and needs no upkeep
}

// Solve replaces v, by row, with the solution of B x = v, by slot.
func (f *Factor) Solve(v *Vector) {
	f.solveLower(v)
	f.solveUpper(v)
}

// SolveEntering is Solve for a column that is about to enter the basis.
func (f *Factor) SolveEntering(v *Vector) {
	f.solveLower(v)
	f.spike = f.snapshot(f.spike)
	f.solveUpper(v)
}

// SolveTransposed replaces v, by slot, with the solution of B'x = v, by row.
func (f *Factor) SolveTransposed(v *Vector) {
	f.solveUpperTransposed(v)
	f.solveLowerTransposed(v)
}

// SolveLeaving sets v to the row of the inverse for a slot that is about to be replaced.
func (f *Factor) SolveLeaving(slot int, v *Vector) {
	v.Clear()
	v.Set(slot, 1)
	f.solveUpperTransposed(v)
	f.leavingRow = f.snapshot(f.leavingRow)
	f.solveLowerTransposed(v)
}

func (f *Factor) solveLower(v *Vector) {
	f.load(v, f.slotOfRow)
	f.sweepUp(&f.lCols)
	for _, eta := range f.etas {
		sum, x := 0.0, f.x
		for _, e := range f.etaEntries[eta.start:eta.end] {
			sum += e.value * x[e.index]
		}
		if sum != 0 {
			x[eta.slot] -= sum
			f.nonzero.add(eta.slot)
		}
	}
}

func (f *Factor) solveUpper(v *Vector) {
	for k := len(f.moved) - 1; k >= 0; k-- {
		if slot := f.moved[k]; f.x[slot] != 0 {
			f.substitute(&f.uCols, slot)
		}
	}
	f.sweepDown(&f.uCols)
	f.unload(v, nil)
}

func (f *Factor) solveUpperTransposed(v *Vector) {
	f.load(v, nil)
	f.sweepUp(&f.uRows)
	for _, slot := range f.moved {
		if f.x[slot] != 0 {
			f.substitute(&f.uRows, slot)
		}
	}
}

func (f *Factor) solveLowerTransposed(v *Vector) {
	for k := len(f.etas) - 1; k >= 0; k-- {
		eta := f.etas[k]
		if value := f.x[eta.slot]; math.Abs(value) > negligible {
			f.subtract(value, f.etaEntries[eta.start:eta.end])
		}
	}
	f.sweepDown(&f.lRows)
	f.unload(v, f.rowOfSlot)
}

// sweepUp substitutes through the slots in increasing order. Each step can only
// make later slots nonzero, so the word is read again after it.
func (w *workspace) sweepUp(t *triangle) {
	for k, active := range t.active {
		for todo := w.nonzero[k] & active; todo != 0; todo = w.nonzero[k] & active {
			slot := lowest(k, todo)
			active &= ^uint64(1) << (slot & 63)
			if w.x[slot] != 0 {
				w.substitute(t, slot)
			}
		}
	}
}

// sweepDown substitutes through the slots in decreasing order.
func (w *workspace) sweepDown(t *triangle) {
	for k := len(t.active) - 1; k >= 0; k-- {
		active := t.active[k]
		for todo := w.nonzero[k] & active; todo != 0; todo = w.nonzero[k] & active {
			bit := (bits.Len64(todo) - 1) & 63
			active &= 1<<bit - 1
			if slot := int32(k<<6 + bit); w.x[slot] != 0 {
				w.substitute(t, slot)
			}
		}
	}
}

// substitute settles the unknown at a slot and takes it out of the other equations.
func (w *workspace) substitute(t *triangle, slot int32) {
	value := w.x[slot]
	if math.Abs(value) <= negligible {
		w.x[slot] = 0
		return
	}
	if t.inversePivot != nil {
		value *= t.inversePivot[slot]
		w.x[slot] = value
	}
	w.subtract(value, t.line(slot))
}

func (w *workspace) subtract(multiple float64, entries []entry) {
	x, nonzero := w.x, w.nonzero
	if w.dense {
		for _, e := range entries {
			x[e.index] -= multiple * e.value
		}
		return
	}
	for _, e := range entries {
		x[e.index] -= multiple * e.value
		nonzero.add(e.index)
	}
}

// load moves v into the workspace, renumbered by slotOf unless that is nil.
func (w *workspace) load(v *Vector, slotOf []int32) {
	if w.dense = v.density > denseShare; w.dense {
		w.nonzero.fill(len(w.x))
	}
	for _, i := range v.Index {
		slot := i
		if slotOf != nil {
			slot = slotOf[i]
		}
		w.x[slot], v.Value[i] = v.Value[i], 0
		w.nonzero.add(slot)
	}
}

// unload moves the workspace into v, renumbered by nameOf unless that is nil.
func (w *workspace) unload(v *Vector, nameOf []int32) {
	x, index, result := w.x, v.Index[:0], v.Value
	for k, word := range w.nonzero {
		for ; word != 0; word &= word - 1 {
			i := lowest(k, word)
			value := x[i]
			x[i] = 0
			if math.Abs(value) > negligible {
				if nameOf != nil {
					i = nameOf[i]
				}
				result[i], index = value, append(index, i)
			}
		}
	}
	clear(w.nonzero)
	v.Index = index
	v.density = densityMemory*v.density + (1-densityMemory)*float64(len(index))/float64(len(x)+1)
}

// snapshot returns the nonzeros of the workspace, in the memory of into.
func (w *workspace) snapshot(into []entry) []entry {
	into = into[:0]
	for k, word := range w.nonzero {
		for ; word != 0; word &= word - 1 {
			if i := lowest(k, word); math.Abs(w.x[i]) > negligible {
				into = append(into, entry{i, w.x[i]})
			}
		}
	}
	return into
}
