package moments

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func TestMatchedSamplesHaveTheirMoments(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		rows := rapid.IntRange(2, 12).Draw(t, "rows")
		dim := rapid.IntRange(1, rows-1).Draw(t, "dim")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
		z := mat.NewDense(rows, dim, nil)
		z.Apply(func(_, _ int, _ float64) float64 { return random.NormFloat64() }, z)
		var p []float64
		if rapid.Bool().Draw(t, "unequal") {
			p = rapid.SliceOfN(rapid.Float64Range(0.01, 1), rows, rows).Draw(t, "weights")
			floats.Scale(1/floats.Sum(p), p)
		}
		new(Matcher).MatchNormals(z.RawMatrix().Data, dim, p)
		for j := range dim {
			column := mat.Col(nil, j, z)
			if mean, variance := stat.PopMeanVariance(column, p); math.Abs(mean) > 1e-9 || math.Abs(variance-1) > 1e-9 {
				t.Fatalf("column %d has mean %g and variance %g", j, mean, variance)
			}
			for k := range j {
				if rho := stat.Correlation(column, mat.Col(nil, k, z), p); math.Abs(rho) > 1e-9 {
					t.Fatalf("columns %d and %d have correlation %g", j, k, rho)
				}
			}
		}
	})
}

func TestMatchMeanScalesEveryValueAlike(t *testing.T) {
	values, p := []float64{1, 3}, []float64{0.75, 0.25}
	factor := MatchMean(3, 2, func(i int) (*float64, float64) { return &values[i], p[i] })
	if factor != 2 || !slices.Equal(values, []float64{2, 6}) {
		t.Errorf("the factor is %g and the values are %v", factor, values)
	}
}
