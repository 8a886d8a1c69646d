package credit

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/internal/numeric/reversion"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// A class is what prices a bond: government, then the ratings from 1, best
// first. One past the worst rating is default.
const government = 0

// market is the Hull-White model of the short rate, factor 0, and of the spread
// of each class k, factor k. Each is a function of time, which fits today's
// curve, plus a deviation x that starts at 0 and under the risk-neutral measure obeys
//
//	dx = -a x dt + σ dW.
//
// Class k discounts at the rate plus its spread. Nearly every formula is in terms of
// the duration B(τ) = (1 - exp(-aτ))/a, by which x now adds to its integral over τ.
type market struct {
	curves  []*curve.Curve
	factors []Dynamics
	// covariance is that of the factors' shocks, in a year.
	covariance [][]float64
}

func newMarket(c *Config) (m *market, note string, err error) {
	m = &market{curves: []*curve.Curve{c.Curve}, factors: []Dynamics{c.Rate}}
	if c.FreezeRate {
		m.factors[government].Volatility = 0
	}
	for _, r := range c.Ratings {
		if c.FreezeSpreads {
			r.Volatility = 0
		}
		m.curves, m.factors = append(m.curves, r.Spread), append(m.factors, r.Dynamics)
	}
	rho := correlation.Uniform(len(m.factors), 0)
	if c.Correlation != nil {
		rho, note, err = correlation.Resolve(c.Correlation, append([]string{"rate"}, c.ratingNames()...), c.RepairCorrelation)
		if err != nil {
			return nil, "", err
		}
	}
	m.covariance = correlation.Tabulate(len(rho), len(rho), func(j, k int) float64 { return rho[j][k] * m.factors[j].Volatility * m.factors[k].Volatility })
	return m, note, nil
}

// SpreadOver returns the spread of a rating's curve over the default-free curve.
func SpreadOver(rated, defaultFree *curve.Curve) (*curve.Curve, error) {
	maturities := slices.Concat(rated.Maturities(), defaultFree.Maturities())
	slices.Sort(maturities)
	maturities = slices.CompactFunc(maturities, func(a, b float64) bool { return math.Abs(a-b) < years.Instant })
	// Beyond its last quote the rating keeps its average spread, rather than a
	// forward rate that takes no notice of the default-free curve.
	last := slices.Max(rated.Maturities())
	spreads := make([]float64, len(maturities))
	for i, t := range maturities {
		t = min(t, last)
		spreads[i] = rated.Zero(t, curve.Continuous) - defaultFree.Zero(t, curve.Continuous)
	}
	return curve.FromZeros(maturities, spreads, curve.Continuous)
}

// logDiscount returns the logarithm of today's discount factor of a class.
func (m *market) logDiscount(class int, t float64) float64 {
	log := math.Log(m.curves[government].Discount(t))
	if class != government {
		log += math.Log(m.curves[class].Discount(t))
	}
	return log
}

// centre returns what factor k is at time t if its deviation is 0: today's
// forward rate, plus the convexity that keeps the fit to the curve.
func (m *market) centre(k int, t float64) float64 {
	b := m.duration(k, t)
	centre := m.curves[k].Forward(t, t, curve.Continuous) + m.covariance[k][k]*b*b/2
	if k != government {
		centre += m.covariance[government][k] * m.duration(government, t) * b
	}
	return centre
}

// zero is the price of a zero-coupon bond, as a function of the deviations.
type zero struct{ level, rateDuration, spreadDuration float64 }

func (z zero) log(x []float64, class int) float64 {
	return z.level - z.rateDuration*x[government] - z.spreadDuration*x[class]
}

// zero returns the price at time t of 1 promised at maturity by an issuer of a class.
func (m *market) zero(class int, t, maturity float64) zero {
	z := zero{
		level:        m.accrualVariance(class, maturity-t)/2 - m.centralAccrual(class, t, maturity),
		rateDuration: m.duration(government, maturity-t),
	}
	if class != government {
		z.spreadDuration = m.duration(class, maturity-t)
	}
	return z
}

// centralAccrual returns the integral of a class's discount rate between two times, if the deviations are 0.
func (m *market) centralAccrual(class int, from, to float64) float64 {
	return m.logDiscount(class, from) - m.logDiscount(class, to) + (m.accrualVariance(class, to)-m.accrualVariance(class, from))/2
}

// accrualVariance returns the variance of the integral of a class's discount rate over a span.
func (m *market) accrualVariance(class int, span float64) float64 {
	variance := m.integralCovariance(government, government, span)
	if class != government {
		variance += 2*m.integralCovariance(government, class, span) + m.integralCovariance(class, class, span)
	}
	return variance
}

// endCovariance returns the covariance of two factors after a span.
func (m *market) endCovariance(j, k int, span float64) float64 {
	return m.covariance[j][k] * reversion.Duration(m.factors[j].MeanReversion+m.factors[k].MeanReversion, span)
}

// integralCovariance returns the covariance of the integrals of two factors over a span.
func (m *market) integralCovariance(j, k int, span float64) float64 {
	return m.covariance[j][k] * reversion.ProductIntegral(m.factors[j].MeanReversion, m.factors[k].MeanReversion, span)
}

// mixedCovariance returns the covariance of factor j after a span with the integral of factor k over it.
func (m *market) mixedCovariance(j, k int, span float64) float64 {
	a, b := m.factors[j].MeanReversion, m.factors[k].MeanReversion
	return m.covariance[j][k] * (reversion.DurationIntegral(b, span) - a*reversion.ProductIntegral(a, b, span))
}

func (m *market) duration(k int, span float64) float64 {
	return reversion.Duration(m.factors[k].MeanReversion, span)
}
