package presolve

import "math"

// activity is the range of a row's value over the bounds of its columns.
type activity struct{ least, most partialSum }

// without returns the range that is left when one term's range is taken out.
func (a activity) without(least, most float64) (float64, float64) {
	return a.least.without(least, math.Inf(-1)), a.most.without(most, math.Inf(1))
}

// partialSum is a sum that keeps count of its infinite terms, so that one can be taken out again.
type partialSum struct {
	finite    float64
	infinites int32
}

func (s *partialSum) add(term float64) {
	if math.IsInf(term, 0) {
		s.infinites++
	} else {
		s.finite = minus(s.finite, -term)
	}
}

// without returns the sum less one of its terms, or infinity if an infinite term remains.
func (s partialSum) without(term, infinity float64) float64 {
	if math.IsInf(term, 0) {
		s.infinites, term = s.infinites-1, 0
	}
	if s.infinites > 0 {
		return infinity
	}
	return minus(s.finite, term)
}

func (r *reducer) activityOf(i int32) activity {
	row := &r.row[i]
	if !row.activityKnown {
		row.activity, row.activityKnown = r.sumTerms(i, -1), true
	}
	return row.activity
}

// sumTerms returns the activity of row i, but for one entry.
func (r *reducer) sumTerms(i, except int32) (a activity) {
	for _, id := range r.inRow(i) {
		if id != except {
			least, most := r.termRange(r.entries[id])
			a.least.add(least)
			a.most.add(most)
		}
	}
	return a
}

// rangeOfOthers returns the range of the other terms in an entry's row. They are
// added up afresh if the entry's own term is so large that their digits are lost beside it.
func (r *reducer) rangeOfOthers(id int32) (least, most float64) {
	const swamping = 1e3
	swamps := func(own, others float64) bool {
		return !math.IsInf(own, 0) && math.Abs(own) > swamping*math.Abs(others)
	}
	e := r.entries[id]
	ownLeast, ownMost := r.termRange(e)
	least, most = r.activityOf(e.row).without(ownLeast, ownMost)
	if swamps(ownLeast, least) || swamps(ownMost, most) {
		return r.sumTerms(e.row, id).without(0, 0)
	}
	return least, most
}

func (r *reducer) termRange(e entry) (least, most float64) {
	return scaled(e.value, r.col[e.col].lower, r.col[e.col].upper)
}

func (r *reducer) rowChanged(i int32) { r.row[i].settled, r.row[i].activityKnown = false, false }

func (r *reducer) reduceRow(i int32) {
	row := &r.row[i]
	if row.lower > row.upper {
		return
	}
	if r.rows[i].count == 1 {
		r.turnIntoBounds(i)
		return
	}
	least, most := r.activityOf(i).without(0, 0)
	switch {
	case atMost(row.lower, least) && atMost(most, row.upper):
		r.steps = append(r.steps, redundantRow{i})
		r.removeRow(i)
	case atMost(least, row.upper) && atMost(row.upper, least):
		r.force(i, -1)
	case atMost(most, row.lower) && atMost(row.lower, most):
		r.force(i, 1)
	case row.lower == row.upper && r.rows[i].count == 2:
		r.substituteDoubleton(i)
	default:
		for _, id := range r.inRow(i) {
			r.col[r.entries[id].col].settled = false
		}
	}
}

func (r *reducer) removeRow(i int32) {
	for _, id := range r.inRow(i) {
		r.col[r.entries[id].col].settled = false
		r.delete(id)
	}
	r.row[i].removed = true
}

// turnIntoBounds replaces a row of one entry with bounds on its column.
func (r *reducer) turnIntoBounds(i int32) {
	e := r.entries[r.inRow(i)[0]]
	c := &r.col[e.col]
	from, to := r.row[i].lower/e.value, r.row[i].upper/e.value
	lower, upper := c.rounded(min(from, to), max(from, to))
	if !atMost(min(from, to), lower) || !atMost(upper, max(from, to)) {
		return // Rounding has loosened the bound, and a big M would magnify the difference.
	}
	step := singletonRow{e, lower > c.lower, upper < c.upper}
	lower, upper = max(lower, c.lower), min(upper, c.upper)
	if !atMost(lower, upper) {
		return
	}
	if atMost(upper, lower) {
		lower = min(lower, c.upper)
		upper = lower
	}
	c.lower, c.upper = lower, upper
	r.steps = append(r.steps, step)
	r.removeRow(i)
	if step.gaveLower || step.gaveUpper {
		for _, id := range r.inCol(e.col) {
			r.rowChanged(r.entries[id].row)
		}
	}
}

// force fixes the columns of a row that can be met only with all of them at a
// bound: at the row's greatest activity if way is 1, and at its least if -1.
func (r *reducer) force(i int32, way float64) {
	entries := r.copyOf(r.inRow(i), -1)
	r.steps = append(r.steps, forcingRow{i, way, entries})
	r.removeRow(i)
	for _, e := range entries {
		r.fix(e.col, way*e.value > 0)
	}
}
