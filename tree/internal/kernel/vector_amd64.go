//go:build !purego

package kernel

import (
	"math"

	"golang.org/x/sys/cpu"
)

var vectorised = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// stepVector is the twin of stepPlain for whole vectors x and three shocks. The drift of x[0] is
// in m's table, with its loadings in the rows below.
//
//go:noescape
func stepVector(m *Mover, x []float64, drift *float64, z1, z2, z3 float64)

// affineVector is the twin of applyPlain for whole vectors of results and one column or more.
//
//go:noescape
func affineVector(results, table, x []float64)

// expVector takes the exponentials of one whole vector or more.
//
//go:noescape
func expVector(x []float64)

// expConstants are those of the vector exponential, each repeated in every lane.
//
//nolint:unused // The assembly reads them.
type expConstants struct {
	// series holds 1/k!. Its first six terms, and all of them, leave out less than
	// 4e-16 where the square of the move is below shortLimit and longLimit.
	series                [14][lanes]float64
	shortLimit, longLimit [lanes]float64
	// At lowest and highest, the power of 2 has the bits of 0 and of infinity.
	lowest, highest [lanes]float64
	// A sum with rounder is a whole number, whose low bits are a float's biased exponent.
	rounder    [lanes]float64
	log2e, ln2 [lanes]float64
}

//nolint:unused // The assembly reads it.
var vectorExp = func() expConstants {
	const bias = 1023
	all := func(x float64) [lanes]float64 { return [lanes]float64{x, x, x, x} }
	c := expConstants{
		shortLimit: all(0.0075 * 0.0075), longLimit: all(0.45 * 0.45),
		lowest: all(-bias * math.Ln2), highest: all((bias + 1) * math.Ln2),
		rounder: all(3<<51 + bias), log2e: all(math.Log2E), ln2: all(math.Ln2),
	}
	factorial := 1.0
	for k := range c.series {
		c.series[k] = all(1 / factorial)
		factorial *= float64(k + 1)
	}
	return c
}()
