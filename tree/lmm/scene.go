package lmm

import (
	"iter"

	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/lmm/internal/forward"
)

// scene is the market on one path at the start of a period, with the scratch
// space to move it and to price in it. Dates are counted in periods from today.
type scene struct {
	model               *Process
	tenor, displacement float64
	// offset is 1/τ - d, so that a period's growth is τ(x + offset).
	offset float64
	mover  *forward.Mover

	period int
	// state holds each forward rate plus the displacement, then the equity index,
	// then what instruments keep. A rate that has been fixed stays as it was.
	state []float64

	// discounts holds those worked out so far, for this date and the ones after it.
	discounts      []float64
	weights, moves []float64 // one for each rate
	exposure       []float64 // one for each factor
}

func (m *Process) newScene() *scene {
	offset := 1/m.config.Tenor - m.config.Displacement
	return &scene{
		model: m, tenor: m.config.Tenor, displacement: m.config.Displacement, offset: offset, mover: forward.NewMover(m.loadings, m.steady, offset),
		weights: make([]float64, m.rates), moves: make([]float64, m.rates), exposure: make([]float64, len(m.loadings)),
	}
}

// enter points the scene at a state, which advance then changes in place.
func (s *scene) enter(state []float64, period int) {
	s.state, s.period, s.discounts = state, period, s.discounts[:0]
}

// describe fills in a node's prices and factor.
func (s *scene) describe(n *tree.Node) {
	for i := range n.Price {
		n.Price[i] = s.price(i)
	}
	n.Factor[0] = s.rate(s.period)
}

func (s *scene) price(instrument int) float64 {
	m := s.model
	if s.period == 0 {
		return m.prices[instrument].Paid
	}
	return m.claims[instrument].value(s, m.marks[instrument].multiple)
}

func (s *scene) equity() float64 { return s.state[s.model.rates] }

func (s *scene) rate(k int) float64 { return s.state[k] - s.displacement }

// growth returns what 1 becomes over period k, at that period's rate.
func (s *scene) growth(k int) float64 { return 1 + s.tenor*s.rate(k) }

// weight returns by how much the logarithm of a period's growth moves with that of its displaced rate x.
func (s *scene) weight(x float64) float64 {
	return x / (x + s.offset)
}

// discount returns the value now of 1 paid at a date.
func (s *scene) discount(date int) float64 {
	if len(s.discounts) == 0 {
		s.discounts = append(s.discounts, 1)
	}
	for n := len(s.discounts); n <= date-s.period; n++ {
		s.discounts = append(s.discounts, s.discounts[n-1]/s.growth(s.period+n-1))
	}
	return s.discounts[date-s.period]
}

// schedule is the payments of a bond or swap. They run back from the end, every
// so many periods, so that a short one comes first.
type schedule struct{ start, end, every int }

// accrual returns how many periods are paid for at a date.
func (d schedule) accrual(date int) int {
	if date <= d.start || date > d.end || d.every > 1 && (d.end-date)%d.every != 0 {
		return 0
	}
	return min(d.every, date-d.start)
}

// after yields the payment dates after the given one, last first.
func (d schedule) after(date int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for paid := d.end; paid > max(date, d.start) && yield(paid); {
			paid -= d.every
		}
	}
}

// annuity returns the value now of 1 a year, paid on what is left of a schedule.
func (s *scene) annuity(d schedule) float64 {
	value := 0.0
	for date := range d.after(s.period) {
		value += float64(d.accrual(date)) * s.discount(date)
	}
	return s.tenor * value
}

// parRate returns the swap rate of a schedule that has yet to start, or starts now.
func (s *scene) parRate(d schedule) float64 {
	return (s.discount(d.start) - s.discount(d.end)) / s.annuity(d)
}
