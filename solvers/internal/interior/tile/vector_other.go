//go:build !amd64 || purego

package tile

// Without vector kernels the compiler drops every call of the functions below.
const vectorised = false

func updateVector(_, _, _ *float64, _, _, _ int)                         {}
func eliminateVector(_, _ *float64, _ *Tile, _ *[Side]float64, _, _ int) {}
func forwardVector(_, _ *float64, _, _ int)                              {}
func backwardVector(_, _ *float64, _, _, _ int)                          {}
func scatterVector(_, _, _ *float64, _, _ int)                           {}
func gatherVector(_, _, _ *float64, _, _ int)                            {}
