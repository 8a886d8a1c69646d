package lmm

import "math"

// With math.Exp, the two exponentials of each rate's step would take as long as
// all the rest. These are good to 11 digits for the small moves of one period,
// and leave any larger one to it.

const (
	// tableSteps is the number of entries of expTable for each unit, from -2 to 2.
	tableSteps = 256
	tableSize  = 4 * tableSteps
	// seriesLimit is where the first term that expSeries leaves out reaches 1e-11.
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
	// A sum this large is rounded to whole steps, and its lowest bits count them from -2.
	const shift = 1<<52/tableSteps + 2
	x = x[:len(moves)]
	for k, move := range moves {
		if move*move < 1 {
			rounded := move + shift
			x[k] *= expTable[math.Float64bits(rounded)%tableSize] * expSeries(move-(rounded-shift))
		} else {
			x[k] *= math.Exp(move)
		}
	}
}

func expSeries(x float64) float64 { return (1 + x) + x*x*(1.0/2+x*(1.0/6)) }
