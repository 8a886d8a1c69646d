package kernel

import "math"

// Affine is a matrix and a vector, which take x to their product with it plus the vector. It never changes.
type Affine struct {
	rows, columns int
	// table has, for each group of lanes rows, their constants and then their entries in each column.
	table []float64
}

// NewAffine takes a constant and a row of the same number of columns for each result.
func NewAffine(constants []float64, rows [][]float64, columns int) Affine {
	a := Affine{rows: (len(rows) + lanes - 1) / lanes * lanes, columns: columns}
	a.table = make([]float64, a.rows*(1+columns))
	for i, row := range rows {
		group := a.table[(i-i%lanes)*(1+columns)+i%lanes:]
		group[0] = constants[i]
		for k, entry := range row {
			group[(1+k)*lanes] = entry
		}
	}
	return a
}

// Space returns a slice of zeros that has room for n results, and for the rest of their last vector.
func Space(n int) []float64 { return make([]float64, n, n+lanes-1) }

// Apply writes the results for x into a slice from [Space].
func (a *Affine) Apply(results, x []float64) {
	if vectorised && a.rows > 0 && a.columns > 0 {
		affineVector(results[:a.rows], a.table, x[:a.columns])
	} else {
		a.applyPlain(results, x)
	}
}

func (a *Affine) applyPlain(results, x []float64) {
	for i := range results {
		group := a.table[(i-i%lanes)*(1+a.columns)+i%lanes:]
		sum := group[0]
		for k, value := range x[:a.columns] {
			sum += group[(1+k)*lanes] * value
		}
		results[i] = sum
	}
}

// Exp replaces each number of a slice from [Space] by its exponential.
func Exp(x []float64) {
	if vectorised && len(x) > 0 {
		whole := x[:(len(x)+lanes-1)/lanes*lanes]
		clear(whole[len(x):])
		expVector(whole)
		return
	}
	for i, log := range x {
		x[i] = math.Exp(log)
	}
}
