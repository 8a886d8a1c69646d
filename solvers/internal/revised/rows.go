package revised

import (
	"math"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/lu"
)

// nonbasicRows is the matrix by rows, with each row's nonbasic entries first, so
// that a row of the tableau costs nothing for the basic columns.
type nonbasicRows struct {
	modeling.Sparse
	end  []int // of the nonbasic entries in each row
	cols modeling.Sparse
	// placeInRows and placeInCols lead from an entry in one copy to its twin in the other.
	placeInRows, placeInCols []int32
}

func newNonbasicRows(cols modeling.Sparse, status []Status, m int) nonbasicRows {
	r := nonbasicRows{
		Sparse: cols.Transpose(m), end: make([]int, m), cols: cols,
		placeInRows: make([]int32, len(cols.Index)), placeInCols: make([]int32, len(cols.Index)),
	}
	copy(r.end, r.Start)
	for k, i := range cols.Index {
		r.placeInRows[k], r.placeInCols[r.end[i]] = int32(r.end[i]), int32(k)
		r.end[i]++
	}
	for j, s := range status {
		if s == Basic {
			r.toggle(int32(j), true)
		}
	}
	return r
}

// toggle moves the entries of column j to the other part of their rows.
func (r *nonbasicRows) toggle(j int32, toBasic bool) {
	for k := r.cols.Start[j]; k < r.cols.Start[j+1]; k++ {
		i := r.cols.Index[k]
		from, to := r.placeInRows[k], int32(r.end[i])
		if toBasic {
			to--
			r.end[i]--
		} else {
			r.end[i]++
		}
		other := r.placeInCols[to]
		r.Index[from], r.Index[to] = r.Index[to], j
		r.Value[from], r.Value[to] = r.Value[to], r.Value[from]
		r.placeInCols[from], r.placeInCols[to] = other, int32(k)
		r.placeInRows[other], r.placeInRows[k] = from, to
	}
}

func (r *nonbasicRows) nonbasic(i int32) ([]int32, []float64) {
	return r.Index[r.Start[i]:r.end[i]], r.Value[r.Start[i]:r.end[i]]
}

// accumulate adds sign times the rows, weighted by y, to sum.
func (r *nonbasicRows) accumulate(sign float64, y *lu.Vector, sum []float64) {
	for _, i := range y.Index {
		index, value := r.nonbasic(i)
		weight, value := sign*y.Value[i], value[:len(index)]
		for k, j := range index {
			sum[j] += weight * value[k]
		}
	}
}

// combine sets result to the rows weighted by y. When that touches many columns
// it is quicker to list the nonzeros afterwards than as they appear.
func (r *nonbasicRows) combine(y, result *lu.Vector) {
	result.Clear()
	work := 0
	for _, i := range y.Index {
		work += r.end[i] - r.Start[i]
	}
	if work < len(result.Value)/3 {
		for _, i := range y.Index {
			index, value := r.nonbasic(i)
			result.AddScaled(y.Value[i], index, value)
		}
		return
	}
	r.accumulate(1, y, result.Value)
	index, count := result.Index[:len(result.Value)], 0
	for j, value := range result.Value {
		index[count] = int32(j)
		if math.Float64bits(value) != 0 { // compared as bits, this compiles without a branch
			count++
		}
	}
	result.Index = index[:count]
}
