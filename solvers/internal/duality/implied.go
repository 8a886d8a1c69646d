package duality

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// impliedPasses limits the sweeps over the rows.
const impliedPasses = 6

// ImpliedBounds returns the column bounds of p, tightened by what each row allows
// a column when the row's other columns are at their bounds.
func ImpliedBounds(p *modeling.Problem) (lower, upper []float64) {
	b := box{slices.Clone(p.ColLower), slices.Clone(p.ColUpper), true}
	for pass := 0; pass < impliedPasses && b.changed; pass++ {
		b.changed = false
		for i := range p.RowLower {
			index, value := p.Matrix.Line(i)
			b.tighten(index, value, 1, p.RowUpper[i])
			b.tighten(index, value, -1, -p.RowLower[i])
		}
	}
	return b.lower, b.upper
}

type box struct {
	lower, upper []float64
	changed      bool
}

// tighten applies the inequality that sign times a row is at most limit.
func (b *box) tighten(index []int32, value []float64, sign, limit float64) {
	if math.IsInf(limit, 1) {
		return
	}
	least := func(k int) float64 {
		a, j := sign*value[k], index[k]
		if a == 0 {
			return 0
		}
		return a * HeldBound(a, b.lower[j], b.upper[j])
	}
	room, size, unbounded := limit, math.Abs(limit), -1
	for k := range index {
		switch term := least(k); {
		case term > math.Inf(-1):
			room, size = room-term, size+math.Abs(term)
		case unbounded >= 0:
			return
		default:
			unbounded = k
		}
	}
	room += 1e-12 * size // Rounding must not make a bound too tight.
	if unbounded >= 0 {
		b.limitTerm(index[unbounded], sign*value[unbounded], room)
		return
	}
	for k, j := range index {
		b.limitTerm(j, sign*value[k], room+least(k))
	}
}

// limitTerm imposes that a times column j is at most limit. Only a bound that
// moves by half its size or more calls for another sweep.
func (b *box) limitTerm(j int32, a, limit float64) {
	side := &b.upper[j]
	if a < 0 {
		side = &b.lower[j]
	}
	if a != 0 && limit < a**side {
		b.changed = b.changed || math.Abs(*side-limit/a) > math.Abs(limit/a)
		*side = limit / a
	}
}
