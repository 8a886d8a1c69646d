package polytope

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func randomPoint(random *rand.Rand, n int, size float64) []float64 {
	point := make([]float64, n)
	for i := range point {
		point[i] = size * random.Float64()
	}
	return point
}

// randomSet returns overlapping groups, some repeated, around a point that meets them all.
func randomSet(random *rand.Rand, n int) *Set {
	inside := randomPoint(random, n, 1/float64(n))
	set := &Set{Lower: make([]float64, n), Upper: slices.Repeat([]float64{1}, n)}
	for r := range 1 + random.IntN(6) {
		var row Row
		for i := range n {
			if r == 0 || random.IntN(2) == 0 {
				row.Index, row.Coefficient = append(row.Index, i), append(row.Coefficient, []float64{1, 1 + 9*random.Float64()}[r%2])
			}
		}
		row.Lower, row.Upper = row.Value(inside)-0.1*random.Float64(), row.Value(inside)+0.1*random.Float64()
		if r == 0 && random.IntN(2) == 0 {
			row.Lower, row.Upper = row.Value(inside), row.Value(inside)
		}
		set.Rows = append(set.Rows, row)
	}
	if random.IntN(4) == 0 {
		set.Rows = append(set.Rows, set.Rows[len(set.Rows)-1])
	}
	return set
}

// The nearest point makes an obtuse angle with every other point of the set.
func TestProjectionIsNearest(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var p Projection
	for trial := range 5000 {
		n := 1 + random.IntN(12)
		set, metric, from := randomSet(random, n), randomPoint(random, n, 1), randomPoint(random, n, 1)
		floats.AddConst(0.01, metric)
		floats.AddConst(-0.3, from)
		nearest, other := slices.Clone(from), randomPoint(random, n, 1)
		if !p.Project(set, metric, nearest) || !p.Project(set, nil, other) {
			t.Fatalf("trial %d: a set with a point in it was found empty", trial)
		}
		for _, row := range set.Rows {
			if v := row.Value(nearest); v < row.Lower-1e-10 || v > row.Upper+1e-10 {
				t.Fatalf("trial %d: a row is %g, outside %g to %g", trial, v, row.Lower, row.Upper)
			}
		}
		angle := 0.0
		for i := range n {
			angle += (from[i] - nearest[i]) * (other[i] - nearest[i]) / metric[i]
		}
		if angle > 1e-7 {
			t.Fatalf("trial %d: another point is nearer, by %g", trial, angle)
		}
	}
}

// In this set a lone Newton step frees a variable, and the next sweep takes it back to its bound.
func TestANarrowSetIsNotFoundEmpty(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := 0; ; trial++ {
		n := 1 + random.IntN(12)
		set, metric, from := randomSet(random, n), randomPoint(random, n, 1), randomPoint(random, n, 1)
		if randomPoint(random, n, 1); trial < 63121 {
			continue
		}
		floats.AddConst(0.01, metric)
		floats.AddConst(-0.3, from)
		if !new(Projection).Project(set, metric, from) {
			t.Error("a set with a point in it was found empty")
		}
		return
	}
}

func TestEmptySets(t *testing.T) {
	both := Row{Index: []int{0, 1}, Coefficient: []float64{1, 1}, Lower: math.Inf(-1), Upper: 0.5}
	for name, rows := range map[string][]Row{
		"beyond the bounds": {{Index: []int{0}, Coefficient: []float64{1}, Lower: 2, Upper: 3}},
		"rows in conflict":  {both, {Index: []int{0}, Coefficient: []float64{1}, Lower: 0.6, Upper: 1}},
	} {
		if new(Projection).Project(&Set{Lower: []float64{0, 0}, Upper: []float64{1, 1}, Rows: rows}, nil, []float64{0.3, 0.3}) {
			t.Errorf("%s: found a point", name)
		}
	}
}

func TestAdjointMatchesDifferences(t *testing.T) {
	const h = 1e-6
	random := rand.New(rand.NewPCG(2, 2))
	var p Projection
	for trial := range 300 {
		n := 2 + random.IntN(8)
		set, from, direction, weights := randomSet(random, n), randomPoint(random, n, 0.5), randomPoint(random, n, 1), randomPoint(random, n, 1)
		value := func(step float64) float64 {
			point := floats.AddScaledTo(make([]float64, n), from, step, direction)
			p.Project(set, nil, point)
			return floats.Dot(weights, point)
		}
		want := (value(h) - value(-h)) / (2 * h)
		value(0)
		p.Adjoint(weights, 0)
		if got := floats.Dot(weights, direction); math.Abs(got-want) > 1e-4 {
			t.Errorf("trial %d: derivative %g, and by differences %g", trial, got, want)
		}
	}
}
