package lu

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/recourse-alm/recourse/modeling"
)

// randomMatrix returns 2m sparse columns, of which the first two are equal, and then the identity.
func randomMatrix(random *rand.Rand, m, perColumn int) modeling.Sparse {
	a := modeling.Sparse{Start: []int{0}}
	for j := range 3 * m {
		switch {
		case j == 1:
			a.Index, a.Value = append(a.Index, a.Index...), append(a.Value, a.Value...)
		case j >= 2*m:
			a.Index, a.Value = append(a.Index, int32(j-2*m)), append(a.Value, 1)
		default:
			for _, i := range random.Perm(m)[:1+random.IntN(perColumn)] {
				a.Index, a.Value = append(a.Index, int32(i)), append(a.Value, math.Copysign(0.5+random.Float64(), random.NormFloat64()))
			}
		}
		a.Start = append(a.Start, len(a.Index))
	}
	return a
}

// wantInverse multiplies the results of both kinds of solve back by the basis.
func wantInverse(t *testing.T, f *Factor, basis []int32, v *Vector, unit int) {
	t.Helper()
	v.Clear()
	v.Set(unit, 1)
	f.Solve(v)
	product := NewVector(f.m)
	for _, slot := range v.Index {
		index, value := f.matrix.Line(int(basis[slot]))
		product.AddScaled(v.Value[slot], index, value)
	}
	tolerance := 1e-9 * math.Sqrt(1+v.SquaredNorm())
	v.Clear()
	v.Set(unit, 1)
	f.SolveTransposed(v)
	tolerance += 1e-9 * math.Sqrt(v.SquaredNorm())
	for i, j := range basis {
		want := 0.0
		if i == unit {
			want = 1
		}
		if got, transposed := product.Value[i], f.matrix.Dot(int(j), v.Value); !(math.Abs(got-want)+math.Abs(transposed-want) < tolerance) {
			t.Fatalf("after %d updates, entry %d is %v and %v transposed, want %v", f.Updates(), i, got, transposed, want)
		}
	}
}

func TestSolvesStayRightThroughRepairsAndUpdates(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		m := 10 + random.IntN(150)
		f := New(randomMatrix(random, m, 2+random.IntN(8)), m)
		basis := make([]int32, m)
		for j := range basis {
			basis[j] = int32(j)
		}
		if expelled := f.Factorise(basis); len(expelled) == 0 {
			t.Fatal("two equal columns passed for a basis")
		}
		column, row, probe := NewVector(m), NewVector(m), NewVector(m)
		for range 100 {
			wantInverse(t, f, basis, probe, random.IntN(m))
			entering := random.IntN(3 * m)
			index, value := f.matrix.Line(entering)
			column.Clear()
			column.AddScaled(1, index, value)
			f.SolveEntering(column)
			slot := column.Index[0]
			for _, i := range column.Index {
				if math.Abs(column.Value[i]) > math.Abs(column.Value[slot]) {
					slot = i
				}
			}
			f.SolveLeaving(int(slot), row)
			f.Replace(int(slot), column.Value[slot])
			basis[slot] = int32(entering)
		}
	}
}
