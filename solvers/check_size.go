package solvers

import (
	"math"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
)

// typicalValue returns the size that p's bounds and right-hand sides suggest for
// a continuous variable. It is a median, so a few huge limits do not inflate it.
func typicalValue(p *modeling.Problem) float64 {
	var sizes magnitude.Counter
	for j := range p.Cost {
		if !isInteger(p, j) {
			sizes.Add(p.ColLower[j])
			sizes.Add(p.ColUpper[j])
		}
	}
	for i := range p.RowLower {
		_, value := p.Matrix.Line(i)
		coefficient := largest(value)
		sizes.Add(p.RowLower[i] / coefficient)
		sizes.Add(p.RowUpper[i] / coefficient)
	}
	return sizes.Median()
}

// objectiveSize returns the size against which errors in the objective are
// measured: its value, unless that is nearly zero or a difference of large terms.
func objectiveSize(p *modeling.Problem, x []float64, typical float64) float64 {
	var costs magnitude.Counter
	var value, terms float64
	for j, c := range p.Cost {
		costs.Add(c)
		value += c * x[j]
		terms += math.Abs(c * x[j])
	}
	typicalTerms := typical * costs.Median() * float64(costs.Count())
	return max(math.Abs(value), objectiveFloor*max(terms, typicalTerms))
}

func largest(v []float64) float64 {
	most := 0.0
	for _, x := range v {
		if a := math.Abs(x); a > most {
			most = a
		}
	}
	return most
}

func isInteger(p *modeling.Problem, j int) bool { return p.Integer != nil && p.Integer[j] }

// combineRows returns Matrix' y, and for each column the sum of its terms' sizes.
func combineRows(p *modeling.Problem, y []float64) (sum, terms []float64) {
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
