package simplex

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
)

// hugeBound is the multiple of the typical value beyond which a limit probably stands for "none".
const hugeBound = 1e7

// withoutHugeBounds returns p without the column bounds that are so large that a
// value at one would swamp the others in rounding error. If such a bound matters
// after all, the answer fails its check against p, and a later attempt keeps it.
func withoutHugeBounds(p *modeling.Problem) *modeling.Problem {
	relaxed, huge := *p, hugeBound*magnitude.TypicalValue(p)
	relaxed.ColLower, relaxed.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	for j, lower := range p.ColLower {
		upper := p.ColUpper[j]
		if lower < -huge && upper > -huge {
			relaxed.ColLower[j] = math.Inf(-1)
		}
		if upper > huge && lower < huge {
			relaxed.ColUpper[j] = math.Inf(1)
		}
	}
	return &relaxed
}
