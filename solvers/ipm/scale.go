package ipm

import (
	"context"
	"math"
)

var (
	maxScalingPasses = int(env("PASSES", 12))
	// settledScaling is the change, in powers of two, below which scaling stops.
	settledScaling = 0.5
)

// exponent is the base-2 logarithm of |x| to within 0.1.
func exponent(x float64) float64 {
	return float64(math.Float64bits(math.Abs(x)))/(1<<52) - 1023
}

// equilibrate scales the rows and columns by powers of two, which lose nothing.
//
// The logarithms of the entries are brought near zero by least squares (Curtis
// and Reid), which removes the units of money. On a tree a row that sums over
// descendants is first taken as an expectation, and then each unknown is scaled
// by the root of its node's probability: values, whose size does not depend on
// the probability, and multipliers, which are proportional to it, then both come
// out about as large as that root.
func (f *form) equilibrate(ctx context.Context) error {
	logs, err := f.balance(ctx)
	if err != nil {
		return err
	}
	factor := logs
	for k := range factor {
		half := f.tree.logProbability(k) / 2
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
	e := float32(exponent(value))
	if more := t.truth[t.owner[k]] - t.truth[t.owner[j]]; more > 0 {
		return e + more
	}
	return e
}

// weakness is how many powers of two an entry must lie below the largest of both
// its row and its column to be suspected of being noise.
var weakness = float32(env("WEAK", 13))

// setAsideNoise moves to the end of each row the entries that scaling should
// ignore, and returns how many others it has. A tiny entry, such as a cash flow
// of rounding error, would drag a mean of logarithms far from the entries that
// matter. But tiny entries that are the only tie between two parts of the matrix
// are kept: those parts are in different units.
func (f *form) setAsideNoise() (kept []int32) {
	largest := make([]float32, len(f.q))
	for k := range largest {
		largest[k] = -math.MaxFloat32
	}
	for k := f.cols; k < len(f.q); k++ {
		index, value := f.a.Line(k - f.cols)
		for t, j := range index {
			e := f.logEntry(k, j, value[t])
			if e > largest[k] {
				largest[k] = e
			}
			if e > largest[j] {
				largest[j] = e
			}
		}
	}
	kept = make([]int32, f.a.Lines())
	// keep moves forward those of a row's other entries that pass a test.
	keep := func(i int, passes func(j int32, value float64) bool) {
		index, value := f.a.Line(i)
		n := kept[i]
		for t := int(n); t < len(index); t++ {
			if passes(index[t], value[t]) {
				index[n], index[t], value[n], value[t] = index[t], index[n], value[t], value[n]
				n++
			}
		}
		kept[i] = n
	}
	weak := 0
	for i := range kept {
		k := f.cols + i
		keep(i, func(j int32, value float64) bool {
			e := f.logEntry(k, j, value) + weakness
			return e >= largest[k] || e >= largest[j]
		})
		weak += f.a.Start[i+1] - f.a.Start[i] - int(kept[i])
	}
	if weak == 0 {
		return kept
	}
	parts := newPartition(f.cols)
	for i, n := range kept {
		index, _ := f.a.Line(i)
		for _, j := range index[:n] {
			parts.join(index[0], j)
		}
	}
	for i := range kept {
		index, _ := f.a.Line(i)
		keep(i, func(j int32, _ float64) bool { return parts.find(j) != parts.find(index[0]) })
	}
	return kept
}

// partition is a union-find forest.
type partition []int32

func newPartition(n int) partition {
	p := make(partition, n)
	for i := range p {
		p[i] = int32(i)
	}
	return p
}

func (p partition) find(i int32) int32 {
	for p[i] != i {
		p[i], i = p[p[i]], p[p[i]]
	}
	return i
}

func (p partition) join(i, j int32) {
	i, j = p.find(i), p.find(j)
	p[max(i, j)] = min(i, j)
}

// balance returns the logarithm of each unknown's scale, found by making the
// mean logarithm of the rows zero, then that of the columns, in turn.
func (f *form) balance(ctx context.Context) ([]float64, error) {
	n, kept := len(f.q), f.setAsideNoise()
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
