// Package gaussian is the Hull-White model of a short rate, its spreads and inflation, with any
// number of factors, and of the lognormal indices that grow beside them.
//
// Each rate is a function of time, which fits today's curve, plus the sum of its factors.
// A factor x starts at 0, and under the risk-neutral measure obeys
//
//	dx = -a x dt + σ dW.
//
// Rate 0 is the default-free short rate, and the others are spreads. Class 0 discounts at
// the short rate, and class k at that plus spread k. Steps are exact, and zero-coupon
// prices are closed forms in the duration B(τ), by which x now adds to its integral over τ.
//
// Inflation is carried as one more spread, of the opposite sign, so that the last class
// discounts at the real rate. A walk is a factor with a = 0 of which only the moves
// matter, and not the level: the own shock of the price index or of a share, or the credit climate.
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

// Rate is the short rate, a spread or expected inflation.
type Rate struct {
	Today   *curve.Curve
	Factors []Factor
}

// Config is the valid settings of a model.
type Config struct {
	// Rates are the short rate and then the spreads.
	Rates []Rate
	// Inflation may be nil. Its curve is that of breakeven rates, and PriceVolatility that of the price index's own shock.
	Inflation       *Rate
	PriceVolatility float64
	// The indices of the model are the shares and then the funds.
	Shares []Share
	Funds  []Fund
	// Climate adds a walk of volatility 1, by which defaults can depend on the market.
	Climate bool
	// Correlation is that of the factors of the rates and of inflation, and then the walks of the price index, the shares and the climate.
	Correlation [][]float64
}

// Model is some rates and indices, and the covariance of their factors. Its state has a number for each
// factor but the walks, then the logarithm of the price index if there is one, and then the news of each window.
type Model struct {
	curves  []*curve.Curve
	nominal int
	// factors has the walks last, from the place reverting on.
	factors   []Factor
	reverting int
	// ofRate lists the factors of each rate, and ofClass those of the short rate and then of the class's spread.
	ofRate, ofClass [][]int
	// integral is that of each rate, and accrual that of each class's discount rate.
	integral, accrual []form
	// covariance is that of the factors' shocks, in a year.
	covariance [][]float64
	indices    []index
	climate    bool
	// windows are all that are followed, and given numbers those on which the model is conditional.
	windows []Window
	given   []int
}

// New returns the model of some settings.
func New(c Config) *Model {
	m := &Model{nominal: len(c.Rates), climate: c.Climate}
	for _, rate := range c.Rates {
		m.addRate(rate)
	}
	firstReversed := len(m.factors)
	if c.Inflation != nil {
		m.addRate(*c.Inflation)
	}
	if m.reverting = len(m.factors); c.Inflation != nil {
		m.integral[m.Real()] = append(m.integral[m.Real()], term{factor: m.addWalk(c.PriceVolatility), end: 1})
	}
	for i := firstReversed; i < len(m.factors); i++ {
		m.factors[i].Volatility *= -1
	}
	for k, factors := range m.ofRate {
		m.ofClass, m.accrual = append(m.ofClass, slices.Concat(m.ofRate[Government], factors)), append(m.accrual, slices.Concat(m.integral[Government], m.integral[k]))
	}
	m.ofClass[Government], m.accrual[Government] = m.ofRate[Government], m.integral[Government]
	m.addIndices(c)
	if c.Climate {
		m.addWalk(1)
	}
	rho := c.Correlation
	m.covariance = correlation.Tabulate(len(rho), len(rho), func(i, j int) float64 { return rho[i][j] * m.factors[i].Volatility * m.factors[j].Volatility })
	return m
}

func (m *Model) addRate(rate Rate) {
	var factors []int
	var integral form
	for _, f := range rate.Factors {
		factors, integral = append(factors, len(m.factors)), append(integral, term{factor: len(m.factors), integral: 1})
		m.factors = append(m.factors, f)
	}
	m.curves, m.ofRate, m.integral = append(m.curves, rate.Today), append(m.ofRate, factors), append(m.integral, integral)
}

func (m *Model) addWalk(volatility float64) int {
	m.factors = append(m.factors, Factor{Volatility: volatility})
	return len(m.factors) - 1
}

// Classes returns the number of classes that pay money, which is that of the short rate and the spreads.
func (m *Model) Classes() int { return m.nominal }

// Real returns the class that pays the price index, and the number of the rate that is minus inflation.
func (m *Model) Real() int { return m.nominal }

// HasInflation reports whether there is a real class.
func (m *Model) HasInflation() bool { return len(m.curves) > m.nominal }

// StateSize returns the length of a state. Today's is all zeros.
func (m *Model) StateSize() int { return m.firstNews() + len(m.windows) }

func (m *Model) firstNews() int { return m.reverting + len(m.curves) - m.nominal }

// sign is that with which a rate's curve enters the model.
func (m *Model) sign(rate int) float64 {
	if rate == m.Real() {
		return -1
	}
	return 1
}

// LogDiscount returns the logarithm of today's discount factor of a class.
func (m *Model) LogDiscount(class int, t float64) float64 {
	log := math.Log(m.curves[Government].Discount(t))
	if class != Government {
		log += m.sign(class) * math.Log(m.curves[class].Discount(t))
	}
	return log
}

// Centre returns what a rate is at time t if its factors are 0: today's
// forward rate, plus the convexity that keeps the fit to the curve.
func (m *Model) Centre(rate int, t float64) float64 {
	convexity := func(x, y term) float64 {
		return m.covariance[x.factor][y.factor] * m.earlier(x, t).end * m.earlier(y, t).end
	}
	centre := m.sign(rate)*m.curves[rate].Forward(t, t, curve.Continuous) + sumPairs(m.integral[rate], m.integral[rate], convexity)/2
	if rate != Government {
		centre += sumPairs(m.integral[Government], m.integral[rate], convexity)
	}
	return centre
}

// zero is the price of a zero-coupon bond of any class. Its logarithm is the
// level of the class, less the duration times the value of each of its factors.
type zero struct{ level, duration []float64 }

// zero returns the price at time t of 1 promised at maturity.
func (m *Model) zero(t, maturity float64) zero {
	z := zero{make([]float64, len(m.curves)), make([]float64, m.reverting)}
	for class := range z.level {
		z.level[class] = m.level(class, t, maturity)
	}
	for i := range z.duration {
		z.duration[i] = m.duration(i, maturity-t)
	}
	return z
}

// level returns the logarithm of a class's price if the factors are 0.
func (m *Model) level(class int, t, maturity float64) float64 {
	return m.accrualVariance(class, maturity-t)/2 - m.centralAccrual(class, t, maturity)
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
	return m.covarianceOver(m.accrual[class], m.accrual[class], 0, span)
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
