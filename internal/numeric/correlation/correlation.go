// Package correlation checks, repairs and factors the correlation matrices of
// every generator. A matrix is a slice of rows.
//
// Faults name the case keys "correlation" and "repair_correlation", which each
// generator's block therefore shares.
package correlation

import (
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

const (
	key = "correlation"
	// entryTolerance forgives the last digits of a matrix computed elsewhere.
	entryTolerance = 1e-9
	// eigenvalueTolerance, for each row, is how far below 0 that rounding can
	// push an eigenvalue of a semidefinite matrix.
	eigenvalueTolerance = 1e-9
)

// Uniform returns the n by n matrix in which every pair has correlation rho.
func Uniform(n int, rho float64) [][]float64 {
	return Tabulate(n, n, func(i, j int) float64 {
		if i == j {
			return 1
		}
		return rho
	})
}

// Resolve returns the matrix that a generator should use for the named
// variables. A valid m, which may be singular, is returned as it is. An
// indefinite one is refused, unless repair is set: then the result is the
// nearest valid matrix, and note tells the user what changed.
func Resolve(m [][]float64, names []string, repair bool) (valid [][]float64, note string, err error) {
	if err := validateEntries(m, names); err != nil {
		return nil, "", err
	}
	worst := SmallestEigenvalue(m)
	if worst >= -eigenvalueTolerance*float64(len(m)) {
		return m, "", nil
	}
	if !repair {
		return nil, "", fault.Setting(key, "no variables can have these correlations, since the matrix is not positive semidefinite: "+
			"its worst eigenvalue is %.2g; correct it, or set repair_correlation: true to use the nearest valid matrix", worst)
	}
	valid = nearest(m)
	i, j := largestChange(m, valid)
	return valid, fmt.Sprintf("The correlation matrix was not valid (worst eigenvalue %.2g) and was repaired to the nearest that is. "+
		"The largest change is %.2g, for %s and %s, from %.4f to %.4f.",
		worst, math.Abs(valid[i][j]-m[i][j]), names[i], names[j], m[i][j], valid[i][j]), nil
}

func validateEntries(m [][]float64, names []string) error {
	n := len(names)
	if len(m) != n {
		return fault.Setting(key, "the matrix has %d rows for %d variables; give one row and one column for each", len(m), n)
	}
	for i, row := range m {
		if len(row) != n {
			return fault.Setting(key, "the row of %s has %d entries; give %d", names[i], len(row), n)
		}
	}
	// A matrix typed in percent is wrong everywhere, so each kind of fault is told once.
	var diagonal, size, symmetry error
	for i := n - 1; i >= 0; i-- {
		if !(math.Abs(m[i][i]-1) <= entryTolerance) {
			diagonal = fault.Setting(key, "%s has correlation %g with itself; the diagonal must be 1, or 100%%", names[i], m[i][i])
		}
		for j := n - 1; j > i; j-- {
			if extreme := math.Max(math.Abs(m[i][j]), math.Abs(m[j][i])); !(extreme <= 1+entryTolerance) {
				size = fault.Setting(key, "the correlation of %s and %s has size %g; give a number from -1 to 1, or write it with %%", names[i], names[j], extreme)
			} else if math.Abs(m[i][j]-m[j][i]) > entryTolerance {
				symmetry = fault.Setting(key, "%s and %s have correlation %g above the diagonal and %g below it; make them the same", names[i], names[j], m[i][j], m[j][i])
			}
		}
	}
	var faults fault.List
	faults.Add(diagonal)
	faults.Add(size)
	faults.Add(symmetry)
	return faults.Err()
}

func largestChange(from, to [][]float64) (row, column int) {
	largest := 0.0
	for i := range from {
		for j := i + 1; j < len(from); j++ {
			if change := math.Abs(to[i][j] - from[i][j]); change > largest {
				largest, row, column = change, i, j
			}
		}
	}
	return row, column
}

// Tabulate returns the matrix with the given entries.
func Tabulate(rows, columns int, entry func(i, j int) float64) [][]float64 {
	m := make([][]float64, rows)
	for i := range m {
		m[i] = make([]float64, columns)
		for j := range m[i] {
			m[i][j] = entry(i, j)
		}
	}
	return m
}
