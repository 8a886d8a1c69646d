package modeling

import "math"

// Domain is the set of values that a variable may take.
type Domain struct {
	lower, upper float64
	integer      bool
}

// The common domains.
var (
	NonNegative = AtLeast(0)
	Free        = AtLeast(math.Inf(-1))
	Binary      = Between(0, 1).Integer()
)

// Between is the domain lower <= x <= upper.
func Between(lower, upper float64) Domain { return Domain{lower: lower, upper: upper} }

// AtLeast is the domain x >= lower.
func AtLeast(lower float64) Domain { return Between(lower, math.Inf(1)) }

// Integer returns the whole numbers of d.
func (d Domain) Integer() Domain {
	d.integer = true
	return d
}
