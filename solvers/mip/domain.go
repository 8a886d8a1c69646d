package mip

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

const (
	// rowSlack is the share of a row's terms by which it is loosened before anything is deduced from it.
	rowSlack = 1e-9
	// worthwhileShare is the least share of its range by which a continuous bound is moved.
	worthwhileShare = 0.05
	// propagationPasses limits one propagation to this many readings of the matrix.
	propagationPasses = 4
)

// change is a new bound on a column.
type change struct {
	column  int32
	isUpper bool
	bound   float64
}

// domain holds the bounds of the columns at a node, and deduces tighter ones from the rows.
type domain struct {
	p            *modeling.Problem
	cols         modeling.Sparse
	lower, upper []float64
	// trail holds the bounds that have been replaced, so that they can be put back.
	trail  []change
	queue  []int32 // rows to look at
	queued []bool
	empty  bool // some bounds have crossed
}

func newDomain(p *modeling.Problem) *domain {
	return &domain{
		p: p, cols: p.Matrix.Transpose(p.Cols()), queued: make([]bool, p.Rows()),
		lower: slices.Clone(p.ColLower), upper: slices.Clone(p.ColUpper),
	}
}

func (d *domain) side(c change) *float64 {
	if c.isUpper {
		return &d.upper[c.column]
	}
	return &d.lower[c.column]
}

func (d *domain) tightens(c change) bool {
	if c.isUpper {
		return c.bound < d.upper[c.column]
	}
	return c.bound > d.lower[c.column]
}

func (d *domain) reset() {
	copy(d.lower, d.p.ColLower)
	copy(d.upper, d.p.ColUpper)
	d.trail = d.trail[:0]
}

// restore makes a change whose consequences are known.
func (d *domain) restore(c change) {
	if d.tightens(c) {
		*d.side(c) = c.bound
	}
}

// mark returns a state that undo can go back to.
func (d *domain) mark() int { return len(d.trail) }

func (d *domain) undo(mark int) {
	for _, old := range slices.Backward(d.trail[mark:]) {
		*d.side(old) = old.bound
	}
	d.trail = d.trail[:mark]
}

func (d *domain) integerChangesSince(mark int) []change {
	var changes []change
	for _, c := range d.trail[mark:] {
		if d.p.Integer[c.column] {
			changes = append(changes, change{c.column, c.isUpper, *d.side(c)})
		}
	}
	return changes
}

// impose makes a change and all that follows from it, and reports whether any point is left.
func (d *domain) impose(c change) bool {
	d.narrow(c)
	return d.propagate()
}

// narrow makes a change, and queues the rows in which it uses up room.
func (d *domain) narrow(c change) {
	if !d.tightens(c) {
		return
	}
	d.trail = append(d.trail, change{c.column, c.isUpper, *d.side(c)})
	*d.side(c) = c.bound
	d.empty = d.empty || d.lower[c.column] > d.upper[c.column]
	index, value := d.cols.Line(int(c.column))
	for k, i := range index {
		pressed := d.p.RowUpper[i]
		if c.isUpper == (value[k] > 0) {
			pressed = d.p.RowLower[i]
		}
		if !math.IsInf(pressed, 0) {
			d.enqueue(i)
		}
	}
}

func (d *domain) enqueue(i int32) {
	if !d.queued[i] {
		d.queued[i], d.queue = true, append(d.queue, i)
	}
}

// propagate deduces bounds from the queued rows, and reports whether any point is left.
func (d *domain) propagate() bool {
	budget := propagationPasses * d.p.Nonzeros()
	for next := 0; next != len(d.queue); next++ { // the queue grows as it is read
		i := d.queue[next]
		if d.queued[i] = false; d.empty || budget < 0 {
			continue
		}
		index, value := d.p.Matrix.Line(int(i))
		budget -= len(index)
		d.deduce(index, value, 1, d.p.RowUpper[i])
		d.deduce(index, value, -1, -d.p.RowLower[i])
	}
	feasible := !d.empty
	d.queue, d.empty = d.queue[:0], false
	return feasible
}

// leastTerm returns the least value of a times column j.
func (d *domain) leastTerm(j int32, a float64) float64 {
	if a > 0 {
		return a * d.lower[j]
	}
	return a * d.upper[j]
}

// deduce bounds each column of sign times a row <= limit by the room that the
// others leave it when they are at their least.
func (d *domain) deduce(index []int32, value []float64, sign, limit float64) {
	if math.IsInf(limit, 1) {
		return
	}
	room, size, unbounded := limit, math.Abs(limit), -1
	for k, j := range index {
		switch term := d.leastTerm(j, sign*value[k]); {
		case term > math.Inf(-1):
			room, size = room-term, size+math.Abs(term)
		case unbounded >= 0:
			return
		default:
			unbounded = k
		}
	}
	room += rowSlack * size
	switch {
	case unbounded >= 0:
		d.limitTerm(index[unbounded], sign*value[unbounded], room)
	case room < 0:
		d.empty = true
	default:
		for k, j := range index {
			if a := sign * value[k]; math.Abs(a)*(d.upper[j]-d.lower[j]) > room {
				d.limitTerm(j, a, room+d.leastTerm(j, a))
			}
		}
	}
}

// limitTerm imposes that a times column j is at most limit, if that tightens its bound enough.
func (d *domain) limitTerm(j int32, a, limit float64) {
	c := change{j, a > 0, limit / a}
	switch old := *d.side(c); {
	case d.p.Integer[j] && c.isUpper:
		c.bound = math.Floor(c.bound + wholeTolerance)
	case d.p.Integer[j]:
		c.bound = math.Ceil(c.bound - wholeTolerance)
	case math.Abs(c.bound-old) < worthwhileShare*min(d.upper[j]-d.lower[j], math.Abs(old)+math.Abs(c.bound)):
		return
	}
	d.narrow(c)
}
