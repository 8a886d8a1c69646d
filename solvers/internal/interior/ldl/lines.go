package ldl

// The loops over the sparse lines of K. Most thin pivots have exactly two
// entries, and a front whose thin pivots all do takes a loop without an inner one.

// forwardThin subtracts each thin pivot's multiple of its line from x.
func (f *Factor) forwardThin(fr *front, x []float64) {
	own, inverse := x[fr.thinFrom:fr.thinTo], f.inverse[fr.thinFrom:fr.thinTo]
	if fr.pairs {
		index, value := f.run(fr.thinFrom, fr.thinTo)
		forwardPairs(x, own, inverse, index, value)
		return
	}
	for r := range own {
		t := own[r] * inverse[r]
		index, value := f.k.Line(int(fr.thinFrom) + r)
		for s, i := range index {
			x[i] -= t * value[s]
		}
	}
}

func forwardPairs(x, own, inverse []float64, index []int32, value []float64) {
	inverse, value = inverse[:len(own)], value[:len(index)]
	for r, s := 0, 1; r < len(own) && s < len(index); r, s = r+1, s+2 {
		t := own[r] * inverse[r]
		x[index[s-1]] -= t * value[s-1]
		x[index[s]] -= t * value[s]
	}
}

// backwardThin solves for the thin pivots, given the later unknowns.
func (f *Factor) backwardThin(fr *front, x []float64) {
	own, inverse := x[fr.thinFrom:fr.thinTo], f.inverse[fr.thinFrom:fr.thinTo]
	if fr.pairs {
		index, value := f.run(fr.thinFrom, fr.thinTo)
		backwardPairs(x, own, inverse, index, value)
		return
	}
	for r := len(own) - 1; r >= 0; r-- {
		own[r] = (own[r] - f.k.Dot(int(fr.thinFrom)+r, x)) * inverse[r]
	}
}

func backwardPairs(x, own, inverse []float64, index []int32, value []float64) {
	inverse, value = inverse[:len(own)], value[:len(index)]
	for r, s := len(own)-1, len(index)-1; r >= 0 && s > 0; r, s = r-1, s-2 {
		own[r] = (own[r] - value[s-1]*x[index[s-1]] - value[s]*x[index[s]]) * inverse[r]
	}
}

// multiplyLines adds to y the product of x with the lines of a run of pivots,
// and with their mirror images.
func (f *Factor) multiplyLines(from, to int32, y, x []float64) {
	start := f.k.Start[from : to+1]
	for r, t := range x[from:to] {
		y[int(from)+r] += multiplyLine(f.k.Index[start[r]:start[r+1]], f.k.Value[start[r]:], t, y, x)
	}
}

// multiplyLine adds t times a line to y, and returns the line's product with x.
//
//go:noinline
func multiplyLine(index []int32, value []float64, t float64, y, x []float64) (sum float64) {
	value, y = value[:len(index)], y[:len(x)]
	for s, i := range index {
		sum += value[s] * x[i]
		y[i] += value[s] * t
	}
	return sum
}

func multiplyPairs(y, x, ownY, ownX []float64, index []int32, value []float64) {
	ownY, value, y = ownY[:len(ownX)], value[:len(index)], y[:len(x)]
	for r, s := 0, 1; r < len(ownX) && s < len(index); r, s = r+1, s+2 {
		i, j, a, b := index[s-1], index[s], value[s-1], value[s]
		ownY[r] = a*x[i] + b*x[j]
		y[i] += a * ownX[r]
		y[j] += b * ownX[r]
	}
}

// run returns the entries of a run of pivots.
func (f *Factor) run(from, to int32) (index []int32, value []float64) {
	start := f.k.Start
	return f.k.Index[start[from]:start[to]], f.k.Value[start[from]:start[to]]
}
