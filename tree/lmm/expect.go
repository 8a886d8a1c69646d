package lmm

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/numeric/moments"
	"github.com/recourse-alm/recourse/tree"
)

// The numbers of mirrored pairs of points in the quadrature. Payoffs with a
// kink need more than smooth ones, and the root, which decides today's
// portfolio and is only one node, can afford the most.
const (
	fewestPairs = 8
	optionPairs = 64
	rootPairs   = 2048
	// blockColumns is the most dimensions that are made exactly uncorrelated with each other.
	blockColumns = 64
)

// quadrature is a fixed set of equally likely paths through a step.
type quadrature struct {
	points  [][]float64
	neutral *stepper
	end     tree.Node
	// missed is, for each instrument, its price less the rule's mean of its discounted risk-neutral payoff.
	missed []float64
}

// Expect implements [tree.Expecter]. It averages over the quadrature's paths in
// the real world. The same paths in the risk-neutral world must give back
// today's prices, so what they miss there is added: only the risk premium is
// left to the quadrature, and an optimiser finds no error in a formula to exploit.
func (s *stepper) Expect(parent, mean *tree.Node) {
	if s.quadrature == nil {
		s.quadrature = s.newQuadrature()
	}
	q := s.quadrature
	q.neutral.enter(parent.State, s.from)
	for i := range q.missed {
		q.missed[i] = q.neutral.price(i)
	}
	weight := 1 / float64(len(q.points))
	for _, point := range q.points {
		s.walk(parent.State, point, &q.end)
		floats.AddScaled(mean.Price, weight, q.end.Price)
		floats.AddScaled(mean.Flow, weight, q.end.Flow)
		mean.CashGrowth += weight * q.end.CashGrowth

		q.neutral.walk(parent.State, point, &q.end)
		floats.AddScaled(q.missed, -weight/q.end.CashGrowth, q.end.Price)
		floats.AddScaled(q.missed, -weight/q.end.CashGrowth, q.end.Flow)
	}
	for i, missed := range q.missed {
		_, signed := s.model.claims[i].(*payments)
		switch {
		case signed && mean.Price[i] != 0:
			mean.Price[i] += missed * mean.CashGrowth
		case signed && mean.Flow[i] != 0:
			mean.Flow[i] += missed * mean.CashGrowth
		case mean.Price[i] > 0:
			mean.Price[i] = corrected(mean.Price[i], missed*mean.CashGrowth)
		default:
			mean.Flow[i] = corrected(mean.Flow[i], missed*mean.CashGrowth)
		}
	}
}

// corrected adds a correction to a mean of values that are never negative. One
// that would take away over half of it, as can happen far out of the money,
// tapers so that the mean stays above 0.
func corrected(mean, correction float64) float64 {
	if correction >= -mean/2 {
		return mean + correction
	}
	return mean * mean / (-4 * correction)
}

func (s *stepper) newQuadrature() *quadrature {
	m := s.model
	pairs := max(fewestPairs, min(s.dimension(), blockColumns))
	switch {
	case s.from == 0:
		pairs = rootPairs
	case slices.ContainsFunc(m.config.Instruments, Instrument.isOption):
		pairs = optionPairs
	}
	points := mirroredPoints(pairs, s.dimension())
	for _, point := range points {
		reflectToTotals(point, m.shocks())
	}
	assets := len(m.claims)
	return &quadrature{
		points: points, neutral: m.neutral.newStepper(s.from, s.to), missed: make([]float64, assets),
		end: tree.Node{State: make([]float64, len(m.start)), Price: make([]float64, assets), Flow: make([]float64, assets), Factor: make([]float64, 1)},
	}
}

// mirroredPoints returns points that have the moments of independent standard
// normals up to the third: the odd ones by symmetry, the second by Gram-Schmidt.
func mirroredPoints(pairs, dimension int) [][]float64 {
	random := rand.New(rand.NewPCG(1, 1))
	points := make([][]float64, 2*pairs)
	var block []float64
	for range dimension {
		if len(block) == pairs*min(pairs, blockColumns) {
			block = nil
		}
		column := make([]float64, pairs)
		for i := range column {
			column[i] = random.NormFloat64()
		}
		moments.Orthonormalise(column, block, nil)
		block = append(block, column...)
		for i, z := range column {
			points[2*i], points[2*i+1] = append(points[2*i], z), append(points[2*i+1], -z)
		}
	}
	return points
}
