// Package magnitude finds the typical size of many numbers, in one pass.
package magnitude

import "math"

// Counter counts numbers by their binary exponent. The zero value is empty.
type Counter struct {
	byExponent [1 << 11]int32
	count      int
}

// Add counts x, unless it is zero or not finite.
func (c *Counter) Add(x float64) {
	if exponent := math.Float64bits(math.Abs(x)) >> 52; exponent != 0 && x-x == 0 {
		c.byExponent[exponent]++
		c.count++
	}
}

// Count returns how many numbers have been counted.
func (c *Counter) Count() int { return c.count }

// Median returns the median size, rounded down to a power of two, or 1 if there is none.
func (c *Counter) Median() float64 {
	seen := 0
	for exponent, count := range c.byExponent[:] {
		if seen += int(count); seen > 0 && 2*seen >= c.count {
			return math.Float64frombits(uint64(exponent) << 52)
		}
	}
	return 1
}
