package gaussian

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
)

// Quantity is a figure that is linear in the factors. It gives its value at a time as a constant and a form.
type Quantity func(t float64) (constant float64, random form)

// Yield is the continuously compounded zero yield of a class at a maturity, or at 0 its instantaneous rate.
func (m *Model) Yield(class int, maturity float64) Quantity {
	return func(t float64) (constant float64, random form) {
		for _, i := range m.ofClass[class] {
			random = append(random, term{factor: i, end: 1})
		}
		if maturity == 0 {
			if constant = m.Centre(Government, t); class != Government {
				constant += m.Centre(class, t)
			}
			return constant, random
		}
		for k, x := range random {
			random[k].end = m.duration(x.factor, maturity) / maturity
		}
		return -m.level(class, t, t+maturity) / maturity, random
	}
}

// Less is the difference of two quantities.
func (q Quantity) Less(other Quantity) Quantity {
	return func(t float64) (float64, form) {
		a, first := q(t)
		b, second := other(t)
		return a - b, slices.Concat(first, second.at(0, -1))
	}
}

// LogIndex is the logarithm of an index's growth since today.
func (m *Model) LogIndex(i int) Quantity {
	return func(t float64) (float64, form) { return m.logGrowth(m.indices[i], 0, t) }
}

// LogPrices is the logarithm of the price index.
func (m *Model) LogPrices() Quantity {
	return func(t float64) (float64, form) {
		return m.centralAccrual(Government, 0, t) - m.centralAccrual(m.Real(), 0, t), m.integral[m.Real()].at(0, -1)
	}
}

// Window is a value that a form may be made to take. The state keeps the news about
// it so far, which is how far its expectation has moved, and the news to come must make up the rest.
type Window struct {
	random form
	// surprise is the value less today's expectation.
	surprise float64
}

// Level returns the window in which a quantity has a value at a time.
func (m *Model) Level(q Quantity, t, value float64) Window {
	constant, random := q(t)
	w := Window{surprise: value - constant - m.drift(random, t)}
	if t > 0 {
		w.random = random.at(t, 1)
	}
	return w
}

// Change returns the window in which a quantity changes by a value between two times.
func (m *Model) Change(q Quantity, from, to, value float64) Window {
	start, end := m.Level(q, from, 0), m.Level(q, to, value)
	return Window{slices.Concat(end.random, start.random.at(from, -1)), end.surprise - start.surprise}
}

// Given returns the model that follows some windows, and is conditional on those with the given numbers.
func (m *Model) Given(windows []Window, given []int) *Model {
	other := *m
	other.windows, other.given = windows, given
	return &other
}

// Unconditional returns the model that follows the same windows, and is given none.
func (m *Model) Unconditional() *Model { return m.Given(m.windows, nil) }

// Outlook returns the covariances of the given windows as seen today, and their surprises.
func (m *Model) Outlook() (covariances [][]float64, surprises []float64) {
	for _, k := range m.given {
		surprises = append(surprises, m.windows[k].surprise)
	}
	return m.toCome(0), surprises
}

// toCome returns the covariances of the news about the given windows that comes after a time.
func (m *Model) toCome(now float64) [][]float64 {
	const never = 1e9
	return correlation.Tabulate(len(m.given), len(m.given), func(k, l int) float64 {
		return m.covarianceOver(m.windows[m.given[k]].random, m.windows[m.given[l]].random, now, never)
	})
}

// IsConditional reports whether any given window bears on the step.
func (s *Step) IsConditional() bool {
	return slices.ContainsFunc(s.gains, func(gains []float64) bool { return floats.Norm(gains, 1) > 0 })
}

// condition regresses the shocks on the news to come. That gives their gains, and leaves their covariance given the windows.
func (s *Step) condition(shocks []form) {
	const determined = 1e-10 // the share of a variance that is rounding error
	m := s.model
	white := correlation.InverseCholesky(m.toCome(s.From))
	cross := correlation.Tabulate(len(shocks), len(white), func(j, k int) float64 {
		return m.covarianceOver(shocks[j], m.windows[m.given[k]].random, s.From, s.To)
	})
	betas := correlation.Tabulate(len(shocks), len(white), func(j, k int) float64 { return floats.Dot(cross[j], white[k]) })
	s.gains = correlation.Tabulate(len(white), len(shocks), func(k, j int) (gain float64) {
		for l, beta := range betas[j] {
			gain += beta * white[l][k]
		}
		return gain
	})
	free := s.covariance
	fixed := func(j int) bool { return floats.Dot(betas[j], betas[j]) >= (1-determined)*free[j][j] }
	s.covariance = correlation.Tabulate(len(shocks), len(shocks), func(i, j int) float64 {
		if fixed(i) || fixed(j) {
			return 0
		}
		return free[i][j] - floats.Dot(betas[i], betas[j])
	})
}
