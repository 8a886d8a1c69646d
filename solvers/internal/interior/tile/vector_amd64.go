//go:build !purego

package tile

import "golang.org/x/sys/cpu"

var vectorised = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func updateVector(c, u, w *float64, depth, stride, width int)

//go:noescape
func eliminateVector(out, c *float64, l *Tile, scale *[Side]float64, stride, width int)

//go:noescape
func forwardVector(packed, x *float64, strips, width int)

//go:noescape
func backwardVector(packed, x *float64, strips, width, size int)

//go:noescape
func scatterVector(packed, x, y *float64, strips, width int)

//go:noescape
func gatherVector(packed, x, y *float64, strips, width int)
