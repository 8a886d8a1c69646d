package lmm

import "math"

// With math.Exp, the two exponentials of each rate's step would take as long as
// all the rest. These are good to 8 digits, far finer than the step itself, for
// the moves of one period, and leave any larger one to it.

const (
	// tableSteps is the number of entries of expTable for each unit, from -2 to 2.
	tableSteps = 256
	tableSize  = 4 * tableSteps
	// seriesLimit is where the first term that expSeries leaves out reaches 1e-8.
	seriesLimit = 1.0 / tableSteps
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

func expSeries(x float64) float64 { return (1 + x) + x*x/2 }
