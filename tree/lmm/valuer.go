package lmm

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// Discount implements [tree.Valuer].
func (m *Process) Discount(t float64) (nominal, indexed float64) {
	return m.config.Curve.Discount(t), 0
}

// Revalue implements [tree.Valuer]. An option keeps its strike and its multiple of the model's volatility.
func (m *Process) Revalue(shift instrument.Shift) []float64 {
	const leastRate = 1e-9 // a lognormal rate cannot fall further
	today, shifted, floored := m.newMarketState(), m.newMarketState(), m.newMarketState()
	today.enter(m.start, 0)
	shifted.enter(slices.Clone(m.start), 0)
	for k, before := 0, 1.0; k < m.rates; k++ {
		after := shift.Factor(float64(k+1)*today.tenor, false, false)
		shifted.scaleGrowth(k, before/after)
		before = after
	}
	shifted.state[m.rates] *= 1 + shift.Shares
	floored.enter(slices.Clone(shifted.state), 0)
	for k := range m.rates + 1 {
		floored.state[k] = max(floored.state[k], leastRate)
	}
	prices := make([]float64, len(m.config.Instruments))
	for i, in := range m.config.Instruments {
		market, multiple := shifted, m.marks[i].multiple
		if in.isOption() {
			market = floored
		}
		prices[i] = m.claims[i].value(market, multiple)
		if before := m.claims[i].value(today, multiple); in.isOption() {
			prices[i] = max(m.prices[i].Paid+(prices[i]-before), 0)
		} else {
			prices[i] *= m.prices[i].Paid / before
		}
	}
	return prices
}

// scaleGrowth moves rate k so that what 1 becomes over its period is multiplied by a factor.
func (s *marketState) scaleGrowth(k int, factor float64) {
	s.state[k] += (s.state[k] + s.offset) * (factor - 1)
}

// Valuing implements [tree.Valuer]. The model gains the forward rates that the stream needs, on which no earlier rate depends.
func (m *Process) Valuing(stream *instrument.Stream, durations bool) (tree.Process, error) {
	var owed, unspread *payments
	reach := 0
	if stream != nil {
		owed, unspread = newPayments(&m.config, *stream), newPayments(&m.config, instrument.Stream{Fixed: stream.Fixed})
		if reach = len(owed.due); reach > maxPeriods {
			return nil, fault.Setting("liabilities.schedule", "it needs %d forward rates, and the limit is %d; choose a longer tenor", reach, maxPeriods)
		}
	}
	longer, err := reaching(m.config, reach)
	if err != nil {
		return nil, err
	}
	realWorld := longer.pricedAt(m.prices)
	// Only without its spread is the stream a martingale, by which the quadrature is corrected.
	realWorld.neutral.carry(unspread)
	q := realWorld
	if m == m.neutral {
		q = longer.pricedAt(m.prices).neutral
		q.neutral = realWorld.neutral
	}
	q.carry(owed)
	for i, in := range m.config.Instruments {
		if durations && in.Kind != Equity {
			q.sensitive = append(q.sensitive, i)
		}
	}
	return q, nil
}

func (m *Process) carry(p *payments) {
	if p == nil {
		return
	}
	today := m.newMarketState()
	today.enter(m.start, 0)
	m.claims, m.marks = append(slices.Clip(m.claims), p), append(m.marks, mark{})
	m.prices = append(m.prices, Price{Paid: p.value(today, 0)})
}

// payments is a stream on the model's dates. The cash rate is simple, so 1 paid a share u of the way through a
// period has become by its end just what 1 - u paid at its start and u at its end have.
type payments struct {
	// due holds each period's payments, and valued the same discounted to today at the spread.
	due, valued []periodEnds
	spread      float64
}

type periodEnds struct{ start, end float64 }

func newPayments(c *Config, s instrument.Stream) *payments {
	p := &payments{spread: s.Spread}
	for _, flow := range s.Fixed {
		k := max(int(math.Ceil((flow.Time-gridTolerance)/c.Tenor))-1, 0)
		u, amount := min(flow.Time/c.Tenor-float64(k), 1), flow.Amount
		if c.onGrid(flow.Time) && c.periods(flow.Time) > 0 {
			u = 1
		} else { // this keeps the payment's value on today's curve
			amount *= c.Curve.Discount(flow.Time) / ((1-u)*c.Curve.Discount(float64(k)*c.Tenor) + u*c.Curve.Discount(float64(k+1)*c.Tenor))
		}
		for len(p.due) <= k {
			p.due, p.valued = append(p.due, periodEnds{}), append(p.valued, periodEnds{})
		}
		p.due[k].add(u, amount)
		p.valued[k].add(u, amount*math.Exp(-s.Spread*flow.Time))
	}
	return p
}

func (e *periodEnds) add(u, amount float64) { e.start, e.end = e.start+(1-u)*amount, e.end+u*amount }

func (p *payments) settle(s *marketState, growth float64) float64 {
	if s.period > len(p.due) {
		return 0
	}
	return p.due[s.period-1].start*growth + p.due[s.period-1].end
}

func (p *payments) value(s *marketState, _ float64) (value float64) {
	for k := len(p.valued) - 1; k >= s.period; k-- {
		value = p.valued[k].start + (p.valued[k].end+value)*(1/s.growth(k))
	}
	return value * math.Exp(p.spread*float64(s.period)*s.tenor)
}

// durations fills in those of the instruments that depend on the curve, by a central difference.
func (s *marketState) durations(durations []float64) {
	const bump = 1e-6
	m, state := s.model, s.state
	clear(durations)
	for _, sign := range [...]float64{-1, 1} {
		s.bumped = append(s.bumped[:0], state...)
		s.enter(s.bumped, s.period)
		for k, factor := s.period, math.Exp(sign*bump*s.tenor); k < m.rates; k++ {
			s.scaleGrowth(k, factor)
		}
		for k, i := range m.sensitive {
			durations[k] -= sign * m.claims[i].value(s, m.marks[i].multiple) / (2 * bump)
		}
	}
	s.enter(state, s.period)
	for k, i := range m.sensitive {
		if durations[k] /= m.claims[i].value(s, m.marks[i].multiple); !finite(durations[k]) {
			durations[k] = 0
		}
	}
}
