package revised

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
)

// Scaling says whether rows and columns are scaled one by one. The objective and
// the values as a whole always are, so that the unit of money does not matter.
type Scaling bool

// The two kinds of scaling.
const (
	Scaled   Scaling = true
	Unscaled Scaling = false
)

const (
	scalingPasses = 4
	// typicalBound and typicalCost are the sizes to which the medians are scaled.
	typicalBound = 16
	typicalCost  = 4
	// smallCost is the least size to which all but smallShare of the costs are scaled.
	smallCost  = 1.0 / 1024
	smallShare = 0.02
	// mostIndulgence is how far the other costs are scaled up for the sake of that share.
	mostIndulgence = 1 << 13
)

// units holds what one scaled unit is worth in the problem. All are powers of
// two, so scaling loses no digits.
type units struct {
	value     []float64 // by variable
	objective float64
}

// load sets the engine's matrix, costs and bounds to those of p, scaled.
func (e *Engine) load(p *modeling.Problem, scaling Scaling) {
	m, n := e.m, e.n
	e.cols = withoutZeros(p.Matrix.Transpose(n))
	unit := slices.Repeat([]float64{1}, n+m)
	if scaling == Scaled {
		balance(e.cols, m, unit[:n])
		equilibrate(e.cols, unit[:n], unit[n:])
	}
	for j := range n {
		index, value := e.cols.Line(j)
		for k, i := range index {
			value[k] *= -unit[j] / unit[n+int(i)]
		}
	}
	e.cols = withIdentity(e.cols, m)

	cost := append(slices.Clone(p.Cost), make([]float64, m)...)
	lower, upper := slices.Concat(p.ColLower, p.RowLower), slices.Concat(p.ColUpper, p.RowUpper)
	for j, u := range unit {
		cost[j], lower[j], upper[j] = cost[j]*u, lower[j]/u, upper[j]/u
	}
	boundUnit, costUnit := data{cost, lower, upper}.overallUnits(n)
	for j := range unit {
		unit[j], cost[j], lower[j], upper[j] = unit[j]*boundUnit, cost[j]/costUnit, lower[j]/boundUnit, upper[j]/boundUnit
		if p.Maximize {
			cost[j] = -cost[j]
		}
	}
	e.given, e.units = data{cost, lower, upper}, units{unit, boundUnit * costUnit}
}

// balance finds units for the columns that bring the entries near 1. It minimises
// the sum of their squared logarithms (Curtis and Reid, 1972), by turns over rows
// and columns, which one stray entry cannot upset.
func balance(cols modeling.Sparse, m int, colUnit []float64) {
	logs, rowCount := make([]float32, len(cols.Value)), make([]float32, m)
	for k, value := range cols.Value {
		logs[k] = roughLog2(value)
		rowCount[cols.Index[k]]++
	}
	rowLog, colLog := make([]float32, m), make([]float32, len(colUnit))
	for range scalingPasses {
		clear(rowLog)
		for j := range colLog {
			for k := cols.Start[j]; k < cols.Start[j+1]; k++ {
				rowLog[cols.Index[k]] += (logs[k] + colLog[j]) / rowCount[cols.Index[k]]
			}
		}
		for j := range colLog {
			sum := float32(0)
			for k := cols.Start[j]; k < cols.Start[j+1]; k++ {
				sum += rowLog[cols.Index[k]] - logs[k]
			}
			colLog[j] = sum / float32(max(cols.Start[j+1]-cols.Start[j], 1))
		}
	}
	for j, exponent := range colLog {
		colUnit[j] = powerOfTwo(exponent)
	}
}

// equilibrate makes the largest entry of each row about 1, and then of each column.
func equilibrate(cols modeling.Sparse, colUnit, rowUnit []float64) {
	clear(rowUnit)
	for j, unit := range colUnit {
		index, value := cols.Line(j)
		for k, i := range index {
			rowUnit[i] = max(rowUnit[i], math.Abs(value[k])*unit)
		}
	}
	for i, largest := range rowUnit {
		rowUnit[i] = nearestUnit(largest)
	}
	for j := range colUnit {
		largest := 0.0
		index, value := cols.Line(j)
		for k, i := range index {
			largest = max(largest, math.Abs(value[k])/rowUnit[i])
		}
		colUnit[j] = 1 / nearestUnit(largest)
	}
}

// nearestUnit returns a power of two near a size, or 1 for the size of an empty line.
func nearestUnit(size float64) float64 {
	if size == 0 {
		return 1
	}
	return powerOfTwo(roughLog2(size))
}

// roughLog2 is the logarithm of |x| to within 0.09, read from its bits.
func roughLog2(x float64) float32 {
	return float32(float64(math.Float64bits(math.Abs(x)))/(1<<52) - 1023)
}

func powerOfTwo(exponent float32) float64 { return math.Ldexp(1, int(math.Round(float64(exponent)))) }

// overallUnits returns the units in which the bounds and the costs have their typical sizes.
func (d data) overallUnits(columns int) (boundUnit, costUnit float64) {
	var bounds magnitude.Bounds
	var costs magnitude.Counter
	for j, cost := range d.cost {
		if j < columns {
			bounds.AddColumn(d.lower[j], d.upper[j])
		} else {
			bounds.AddRow(d.lower[j], d.upper[j])
		}
		costs.Add(cost)
	}
	// Most costs may be huge penalties, beside which the real ones must still count.
	// A few tiny ones may as well be stray, so they are indulged only so far.
	costUnit = costs.Median() / typicalCost
	costUnit = min(costUnit, costs.Quantile(smallShare)/smallCost, max(costs.Quantile(0)/smallCost, costUnit/mostIndulgence))
	return bounds.Typical() / typicalBound, costUnit
}

// withoutZeros drops the stored zeros of a, in place.
func withoutZeros(a modeling.Sparse) modeling.Sparse {
	kept, from := 0, 0
	for j := range a.Lines() {
		for ; from < a.Start[j+1]; from++ {
			if a.Value[from] != 0 {
				a.Index[kept], a.Value[kept] = a.Index[from], a.Value[from]
				kept++
			}
		}
		a.Start[j+1] = kept
	}
	a.Index, a.Value = a.Index[:kept], a.Value[:kept]
	return a
}

func withIdentity(a modeling.Sparse, m int) modeling.Sparse {
	a.Start, a.Index, a.Value = slices.Grow(a.Start, m), slices.Grow(a.Index, m), slices.Grow(a.Value, m)
	for i := range int32(m) {
		a.Index, a.Value = append(a.Index, i), append(a.Value, 1)
		a.Start = append(a.Start, len(a.Index))
	}
	return a
}
