package reversion

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func TestIntegralsMatchQuadratureAtAnyMeanReversion(t *testing.T) {
	speed := rapid.Map(rapid.Float64Range(-9, 0.5), func(e float64) float64 { return math.Pow(10, e) })
	testenv.Property(t, func(r *rapid.T) {
		a, b, tau := speed.Draw(r, "a"), speed.Draw(r, "b"), rapid.Float64Range(0.003, 10).Draw(r, "tau")
		want := quad.Fixed(func(u float64) float64 { return Duration(a, u) * Duration(b, u) }, 0, tau, 80, nil, 0)
		if got := ProductIntegral(a, b, tau); math.Abs(got/want-1) > 1e-8 {
			r.Fatalf("got %g, want %g", got, want)
		}
	})
}
