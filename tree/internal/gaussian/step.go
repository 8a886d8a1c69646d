package gaussian

import (
	"math"

	"github.com/recourse-alm/recourse/internal/numeric/reversion"
	"github.com/recourse-alm/recourse/tree/internal/years"
)

// Step is all that can be worked out once for a step between two times. It never changes.
type Step struct {
	model    *Model
	From, To float64
	// A factor x becomes decay x + drift plus a shock, and adds duration x to the integral of its rate.
	decay, drift, duration []float64
	// A rate ends at centre plus its factors. The prices of risk add integralDrift to its integral.
	centre, integralDrift []float64
	// For each class, accrual is the integral of its discount rate where the factors are 0.
	accrual, accrualVariance []float64
	// covariance is that of the shocks, and loadings[r] makes them of r normals.
	covariance [][]float64
	loadings   [][][]float64
}

// Step prepares a step. A risk-neutral one has no prices of risk, and draws
// the integral of every spread as well as that of the short rate.
func (m *Model) Step(from, to float64, riskNeutral bool, focus Focus) *Step {
	s, span, integrals := &Step{model: m, From: from, To: to, integralDrift: make([]float64, m.Classes())}, to-from, 1
	if riskNeutral {
		integrals = m.Classes()
	}
	for k, factors := range m.ofRate {
		for _, i := range factors {
			f, duration := m.factors[i], m.duration(i, span)
			premium := f.PriceOfRisk * f.Volatility
			if riskNeutral {
				premium = 0
			}
			s.decay, s.drift, s.duration = append(s.decay, math.Exp(-f.MeanReversion*span)), append(s.drift, premium*duration), append(s.duration, duration)
			s.integralDrift[k] += premium * reversion.DurationIntegral(f.MeanReversion, span)
		}
		s.centre = append(s.centre, m.Centre(k, to))
		s.accrual, s.accrualVariance = append(s.accrual, m.centralAccrual(k, from, to)), append(s.accrualVariance, m.accrualVariance(k, span))
	}
	s.covariance = m.shockCovariance(span, integrals)
	s.loadings = m.newYieldBasis(focus, span, len(s.covariance)).loadings(s.covariance)
	return s
}

// Rank returns the number of normals that an exact outcome takes.
func (s *Step) Rank() int { return len(s.loadings) - 1 }

// DueDate is a time of payment within a step.
type DueDate struct {
	// Elapsed is the share of the step that has passed by then.
	Elapsed float64
	// atStart is the price of the payment at the start of the step.
	atStart zero
}

// DueDate prepares a time within the step.
func (s *Step) DueDate(t float64) DueDate {
	if t > s.To-years.Instant {
		t = s.To
	}
	return DueDate{(t - s.From) / (s.To - s.From), s.model.zero(s.From, t)}
}

// LaterDate is a time of payment after a step.
type LaterDate struct {
	// atEnd is the price of the payment at the end of the step. For each class,
	// convexity is half the variance of its logarithm, as seen from the start.
	atEnd     zero
	convexity []float64
	// spreadCovariance is, row by row, that between the parts of those logarithms that the classes' spreads make.
	spreadCovariance []float64
}

// LaterDate prepares a time after the step.
func (s *Step) LaterDate(t float64) LaterDate {
	m, n := s.model, s.model.Classes()
	d := LaterDate{m.zero(s.To, t), make([]float64, n), make([]float64, n*n)}
	covariance := func(i, j int) float64 { return d.atEnd.duration[i] * d.atEnd.duration[j] * s.covariance[i][j] }
	for class, factors := range m.ofClass {
		d.convexity[class] = sumPairs(factors, factors, covariance) / 2
		for other := 1; other < n && class != Government; other++ {
			d.spreadCovariance[class*n+other] = sumPairs(m.ofRate[class], m.ofRate[other], covariance)
		}
	}
	return d
}

// Volatility returns the standard deviation of the logarithm of a class's price at the end of the step.
func (d *LaterDate) Volatility(class int) float64 { return math.Sqrt(max(2*d.convexity[class], 0)) }
