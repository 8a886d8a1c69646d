package magnitude

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// hugeMultiple is the multiple of the typical value beyond which a limit probably stands for "none".
const hugeMultiple = 1e7

// Huge returns the size beyond which a value would swamp p's others in rounding error.
func Huge(p *modeling.Problem) float64 { return hugeMultiple * TypicalValue(p) }

// WithoutHugeBounds returns p without the huge limits of its rows and continuous columns.
// If such a limit matters after all, the answer fails its check against p.
func WithoutHugeBounds(p *modeling.Problem) *modeling.Problem {
	relaxed, huge := *p, Huge(p)
	relaxed.ColLower, relaxed.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	relaxed.RowLower, relaxed.RowUpper = slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	for j := range p.Cost {
		if p.Integer == nil || !p.Integer[j] {
			relaxed.ColLower[j], relaxed.ColUpper[j] = withoutLimitsBeyond(huge, p.ColLower[j], p.ColUpper[j])
		}
	}
	for i := range p.RowLower {
		_, value := p.Matrix.Line(i)
		relaxed.RowLower[i], relaxed.RowUpper[i] = withoutLimitsBeyond(huge*Largest(value), p.RowLower[i], p.RowUpper[i])
	}
	return &relaxed
}

func withoutLimitsBeyond(huge, lower, upper float64) (from, to float64) {
	from, to = lower, upper
	if lower < -huge && upper > -huge {
		from = math.Inf(-1)
	}
	if upper > huge && lower < huge {
		to = math.Inf(1)
	}
	return from, to
}
