package lmm

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree/curve"
)

// plainStep is the predictor-corrector step as a textbook writes it.
func plainStep(c *Config, x, shocks []float64) []float64 {
	b := func(k int) []float64 { return c.loadingAt(float64(k+1) * c.Tenor) }
	drift := func(x []float64, k int) float64 {
		sum := -floats.Dot(b(k), b(k)) / 2
		for j := range k + 1 {
			sum += c.Tenor * x[j] / (1 + c.Tenor*(x[j]-c.Displacement)) * floats.Dot(b(k), b(j))
		}
		return sum
	}
	step := func(guess []float64) []float64 {
		next := make([]float64, len(x))
		for k := range x {
			next[k] = x[k] * math.Exp((drift(x, k)+drift(guess, k))/2*c.Tenor+math.Sqrt(c.Tenor)*floats.Dot(b(k), shocks))
		}
		return next
	}
	return step(step(x))
}

func TestStepIsTheTextbooks(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		factors := rapid.IntRange(1, 7).Draw(t, "factors")
		vector := func(name string, limit float64) []float64 {
			return rapid.SliceOfN(rapid.Float64Range(-limit, limit), factors, factors).Draw(t, name)
		}
		today, err := curve.FromZeros([]float64{1, 8}, []float64{-0.01, 0.06}, curve.Annual)
		if err != nil {
			t.Fatal(err)
		}
		m, err := New(Config{
			Curve: today, Horizon: 6, Displacement: 0.02, Tenor: rapid.SampledFrom([]float64{0.25, 0.5, 1}).Draw(t, "tenor"),
			Loadings:    []Loading{{1, vector("short", 0.4)}, {5, vector("long", 0.4)}},
			Instruments: []Instrument{{Name: "bills", Kind: RolledBond, Term: 2}},
		})
		if err != nil {
			t.Fatal(err)
		}
		shocks, s := vector("shocks", 4), m.newMarketState()
		s.enter(slices.Clone(m.start), 0)
		s.advance(shocks)
		want := plainStep(&m.config, m.start[1:m.rates], shocks)
		for k, x := range s.state[1:m.rates] {
			if !(math.Abs(x/want[k]-1) < 1e-13) {
				t.Fatalf("rate %d: got %v, want %v", k+1, x, want[k])
			}
		}
	})
}

func TestReflectionKeepsLengthAndMakesTotalsOfTheFirstNormals(t *testing.T) {
	normals := []float64{1, -2, 0.3, 0.5, -0.7, 1.1, 0.2, 0.9}
	length := floats.Norm(normals, 2)
	reflectToTotals(normals, 2)
	got := []float64{floats.Norm(normals, 2), normals[0] + normals[2] + normals[4] + normals[6], normals[1] + normals[3] + normals[5] + normals[7]}
	if want := []float64{length, 2, -4}; !floats.EqualApprox(got, want, 1e-14) {
		t.Errorf("length and totals are %v, want %v", got, want)
	}
}
