// Package magnitude finds the typical size of a problem's values and costs, in one pass.
package magnitude

import (
	"math"

	"github.com/recourse-alm/recourse/modeling"
)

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

// Median is the quantile of a half.
func (c *Counter) Median() float64 { return c.Quantile(0.5) }

// Quantile returns the size that a share of the numbers reach down to, rounded
// down to a power of two, or 1 if there are none. Share 0 gives the smallest.
func (c *Counter) Quantile(share float64) float64 {
	seen, wanted := 0, max(int(math.Ceil(share*float64(c.count))), 1)
	for exponent, count := range c.byExponent[:] {
		if seen += int(count); seen >= wanted {
			return math.Float64frombits(uint64(exponent) << 52)
		}
	}
	return 1
}

// mostAboveMedian is how far the typical value may be above the median of the bounds that guide it.
const mostAboveMedian = 32

// Bounds infers the size of a problem's values from its bounds. The zero value is empty.
type Bounds struct {
	all Counter
	// A demand keeps a value away from zero. Any other bound is a limit.
	demands, rowLimits, columnLimits Counter
}

// AddRow counts the bounds of a row whose largest coefficient is 1.
func (b *Bounds) AddRow(lower, upper float64) { b.add(&b.rowLimits, lower, upper) }

// AddColumn counts the bounds of a column.
func (b *Bounds) AddColumn(lower, upper float64) { b.add(&b.columnLimits, lower, upper) }

func (b *Bounds) add(limits *Counter, lower, upper float64) {
	for _, outward := range [...]float64{-lower, upper} {
		if b.all.Add(outward); outward < 0 {
			b.demands.Add(outward)
		} else {
			limits.Add(outward)
		}
	}
}

// Typical returns a power of two near the median bound. Many models write a huge
// number for every absent limit, so it is kept from rising far above the
// demands or, if there are none, above either kind of limit.
func (b *Bounds) Typical() float64 {
	typical, guides := b.all.Median(), []*Counter{&b.demands}
	if b.demands.count == 0 {
		guides = []*Counter{&b.rowLimits, &b.columnLimits}
	}
	for _, kind := range guides {
		if kind.count > 0 {
			typical = min(typical, mostAboveMedian*kind.Median())
		}
	}
	return typical
}

// TypicalValue returns the size that p's bounds suggest for a continuous variable.
func TypicalValue(p *modeling.Problem) float64 {
	var bounds Bounds
	for j := range p.Cost {
		if p.Integer == nil || !p.Integer[j] {
			bounds.AddColumn(p.ColLower[j], p.ColUpper[j])
		}
	}
	for i := range p.RowLower {
		_, value := p.Matrix.Line(i)
		coefficient := Largest(value)
		bounds.AddRow(p.RowLower[i]/coefficient, p.RowUpper[i]/coefficient)
	}
	return bounds.Typical()
}

// Largest returns the greatest size in v.
func Largest(v []float64) float64 {
	most := 0.0
	for _, x := range v {
		if size := math.Abs(x); size > most {
			most = size
		}
	}
	return most
}

// Log2 is the base-2 logarithm of |x| to within 0.09, read from its bits.
func Log2(x float64) float64 { return float64(math.Float64bits(math.Abs(x)))/(1<<52) - 1023 }
