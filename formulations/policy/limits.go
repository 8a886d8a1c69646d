package policy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/numeric/polytope"
)

// limitSet is the weights that the limits allow at the nodes of one stage. Cash is 1 less the
// other weights, so it is no variable: the first row keeps it above its floor.
type limitSet struct {
	*problem
	polytope.Set
	// any says that some limit on weights or exposures applies at the stage.
	any bool
	// single lists the exposures that bound one asset, and rowOf those that have the rows after the first.
	single, rowOf   []int
	toGoal, toStart polytope.Projection
	// alive says which assets had a size at the last update, and consistent that each then had a weight that it could take.
	alive      []bool
	consistent bool
}

const budgetRow = 0

func newLimitSet(p *problem, stage int) *limitSet {
	s := &limitSet{problem: p, Set: polytope.Set{Lower: make([]float64, p.assets), Upper: make([]float64, p.assets)}}
	all := polytope.Indices(p.assets)
	s.Rows = []polytope.Row{{Index: all, Coefficient: slices.Repeat([]float64{1}, p.assets), Lower: math.Inf(-1)}}
	for i, e := range p.Exposures {
		if !e.Applies[stage] {
			continue
		}
		s.any = true
		if len(e.Assets) == 1 && e.Cash == 0 && e.At == nil && e.Coefficients[0] > 0 {
			s.single = append(s.single, i)
			continue
		}
		index := e.Assets
		if e.Cash != 0 {
			index = all
		}
		s.rowOf = append(s.rowOf, i)
		s.Rows = append(s.Rows, polytope.Row{Index: index, Coefficient: make([]float64, len(index))})
	}
	return s
}

// update states the limits at a node where the assets may take up to the given share of wealth.
func (s *limitSet) update(at record, investable float64) {
	s.Rows[budgetRow].Upper = investable
	sizes, changed := s.sizes(at), s.alive == nil || s.stride > firstPrice+2*s.assets
	for i, alive := range s.alive {
		changed = changed || alive != (sizes[i] > 0)
	}
	if !changed { // the limits vary only with what can be bought, unless the records hold more
		return
	}
	s.alive = s.alive[:0]
	for _, i := range s.swaps {
		s.Rows[budgetRow].Coefficient[i] = s.worth(at, i)
	}
	for i, size := range sizes {
		s.alive = append(s.alive, size > 0)
		s.Lower[i], s.Upper[i] = 0, 0
		if size > 0 && !s.Excluded[i] {
			s.Upper[i] = mostLeverage
		}
	}
	s.consistent = true
	for _, k := range s.single {
		e := &s.Exposures[k]
		if i := e.Assets[0]; sizes[i] > 0 {
			s.Lower[i], s.Upper[i] = max(s.Lower[i], e.Min/e.Coefficients[0]), min(s.Upper[i], e.Max/e.Coefficients[0])
			s.consistent = s.consistent && s.Lower[i] <= s.Upper[i]
		}
	}
	for r, k := range s.rowOf {
		s.updateRow(&s.Rows[r+1], k, at)
	}
}

func (s *limitSet) updateRow(row *polytope.Row, exposure int, at record) {
	e, sizes := &s.Exposures[exposure], s.sizes(at)
	coefficients := e.Coefficients
	if e.At != nil {
		coefficients = at[s.varying[exposure]:][:len(e.Assets)]
	}
	row.Lower, row.Upper = e.Min-e.Cash, e.Max-e.Cash
	if e.Cash != 0 {
		floats.ScaleTo(row.Coefficient, -e.Cash, s.Rows[budgetRow].Coefficient)
		for k, i := range e.Assets {
			row.Coefficient[i] += coefficients[k]
		}
		return
	}
	copy(row.Coefficient, coefficients)
	// Nothing can be asked of a group that has matured or defaulted.
	if !slices.ContainsFunc(e.Assets, func(i int) bool { return sizes[i] > 0 }) {
		row.Lower, row.Upper = math.Inf(-1), math.Inf(1)
	}
}

// meet moves weights to the nearest within the limits, and reports whether there are any.
// Where there are none, only the cash floor and the most in each asset are kept.
func (s *limitSet) meet(projection *polytope.Projection, weights []float64) bool {
	if s.consistent && projection.Project(&s.Set, nil, weights) {
		return true
	}
	relaxed := &polytope.Set{Lower: make([]float64, s.assets), Upper: slices.Clone(s.Upper), Rows: s.Rows[:1]}
	for i, most := range relaxed.Upper {
		relaxed.Upper[i] = max(most, 0)
	}
	projection.Project(relaxed, nil, weights)
	return false
}

// allowsAllCash reports whether holding nothing meets the limits at a node.
func (s *limitSet) allowsAllCash(at record) bool {
	if !s.any {
		return true
	}
	s.update(at, 0)
	return floats.Max(s.Lower) <= 0 && !slices.ContainsFunc(s.Rows, func(r polytope.Row) bool { return r.Lower > 0 || r.Upper < 0 })
}

// ofShares returns the same limits on a row of a rule's table: shares, with that of cash
// last, that sum to 1 and divide the investable part of wealth. Those of swaps stand outside the sum.
func (s *limitSet) ofShares() *polytope.Set {
	investable := s.Rows[budgetRow].Upper
	set := &polytope.Set{Lower: make([]float64, s.assets+1), Upper: make([]float64, s.assets+1)}
	floats.ScaleTo(set.Lower[:s.assets], 1/investable, s.Lower)
	floats.ScaleTo(set.Upper[:s.assets], 1/investable, s.Upper)
	set.Upper[s.assets] = mostLeverage
	whole := s.Rows[budgetRow]
	set.Rows = []polytope.Row{{Index: append(slices.Clone(whole.Index), s.assets), Coefficient: slices.Repeat([]float64{1}, s.assets+1), Lower: 1, Upper: 1}}
	for _, i := range s.swaps {
		set.Rows[0].Coefficient[i] = 0
	}
	for _, row := range s.Rows[1:] {
		set.Rows = append(set.Rows, polytope.Row{
			Index: row.Index, Coefficient: slices.Clone(row.Coefficient), Lower: row.Lower / investable, Upper: row.Upper / investable,
		})
	}
	return set
}
