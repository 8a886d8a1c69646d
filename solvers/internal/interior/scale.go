package interior

import (
	"context"
	"math"

	"github.com/recourse-alm/recourse/solvers/internal/magnitude"
)

const (
	maxScalingPasses = 12
	// settledScaling is the change, in powers of two, below which scaling stops.
	settledScaling = 0.5
)

// equilibrate scales the rows and columns by powers of two, which lose nothing.
//
// The logarithms of the entries are brought near zero by least squares (Curtis
// and Reid), which removes the units of money. On a tree a row that sums over
// descendants is first taken as an expectation, and then each unknown is scaled
// by the root of its node's weight: values, whose size does not depend on
// the weight, and multipliers, which are proportional to it, then both come
// out about as large as that root, which is their natural size.
func (f *form) equilibrate(ctx context.Context) error {
	logs, err := f.balance(ctx)
	if err != nil {
		return err
	}
	factor := logs
	for k := range factor {
		half := float64(f.tree.logWeight[f.tree.owner[k]]) / 2
		if k < f.cols {
			half = -half
		}
		factor[k] = math.Float64frombits(uint64(1023+min(max(math.Round(logs[k]+half), -500), 500)) << 52)
		f.q[k] *= factor[k]
		f.scale[k] *= factor[k]
	}
	for i, ofRow := range factor[f.cols:] {
		index, value := f.a.Line(i)
		for t, j := range index {
			value[t] *= ofRow * factor[j]
		}
	}
	return nil
}

// logEntry is the logarithm of an entry, in the unknown k's row and column j,
// with a row that sums over descendants taken as an expectation.
func (f *form) logEntry(k int, j int32, value float64) float32 {
	t := f.tree
	e := float32(magnitude.Log2(value))
	if more := t.logProbability[t.owner[k]] - t.logProbability[t.owner[j]]; more > 0 {
		return e + more
	}
	return e
}

// balance returns the logarithm of each unknown's scale, found by making the
// mean logarithm of the rows zero, then that of the columns, in turn.
func (f *form) balance(ctx context.Context) ([]float64, error) {
	n, kept := len(f.q), f.setAsideTinyEntries(ctx)
	total, count := make([]float32, n), make([]int32, f.cols)
	sums := make([]float64, f.cols)
	for k := f.cols; k < n; k++ {
		index, value := f.a.Line(k - f.cols)
		sum := 0.0
		for t, j := range index[:kept[k-f.cols]] {
			e := float64(f.logEntry(k, j, value[t]))
			sum, sums[j], count[j] = sum+e, sums[j]+e, count[j]+1
		}
		total[k] = float32(sum)
	}
	for j, sum := range sums {
		total[j] = float32(sum)
	}
	logs := make([]float64, n)
	for range maxScalingPasses {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		clear(sums)
		for k := f.cols; k < n; k++ {
			index, _ := f.a.Line(k - f.cols)
			index = index[:kept[k-f.cols]]
			sum := float64(total[k])
			for _, j := range index {
				sum += logs[j]
			}
			ofRow := -sum / float64(max(len(index), 1))
			for _, j := range index {
				sums[j] += ofRow
			}
			logs[k] = ofRow
		}
		settled := true
		for j, sum := range sums {
			ofColumn := -(sum + float64(total[j])) / float64(max(count[j], 1))
			settled = settled && math.Abs(ofColumn-logs[j]) < settledScaling
			logs[j] = ofColumn
		}
		if settled {
			break
		}
	}
	return logs, nil
}
