//go:build !amd64 || purego

package forward

// Without a vector kernel the compiler drops every call of the function below.
const vectorised = false

func stepVector(_ *Mover, _ []float64, _ *float64, _, _, _ float64) {}
