package mip_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/mip"
)

// writingNoneAs returns a small program in which each absent limit is the given number.
func writingNoneAs(none float64, seed uint64) *modeling.Problem {
	random := rand.New(rand.NewPCG(seed, 3))
	p := &modeling.Problem{Matrix: modeling.Sparse{Start: []int{0}}}
	for j := range 3 + random.IntN(4) {
		integer := j < 2 || random.IntN(4) == 0
		bounds := [2]float64{0, float64(1 + random.IntN(3))}
		if !integer {
			bounds = [][2]float64{{0, none}, {0, none}, {-none, bounds[1]}, {-none, none}, bounds}[random.IntN(5)]
		}
		p.Integer, p.ColLower, p.ColUpper = append(p.Integer, integer), append(p.ColLower, bounds[0]), append(p.ColUpper, bounds[1])
		p.Cost = append(p.Cost, float64((random.IntN(7)-2)*min(1, random.IntN(4))))
	}
	for range 1 + random.IntN(4) {
		a := &p.Matrix
		for j := range int32(p.Cols()) {
			if value := float64(random.IntN(9)-4) * 0.7; value != 0 && random.IntN(3) > 0 {
				a.Index, a.Value = append(a.Index, j), append(a.Value, value)
			}
		}
		b := float64(random.IntN(13)-4) / 2
		bounds := [][2]float64{{math.Inf(-1), b}, {b, math.Inf(1)}, {b, none}, {b, b}, {b, b}}[random.IntN(5)]
		a.Start, p.RowLower, p.RowUpper = append(a.Start, len(a.Index)), append(p.RowLower, bounds[0]), append(p.RowUpper, bounds[1])
	}
	return p
}

func TestHugeLimitsAreAsGoodAsNone(t *testing.T) {
	for seed := range uint64(2000) {
		want, err := solvers.Solve(t.Context(), mip.Solver{}, writingNoneAs(math.Inf(1), seed), solvers.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if want.Status != solvers.Optimal {
			continue
		}
		if got := optimum(t, writingNoneAs(1e15, seed)); math.Abs(got-want.Objective) > 1e-6*(1+math.Abs(want.Objective)) {
			t.Errorf("seed %d: the optimum is %v, want %v", seed, got, want.Objective)
		}
	}
}
