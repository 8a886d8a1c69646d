package lu

import (
	"math"
	"slices"
)

const (
	// searchLimit is how many rows and columns are tried once a pivot is in hand.
	searchLimit = 4
	// spareInNucleus is the room left for fill in each row and column.
	spareInNucleus = 4
)

// nucleus is the part of the basis that is still to be eliminated. It numbers
// its rows and columns afresh, since it is often far smaller than the basis.
type nucleus struct {
	rowName, colName []int32 // the basis's numbers for its rows and columns
	localRow         []int32
	cols             lines[entry]
	rows             lines[int32]
	colsByCount      buckets
	rowsByCount      buckets
	largest          []float64 // the largest size in each column, or 0 if not known
	multiplier       []float64 // by row, for the pivot in hand
	multipliers      []entry
	pivotRow         []int32
	seenIn           []int // by row, the visit to a column that last met it
	visit            int
}

// eliminateNucleus pivots until no pivot is left, and returns a count of the work.
func (f *Factor) eliminateNucleus() (flops int) {
	if int(f.pivots) == f.m {
		return 0
	}
	f.loadNucleus()
	for int(f.pivots) < f.m {
		row, col := f.nucleus.choosePivot(f.threshold)
		if row == none {
			break
		}
		flops += f.eliminate(row, col)
	}
	return flops
}

func (f *Factor) loadNucleus() {
	n := &f.nucleus
	n.rowName, n.colName, n.localRow = n.rowName[:0], n.colName[:0], resize(n.localRow, f.m)
	for i := range int32(f.m) {
		if f.slotOfRow[i] == none {
			n.localRow[i] = int32(len(n.rowName))
			f.rowCount[len(n.rowName)] = f.rowCount[i]
			n.rowName = append(n.rowName, i)
		}
		if f.slotOfCol[i] == none {
			f.colCount[len(n.colName)] = f.colCount[i]
			n.colName = append(n.colName, i)
		}
	}
	size := len(n.rowName)
	n.rows.layOut(f.rowCount[:size], spareInNucleus)
	n.cols.layOut(f.colCount[:size], spareInNucleus)
	for j, col := range n.colName {
		index, value := f.column(col)
		for k, row := range index {
			if f.slotOfRow[row] != none {
				f.upper = append(f.upper, triplet{row, col, value[k]})
				continue
			}
			n.cols.put(int32(j), entry{n.localRow[row], value[k]})
			n.rows.put(n.localRow[row], int32(j))
		}
	}
	n.largest, n.multiplier, n.seenIn = resize(n.largest, size), resize(n.multiplier, size), resize(n.seenIn, size)
	clear(n.largest)
	clear(n.multiplier)
	n.colsByCount.reset(size, size)
	n.rowsByCount.reset(size, size)
	for i := range int32(size) {
		n.colsByCount.insert(i, n.cols.count(i))
		n.rowsByCount.insert(i, n.rows.count(i))
	}
}

// search is the best pivot so far. Its fill is Markowitz's bound on the new
// entries: the product of the other entries in its row and in its column.
type search struct {
	row, col  int32
	fill      int
	tried     int
	threshold float64
}

// done counts one more line as tried, and reports whether to stop looking.
func (s *search) done(leastPossibleFill int) bool {
	s.tried++
	return s.row != none && (s.tried >= searchLimit || s.fill <= leastPossibleFill)
}

// choosePivot looks through the shortest columns and rows for an entry that is
// large in its column and causes little fill.
func (n *nucleus) choosePivot(threshold float64) (row, col int32) {
	s := search{row: none, fill: math.MaxInt, threshold: threshold}
	for count := 1; count < len(n.colsByCount.first); count++ {
		for j := n.colsByCount.first[count]; j != none; j = n.colsByCount.next[j] {
			if n.searchColumn(&s, j); s.done((count - 1) * (count - 1)) {
				return s.row, s.col
			}
		}
		for i := n.rowsByCount.first[count]; i != none; i = n.rowsByCount.next[i] {
			if n.searchRow(&s, i); s.done(count * (count - 1)) {
				return s.row, s.col
			}
		}
	}
	return s.row, s.col
}

