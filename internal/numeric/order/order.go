// Package order sorts by a figure.
package order

import (
	"cmp"
	"slices"
)

// Descending sorts items by a figure, the greatest first, and keeps the order of equals.
func Descending[T any](items []T, key func(T) float64) {
	slices.SortStableFunc(items, func(a, b T) int { return cmp.Compare(key(b), key(a)) })
}
