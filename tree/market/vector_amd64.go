//go:build !purego

package market

import "golang.org/x/sys/cpu"

var vectorised = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// moveStrips is the twin of [substep.movePlain], for one strip or more.
//
//go:noescape
func moveStrips(next, state, shocks []float64, strips *[lanes]float64)

// sumQuads is the twin of [holding.sumRungs], for one quad or more. It is ok
// only if the size of every yield at sale lies between low and high.
//
//go:noescape
func sumQuads(quads []quad, series *[seriesTerms]float64, before, after *float64, low, high float64) (sum float64, ok bool)
