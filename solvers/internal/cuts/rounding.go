package cuts

import (
	"math"
	"slices"
)

const (
	// leastFraction keeps the right-hand side away from whole numbers, where rounding is unsafe.
	leastFraction = 0.01
	// largestRatio limits the equation's terms over the divisor, which would magnify their rounding error.
	largestRatio = 1e6
	// leastEfficacy is the least distance by which a cut must exclude the present point.
	leastEfficacy = 1e-4
	// widestRange limits the ratio of a cut's largest term to its smallest.
	widestRange = 1e6
	// cancelled is the share of the largest term below which a term is too small to round.
	cancelled = 1e-13
	// safety is the share of its size by which a cut is loosened against rounding error.
	safety = 1e-10
	// sumError is the share of its terms by which a coefficient may have been rounded.
	sumError = 1e-15
	// mostDivisors limits the divisors tried.
	mostDivisors = 8
)

// term is coefficient times a variable's distance from a bound, which cannot be negative.
type term struct {
	variable              int32
	bound                 bound
	way                   float64 // 1 from a lower bound, -1 from an upper
	coefficient, distance float64
}

// rounding is an inequality over distances, sum of terms <= rhs, ready to be rounded.
type rounding struct {
	integers, continuous []term
	rhs                  float64
	// largest is the size of the equation's largest term, which sets that of its rounding error.
	largest float64
	// The continuous terms that count are the negative ones. These are their sum and squared norm.
	continuousSum, continuousSquares float64
}

// round looks for a cut in each direction of the equation, and reports whether it found one.
func (s *separator) round() (found bool) {
	for _, sign := range []float64{1, -1} {
		if !s.measureFromBounds(sign) {
			continue
		}
		if divisor := s.chooseDivisor(); divisor > 0 && s.keep(s.cutFor(divisor)) {
			found = true
		}
	}
	return found
}

// measureFromBounds rewrites sign times the equation in terms of each variable's
// distance from its nearer bound. It fails if a variable has none.
func (s *separator) measureFromBounds(sign float64) bool {
	r := &s.rounding
	*r = rounding{integers: r.integers[:0], continuous: r.continuous[:0]}
	s.sum.Clear() // of the integer terms
	for _, k := range s.equation.Index {
		a, v := sign*s.equation.Value[k], &s.vars[k]
		r.largest = max(r.largest, math.Abs(a)*max(v.size, math.Abs(v.value)))
		if math.Abs(a) <= roundingError*s.equation.terms[k] || math.Abs(a)*v.size < cancelled*r.largest {
			if least, ok := s.equation.eliminate(k, a, v, safety*r.largest); ok {
				r.rhs -= least
				continue
			}
		}
		switch {
		case v.lower == v.upper:
			r.rhs -= a * v.lower
		case v.integer:
			s.sum.add(k, a)
		default:
			t := s.nearerTerm(k, a)
			r.rhs -= a * t.bound.constant
			r.largest = max(r.largest, math.Abs(a*t.bound.constant), math.Abs(a*t.bound.slope))
			if t.bound.slope != 0 {
				s.sum.add(t.bound.column, a*t.bound.slope)
			}
			if t.coefficient < 0 {
				r.continuous = append(r.continuous, t)
				r.continuousSum += t.coefficient * t.distance
				r.continuousSquares += a * a * v.size * v.size
			}
		}
	}
	for _, k := range s.sum.Index {
		t := s.nearerTerm(k, s.sum.Value[k])
		r.rhs -= s.sum.Value[k] * t.bound.constant
		r.integers, r.largest = append(r.integers, t), max(r.largest, math.Abs(s.sum.Value[k]*t.bound.constant))
	}
	return r.rhs-r.rhs == 0
}

// nearerTerm measures a times variable k from its nearer bound. In a tie it takes
// the bound that makes the term positive, since a continuous one then drops out.
func (s *separator) nearerTerm(k int32, a float64) term {
	v := &s.vars[k]
	up, down := v.value-s.at(v.below), s.at(v.above)-v.value
	if math.Abs(up-down) < interior*v.size && a > 0 || up <= down-interior*v.size {
		return term{k, v.below, 1, a, up}
	}
	return term{k, v.above, -1, -a, down}
}

// complement measures an integer term from its other bound.
func (s *separator) complement(t *term) {
	v := &s.vars[t.variable]
	width := v.upper - v.lower
	s.rounding.rhs -= t.coefficient * width
	t.bound.constant += t.way * width
	t.way, t.coefficient, t.distance = -t.way, -t.coefficient, width-t.distance
}

