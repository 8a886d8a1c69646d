package kernel

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func TestStepAgreesWithItsPlainTwinAndLeavesFixedRates(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		vector := func(name string, n int, low, high float64) []float64 {
			return rapid.SliceOfN(rapid.Float64Range(low, high), n, n).Draw(t, name)
		}
		n, size := rapid.IntRange(1, 23).Draw(t, "rates"), rapid.SampledFrom([]float64{0.02, 0.2, 0.6}).Draw(t, "size")
		loadings := make([][]float64, rapid.IntRange(1, vectorFactors).Draw(t, "factors"))
		for f := range loadings {
			loadings[f] = vector("loadings", n, -size, size)
		}
		m, got := NewMover(loadings, vector("drift", n, -0.2, 0.2), 0.98), vector("start", n, 0.001, 0.3)
		for fixed := range n + 1 {
			shocks, before, want := vector("shocks", len(loadings), -4, 4), slices.Clone(got), slices.Clone(got)
			m.Step(got, fixed, shocks)
			m.stepPlain(want[fixed:], shocks)
			for k := range got {
				if !(math.Abs(got[k]/want[k]-1) < 1e-13) || k < fixed && got[k] != before[k] {
					t.Fatalf("rate %d with %d fixed: got %v, want %v", k, fixed, got[k], want[k])
				}
			}
			copy(got, before)
		}
	})
}

// exponentials returns exp(move) by the step and by its plain twin.
func exponentials(move float64) [2]float64 {
	m, step, plain := NewMover([][]float64{{0}}, []float64{move}, 1), []float64{1}, []float64{1}
	m.Step(step, 0, []float64{0})
	m.stepPlain(plain, []float64{0})
	return [2]float64{step[0], plain[0]}
}

func TestExponentialsAreAccurateToRounding(t *testing.T) {
	for _, limit := range []float64{0.05, 3, 700} {
		for i := -2000; i <= 2000; i++ {
			move := limit * float64(i) / 2000
			for _, got := range exponentials(move) {
				// The rounding of the move itself is magnified by its size.
				if want := math.Exp(move); !(math.Abs(got/want-1) < 1e-15*max(1, math.Abs(move))) {
					t.Fatalf("exp(%v): got %v, want %v", move, got, want)
				}
			}
		}
	}
}

func TestMovesOutOfRangeNeverGivePlausibleRates(t *testing.T) {
	for _, move := range []float64{710, 1e6, math.Inf(1), math.NaN(), -750, -1e6, math.Inf(-1)} {
		for _, got := range exponentials(move) {
			if finite := got < math.Inf(1); move < 0 && got != 0 || !(move < 0) && finite {
				t.Errorf("exp(%v): got %v", move, got)
			}
		}
	}
}
