package cuts

import "math"

// bound is constant + slope times an integer column. A plain bound has no slope.
type bound struct {
	constant, slope float64
	column          int32
}

func (s *separator) at(b bound) float64 { return b.constant + b.slope*s.vars[b.column].value }

// findVariableBounds reads each row of one continuous and one integer column,
// such as x <= M z, as a bound on the first, and keeps those that are tightest.
func (s *separator) findVariableBounds(modelRows int) {
	for i := range modelRows {
		index, value := s.p.Matrix.Line(i)
		if len(index) != 2 || s.p.Integer[index[0]] == s.p.Integer[index[1]] {
			continue
		}
		x, z := 0, 1
		if s.p.Integer[index[0]] {
			x, z = 1, 0
		}
		slope := -value[z] / value[x]
		below, above := bound{s.p.RowLower[i] / value[x], slope, index[z]}, bound{s.p.RowUpper[i] / value[x], slope, index[z]}
		if value[x] < 0 {
			below, above = above, below
		}
		v := &s.vars[index[x]]
		if !math.IsInf(below.constant, 0) && s.at(below) >= s.at(v.below)-interior*v.size {
			v.below = below
		}
		if !math.IsInf(above.constant, 0) && s.at(above) <= s.at(v.above)+interior*v.size {
			v.above = above
		}
	}
}
