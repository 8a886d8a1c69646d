package selection

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// state is a decision, and the part of it that is free to move.
type state struct {
	x []float64
	// members lists the places that may move, and least is the lower bound of each.
	members []int
	least   []float64
	// fees is the fixed costs as they were last counted.
	fees float64
	// losses is by term and path.
	losses [][]float64
}

// clone shares the losses, which are never changed in place.
func (s state) clone() state {
	return state{slices.Clone(s.x), slices.Clone(s.members), slices.Clone(s.least), s.fees, s.losses}
}

// recount counts the fixed costs, and works out the losses afresh.
func (s *Search) recount() {
	s.fees = 0
	for i, held := range s.held {
		if s.x[i] != held {
			s.fees += s.fee
		}
	}
	s.sum(s.x, s.fees)
	s.losses = nil
	for _, t := range s.terms {
		s.losses = append(s.losses, t.base)
	}
	s.losses = s.shifted(s.x, s.newVector())
}

// shifted returns the losses after a change from one decision to another.
func (s *Search) shifted(to, from []float64) (losses [][]float64) {
	for k, t := range s.terms {
		losses = append(losses, slices.Clone(s.losses[k]))
		for place := range s.costs() + 1 {
			if change := to[place] - from[place]; change != 0 {
				floats.AddScaled(losses[k], change, t.column(place))
				s.work += float64(len(t.weight))
			}
		}
	}
	return losses
}

// merit returns what the search minimises: the objective, and the penalties of the limits.
func (s *Search) merit() (sum float64) {
	for k, t := range s.terms {
		if t.limited {
			sum += t.at(t.excess(s.losses[k]))
		} else {
			sum += t.smooth(s.losses[k])
		}
	}
	for _, r := range s.rows {
		sum += r.at(r.excess(s.x))
	}
	return sum
}

// recalibrate moves the multipliers on, and suits the smoothing to the portfolio in hand.
func (s *Search) recalibrate() {
	for k, t := range s.terms {
		if t.limited && s.round > 0 {
			t.settle(t.excess(s.losses[k]))
		}
		t.calibrate(s.losses[k])
	}
	for _, r := range s.rows {
		if s.round > 0 {
			r.settle(r.excess(s.x))
		}
	}
}

// force returns how fast the merit rises with a term, and leaves the term's edge in place.
func (s *Search) force(k int) float64 {
	t := s.terms[k]
	if excess := t.excess(s.losses[k]); t.limited {
		return t.force(excess)
	}
	return 1
}

// rowGradient returns the gradient of the penalties of today's limits.
func (s *Search) rowGradient() []float64 {
	gradient := s.newVector()
	for _, r := range s.rows {
		r.addTo(gradient, r.force(r.excess(s.x)))
	}
	return gradient
}

// fullGradient returns the merit's gradient in every place of the decision.
func (s *Search) fullGradient() []float64 {
	gradient := s.rowGradient()
	for k, t := range s.terms {
		force := s.force(k)
		for path, slope := range t.slopes(s.losses[k]) {
			if slope *= force; slope != 0 {
				addReturns(gradient, slope, t.returns[path])
				s.work += float64(s.assets)
			}
		}
	}
	return gradient
}

// descend moves the members to the least merit by Newton's method.
func (s *Search) descend() {
	const mostSteps, mostHalvings, tolerance = 30, 25, 3e-4
	merit := s.merit()
	for step := 0; step < mostSteps && len(s.members) > 0; step++ {
		from, goal := s.state, slices.Clone(s.x)
		s.approximate(s.members).minimise(goal)
		s.sum(goal, s.fees)
		to, before := s.shifted(goal, s.x), merit
		s.x, s.losses = goal, to
		for halvings := 0; ; halvings++ {
			if merit = s.merit(); merit <= before {
				break
			} else if halvings == mostHalvings {
				s.state = from
				return
			}
			halve(s.x, from.x)
			for k := range s.losses {
				halve(s.losses[k], from.losses[k])
			}
		}
		if before-merit < tolerance*s.objective().width {
			return
		}
	}
}

// halve moves a vector half of the way back to another.
func halve(vector, from []float64) {
	for i, x := range from {
		vector[i] = x + (vector[i]-x)/2
	}
}
