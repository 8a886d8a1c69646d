package hjm

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/internal/scratch"
)

// Expect implements [tree.Expecter].
//
// A payment's worth is a risk-neutral martingale, with volatility a, times the
// home cash account, with volatility b. Its expectation is therefore its forward
// value, raised at the rate (a + b)·(b + premium) for convexity and the price of
// risk. That is exact for the Gaussian model. In the others it takes a and b
// along the central path: the forward curves, moved by the price of risk alone.
func (s *stepper) Expect(parent, mean *tree.Node) {
	mean.CashGrowth = s.read(parent.State)
	s.central = append(s.central[:0], parent.State...)
	for i, step := range s.steps {
		s.followPremium(i)
		cash := s.cashVolatility(s.central, i)
		floats.AddTo(s.motion, cash, s.premium)
		cashRate := floats.Dot(cash, s.motion)
		mean.CashGrowth *= s.expectedGrowth(cashRate, step.trading)
		for k := range s.markets {
			m, live, r := &s.markets[k], &s.ahead[i][k], &s.readings[k]
			_, curve := m.split(s.central)
			change := s.shockFrom(m, live, s.motion)
			s.dynamics.respond(curve[live.first:], live.left, change)
			accountRate := cashRate + floats.Dot(m.exchange, s.motion)
			for _, j := range r.due {
				r.worth[j] *= s.expectedGrowth(accountRate-change[max(j-live.first, 0)], step.trading)
			}
		}
		s.followPremium(i)
	}
	s.price(mean)
}

// followPremium moves the central path through half of a step.
func (s *stepper) followPremium(step int) {
	floats.ScaleTo(s.motion, s.steps[step].trading/2, s.premium)
	s.advance(s.central, step, 0, 0)
}

// cashVolatility returns the volatility, during a step, of the home cash account at the stepper's last date.
func (s *stepper) cashVolatility(state []float64, step int) []float64 {
	home, live := &s.markets[0], &s.ahead[step][0]
	_, curve := home.split(state)
	s.shock = scratch.Resize(s.shock, len(live.left))
	for d := range s.own {
		home.shockAlong(d, live.exposure, s.shock)
		s.dynamics.respond(curve[live.first:], live.left, s.shock)
		s.own[d] = s.shock[s.readings[0].now-live.first]
	}
	return s.own
}

// expectedGrowth returns the mean of exp(rate × the time that the clock runs in a step).
func (p *Process) expectedGrowth(rate, trading float64) float64 {
	if p.clockScale == 0 {
		return math.Exp(rate * trading)
	}
	return math.Exp(-trading / p.clockScale * math.Log1p(-rate*p.clockScale))
}