func (n *nucleus) searchColumn(s *search, j int32) {
	least, others := n.leastAcceptable(j, s.threshold), int(n.cols.count(j)-1)
	for _, e := range n.cols.line(j) {
		if fill := others * int(n.rows.count(e.index)-1); fill < s.fill && math.Abs(e.value) >= least {
			s.row, s.col, s.fill = e.index, j, fill
		}
	}
}

func (n *nucleus) searchRow(s *search, i int32) {
	others := int(n.rows.count(i) - 1)
	for _, j := range n.rows.line(i) {
		fill := others * int(n.cols.count(j)-1)
		if fill >= s.fill {
			continue
		}
		for _, e := range n.cols.line(j) {
			if e.index == i {
				if math.Abs(e.value) >= n.leastAcceptable(j, s.threshold) {
					s.row, s.col, s.fill = i, j, fill
				}
				break
			}
		}
	}
}

func (n *nucleus) leastAcceptable(j int32, threshold float64) float64 {
	if n.largest[j] == 0 {
		most := 0.0
		for _, e := range n.cols.line(j) {
			if size := math.Abs(e.value); size > most {
				most = size
			}
		}
		n.largest[j] = most
	}
	return max(threshold*n.largest[j], leastPivot)
}

// eliminate takes one step of Gaussian elimination and returns a count of its work.
func (f *Factor) eliminate(row, col int32) (flops int) {
	n := &f.nucleus
	n.colsByCount.remove(col, n.cols.count(col))
	n.rowsByCount.remove(row, n.rows.count(row))
	pivot := take(&n.cols, col, row)
	f.recordPivot(n.rowName[row], n.colName[col], pivot)
	n.pivotRow = append(n.pivotRow[:0], n.rows.line(row)...)

	n.multipliers = n.multipliers[:0]
	for _, e := range n.cols.line(col) {
		n.rowsByCount.remove(e.index, n.rows.count(e.index))
		n.rows.removeAt(e.index, slices.Index(n.rows.line(e.index), col))
		if multiplier := e.value / pivot; math.Abs(multiplier) > negligible {
			n.multiplier[e.index] = multiplier
			n.multipliers = append(n.multipliers, entry{e.index, multiplier})
			f.lower = append(f.lower, triplet{n.rowName[e.index], n.colName[col], multiplier})
		}
	}
	for _, j := range n.pivotRow {
		if j == col {
			continue
		}
		n.colsByCount.remove(j, n.cols.count(j))
		if value := take(&n.cols, j, row); math.Abs(value) > negligible {
			f.upper = append(f.upper, triplet{n.rowName[row], n.colName[j], value})
			n.subtractMultipliers(j, value)
		}
		n.largest[j] = 0
		n.colsByCount.insert(j, n.cols.count(j))
		flops += int(n.cols.count(j))
	}
	for _, e := range n.cols.line(col) {
		n.multiplier[e.index] = 0
		n.rowsByCount.insert(e.index, n.rows.count(e.index))
	}
	return flops
}

// subtractMultipliers subtracts value times the multipliers from column j.
func (n *nucleus) subtractMultipliers(j int32, value float64) {
	if len(n.multipliers) == 0 {
		return
	}
	n.visit++
	column, multiplier, seenIn, visit := n.cols.line(j), n.multiplier, n.seenIn, n.visit
	for k := range column {
		e := &column[k]
		e.value -= value * multiplier[e.index]
		seenIn[e.index] = visit
	}
	for _, e := range n.multipliers {
		if seenIn[e.index] != visit {
			n.cols.reserve(j, 1)
			n.cols.put(j, entry{e.index, -value * e.value})
			n.rows.reserve(e.index, 1)
			n.rows.put(e.index, j)
		}
	}
}
