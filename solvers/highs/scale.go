package highs

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
)

// HiGHS scales a matrix itself, but only after it has dropped tiny entries, and
// its tolerances on values and costs are absolute. A model within these limits
// suits it as it is.
const (
	smallEntry, largeEntry = 1e-4, 1e5 // of the largest in each row and column
	smallValue, largeValue = 1e-1, 1e4 // of the typical bound and the typical cost
	largestCost            = 1e6
	widestLine             = 1e8 // entries further below a line's largest do not affect its scale
	equilibrationPasses    = 4
)

// scaling is a change of units by powers of two, which loses no digits. HiGHS is
// given x[j]/col[j] as its variables, row i times row[i], and the objective times
// cost, which is negative for a maximisation. Integers keep their units.
type scaling struct {
	row, col []float64
	cost     float64
}

func unscaled(p *modeling.Problem) scaling {
	return scaling{row: slices.Repeat([]float64{1}, p.Rows()), col: slices.Repeat([]float64{1}, p.Cols()), cost: duality.Sense(p)}
}

// scaledAsNeeded changes only what is out of HiGHS's range.
func scaledAsNeeded(p *modeling.Problem) scaling {
	s := unscaled(p)
	if hasLineOutOfRange(p) {
		s.equilibrate(p)
	}
	if unit := s.boundUnit(p); !within(unit, smallValue, largeValue) {
		s.measureIn(p, unit)
	}
	if unit := s.costUnit(p); !within(unit, smallValue, largeValue) {
		s.cost /= unit
	}
	return s
}

// hasLineOutOfRange looks only at the largest entry of each row and column. Tiny
// ones beside it, such as the probabilities of rare scenarios, are no sign of bad
// units, and to balance them would spoil the rest.
func hasLineOutOfRange(p *modeling.Problem) bool {
	rows, columns := make([]extent, p.Rows()), make([]extent, p.Cols())
	for i := range rows {
		index, value := p.Matrix.Line(i)
		for k, j := range index {
			rows[i].add(value[k])
			columns[j].add(value[k])
		}
	}
	outOfRange := func(line extent) bool { return line.greatest > 0 && !within(line.greatest, smallEntry, largeEntry) }
	return slices.ContainsFunc(rows, outOfRange) || slices.ContainsFunc(columns, outOfRange)
}

// scaledFully brings entries, bounds and costs all near 1.
func scaledFully(p *modeling.Problem) scaling {
	s := unscaled(p)
	s.equilibrate(p)
	s.measureIn(p, s.boundUnit(p))
	s.cost /= s.costUnit(p)
	return s
}

// equilibrate divides each row, then each column, by the geometric mean of its
// largest and smallest entries.
func (s *scaling) equilibrate(p *modeling.Problem) {
	columns := make([]extent, p.Cols())
	for range equilibrationPasses {
		clear(columns)
		for i := range s.row {
			index, value := p.Matrix.Line(i)
			var row extent
			for k, j := range index {
				row.add(value[k] * s.col[j])
			}
			s.row[i] = 1 / row.middle()
			for k, j := range index {
				columns[j].add(value[k] * s.row[i])
			}
		}
		for j, column := range columns {
			if isContinuous(p, j) {
				s.col[j] = 1 / column.middle()
			}
		}
	}
}

// boundUnit returns the usual size of a continuous variable or a row of them.
func (s *scaling) boundUnit(p *modeling.Problem) float64 {
	var bounds magnitude.Counter
	for j, unit := range s.col {
		if isContinuous(p, j) {
			bounds.Add(p.ColLower[j] / unit)
			bounds.Add(p.ColUpper[j] / unit)
		}
	}
	for i, factor := range s.row {
		if hasContinuous(p, i) {
			bounds.Add(p.RowLower[i] * factor)
			bounds.Add(p.RowUpper[i] * factor)
		}
	}
	return typicalUnit(&bounds)
}

// measureIn multiplies the unit of every continuous variable, and of its rows.
func (s *scaling) measureIn(p *modeling.Problem, unit float64) {
	for j := range s.col {
		if isContinuous(p, j) {
			s.col[j] *= unit
		}
	}
	for i := range s.row {
		if hasContinuous(p, i) {
			s.row[i] /= unit
		}
	}
}

// costUnit returns the usual size of a cost, but does not make the largest too large.
func (s *scaling) costUnit(p *modeling.Problem) float64 {
	var costs magnitude.Counter
	largest := 0.0
	for j, unit := range s.col {
		costs.Add(p.Cost[j] * unit)
		largest = max(largest, math.Abs(p.Cost[j]*unit))
	}
	if largest == 0 {
		return 1
	}
	return max(typicalUnit(&costs), min(powerOfTwo(largest/largestCost), 1))
}

// typicalUnit enlarges small numbers by their median, but shrinks large ones only
// until the least is 1. Most may be penalties or stand-ins for infinity, and the
// few that matter must not sink below HiGHS's tolerances.
func typicalUnit(sizes *magnitude.Counter) float64 {
	return min(sizes.Median(), max(sizes.Quantile(0), 1))
}

// extent is the least and greatest magnitude of some numbers, leaving out zeros.
type extent struct{ least, greatest float64 }

func (e *extent) add(x float64) {
	if x = math.Abs(x); x > 0 && (e.least == 0 || x < e.least) {
		e.least = x
	}
	e.greatest = max(e.greatest, x)
}

func (e extent) middle() float64 {
	if e.greatest == 0 {
		return 1
	}
	return powerOfTwo(math.Sqrt(max(e.least, e.greatest/widestLine)) * math.Sqrt(e.greatest))
}

// powerOfTwo returns the one within a factor of the square root of two of x.
func powerOfTwo(x float64) float64 {
	_, exponent := math.Frexp(x / math.Sqrt2)
	return math.Ldexp(1, exponent)
}

func within(x, least, most float64) bool { return least <= x && x <= most }

func isContinuous(p *modeling.Problem, j int) bool { return p.Integer == nil || !p.Integer[j] }

func hasContinuous(p *modeling.Problem, row int) bool {
	index, _ := p.Matrix.Line(row)
	return slices.ContainsFunc(index, func(j int32) bool { return isContinuous(p, int(j)) })
}
