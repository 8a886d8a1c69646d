package knownlp

import (
	"math/rand/v2"

	"github.com/recourse-alm/recourse/modeling"
)

// Knapsack returns a choice of items under three capacities, whose relaxation is
// fractional, and its optimum, found by trying every choice.
func Knapsack(seed uint64, items int) (p *modeling.Problem, optimum float64) {
	random := rand.New(rand.NewPCG(seed, 2))
	p = binaries(random, 3, items)
	p.Maximize = true
	for j := range p.Cost {
		p.Cost[j] = float64(1 + random.IntN(50))
	}
	for i := range p.RowLower {
		p.RowLower[i] = -infinity
	}
	x := make([]float64, items)
	for choice := range 1 << items {
		for j := range x {
			x[j] = float64(choice >> j & 1)
		}
		fits := true
		for i, capacity := range p.RowUpper {
			fits = fits && p.Matrix.Dot(i, x) <= capacity
		}
		if fits {
			optimum = max(optimum, p.Objective(x))
		}
	}
	return p, optimum
}

// MarketSplit returns a program of Cornuéjols and Dawande's kind: items are to be
// split evenly by six measures at once. Any choice is feasible, at the cost of
// its imbalance, but branch and bound needs days to prove one the best.
func MarketSplit(seed uint64) *modeling.Problem {
	const measures, items = 6, 50
	p := binaries(rand.New(rand.NewPCG(seed, 3)), measures, items)
	a := p.Matrix.Transpose(items)
	for i := range 2 * measures {
		a.Index, a.Value = append(a.Index, int32(i/2)), append(a.Value, float64(2*(i%2)-1))
		a.Start = append(a.Start, len(a.Value))
		p.Cost, p.Integer = append(p.Cost, 1), append(p.Integer, false)
		p.ColLower, p.ColUpper = append(p.ColLower, 0), append(p.ColUpper, infinity)
	}
	p.Matrix = a.Transpose(measures)
	return p
}

// binaries returns dense equations, each of which asks for half its total weight.
func binaries(random *rand.Rand, rows, cols int) *modeling.Problem {
	b := builder{p: &modeling.Problem{Name: "binaries", Matrix: modeling.Sparse{Start: []int{0}}}}
	p := b.p
	for range cols {
		p.Cost, p.Integer = append(p.Cost, 0), append(p.Integer, true)
		p.ColLower, p.ColUpper = append(p.ColLower, 0), append(p.ColUpper, 1)
	}
	for range rows {
		total := 0
		for j := range cols {
			weight := 1 + random.IntN(99)
			b.addEntry(j, float64(weight))
			total += weight
		}
		b.endRow(float64(total/2), float64(total/2))
	}
	return p
}
