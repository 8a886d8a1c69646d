package gaussian

import (
	"math"

	"github.com/recourse-alm/recourse/tree/internal/years"
)

// A floating coupon pays the default-free rate that is set at the start of its period. Its growth is
// 1 plus that interest, which is 1 over the price then of 1 at the end of the period. Before the reset
// the growth stands at its forward value for the class that promises it: the fixed amount of equal worth.

// Fixing is the growth of one period, as a step leaves it. It never changes.
type Fixing struct {
	// Its logarithm is level, plus weights on the state before the step and on the shocks.
	level            float64
	onStart, onShock []weighted
	// convexity takes it to its mean, weighted by the value of 1 paid with it.
	convexity float64
	// WithClimate is the covariance of its logarithm with the climate.
	WithClimate float64
}

// ForwardGrowth returns today's forward value of the growth from a reset to a payment.
func (m *Model) ForwardGrowth(class int, reset, payment float64) float64 {
	return math.Exp(m.logForwardGrowth(class, 0, reset, payment))
}

// logForwardGrowth is at a time when the factors are 0. It is lower the more that high rates come with high spreads.
func (m *Model) logForwardGrowth(class int, now, reset, payment float64) float64 {
	log := m.level(Government, now, reset) - m.level(Government, now, payment)
	if class == Government {
		return log
	}
	var rate form
	for _, i := range m.ofRate[Government] {
		rate = append(rate, term{factor: i, end: m.duration(i, payment-reset), time: reset})
	}
	return log - m.covarianceOver(rate, m.integral[class], now, payment)
}

// Fixing prepares the growth of a period that starts after the start of the step.
//
// It is exact if the reset is at the end of the step or later. Within the step no rate is drawn, so
// the surprise in the rate is read off the parabola that starts at 0 and has the end and the integral
// that were drawn, as a Brownian motion has on average. Its level gives the coupon exactly its price.
func (s *Step) Fixing(class int, reset, payment float64) Fixing {
	m, span, cash := s.model, s.To-s.From, s.integralShock[Government]
	u, paid := min((reset-s.From)/span, 1), min((payment-s.From)/span, 1)
	onIntegral := 6 * u * (1 - u) * (payment - reset) / span
	f, random := Fixing{onShock: []weighted{{cash, onIntegral}}}, m.integral[Government].at(0, onIntegral)
	for _, i := range m.ofRate[Government] {
		weight := func(now float64) float64 {
			return m.earlier(term{factor: i, end: m.duration(i, payment-reset)}, reset-now).end
		}
		onEnd := u * (3*u - 2) * weight(s.To)
		f.onStart, f.onShock = append(f.onStart, weighted{i, weight(s.From)}), append(f.onShock, weighted{i, onEnd})
		random = append(random, term{factor: i, end: onEnd})
	}
	// The value of 1 paid with it falls with discounting, in today's money, and rises with worth, in that of the step's end.
	discounting, worth := m.accrual[class].at(0, paid), []weighted{{cash, 1 - paid}}
	if payment > s.To+years.Instant {
		discounting, worth = m.accrual[class].at(payment, 1), s.priceShocks(class, payment)
	}
	f.level = m.logForwardGrowth(class, s.From, reset, payment) +
		m.covarianceOver(random, discounting, s.From, s.To) - m.covarianceOver(random, random, s.From, s.To)/2
	f.convexity = quadratic(f.onShock, f.onShock, s.covariance)/2 + quadratic(f.onShock, worth, s.covariance)
	f.WithClimate = s.withClimate(f.onShock)
	return f
}

// Fixed returns the growth of a fixing at the end of the step.
func (o *Outcome) Fixed(f *Fixing) float64 {
	log := f.level
	for _, x := range f.onStart {
		log += x.weight * o.start[x.place]
	}
	for _, x := range f.onShock {
		log += x.weight * o.shock[x.place]
	}
	if o.Expected {
		log += f.convexity
	}
	return math.Exp(log)
}
