// Package tails shrinks a problem whose CVaR outcomes far outnumber its
// decisions, without changing its optimum.
//
// An outcome is a row h(x) + e >= 0 with an excess e >= 0 of its own, which
// costs w e in one limit row or in the objective. Replacing a group of outcomes by
// their weighted mean, with one excess, is a relaxation, since the positive part
// of a mean is at most the mean of the positive parts. It loses nothing at a
// point where the whole group lies on one side of zero. So the outcomes far from
// the tail become one row, those deep in the tail another, and only groups that
// straddle the value at risk are split, until none does that matters. Each
// outcome's dual is then its share of the group's.
package tails

import (
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

const (
	none = -1
	// objective stands for the objective where the number of a limit row would.
	objective = -1
	// leastGroup is the fewest outcomes that are worth merging.
	leastGroup = 8
	pollEvery  = 1 << 12
)

// outcome is a tail row with its excess column.
type outcome struct {
	row, excess int32
	// slope is the excess's coefficient: the row holds when e >= (bound - the other terms) / slope.
	slope, bound float64
	// weight is the size of the excess's coefficient in its limit row or the objective.
	weight float64
}

// group is a set of outcomes that share a limit row and are replaced by their mean.
type group struct {
	members []int32
	limit   int32
	// straddles is set if at the last point some members needed an excess and some had room to spare.
	straddles bool
	// The mean is e + index·value >= bound, and weight the sum of the weights.
	index         []int32
	value         []float64
	bound, weight float64
	// probability is that of the members' nodes together.
	probability float64
	// whole, if set, is a large group that was split into this and, just after it, a lighter one.
	whole *group
}

// Screen holds a problem's outcomes, in groups.
type Screen struct {
	p        *modeling.Problem
	threads  int
	outcomes []outcome // in the order of their rows
	groups   []group
	// rows and cols are those of p that belong to no group, and column gives the place of each in cols.
	rows, cols []int32
	column     []int32
	// x is the last point, with no excesses, and need what the least excess of each
	// outcome would cost there, which is negative if it has room to spare.
	x, need []float64
	scratch []int32
}

// Detect returns the screen of p, or nil unless its outcomes are at least ratio
// times as many as the rows, columns and groups that would be left.
func Detect(ctx context.Context, p *modeling.Problem, ratio float64, threads int) *Screen {
	lengths := make([]int32, p.Cols())
	for _, j := range p.Matrix.Index {
		lengths[j]++
	}
	d := detector{p: p, lengths: lengths}
	if ctx.Err() != nil || !d.mayPay(ratio) {
		return nil
	}
	d.findPrices()
	s := &Screen{p: p, threads: threads}
	s.outcomes, s.groups = d.collect(ctx)
	if left := p.Rows() + p.Cols() - 2*len(s.outcomes) + 2*len(s.groups); ctx.Err() != nil || len(s.groups) == 0 || float64(len(s.outcomes)) < ratio*float64(left) {
		return nil
	}
	s.listTheRest()
	return s
}

type detector struct {
	p       *modeling.Problem
	lengths []int32
	// For each column that could be an excess, where it is paid for and how much; else 0.
	limit  []int32
	weight []float64
}

// couldBeExcess goes by a column's bounds and length alone.
func (d *detector) couldBeExcess(j int32) bool {
	p := d.p
	return (d.lengths[j] == 2 && p.Cost[j] == 0 || d.lengths[j] == 1 && p.Cost[j] != 0) && p.ColLower[j] == 0 && math.IsInf(p.ColUpper[j], 1)
}

// mayPay is a quick test that spares most problems the rest.
func (d *detector) mayPay(ratio float64) bool {
	n := 0
	for j := range int32(d.p.Cols()) {
		if d.couldBeExcess(j) {
			n++
		}
	}
	return float64(n) >= ratio*float64(d.p.Cols()-n)
}

// side returns 1 for a row with only a lower bound, -1 for one with only an upper bound, and else 0.
func side(p *modeling.Problem, i int) (sign, bound float64) {
	switch lower, upper := p.RowLower[i], p.RowUpper[i]; {
	case math.IsInf(lower, 0) == math.IsInf(upper, 0):
		return 0, 0
	case math.IsInf(upper, 0):
		return 1, lower
	default:
		return -1, upper
	}
}

// penaltySign returns the sign of a coefficient that uses up a limit row or worsens the objective.
func penaltySign(p *modeling.Problem, limit int32) float64 {
	if limit != objective {
		sign, _ := side(p, int(limit))
		return -sign
	}
	return duality.Sense(p)
}

// findPrices notes each column that is penalised in the objective or in a long row.
func (d *detector) findPrices() {
	p := d.p
	d.limit, d.weight = make([]int32, p.Cols()), make([]float64, p.Cols())
	note := func(j, limit int32, weight float64) {
		if weight > 0 && d.couldBeExcess(j) {
			d.limit[j], d.weight[j] = limit, weight
		}
	}
	for j, cost := range p.Cost {
		note(int32(j), objective, cost*penaltySign(p, objective))
	}
	for i := range int32(p.Rows()) {
		index, value := p.Matrix.Line(int(i))
		if sign := penaltySign(p, i); len(index) >= leastGroup {
			for t, j := range index {
				if p.Cost[j] == 0 {
					note(j, i, sign*value[t])
				}
			}
		}
	}
}

// match reports whether a row is an outcome: one of its columns is a priced
// excess that relaxes it, and the others are long. It also returns the rarest
// of those, which tells the decision that the outcome follows from.
func (d *detector) match(i int) (o outcome, decision int32, ok bool) {
	sign, bound := side(d.p, i)
	o, decision = outcome{row: int32(i), excess: none, bound: bound}, none
	index, value := d.p.Matrix.Line(i)
	for t, j := range index {
		switch {
		case d.lengths[j] > 2:
			if decision == none || d.lengths[j] < d.lengths[decision] {
				decision = j
			}
		case o.excess == none && d.weight[j] > 0 && sign*value[t] > 0:
			o.excess, o.slope, o.weight = j, value[t], d.weight[j]
		default:
			return o, none, false
		}
	}
	return o, decision, o.excess != none
}

// collect returns the outcomes, in one group for each limit and decision that has enough of them.
func (d *detector) collect(ctx context.Context) ([]outcome, []group) {
	type key struct{ limit, decision int32 }
	var (
		numbers = map[key]int32{}
		cells   []group
		sizes   []int
		found   = make([]outcome, 0, d.p.Rows())
		cellOf  = make([]int32, 0, d.p.Rows())
	)
	for i := 0; i < d.p.Rows() && (i%pollEvery != 0 || ctx.Err() == nil); i++ {
		o, decision, ok := d.match(i)
		if !ok {
			continue
		}
		k := key{d.limit[o.excess], decision}
		cell, known := numbers[k]
		if !known {
			cell = int32(len(cells))
			numbers[k], cells, sizes = cell, append(cells, group{limit: k.limit}), append(sizes, 0)
		}
		found, cellOf = append(found, o), append(cellOf, cell)
		sizes[cell]++
	}
	outcomes := found[:0]
	for t, c := range cellOf {
		if cell := &cells[c]; sizes[c] >= leastGroup {
			cell.members = append(slices.Grow(cell.members, sizes[c]-len(cell.members)), int32(len(outcomes)))
			outcomes = append(outcomes, found[t])
		}
	}
	return outcomes, slices.DeleteFunc(cells, func(cell group) bool { return cell.members == nil })
}

func (s *Screen) listTheRest() {
	grouped := make([]bool, s.p.Rows())
	s.column, s.need = make([]int32, s.p.Cols()), make([]float64, len(s.outcomes))
	s.x, s.scratch = make([]float64, s.p.Cols()), make([]int32, len(s.outcomes))
	for _, o := range s.outcomes {
		grouped[o.row], s.column[o.excess] = true, none
	}
	for i, is := range grouped {
		if !is {
			s.rows = append(s.rows, int32(i))
		}
	}
	for j, place := range s.column {
		if place != none {
			s.column[j], s.cols = int32(len(s.cols)), append(s.cols, int32(j))
		}
	}
}

// Outcomes returns the number of outcomes.
func (s *Screen) Outcomes() int { return len(s.outcomes) }

// Groups returns the number of rows that stand for the outcomes.
func (s *Screen) Groups() int { return len(s.groups) }
