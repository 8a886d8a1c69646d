package ldl

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/recourse-alm/recourse/modeling"
)

// system is a random K, with an order of elimination.
type system struct {
	a     modeling.Sparse
	cols  int
	order []int32
}

// randomSystem makes blocks of rows over their own few columns and some shared
// ones, so that all three kinds of pivot and several tasks occur.
func randomSystem(rng *rand.Rand, blocks, rows, width int, shuffled bool) system {
	const shared = 3
	s := system{a: modeling.Sparse{Start: []int{0}}, cols: blocks*(rows+width) + shared}
	for b := range blocks {
		first := b * (rows + width)
		for r := range rows {
			s.a.Index = append(s.a.Index, int32(first+r), int32(s.cols-1-rng.IntN(shared)))
			for j := range width {
				if rng.IntN(10) > 0 {
					s.a.Index = append(s.a.Index, int32(first+rows+j))
				}
			}
			s.a.Start = append(s.a.Start, len(s.a.Index))
			s.order = append(s.order, int32(first+r), int32(s.cols+b*rows+r))
		}
		for j := range width {
			s.order = append(s.order, int32(first+rows+j))
		}
	}
	for j := range shared {
		s.order = append(s.order, int32(s.cols-1-j))
	}
	for range s.a.Index {
		s.a.Value = append(s.a.Value, rng.NormFloat64())
	}
	if shuffled {
		rng.Shuffle(len(s.order), func(i, j int) { s.order[i], s.order[j] = s.order[j], s.order[i] })
	}
	return s
}

// solve multiplies a known vector by K and solves for it, checking both steps.
func (s system) solve(t *testing.T, threads int) []float64 {
	t.Helper()
	e, err := Eliminate(t.Context(), s.a, s.cols, s.order, math.Inf(1))
	if err != nil {
		t.Fatal(err)
	}
	f, err := New(t.Context(), e, threads)
	if err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	diagonal, want, product, x := f.Vector(), f.Vector(), f.Vector(), f.Vector()
	for unknown, k := range f.Position {
		want[k], diagonal[k] = rng.NormFloat64(), math.Copysign(0.5+rng.Float64(), float64(unknown-s.cols))
	}
	for i, row := range f.Position[s.cols:] {
		index, value := s.a.Line(i)
		for n, j := range index {
			product[row] += value[n] * want[f.Position[j]]
			product[f.Position[j]] += value[n] * want[row]
		}
	}
	f.Multiply(t.Context(), x, want)
	agree(t, "the product", x, product)
	for k := range x {
		x[k] += diagonal[k] * want[k]
	}
	f.Factorise(t.Context(), diagonal)
	f.Solve(t.Context(), x)
	agree(t, "the solution", x, want)
	return x
}

func agree(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for k := range want {
		if !(math.Abs(got[k]-want[k]) < 1e-8) {
			t.Fatalf("entry %d of %s is %v, want %v", k, what, got[k], want[k])
		}
	}
}

func TestSolveUndoesMultiplyInAnyOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 200 {
		randomSystem(rng, 1+rng.IntN(5), rng.IntN(40), rng.IntN(40), trial%2 == 0).solve(t, 1)
	}
}

func TestThreadsDoNotChangeABit(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, s := range []system{randomSystem(rng, 60, 150, 17, false), randomSystem(rng, 2, 600, 30, true)} {
		if !slices.Equal(s.solve(t, 1), s.solve(t, 5)) {
			t.Error("the solutions on 1 and 5 threads differ")
		}
	}
}
