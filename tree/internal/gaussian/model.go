// Package gaussian is the Hull-White model of a short rate and its spreads, with any number of factors.
//
// Each rate is a function of time, which fits today's curve, plus the sum of its factors.
// A factor x starts at 0, and under the risk-neutral measure obeys
//
//	dx = -a x dt + σ dW.
//
// Rate 0 is the default-free short rate, and the others are spreads. Class 0 discounts at
// the short rate, and class k at that plus spread k. Steps are exact, and zero-coupon
// prices are closed forms in the duration B(τ), by which x now adds to its integral over τ.
package gaussian

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/internal/numeric/reversion"
	"github.com/recourse-alm/recourse/tree/curve"
)

// Government is the class that is free of default, and the number of the short rate.
const Government = 0

// Factor is the a and σ of one factor. In the real world it also drifts by PriceOfRisk times σ.
type Factor struct{ MeanReversion, Volatility, PriceOfRisk float64 }

// Rate is the short rate or a spread.
type Rate struct {
	Today   *curve.Curve
	Factors []Factor
}

// Model is some rates and the covariance of their factors. Its state has a number for each factor.
type Model struct {
	curves  []*curve.Curve
	factors []Factor
	// ofRate lists the factors of each rate, and ofClass those of the short rate and then of the class's spread.
	ofRate, ofClass [][]int
	// covariance is that of the factors' shocks, in a year.
	covariance [][]float64
}

// New takes the rates, and a valid correlation matrix of all their factors in order.
func New(rates []Rate, rho [][]float64) *Model {
	m := &Model{ofRate: make([][]int, len(rates))}
	for k, rate := range rates {
		for _, f := range rate.Factors {
			m.ofRate[k], m.factors = append(m.ofRate[k], len(m.factors)), append(m.factors, f)
		}
		m.curves, m.ofClass = append(m.curves, rate.Today), append(m.ofClass, slices.Concat(m.ofRate[Government], m.ofRate[k]))
	}
	m.ofClass[Government] = m.ofRate[Government]
	m.covariance = correlation.Tabulate(len(rho), len(rho), func(i, j int) float64 { return rho[i][j] * m.factors[i].Volatility * m.factors[j].Volatility })
	return m
}

// Classes returns the number of classes, which is that of rates.
func (m *Model) Classes() int { return len(m.curves) }

// StateSize returns the number of factors.
func (m *Model) StateSize() int { return len(m.factors) }

// LogDiscount returns the logarithm of today's discount factor of a class.
func (m *Model) LogDiscount(class int, t float64) float64 {
	log := math.Log(m.curves[Government].Discount(t))
	if class != Government {
		log += math.Log(m.curves[class].Discount(t))
	}
	return log
}

// Centre returns what a rate is at time t if its factors are 0: today's
// forward rate, plus the convexity that keeps the fit to the curve.
func (m *Model) Centre(rate int, t float64) float64 {
	convexity := func(i, j int) float64 { return m.covariance[i][j] * m.duration(i, t) * m.duration(j, t) }
	centre := m.curves[rate].Forward(t, t, curve.Continuous) + sumPairs(m.ofRate[rate], m.ofRate[rate], convexity)/2
	if rate != Government {
		centre += sumPairs(m.ofRate[Government], m.ofRate[rate], convexity)
	}
	return centre
}

// zero is the price of a zero-coupon bond of any class. Its logarithm is the
// level of the class, less the duration times the value of each of its factors.
type zero struct{ level, duration []float64 }

// zero returns the price at time t of 1 promised at maturity.
func (m *Model) zero(t, maturity float64) zero {
	z := zero{make([]float64, len(m.curves)), make([]float64, len(m.factors))}
	for class := range z.level {
		z.level[class] = m.accrualVariance(class, maturity-t)/2 - m.centralAccrual(class, t, maturity)
	}
	for i := range z.duration {
		z.duration[i] = m.duration(i, maturity-t)
	}
	return z
}

func (m *Model) logPrice(z *zero, class int, x []float64) float64 {
	log := z.level[class]
	for _, i := range m.ofClass[class] {
		log -= z.duration[i] * x[i]
	}
	return log
}

// centralAccrual returns the integral of a class's discount rate between two times, if the factors are 0.
func (m *Model) centralAccrual(class int, from, to float64) float64 {
	return m.LogDiscount(class, from) - m.LogDiscount(class, to) + (m.accrualVariance(class, to)-m.accrualVariance(class, from))/2
}

// accrualVariance returns the variance of the integral of a class's discount rate over a span.
func (m *Model) accrualVariance(class int, span float64) float64 {
	variance := m.integralCovariance(Government, Government, span)
	if class != Government {
		variance += 2*m.integralCovariance(Government, class, span) + m.integralCovariance(class, class, span)
	}
	return variance
}

// endCovariance returns the covariance of two factors after a span.
func (m *Model) endCovariance(i, j int, span float64) float64 {
	return m.covariance[i][j] * reversion.Duration(m.factors[i].MeanReversion+m.factors[j].MeanReversion, span)
}

// integralCovariance returns the covariance of the integrals of two rates over a span.
func (m *Model) integralCovariance(first, second int, span float64) float64 {
	return sumPairs(m.ofRate[first], m.ofRate[second], func(i, j int) float64 {
		return m.covariance[i][j] * reversion.ProductIntegral(m.factors[i].MeanReversion, m.factors[j].MeanReversion, span)
	})
}

// mixedCovariance returns the covariance of a factor after a span with the integral of a rate over it.
func (m *Model) mixedCovariance(factor, rate int, span float64) float64 {
	return sumPairs([]int{factor}, m.ofRate[rate], func(i, j int) float64 {
		a, b := m.factors[i].MeanReversion, m.factors[j].MeanReversion
		return m.covariance[i][j] * (reversion.DurationIntegral(b, span) - a*reversion.ProductIntegral(a, b, span))
	})
}

func (m *Model) duration(factor int, span float64) float64 {
	return reversion.Duration(m.factors[factor].MeanReversion, span)
}

func sumPairs[T any](first, second []T, term func(a, b T) float64) (sum float64) {
	for _, a := range first {
		for _, b := range second {
			sum += term(a, b)
		}
	}
	return sum
}
