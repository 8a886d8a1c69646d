package simplex_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// disguise rewrites a minimisation, and returns the factor by which its optimum changes.
type disguise func(p *modeling.Problem, random *rand.Rand) (*modeling.Problem, float64)

var disguises = map[string]disguise{
	"rescaled": rescaled, "billions": inBillions, "dual": dualised, "fenced": fenced, "elastic": elastic,
}

func shuffled(p *modeling.Problem, random *rand.Rand) (*modeling.Problem, float64) {
	return rewritten(p, random, 0, 1, 1), 1
}

func rescaled(p *modeling.Problem, random *rand.Rand) (*modeling.Problem, float64) {
	return rewritten(p, random, 3, 1, 1), 1
}

func inBillions(p *modeling.Problem, random *rand.Rand) (*modeling.Problem, float64) {
	return rewritten(p, random, 0, 1e9, 1e-6), 1e3
}

// rewritten shuffles the rows and columns, scales each by up to so many powers of
// ten either way, and multiplies all values and all costs by the given factors.
func rewritten(p *modeling.Problem, random *rand.Rand, decades, values, costs float64) *modeling.Problem {
	factor := func() float64 { return math.Pow(10, decades*(2*random.Float64()-1)) }
	n := p.Cols()
	q := &modeling.Problem{
		Maximize: p.Maximize, Offset: p.Offset * values * costs, Matrix: modeling.Sparse{Start: []int{0}},
		Cost: make([]float64, n), ColLower: make([]float64, n), ColUpper: make([]float64, n),
	}
	place, unit := random.Perm(n), make([]float64, n)
	for j, k := range place {
		unit[j] = factor()
		q.Cost[k], q.ColLower[k], q.ColUpper[k] = p.Cost[j]*unit[j]*costs, p.ColLower[j]/unit[j]*values, p.ColUpper[j]/unit[j]*values
	}
	for _, i := range random.Perm(p.Rows()) {
		f := factor()
		q.RowLower, q.RowUpper = append(q.RowLower, p.RowLower[i]*f*values), append(q.RowUpper, p.RowUpper[i]*f*values)
		index, value := p.Matrix.Line(i)
		for k, j := range index {
			q.Matrix.Index, q.Matrix.Value = append(q.Matrix.Index, int32(place[j])), append(q.Matrix.Value, value[k]*unit[j]*f)
		}
		q.Matrix.Start = append(q.Matrix.Start, len(q.Matrix.Index))
	}
	return q
}

// dualised returns the dual: a row for each column, and a column for each finite bound.
func dualised(p *modeling.Problem, _ *rand.Rand) (*modeling.Problem, float64) {
	q := &modeling.Problem{Maximize: true, Offset: p.Offset, RowLower: slices.Clone(p.Cost), RowUpper: slices.Clone(p.Cost)}
	columns := modeling.Sparse{Start: []int{0}}
	add := func(cost, lower, upper float64, index []int32, value []float64) {
		if math.IsInf(cost, 0) {
			return
		}
		q.Cost, q.ColLower, q.ColUpper = append(q.Cost, cost), append(q.ColLower, lower), append(q.ColUpper, upper)
		columns.Index, columns.Value = append(columns.Index, index...), append(columns.Value, value...)
		columns.Start = append(columns.Start, len(columns.Index))
	}
	multipliers := func(lower, upper float64, index []int32, value []float64) {
		if lower == upper {
			add(lower, math.Inf(-1), math.Inf(1), index, value)
			return
		}
		add(lower, 0, math.Inf(1), index, value)
		add(upper, math.Inf(-1), 0, index, value)
	}
	for i := range p.Rows() {
		index, value := p.Matrix.Line(i)
		multipliers(p.RowLower[i], p.RowUpper[i], index, value)
	}
	for j := range p.Cols() {
		multipliers(p.ColLower[j], p.ColUpper[j], []int32{int32(j)}, []float64{1})
	}
	q.Matrix = columns.Transpose(p.Cols())
	return q, 1
}

// fenced writes a huge number for each absent bound, as many modellers do.
func fenced(p *modeling.Problem, random *rand.Rand) (*modeling.Problem, float64) {
	q, _ := shuffled(p, random)
	for j := range q.Cost {
		q.ColLower[j], q.ColUpper[j] = max(q.ColLower[j], -1e12), min(q.ColUpper[j], 1e12)
	}
	return q, 1
}

// elastic lets each row be broken either way, at a penalty too high to be worth paying.
func elastic(p *modeling.Problem, _ *rand.Rand) (*modeling.Problem, float64) {
	q, columns := *p, p.Matrix.Transpose(p.Cols())
	q.Cost, q.ColLower, q.ColUpper = slices.Clone(p.Cost), slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	for k := range 2 * p.Rows() {
		q.Cost, q.ColLower, q.ColUpper = append(q.Cost, 1e9), append(q.ColLower, 0), append(q.ColUpper, math.Inf(1))
		columns.Index, columns.Value = append(columns.Index, int32(k/2)), append(columns.Value, float64(2*(k%2)-1))
		columns.Start = append(columns.Start, len(columns.Index))
	}
	q.Matrix = columns.Transpose(p.Rows())
	return &q, 1
}
