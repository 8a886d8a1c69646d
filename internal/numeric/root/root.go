// Package root solves an equation in one unknown.
package root

// Bisect returns the point between low and high at which a rising function
// crosses 0, and whether it does. If it does not, the point is the nearer end.
func Bisect(f func(float64) float64, low, high float64) (x float64, ok bool) {
	const halvings = 56 // more than a float64 has bits
	ok = f(low) <= 0 && f(high) > 0
	for range halvings {
		if middle := (low + high) / 2; f(middle) < 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2, ok
}
