package solvers

import (
	"math"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
)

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
	// The smallest cost stands for all, since most may be huge penalties.
	typicalTerms := typical * costs.Quantile(0) * float64(costs.Count())
	return max(math.Abs(value), objectiveFloor*max(terms, typicalTerms))
}

func isInteger(p *modeling.Problem, j int) bool { return p.Integer != nil && p.Integer[j] }
