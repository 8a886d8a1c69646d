//go:build !amd64 || purego

package kernel

// Without a vector kernel the compiler drops every call of the functions below.
const vectorised = false

func stepVector(_ *Mover, _ []float64, _ *float64, _, _, _ float64) {}

func affineVector(_, _, _ []float64) {}

func expVector(_ []float64) {}
