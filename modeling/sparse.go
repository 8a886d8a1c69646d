package modeling

// Sparse is a compressed sparse matrix. Line i, a row or a column, has the
// entries from Start[i] up to Start[i+1], each index at most once, in any order.
type Sparse struct {
	Start []int
	Index []int32
	Value []float64
}

// Lines returns the number of lines.
func (a Sparse) Lines() int { return max(len(a.Start)-1, 0) }

// Line returns the entries of line i, without copying them.
func (a Sparse) Line(i int) (index []int32, value []float64) {
	from, to := a.Start[i], a.Start[i+1]
	return a.Index[from:to], a.Value[from:to]
}

// Dot returns the product of line i and x.
func (a Sparse) Dot(i int, x []float64) float64 {
	index, value := a.Line(i)
	sum := 0.0
	for k, j := range index {
		sum += value[k] * x[j]
	}
	return sum
}

// Transpose returns the matrix stored the other way, with the given number of
// lines, each in increasing order of index.
func (a Sparse) Transpose(lines int) Sparse {
	start := make([]int, lines+2)
	for _, j := range a.Index {
		start[j+2]++
	}
	for j := range lines {
		start[j+2] += start[j+1]
	}
	t := Sparse{Start: start[:lines+1], Index: make([]int32, len(a.Index)), Value: make([]float64, len(a.Value))}
	next := start[1:]
	for i := range a.Lines() {
		index, value := a.Line(i)
		for k, j := range index {
			t.Index[next[j]], t.Value[next[j]] = int32(i), value[k]
			next[j]++
		}
	}
	return t
}
