package cuts

import (
	"cmp"
	"math"
	"slices"
)

const (
	// mostSummed limits the rows in a sum.
	mostSummed = 6
	// mostLinks limits the rows that are remembered as able to cancel a column.
	mostLinks = 3
)

// link is a row that holds a column, and the column's coefficient there.
type link struct {
	row   int
	value float64
}

func (s *separator) isTight(i int) bool {
	activity := &s.vars[s.p.Cols()+i]
	return min(activity.value-activity.lower, activity.upper-activity.value) < interior*activity.size
}

func (s *separator) length(i int) int { return s.p.Matrix.Start[i+1] - s.p.Matrix.Start[i] }

// distanceInside returns how far a variable is from its nearer bound.
func (s *separator) distanceInside(v *variable) float64 {
	return min(v.value-s.at(v.below), s.at(v.above)-v.value)
}

// findTightRows lists the shortest tight rows of each continuous column that is off its bounds.
func (s *separator) findTightRows(modelRows int) {
	var rows []int
	for i := range modelRows {
		if s.isTight(i) && s.length(i) < longestEquation {
			rows = append(rows, i)
		}
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(s.length(a), s.length(b)) })
	s.tightRows = make([][]link, len(s.vars))
	for _, i := range rows {
		index, value := s.p.Matrix.Line(i)
		for k, j := range index {
			if v := &s.vars[j]; !v.integer && len(s.tightRows[j]) < mostLinks && s.distanceInside(v) > interior*v.size {
				s.tightRows[j] = append(s.tightRows[j], link{i, value[k]})
			}
		}
	}
}

// roundSumsFrom rounds row i. Until that gives a cut it adds further rows, each
// to cancel the continuous column that is furthest from its bounds.
func (s *separator) roundSumsFrom(i int) {
	if index, _ := s.p.Matrix.Line(i); !s.isTight(i) && !slices.ContainsFunc(index, func(j int32) bool { return s.vars[j].integer }) {
		return
	}
	s.equation.Clear()
	used := make([]int, 0, mostSummed)
	for multiple := 1.0; i >= 0 && len(used) < mostSummed; i, multiple = s.nextRow(used) {
		if s.length(i)+len(s.equation.Index) > longestEquation {
			return
		}
		s.addRow(s.equation, i, multiple)
		s.equation.add(int32(s.p.Cols()+i), -multiple)
		used = append(used, i)
		if s.round() {
			return
		}
	}
}

func (s *separator) addRow(to *combination, i int, multiple float64) {
	index, value := s.p.Matrix.Line(i)
	for k, j := range index {
		to.add(j, multiple*value[k])
	}
}

// nextRow returns an unused tight row to add to the equation, or -1, and its multiple.
func (s *separator) nextRow(used []int) (row int, multiple float64) {
	row, furthest := -1, 0.0
	for _, j := range s.equation.Index {
		a := s.equation.Value[j]
		for _, l := range s.tightRows[j] {
			if reach := math.Abs(a) * s.distanceInside(&s.vars[j]); reach > furthest && math.Abs(a) > cancelled && !slices.Contains(used, l.row) {
				row, multiple, furthest = l.row, -a/l.value, reach
			}
		}
	}
	return row, multiple
}
