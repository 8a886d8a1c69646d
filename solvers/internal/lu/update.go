package lu

import "slices"

const (
	// spareInRow is the room left in each row of U for the entries that updates add.
	spareInRow = 2
	// mostUpdates limits the rounding error that can build up between factorisations.
	mostUpdates = 1000
	// workPerEntry and workPerFlop are the costs of factorising, for each entry of
	// the factors and each step in the nucleus, in units of one entry in a solve.
	workPerEntry = 12
	workPerFlop  = 1
)

// updates is what the changes of column have added to the factorisation.
type updates struct {
	// moved lists the replaced slots, oldest first. In U they come after all others.
	moved   []int32
	isMoved bitset
	// etas are the row operations that have kept U triangular.
	etas       []eta
	etaEntries []entry
	// spike and leavingRow are the half-way results of SolveEntering and SolveLeaving.
	spike, leavingRow []entry

	factorWork int // the cost of the last factorisation
	growth     int // the entries added since
	wastedWork int // the cost that those entries have added to solves
}

// eta subtracts a combination of other slots from one slot.
type eta struct{ slot, start, end int32 }

func (f *Factor) forgetUpdates(flops int) {
	f.moved, f.etas, f.etaEntries = f.moved[:0], f.etas[:0], f.etaEntries[:0]
	clear(f.isMoved)
	f.factorWork = workPerEntry*(2*f.m+len(f.lower)+len(f.upper)) + workPerFlop*flops + len(f.matrix.Value)
	f.growth, f.wastedWork = 0, 0
}

// Updates returns the number of columns replaced since the last factorisation.
func (f *Factor) Updates() int { return len(f.etas) }

// Stale reports whether it is time to factorise afresh. While the solves slow
// down at a steady rate, the mean cost of an iteration is least if that is done
// when the time they have lost equals the time of a factorisation.
func (f *Factor) Stale() bool { return f.wastedWork > f.factorWork || len(f.etas) >= mostUpdates }

// Replace puts the column last given to SolveEntering in the slot last given to
// SolveLeaving. The pivot is that slot's entry in the solved column.
//
// The new column of U is the spike, and it moves to the end along with its row.
// The rest of that row then lies below the diagonal, and is eliminated by a
// combination of the other rows that the leaving row has already found.
func (f *Factor) Replace(leaving int, pivot float64) {
	slot := int32(leaving)
	start, oldPivot := len(f.etaEntries), 1/f.inversePivot[slot]
	for _, e := range f.leavingRow {
		if e.index != slot {
			f.etaEntries = append(f.etaEntries, entry{e.index, -e.value * oldPivot})
		}
	}
	f.etas = append(f.etas, eta{slot, int32(start), int32(len(f.etaEntries))})
	f.inversePivot[slot] /= pivot

	f.removeFromU(slot)
	f.uCols.reserve(slot, int32(len(f.spike)))
	for _, e := range f.spike {
		if e.index == slot {
			continue
		}
		f.uCols.put(slot, e)
		f.uRows.reserve(e.index, 1)
		f.uRows.put(e.index, entry{slot, e.value})
		if !f.isMoved.has(e.index) {
			f.uRows.active.add(e.index)
		}
	}
	f.moveToEnd(slot)
	f.growth += len(f.leavingRow) + len(f.spike)/2 + 2
	f.wastedWork += f.growth
}

func (f *Factor) removeFromU(slot int32) {
	for _, e := range f.uCols.line(slot) {
		take(&f.uRows.lines, e.index, slot)
	}
	for _, e := range f.uRows.line(slot) {
		take(&f.uCols.lines, e.index, slot)
	}
	f.uCols.empty(slot)
	f.uRows.empty(slot)
}

func (f *Factor) moveToEnd(slot int32) {
	if f.isMoved.has(slot) {
		at := slices.Index(f.moved, slot)
		f.moved = slices.Delete(f.moved, at, at+1)
	}
	f.moved = append(f.moved, slot)
	f.isMoved.add(slot)
	f.uCols.active.remove(slot)
	f.uRows.active.remove(slot)
}
