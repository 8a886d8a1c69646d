package kernel

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func TestAffineAndExpAgreeWithPlainArithmetic(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		numbers := func(n int) *rapid.Generator[[]float64] { return rapid.SliceOfN(rapid.Float64Range(-3, 3), n, n) }
		n, columns := rapid.IntRange(0, 13).Draw(t, "rows"), rapid.IntRange(0, 6).Draw(t, "columns")
		constants, rows, x := numbers(n).Draw(t, "constants"), rapid.SliceOfN(numbers(columns), n, n).Draw(t, "matrix"), numbers(columns).Draw(t, "x")
		a, got, plain := NewAffine(constants, rows, columns), Space(n), Space(n)
		a.Apply(got, x)
		a.applyPlain(plain, x)
		Exp(got)
		for i, row := range rows {
			if want := constants[i] + floats.Dot(row, x); math.Abs(plain[i]-want) > 1e-13 || math.Abs(got[i]/math.Exp(want)-1) > 1e-13 {
				t.Fatalf("row %d gives %v and the exponential %v, want %v", i, plain[i], got[i], want)
			}
		}
	})
}
