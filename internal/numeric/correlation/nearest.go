package correlation

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// nearestTolerance is the distance from 1 at which the diagonal has converged.
	nearestTolerance = 1e-10
	// nearestRounds bounds the work. Stopping there still gives a valid matrix.
	nearestRounds = 1000
)

// nearest returns the correlation matrix nearest to m in the Frobenius norm, by
// the alternating projections of Higham (2002).
//
// The projection on to unit diagonals, with Dykstra's correction, only ever
// moves the diagonal. So each round keeps the semidefinite part of m with a
// shifted diagonal, and adds to the shift what that part's diagonal lacks of 1.
func nearest(m [][]float64) [][]float64 {
	shifted := Tabulate(len(m), len(m), func(i, j int) float64 { return m[i][j] })
	var factor [][]float64
	for range nearestRounds {
		factor = Factor(shifted) // which drops the negative eigenvalues
		worst := 0.0
		for i, row := range factor {
			lack := 1 - floats.Dot(row, row)
			shifted[i][i] += lack
			worst = max(worst, math.Abs(lack))
		}
		if worst < nearestTolerance {
			break
		}
	}
	return FromLoadings(factor)
}
