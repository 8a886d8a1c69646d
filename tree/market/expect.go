package market

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/recourse-alm/recourse/tree"
)

// bump is the change of yield by which a rung's growth is differentiated.
const bump = 1e-4

// Expect implements [tree.Expecter]. It is exact for stock indices, and of
// second order in the yields' standard deviations for bond indices and cash.
func (s *stepper) Expect(parent, mean *tree.Node) {
	for i, log := range s.expectedLogPrices(parent) {
		mean.Price[s.bondIndices()+i] = math.Exp(log)
	}
	for l := range s.growth {
		s.growth[l] = s.expectedGrowth(l, parent)
	}
	s.applyGrowth(parent, mean)
	if s.owed != nil {
		s.expectStream(parent, mean)
	}
}

// followMean visits each substep with the expected state before and after it, and returns the last.
func (s *stepper) followMean(parent *tree.Node, visit func(substep int, before, after []float64)) []float64 {
	s.prepareCovariances()
	state, next := s.state, s.next
	copy(state, parent.State)
	for j := range s.substeps {
		s.substeps[j].advance(next, state, s.stepCovariances.noShocks)
		visit(j, state, next)
		state, next = next, state
	}
	return state
}

// expectedLogPrices returns ln E[S] for each stock index, in scratch space.
func (s *stepper) expectedLogPrices(parent *tree.Node) []float64 {
	logs := s.logIndices(s.followMean(parent, func(int, []float64, []float64) {}))
	for i := range logs {
		logs[i] += s.stepCovariances.variance[len(s.substeps)].At(s.yields+i, s.yields+i) / 2
	}
	return logs
}

// expectedGrowth returns the mean of a ladder's growth over the step, which is
// the product of a growth f for each substep:
//
//	E[product of f] = product of E[f] times exp(sum over pairs of Cov(ln f, ln f'))
//
// with each ln f taken as linear in the states before and after its substep.
func (s *stepper) expectedGrowth(ladder int, parent *tree.Node) float64 {
	size := s.layout.StateSize
	vector := func() *mat.VecDense { return mat.NewVecDense(size, nil) }
	// history is the covariance of the state with the sum of ln f so far.
	history, carried, part, byBefore, byAfter := vector(), vector(), vector(), vector(), vector()
	growth, pairs := 1.0, 0.0
	s.followMean(parent, func(j int, before, after []float64) {
		growth *= s.expand(j, ladder, before, after, byBefore, byAfter)
		carried.MulVec(s.stepCovariances.carry[j], history)
		pairs += mat.Dot(byBefore, history) + mat.Dot(byAfter, carried)
		part.MulVec(s.stepCovariances.lagged[j], byBefore)
		history.AddVec(carried, part)
		part.MulVec(s.stepCovariances.variance[j+1], byAfter)
		history.AddVec(history, part)
	})
	return growth * math.Exp(pairs)
}

// expand returns E[f] for one substep of a ladder, by Taylor's theorem about the mean
// states, and fills in the gradients of ln f by those states.
func (s *stepper) expand(j, ladder int, before, after []float64, byBefore, byAfter *mat.VecDense) float64 {
	sub, p, sum := &s.substeps[j], s.stepCovariances, 0.0
	byBefore.Zero()
	byAfter.Zero()
	rungs := sub.ladders[ladder].rungs
	for i := range rungs {
		r := &rungs[i]
		c, y := r.bought.at(before), r.sold.at(after)
		f := func(dc, dy float64) float64 { return sub.growth(r, c+dc*bump, y+dy*bump) }
		centre, cUp, cDown, yUp, yDown := f(0, 0), f(1, 0), f(-1, 0), f(0, 1), f(0, -1)
		cc, yy := cUp-2*centre+cDown, yUp-2*centre+yDown
		cy := (f(1, 1) - 2*centre + f(-1, -1) - cc - yy) / 2
		curvature := cc*r.bought.covariance(&r.bought, p.variance[j]) +
			2*cy*r.sold.covariance(&r.bought, p.lagged[j]) + yy*r.sold.covariance(&r.sold, p.variance[j+1])
		sum += centre + curvature/(2*bump*bump)
		r.bought.addTo(byBefore, (cUp-cDown)/(2*bump))
		r.sold.addTo(byAfter, (yUp-yDown)/(2*bump))
	}
	byBefore.ScaleVec(1/sum, byBefore)
	byAfter.ScaleVec(1/sum, byAfter)
	return sum / float64(len(rungs))
}

// covariance returns that of two tenors, given that of the states they are read from.
func (t *tenor) covariance(other *tenor, states *mat.Dense) float64 {
	sum := 0.0
	for a, i := range t.places {
		for b, k := range other.places {
			sum += t.weights[a] * other.weights[b] * states.At(i, k)
		}
	}
	return sum
}

// addTo adds a derivative by the tenor to a gradient by the state.
func (t *tenor) addTo(gradient *mat.VecDense, derivative float64) {
	for a, i := range t.places {
		gradient.SetVec(i, gradient.AtVec(i)+t.weights[a]*derivative)
	}
}
