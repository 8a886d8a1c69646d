package lu

import "math/bits"

// Vector is a sparse vector held in a dense array.
type Vector struct {
	Value []float64
	// Index lists, once each, the places where Value may be nonzero.
	Index []int32
	// density is the running share of nonzeros in the results of solves. A vector
	// that is kept for one purpose thus predicts how sparse its next result will be.
	density float64
}

// NewVector returns a zero vector of length n.
func NewVector(n int) *Vector {
	return &Vector{Value: make([]float64, n), Index: make([]int32, 0, n)}
}

// Clear sets v to zero.
func (v *Vector) Clear() {
	if len(v.Index) > len(v.Value)/4 {
		clear(v.Value)
	} else {
		for _, i := range v.Index {
			v.Value[i] = 0
		}
	}
	v.Index = v.Index[:0]
}

// Add adds x at place i.
func (v *Vector) Add(i int32, x float64) {
	old := v.Value[i]
	if old == 0 {
		v.Index = append(v.Index, i)
	}
	if x += old; x == 0 {
		x = listedZero
	}
	v.Value[i] = x
}

// AddScaled adds a multiple of the sparse vector with the given entries.
func (v *Vector) AddScaled(multiple float64, index []int32, value []float64) {
	value = value[:len(index)]
	for k, i := range index {
		v.Add(i, multiple*value[k])
	}
}

// listedZero stands for a sum that has cancelled, so that its place is not listed twice.
const listedZero = 1e-100

// Set makes v, which must be zero there, equal to x at place i.
func (v *Vector) Set(i int, x float64) {
	v.Value[i] = x
	v.Index = append(v.Index, int32(i))
}

// CopyFrom makes v equal to w.
func (v *Vector) CopyFrom(w *Vector) {
	v.Clear()
	v.Index = append(v.Index, w.Index...)
	for _, i := range w.Index {
		v.Value[i] = w.Value[i]
	}
}

// SquaredNorm returns the sum of the squares of v's entries.
func (v *Vector) SquaredNorm() float64 {
	sum := 0.0
	for _, i := range v.Index {
		sum += v.Value[i] * v.Value[i]
	}
	return sum
}

// bitset is a set of small numbers.
type bitset []uint64

func newBitset(n int) bitset { return make(bitset, (n+63)/64) }

func (b bitset) add(i int32)      { b[i>>6] |= 1 << (i & 63) }
func (b bitset) remove(i int32)   { b[i>>6] &^= 1 << (i & 63) }
func (b bitset) has(i int32) bool { return b[i>>6]&(1<<(i&63)) != 0 }

// fill adds every number below n, the set's capacity.
func (b bitset) fill(n int) {
	for w := range b {
		b[w] = ^uint64(0)
	}
	if n%64 != 0 {
		b[len(b)-1] = 1<<(n%64) - 1
	}
}

// lowest returns the least member in a word, which is the w'th of its set.
func lowest(w int, word uint64) int32 { return int32(w<<6 + bits.TrailingZeros64(word)) }
