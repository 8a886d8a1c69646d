package presolve

import "math"

const (
	// pivotShare is the least share of the largest entry in its row that a pivot may be.
	pivotShare = 0.01
	// doubletonShare is the same for a row of two entries, where little can go wrong.
	doubletonShare = 1e-4
	// longestColumn and longestRow limit the lines that are searched for a substitution.
	longestColumn = 12
	longestRow    = 400
	// allowedFill is how many more entries a substitution may make than it removes.
	allowedFill = 2
)

func (r *reducer) reduceColumn(j int32) {
	c := &r.col[j]
	canFall, canRise := r.freedom(j)
	switch {
	case c.lower == c.upper, c.cost >= 0 && canFall && c.lower > -hugeBound:
		r.fix(j, false)
	case c.cost <= 0 && canRise && c.upper < hugeBound:
		r.fix(j, true)
	case !c.integer && r.cols[j].count <= longestColumn:
		r.trySubstitution(j)
	}
}

// hugeBound is a size at which a bound stands for infinity, and is no place to fix a column.
const hugeBound = 1e18

// freedom reports whether column j can fall, and whether it can rise, without harm to any row.
func (r *reducer) freedom(j int32) (canFall, canRise bool) {
	canFall, canRise = true, true
	for _, id := range r.inCol(j) {
		e := r.entries[id]
		lower, upper := scaled(e.value, r.row[e.row].lower, r.row[e.row].upper)
		canFall, canRise = canFall && math.IsInf(lower, -1), canRise && math.IsInf(upper, 1)
		if !canFall && !canRise {
			break
		}
	}
	return canFall, canRise
}

// fix removes column j, at one of its bounds.
func (r *reducer) fix(j int32, atUpper bool) {
	c := &r.col[j]
	value := c.lower
	if atUpper {
		value = c.upper
	}
	r.steps = append(r.steps, fixedColumn{j, value, c.cost, atUpper, c.lower == c.upper, r.copyOf(r.inCol(j), -1)})
	r.offset += c.cost * value
	for _, id := range r.inCol(j) {
		r.shiftRow(r.entries[id].row, r.entries[id].value*value)
		r.delete(id)
	}
	c.removed = true
}

// shiftRow moves a constant from a row's activity to its bounds.
func (r *reducer) shiftRow(i int32, constant float64) {
	row := &r.row[i]
	row.lower, row.upper = minus(row.lower, constant), minus(row.upper, constant)
	r.rowChanged(i)
}

// trySubstitution eliminates column j with an equation, if its bounds are implied
// by the rows, or if it is the equation's slack in all but name.
func (r *reducer) trySubstitution(j int32) {
	ids := r.inCol(j)
	if len(ids) == 1 {
		r.tryEquation(ids[0])
	}
	best, leastFill := int32(-1), int32(allowedFill+1)
	for _, id := range ids {
		i := r.entries[id].row
		inRow, inCol := r.rows[i].count, int32(len(ids))
		fill := (inRow-1)*(inCol-1) - (inRow + inCol - 1)
		if r.row[i].lower == r.row[i].upper && fill < leastFill && r.isStablePivot(id, pivotShare) {
			best, leastFill = id, fill
		}
	}
	switch {
	case best < 0:
	case r.impliedFree(j):
		r.col[j].lower, r.col[j].upper = math.Inf(-1), math.Inf(1)
		r.substitute(best)
	case len(ids) == 1 && r.col[j].cost == 0:
		r.substitute(best)
	}
}

// tryEquation makes an equation of the row of a free column singleton, since the
// column's cost drives the row to one of its bounds.
func (r *reducer) tryEquation(id int32) {
	e := r.entries[id]
	row, dual := &r.row[e.row], r.col[e.col].cost/e.value
	bound := row.upper
	if dual > 0 {
		bound = row.lower
	}
	if dual != 0 && row.lower < row.upper && math.Abs(bound) < hugeBound && r.isStablePivot(id, pivotShare) && r.impliedFree(e.col) {
		row.lower, row.upper = bound, bound
	}
}

func (r *reducer) isStablePivot(id int32, share float64) bool {
	pivot := r.entries[id]
	if r.rows[pivot.row].count > longestRow {
		return false
	}
	for _, other := range r.inRow(pivot.row) {
		if share*math.Abs(r.entries[other].value) > math.Abs(pivot.value) {
			return false
		}
	}
	return true
}

// impliedFree reports whether the rows keep column j within its bounds by themselves.
func (r *reducer) impliedFree(j int32) bool {
	lower, upper := math.Inf(-1), math.Inf(1)
	for _, id := range r.inCol(j) {
		e := r.entries[id]
		if r.rows[e.row].count > longestRow {
			continue
		}
		row := &r.row[e.row]
		least, most := r.rangeOfOthers(id)
		from, to := scaled(1/e.value, minus(row.lower, most), minus(row.upper, least))
		lower, upper = max(lower, from), min(upper, to)
	}
	return atMost(r.col[j].lower, lower) && atMost(upper, r.col[j].upper)
}

// substituteDoubleton eliminates one column of an equation of two, the shorter if it can.
func (r *reducer) substituteDoubleton(i int32) {
	first, second := r.inRow(i)[0], r.inRow(i)[1]
	if r.cols[r.entries[second].col].count < r.cols[r.entries[first].col].count {
		first, second = second, first
	}
	for _, id := range []int32{first, second} {
		if c := r.col[r.entries[id].col]; !c.integer && c.lower < c.upper && r.isStablePivot(id, doubletonShare) {
			r.substitute(id)
			return
		}
	}
}

// substitute solves an equation for the pivot's column, and eliminates that
// column from the other rows and the objective. What is left of the equation
// stays, as a row that enforces the column's bounds.
func (r *reducer) substitute(id int32) {
	pivot := r.entries[id]
	row, c := &r.row[pivot.row], &r.col[pivot.col]
	s := substitution{pivot, row.lower, c.cost, r.copyOf(r.inRow(pivot.row), id), r.copyOf(r.inCol(pivot.col), id)}
	r.steps = append(r.steps, s)
	for _, id := range r.inCol(pivot.col) {
		r.delete(id)
	}
	for _, target := range s.column {
		multiple := target.value / pivot.value
		for _, e := range s.row {
			r.subtract(target.row, e.col, multiple*e.value)
		}
		r.shiftRow(target.row, multiple*s.rhs)
	}
	multiple := c.cost / pivot.value
	for _, e := range s.row {
		other := &r.col[e.col]
		other.cost, other.settled = minus(other.cost, multiple*e.value), false
	}
	r.offset += multiple * s.rhs
	least, most := r.termRange(pivot)
	row.lower, row.upper, c.removed = minus(s.rhs, most), minus(s.rhs, least), true
	r.rowChanged(pivot.row)
	r.reduceRow(pivot.row)
}
