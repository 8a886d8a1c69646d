// Package sampling says when a figure is within sampling error of a bound, so
// that another sample could put it on the other side.
package sampling

import "math"

// Band is the distance from a bound, in standard errors, that counts as sampling error.
type Band float64

// Both bands stand for 95% confidence. They differ only because each is part of
// what a key of the JSON, within_sampling_error, is documented to mean.
const (
	// Allocation is the normal quantile.
	Allocation Band = 1.96
	// Guarantee is the same quantile, rounded.
	Guarantee Band = 2
)

// Covers reports whether a gap is within sampling error.
func (b Band) Covers(gap, standardError float64) bool {
	return math.Abs(gap) < float64(b)*standardError
}

// ProbabilityError returns the standard error of the observed frequency of an
// event with the given probability. A limit on a probability is judged by the
// error at its bound, because a sample that happens to hold few shortfalls
// understates its own.
func ProbabilityError(probability float64, draws int) float64 {
	return math.Sqrt(probability * (1 - probability) / float64(draws))
}
