package cuts

import (
	"math"

	"github.com/recourse-alm/recourse/solvers/internal/lu"
)

// roundingError is the share of its terms within which a coefficient may be a zero that was computed inexactly.
const roundingError = 1e-12

// combination is a sum of sparse rows that remembers how large the terms of each coefficient were.
type combination struct {
	*lu.Vector
	terms []float64
}

func newCombination(n int) *combination { return &combination{lu.NewVector(n), make([]float64, n)} }

func (c *combination) add(k int32, a float64) {
	if a == 0 {
		return
	}
	if c.Value[k] == 0 {
		c.terms[k] = 0
	}
	c.Add(k, a)
	c.terms[k] += math.Abs(a)
}

// eliminate returns what to take off the right-hand side of an inequality so that
// it stays valid without a times variable k. That is the term's least value. If this
// is more than tolerable, the term can go only if it is rounding error.
func (c *combination) eliminate(k int32, a float64, v *variable, tolerable float64) (least float64, ok bool) {
	if least = min(a*v.lower, a*v.upper); math.Abs(least-a*v.value) <= tolerable {
		return least, true
	}
	return a * v.value, math.Abs(a) <= roundingError*c.terms[k]
}
