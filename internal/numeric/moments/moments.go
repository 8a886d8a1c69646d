// Package moments gives a sample exactly the means and covariances of its distribution.
// Wherever it takes the probabilities of a sample's points, nil makes them equal.
package moments

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Matcher matches samples of independent standard normals. It holds only scratch space.
type Matcher struct{ columns []float64 }

// MatchNormals gives the rows of z, each of dim numbers, mean 0 and unit covariance.
// No more columns can be uncorrelated than one fewer than the rows, so it takes
// them in blocks of that size. A lone row becomes 0.
func (m *Matcher) MatchNormals(z []float64, dim int, probability []float64) {
	rows := len(z) / dim
	if rows == 1 {
		clear(z)
		return
	}
	m.columns = slices.Grow(m.columns[:0], len(z))[:len(z)]
	for j := range dim {
		column := m.columns[j*rows:][:rows]
		for i := range column {
			column[i] = z[i*dim+j]
		}
		floats.AddConst(-stat.Mean(column, probability), column)
		Orthonormalise(column, m.columns[(j-j%(rows-1))*rows:j*rows], probability)
		for i, value := range column {
			z[i*dim+j] = value
		}
	}
}

// Orthonormalise is one step of Gram-Schmidt. It gives a column a mean square of 1, and a mean
// product of 0 with each of the earlier columns, which are orthonormal and lie end to end.
func Orthonormalise(column, earlier, probability []float64) {
	for n := len(column); len(earlier) > 0; earlier = earlier[n:] {
		floats.AddScaled(column, -meanProduct(column, earlier[:n], probability), earlier[:n])
	}
	floats.Scale(1/math.Sqrt(meanProduct(column, column, probability)), column)
}

func meanProduct(a, b, probability []float64) (mean float64) {
	if probability == nil {
		return floats.Dot(a, b) / float64(len(a))
	}
	for i, p := range probability {
		mean += p * a[i] * b[i]
	}
	return mean
}

// MatchMean scales n values by the one factor that gives them a mean, and returns
// that factor. point gives the place of each value and its probability.
func MatchMean(mean float64, n int, point func(i int) (value *float64, probability float64)) float64 {
	sample := 0.0
	for i := range n {
		value, probability := point(i)
		sample += probability * *value
	}
	factor := mean / sample
	for i := range n {
		value, _ := point(i)
		*value *= factor
	}
	return factor
}
