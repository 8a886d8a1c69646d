package correlation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// negligible is the share of the largest variance below which a direction
// holds only rounding error.
const negligible = 1e-13

// Factor returns F such that F F' is c, a positive semidefinite correlation or
// covariance matrix with finite entries. Variable i is then the dot product of
// row i with independent standard normals.
//
// The columns are the principal components, in decreasing order of variance,
// since a matched tree matches the leading shocks first. There are only as many
// as the rank of c, and none if it is 0.
func Factor(c [][]float64) [][]float64 {
	values, vectors := eigen(c)
	var columns [][]float64
	for k, variance := range slices.Backward(values) {
		if variance <= negligible*values[len(values)-1] {
			break
		}
		column := mat.Col(nil, k, vectors)
		// An eigenvector's sign is arbitrary; fixing it keeps a seed's tree stable.
		floats.Scale(math.Copysign(math.Sqrt(variance), floats.Max(column)+floats.Min(column)), column)
		columns = append(columns, column)
	}
	return Tabulate(len(c), len(columns), func(i, k int) float64 { return columns[k][i] })
}

// Cholesky returns the lower triangular L such that L L' is c, which is
// positive semidefinite. A variable that the earlier ones determine has a
// column of zeros.
func Cholesky(c [][]float64) [][]float64 {
	l := Tabulate(len(c), len(c), func(_, _ int) float64 { return 0 })
	for j := range c {
		unexplained := c[j][j] - floats.Dot(l[j][:j], l[j][:j])
		if unexplained <= negligible*float64(len(c))*c[j][j] {
			continue
		}
		l[j][j] = math.Sqrt(unexplained)
		for i := j + 1; i < len(c); i++ {
			l[i][j] = (c[i][j] - floats.Dot(l[i][:j], l[j][:j])) / l[j][j]
		}
	}
	return l
}

// determined is the share of a variable's variance below which the earlier ones are taken to leave it none.
const determined = 1e-10

// InverseCholesky returns the lower triangular W such that W Z is a vector of independent
// standard normals, where Z has the covariances given, and so W'W inverts them.
// A variable that the earlier ones determine has a row of zeros.
func InverseCholesky(covariances [][]float64) [][]float64 {
	n := len(covariances)
	w := Tabulate(n, n, func(_, _ int) float64 { return 0 })
	for k, row := range w {
		row[k] = 1
		variance := covariances[k][k]
		for _, earlier := range w[:k] {
			shared := floats.Dot(earlier, covariances[k])
			floats.AddScaled(row, -shared, earlier)
			variance -= shared * shared
		}
		if variance > determined*covariances[k][k] {
			floats.Scale(1/math.Sqrt(variance), row)
		} else {
			clear(row)
		}
	}
	return w
}

// FromLoadings returns the correlations of variables that have the given
// loadings on independent shocks. No row may be all zeros.
func FromLoadings(loadings [][]float64) [][]float64 {
	return Tabulate(len(loadings), len(loadings), func(i, j int) float64 {
		if i == j {
			return 1
		}
		a, b := loadings[i], loadings[j]
		return floats.Dot(a, b) / (floats.Norm(a, 2) * floats.Norm(b, 2))
	})
}

// SmallestEigenvalue returns that of a symmetric matrix, and 0 for an empty one.
func SmallestEigenvalue(m [][]float64) float64 {
	values, _ := eigen(m)
	if len(values) == 0 {
		return 0
	}
	return values[0]
}

// eigen returns the eigenvalues of a symmetric matrix, ascending, and their vectors as columns.
func eigen(m [][]float64) ([]float64, *mat.Dense) {
	var decomposition mat.EigenSym
	if len(m) == 0 || !decomposition.Factorize(mat.NewSymDense(len(m), slices.Concat(m...)), true) {
		return nil, nil
	}
	var vectors mat.Dense
	decomposition.VectorsTo(&vectors)
	return decomposition.Values(nil), &vectors
}
