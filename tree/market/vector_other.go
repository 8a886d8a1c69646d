//go:build !amd64 || purego

package market

// Without vector kernels the functions below are never called.
const vectorised = false

func moveStrips(_, _, _ []float64, _ *[lanes]float64) {}

func sumQuads(_ []quad, _ *[seriesTerms]float64, _, _ *float64, _, _ float64) (sum float64, ok bool) {
	return 0, false
}
