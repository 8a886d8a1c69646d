package lmm

import (
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
	"github.com/recourse-alm/recourse/tree/internal/kernel"
)

// marketState is the market on one path at the start of a period, with the scratch
// space to move it and to price in it. Dates are counted in periods from today.
type marketState struct {
	model               *Process
	tenor, displacement float64
	// offset is 1/τ - d, so that a period's growth is τ(x + offset).
	offset float64
	mover  *kernel.Mover

	period int
	// state holds each forward rate plus the displacement, then the equity index,
	// then what instruments keep. A rate that has been fixed stays as it was.
	state []float64

	// discounts holds those worked out so far, for this date and the ones after it.
	discounts      []float64
	weights, moves []float64 // one for each rate
	exposure       []float64 // one for each factor
	bumped         []float64 // a state
}

func (m *Process) newMarketState() *marketState {
	offset := 1/m.config.Tenor - m.config.Displacement
	return &marketState{
		model: m, tenor: m.config.Tenor, displacement: m.config.Displacement, offset: offset, mover: kernel.NewMover(m.loadings, m.steady, offset),
		weights: make([]float64, m.rates), moves: make([]float64, m.rates), exposure: make([]float64, len(m.loadings)),
	}
}

// enter points the market at a state, which advance then changes in place.
func (s *marketState) enter(state []float64, period int) {
	s.state, s.period, s.discounts = state, period, s.discounts[:0]
}

// describe fills in a node's prices and factor.
func (s *marketState) describe(n *tree.Node) {
	for i := range n.Price {
		n.Price[i] = s.price(i)
	}
	if n.Factor[0] = s.rate(s.period); len(n.Factor) > 1 {
		s.durations(n.Factor[1:])
	}
}

func (s *marketState) price(asset int) float64 {
	m := s.model
	if s.period == 0 {
		return m.prices[asset].Paid
	}
	return m.claims[asset].value(s, m.marks[asset].multiple)
}

func (s *marketState) equity() float64 { return s.state[s.model.rates] }

func (s *marketState) rate(k int) float64 { return s.state[k] - s.displacement }

// growth returns what 1 becomes over period k, at that period's rate.
func (s *marketState) growth(k int) float64 { return 1 + s.tenor*s.rate(k) }

// weight returns by how much the logarithm of a period's growth moves with that of its displaced rate x.
func (s *marketState) weight(x float64) float64 {
	return x / (x + s.offset)
}

// discount returns the value now of 1 paid at a date.
func (s *marketState) discount(date int) float64 {
	if len(s.discounts) == 0 {
		s.discounts = append(s.discounts, 1)
	}
	for n := len(s.discounts); n <= date-s.period; n++ {
		s.discounts = append(s.discounts, s.discounts[n-1]/s.growth(s.period+n-1))
	}
	return s.discounts[date-s.period]
}

// schedule is the payment dates of a bond or swap, in periods.
type schedule = instrument.Schedule[int]

// accrual returns how many periods a schedule pays for at a date.
func accrual(d schedule, date int) int {
	if date <= d.Start || date > d.End || d.Period > 1 && (d.End-date)%d.Period != 0 {
		return 0
	}
	return min(d.Period, date-d.Start)
}

// annuity returns the value now of 1 a year, paid on what is left of a schedule.
func (s *marketState) annuity(d schedule) float64 { return s.tenor * d.Annuity(s.period, s.discount) }

// parRate returns the swap rate of a schedule that has yet to start, or starts now.
func (s *marketState) parRate(d schedule) float64 {
	return (s.discount(d.Start) - s.discount(d.End)) / s.annuity(d)
}
