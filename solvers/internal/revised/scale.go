package revised

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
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
	// mostCostScaling is how far the other costs are scaled up for the sake of that share.
	mostCostScaling = 1 << 13
)

// units holds what one scaled unit is worth in the problem. All are powers of
// two, so scaling loses no digits.
type units struct {
	value     []float64 // by variable
	objective float64
}

// chooseUnits returns units for p, whose matrix is given by columns.
func chooseUnits(p *modeling.Problem, cols modeling.Sparse, scaling Scaling) units {
	m, n := p.Rows(), p.Cols()
	u := units{value: slices.Repeat([]float64{1}, n+m), objective: 1}
	if scaling == Scaled {
		balance(cols, m, u.value[:n])
		equilibrate(cols, u.value[:n], u.value[n:])
	}
	boundUnit, costUnit := u.scaledData(p).overallUnits(n)
	for j := range u.value {
		u.value[j] *= boundUnit
	}
	u.objective = boundUnit * costUnit
	return u
}

// forRows returns the same units of columns and objective, with units to match for the rows of p.
func (u units) forRows(p *modeling.Problem) units {
	value := slices.Clone(u.value[:p.Cols()])
	for i := range p.Rows() {
		largest := 0.0
		index, coefficient := p.Matrix.Line(i)
		for k, j := range index {
			largest = max(largest, math.Abs(coefficient[k])*value[j])
		}
		value = append(value, nearestUnit(largest))
	}
	return units{value, u.objective}
}

// scaledData returns the costs, to be minimised, and the bounds of p in these units.
func (u units) scaledData(p *modeling.Problem) data {
	d := data{make([]float64, len(u.value)), slices.Concat(p.ColLower, p.RowLower), slices.Concat(p.ColUpper, p.RowUpper)}
	for j, unit := range u.value {
		d.lower[j], d.upper[j] = d.lower[j]/unit, d.upper[j]/unit
	}
	for j, cost := range p.Cost {
		d.cost[j] = duality.Sense(p) * cost * u.value[j] / u.objective
	}
	return d
}

// scaledMatrix turns the columns of A, in place, into those of [-A I] in these units.
func (u units) scaledMatrix(cols modeling.Sparse) modeling.Sparse {
	n := cols.Lines()
	for j := range n {
		index, value := cols.Line(j)
		for k, i := range index {
			value[k] *= -u.value[j] / u.value[n+int(i)]
		}
	}
	m := len(u.value) - n
	cols.Index, cols.Value = slices.Grow(cols.Index, m), slices.Grow(cols.Value, m)
	for i := range int32(m) {
		cols.Start = append(cols.Start, len(cols.Index)+1)
		cols.Index, cols.Value = append(cols.Index, i), append(cols.Value, 1)
	}
	return cols
}

// balance finds units for the columns that bring the entries near 1. It minimises
// the sum of their squared logarithms (Curtis and Reid, 1972), by turns over rows
// and columns, which one stray entry cannot upset.
func balance(cols modeling.Sparse, m int, colUnit []float64) {
	logs, rowCount := make([]float32, len(cols.Value)), make([]float32, m)
	for k, value := range cols.Value {
		logs[k] = float32(magnitude.Log2(value))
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
	return powerOfTwo(float32(magnitude.Log2(size)))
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
	// A few tiny ones may be rounding error, so their effect on the unit is limited.
	costUnit = costs.Median() / typicalCost
	costUnit = min(costUnit, costs.Quantile(smallShare)/smallCost, max(costs.Quantile(0)/smallCost, costUnit/mostCostScaling))
	return bounds.Typical() / typicalBound, costUnit
}

// columnsOf returns the matrix of p by columns, without any stored zeros.
func columnsOf(p *modeling.Problem) modeling.Sparse {
	a := p.Matrix.Transpose(p.Cols())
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
