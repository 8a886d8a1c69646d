// Package duality holds what the back ends share about duals and the bounds that they prove.
package duality

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// Sense returns the factor that turns p's objective into one to minimise.
func Sense(p *modeling.Problem) float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

// NoBound returns the bound on p's objective that proves nothing.
func NoBound(p *modeling.Problem) float64 { return Sense(p) * math.Inf(-1) }

// ReducedCosts returns Cost - Matrix' rowDual.
func ReducedCosts(p *modeling.Problem, rowDual []float64) []float64 {
	costs := slices.Clone(p.Cost)
	for i, y := range rowDual {
		if y != 0 {
			index, value := p.Matrix.Line(i)
			for t, j := range index {
				costs[j] -= value[t] * y
			}
		}
	}
	return costs
}

// HeldBound returns the bound that a multiplier of a minimisation belongs to.
func HeldBound(multiplier, lower, upper float64) float64 {
	if multiplier > 0 {
		return lower
	}
	return upper
}

// CombineRows returns Matrix' y, and for each column the sum of its terms' sizes.
func CombineRows(p *modeling.Problem, y []float64) (sum, terms []float64) {
	sum, terms = make([]float64, p.Cols()), make([]float64, p.Cols())
	for i, multiplier := range y {
		if multiplier == 0 {
			continue
		}
		index, value := p.Matrix.Line(i)
		for k, j := range index {
			term := multiplier * value[k]
			sum[j] += term
			terms[j] += math.Abs(term)
		}
	}
	return sum, terms
}
