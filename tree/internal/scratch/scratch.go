// Package scratch reuses the working space of a stepper.
package scratch

import "slices"

// Resize returns a slice of length n, in the space of s if that will do.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
