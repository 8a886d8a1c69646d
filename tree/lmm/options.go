package lmm

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/numeric/black"
)

// The formulas in this file treat a function of the rates as lognormal, with
// its sensitivity to each rate frozen at the present value (Rebonato's method).

// exposureTo returns the loading on one factor, during a period, of Σ weights_k ln(F_k + d).
func (s *marketState) exposureTo(factor, period int, weights []float64) float64 {
	moving := weights[period+1:]
	return floats.Dot(moving, s.model.loadings[factor][:len(moving)])
}

// strikeOf returns the strike of an option, and 0 for any other claim.
func strikeOf(c claim) float64 {
	switch o := c.(type) {
	case swaption:
		return o.strike
	case equityOption:
		return o.strike
	case hybridPut:
		return o.strike
	}
	return 0
}

// swaption is settled in cash when its swap starts.
type swaption struct {
	side   black.Side
	swap   schedule
	strike float64
}

func (o swaption) settle(s *marketState, _ float64) float64 {
	if s.period != o.swap.Start {
		return 0
	}
	payer := 1 - s.discount(o.swap.End) - o.strike*s.annuity(o.swap)
	return principal * max(float64(o.side)*payer, 0)
}

func (o swaption) value(s *marketState, multiple float64) float64 {
	if s.period >= o.swap.Start {
		return 0
	}
	annuity, rate := s.annuity(o.swap), s.parRate(o.swap)
	// Rate k discounts the principal, and the fixed payments after its reset.
	weights, later := s.weights[:o.swap.End], s.discount(o.swap.End)
	clear(weights)
	for k := o.swap.End - 1; k >= o.swap.Start; k-- {
		later += rate * s.tenor * float64(accrual(o.swap, k+1)) * s.discount(k+1)
		weights[k] = s.weight(s.state[k]) * later / annuity / (rate + s.displacement)
	}
	variance := 0.0
	for period := s.period; period < o.swap.Start; period++ {
		for f := range s.model.loadings {
			exposure := s.exposureTo(f, period, weights)
			variance += exposure * exposure
		}
	}
	return principal * annuity * black.Value(o.side, rate+s.displacement, o.strike+s.displacement, multiple*math.Sqrt(variance))
}

// equityOption is a European call or put.
type equityOption struct {
	side   black.Side
	expiry int
	strike float64
}

func (o equityOption) settle(s *marketState, _ float64) float64 {
	if s.period != o.expiry {
		return 0
	}
	return max(float64(o.side)*(s.equity()-o.strike), 0)
}

func (o equityOption) value(s *marketState, multiple float64) float64 {
	if s.period >= o.expiry {
		return 0
	}
	discount := s.discount(o.expiry)
	deviation := math.Sqrt(o.forwardVariance(s, o.bondWeights(s)))
	return discount * black.Value(o.side, s.equity()/discount, o.strike, multiple*deviation)
}

// bondWeights returns how far the bond that matures at expiry falls with each rate, in logarithms.
func (o equityOption) bondWeights(s *marketState) []float64 {
	weights := s.weights[:o.expiry]
	for k := range weights {
		weights[k] = s.weight(s.state[k])
	}
	return weights
}

// forwardVariance returns that of the log forward price, equity over that bond, up to expiry.
func (o equityOption) forwardVariance(s *marketState, bondWeights []float64) float64 {
	m, variance := s.model, 0.0
	for period := s.period; period < o.expiry; period++ {
		variance += m.equityOwn * m.equityOwn
		for f, equity := range m.equityLoadings {
			exposure := equity + s.exposureTo(f, period, bondWeights)
			variance += exposure * exposure
		}
	}
	return variance
}

// hybridPut pays a share of a put that falls with the mean short rate.
type hybridPut struct {
	equityOption
	fullBelow, noneAbove float64
}

// share returns the part of the put that is paid, given the sum of the displaced short rates.
func (o hybridPut) share(s *marketState, sum float64) float64 {
	mean := sum/float64(o.expiry) - s.displacement
	return max(0, min(1, (o.noneAbove-mean)/(o.noneAbove-o.fullBelow)))
}

func (o hybridPut) settle(s *marketState, growth float64) float64 {
	if s.period != o.expiry {
		return 0
	}
	return o.share(s, floats.Sum(s.state[:o.expiry])) * o.equityOption.settle(s, growth)
}

// value takes the sum of the rates yet to be fixed as lognormal too, and
// integrates over it. Given that sum, the put has Black's value.
func (o hybridPut) value(s *marketState, multiple float64) float64 {
	const widest, spacing = 5, 0.25 // of the grid, in standard deviations
	if s.period >= o.expiry {
		return 0
	}
	bondWeights := o.bondWeights(s)
	mean, deviation, beta := o.openRates(s, bondWeights)
	residual := multiple * math.Sqrt(max(o.forwardVariance(s, bondWeights)-beta*beta, 0))
	beta *= multiple
	fixed, discount := floats.Sum(s.state[:s.period+1]), s.discount(o.expiry)
	var sum, total float64
	for z := -float64(widest); z <= widest; z += spacing {
		density := math.Exp(-z * z / 2)
		total += density
		if share := o.share(s, fixed+mean*math.Exp(deviation*(z-deviation/2))); share > 0 {
			forward := s.equity() / discount * math.Exp(beta*(z-beta/2))
			sum += density * share * black.Value(o.side, forward, o.strike, residual)
		}
	}
	return discount * sum / total
}

// openRates describes the sum of the displaced rates still to be fixed, under
// the measure of the bond that matures at expiry: its mean, the deviation of
// its logarithm, and how far the log forward price moves with one such deviation.
func (o hybridPut) openRates(s *marketState, bondWeights []float64) (mean, deviation, beta float64) {
	m, expected := s.model, s.moves[:o.expiry]
	clear(expected)
	for period := s.period; period < o.expiry; period++ {
		for _, loadings := range m.loadings {
			later := 0.0 // under this measure, a rate's drift is minus its covariance with the later ones
			for k := o.expiry - 1; k > period; k-- {
				b := loadings[k-period-1]
				expected[k] -= b * later
				later += bondWeights[k] * b
			}
		}
	}
	for k := s.period + 1; k < o.expiry; k++ {
		expected[k] = s.state[k] * math.Exp(expected[k])
		mean += expected[k]
	}
	var variance, covariance float64
	for period := s.period; period < o.expiry; period++ {
		for f, equity := range m.equityLoadings {
			exposure := s.exposureTo(f, period, expected)
			variance += exposure * exposure
			covariance += exposure * (equity + s.exposureTo(f, period, bondWeights))
		}
	}
	if variance == 0 {
		return mean, 0, 0
	}
	return mean, math.Sqrt(variance) / mean, covariance / math.Sqrt(variance)
}
