package market

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func drawVector(t *rapid.T, name string, n int, low, high float64) []float64 {
	return rapid.SliceOfN(rapid.Float64Range(low, high), n, n).Draw(t, name)
}

func TestAdvanceAgreesWithItsPlainTwin(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 17).Draw(t, "factors")
		sub := substep{decay: drawVector(t, "decay", n, 0, 1), drift: drawVector(t, "drift", n, -0.1, 0.1)}
		for range n {
			sub.loadings = append(sub.loadings, drawVector(t, "loadings", n, -0.1, 0.1))
		}
		sub.packStrips()
		state, shocks := drawVector(t, "state", n, -1, 1), drawVector(t, "shocks", n, -4, 4)
		got, want := make([]float64, n), make([]float64, n)
		sub.advance(got, state, shocks)
		sub.movePlain(want, state, shocks, 0)
		if !floats.EqualApprox(got, want, 1e-14) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestLadderGrowthAgreesWithItsPlainTwin(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		maturities := rapid.SliceOfN(rapid.SampledFrom([]float64{deposit, 0.5, 1, 2, 3, 4, 7, 7.5, 10, 16, 30}), 1, 13).Draw(t, "maturities")
		m := Process{curve: newCurve([]Yield{{Maturity: 5}, {Maturity: 1}, {Maturity: 20}}), ladders: [][]float64{maturities}}
		held := m.holding(rapid.Float64Range(0.001, month).Draw(t, "length"))
		// The kernel takes the first two ranges, and hands back yields that are too large or too near 0.
		span := rapid.SampledFrom([][2]float64{{0.005, 0.12}, {-0.05, -0.005}, {0.1, 0.9}, {-nearZero, nearZero}}).Draw(t, "range")
		before, after := drawVector(t, "before", 3, span[0], span[1]), drawVector(t, "after", 3, span[0], span[1])
		l := &held.ladders[0]
		got, want := held.ladderGrowth(l, before, after), held.sumRungs(l.rungs, before, after)/float64(len(maturities))
		if !(math.Abs(got-want) < 1e-13) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