// chooseDivisor returns the number to divide by before rounding, or 0 if none
// gives a cut. It tries the coefficients of the integers that are off their
// bounds, then fractions of the best, and then those integers' other bounds.
func (s *separator) chooseDivisor() float64 {
	r := &s.rounding
	best, deepest := 0.0, 0.0
	try := func(divisor float64) bool {
		efficacy := r.efficacy(divisor)
		if efficacy <= deepest {
			return false
		}
		best, deepest = divisor, efficacy
		return true
	}
	tried := make([]float64, 0, mostDivisors)
	for _, t := range r.integers {
		if divisor := math.Abs(t.coefficient); t.distance > interior && len(tried) < mostDivisors && !slices.Contains(tried, divisor) {
			tried = append(tried, divisor)
			try(divisor)
		}
	}
	if best == 0 {
		return 0
	}
	for _, divisor := range []float64{best / 2, best / 4, best / 8} {
		try(divisor)
	}
	for k := range r.integers {
		t := &r.integers[k]
		if v := &s.vars[t.variable]; t.distance > interior && v.upper-v.lower < largestRatio {
			before, rhs := *t, r.rhs
			if s.complement(t); !try(best) {
				*t, r.rhs = before, rhs
			}
		}
	}
	return best
}

// rounded is the coefficient that an integer's coefficient a has in the rounding
// of an inequality whose right-hand side has the given fraction.
func rounded(a, fraction float64) float64 {
	above := math.Ceil(a) // Measuring from above keeps the digits of a tiny negative a.
	return max(math.Floor(a), above+(a-above)/(1-fraction))
}

// efficacy returns how far the rounding with a divisor cuts off the present point.
func (r *rounding) efficacy(divisor float64) float64 {
	rhs := r.rhs / divisor
	fraction := rhs - math.Floor(rhs)
	if !(fraction > leastFraction && fraction < 1-leastFraction && max(math.Abs(r.rhs), r.largest) < largestRatio*divisor) {
		return 0
	}
	weight := 1 / (divisor * (1 - fraction))
	excess, squares := weight*r.continuousSum-math.Floor(rhs), weight*weight*r.continuousSquares
	for _, t := range r.integers {
		a := rounded(t.coefficient/divisor, fraction)
		excess += a * t.distance
		squares += a * a
	}
	return excess / math.Sqrt(squares+cancelled)
}

// cutFor leaves the rounding with a divisor in sum, over the columns, and returns its right-hand side.
func (s *separator) cutFor(divisor float64) float64 {
	r := &s.rounding
	upper := math.Floor(r.rhs / divisor)
	fraction := r.rhs/divisor - upper
	s.sum.Clear()
	add := func(t term, coefficient float64) {
		a := coefficient * t.way
		upper += a * t.bound.constant
		if t.bound.slope != 0 {
			s.sum.add(t.bound.column, -a*t.bound.slope)
		}
		if row := int(t.variable) - s.p.Cols(); row >= 0 {
			s.addRow(s.sum, row, a)
		} else {
			s.sum.add(t.variable, a)
		}
	}
	for _, t := range r.integers {
		add(t, rounded(t.coefficient/divisor, fraction))
	}
	for _, t := range r.continuous {
		add(t, t.coefficient/(divisor*(1-fraction)))
	}
	return upper + cancelled*r.largest/divisor
}

// keep records the cut in sum if it is deep and sparse enough. Its tiny terms are
// replaced by their least values.
func (s *separator) keep(upper float64) bool {
	largest := 1.0 // the unit of the rounding: a cut that has cancelled far below it is only noise
	for _, j := range s.sum.Index {
		largest = max(largest, math.Abs(s.sum.Value[j])*s.vars[j].size)
	}
	cut, activity := Cut{Upper: upper + safety*(1+math.Abs(upper))}, 0.0
	for _, j := range s.sum.Index {
		a, v := s.sum.Value[j], &s.vars[j]
		cut.Upper += sumError * s.sum.terms[j] * max(math.Abs(v.value), v.size)
		if size := math.Abs(a) * v.size; size*widestRange >= largest && v.lower < v.upper {
			cut.Index, cut.Value = append(cut.Index, j), append(cut.Value, a)
			activity += a * v.value
			cut.norm += size * size
		} else if least, ok := s.sum.eliminate(j, a, v, largest); ok {
			cut.Upper -= least
		} else {
			return false
		}
	}
	cut.norm = math.Sqrt(cut.norm)
	cut.efficacy = (activity - cut.Upper) / cut.norm
	if len(cut.Index) == 0 || len(cut.Index) > s.longestCut() || !(min(cut.efficacy, activity-cut.Upper) > leastEfficacy) {
		return false
	}
	s.found = append(s.found, cut)
	return true
}

// longestCut limits a cut's terms, since dense rows slow every node.
func (s *separator) longestCut() int { return min(100+s.p.Cols()/5, longestEquation) }
