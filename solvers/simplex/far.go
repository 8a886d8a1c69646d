package simplex

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
)

// far is the multiple of the typical value beyond which a limit probably stands for "none".
const far = 1e7

// withoutFarBounds returns p without the limits on columns that are so loose that
// resting on one would cost the other values their digits. If one matters after
// all, the answer fails its check against p, and a later attempt has it.
func withoutFarBounds(p *modeling.Problem) *modeling.Problem {
	near, reach := *p, far*magnitude.TypicalValue(p)
	near.ColLower, near.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	for j, lower := range p.ColLower {
		upper := p.ColUpper[j]
		if lower < -reach && upper > -reach {
			near.ColLower[j] = math.Inf(-1)
		}
		if upper > reach && lower < reach {
			near.ColUpper[j] = math.Inf(1)
		}
	}
	return &near
}
