package kernel

import "math"

// With math.Exp, the two exponentials of each rate's step would take as long as
// all the rest. These are as accurate for the small moves of one period, and
// leave any larger one to it.

const (
	// tableSteps is the number of entries of expTable for each unit, from -2 to 2.
	tableSteps = 256
	tableSize  = 4 * tableSteps
)

var expTable = func() (table [tableSize]float64) {
	for i := range table {
		table[i] = math.Exp(float64(i)/tableSteps - 2)
	}
	return table
}()

// growBy multiplies each x by the exponential of its move.
func growBy(x, moves []float64) {
	// Numbers from base up are one step apart, so a sum with it is rounded to
	// whole steps, and its bits count them.
	const base = 1 << 52 / tableSteps
	x = x[:len(moves)]
	for k, move := range moves {
		rounded := move + (base + 2)
		if step := math.Float64bits(rounded) - math.Float64bits(base); step < tableSize {
			x[k] *= expTable[step] * expSeries(move-(rounded-(base+2)))
		} else {
			x[k] *= math.Exp(move)
		}
	}
}

// expSeries leaves out less than 3e-16 within half a step of 0.
func expSeries(x float64) float64 {
	square := x * x
	return (1 + x) + square*((1.0/2+x*(1.0/6))+square*(1.0/24))
}
