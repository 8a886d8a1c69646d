package gaussian

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree/internal/kernel"
)

// Step is all that can be worked out once for a step between two times. It never changes.
//
// Its shocks are, in order, those to the factors but the walks, to the integrals of some rates,
// to the indices, to the climate and to the windows. The indices' start at firstIndex.
type Step struct {
	model    *Model
	From, To float64
	// A factor x becomes decay x plus its shock, and adds duration x to the integral of its rate.
	decay, duration []float64
	// A rate ends at centre plus its factors. integralShock is the place of the shock to its integral, or -1.
	centre        []float64
	integralShock []int
	// For each class, accrual is the integral of its discount rate where the factors are 0.
	accrual, accrualVariance []float64
	// An index earns the factors of its class, and its logarithm grows by logGrowth beside them and its shock.
	indices    []index
	logGrowth  []float64
	firstIndex int
	// drift is what the prices of risk add to each shock, and gains what each given window adds for a unit of the news that it lacks.
	drift []float64
	gains [][]float64
	// covariance is that of the shocks, and fromNormals[r] makes them, with their drift, of r normals.
	covariance  [][]float64
	fromNormals []kernel.Affine
}

// Step prepares a step. A risk-neutral one has no prices of risk, premiums or given windows. It draws
// the integral of every spread as well as that of the short rate, and a fund loses its spread.
func (m *Model) Step(from, to float64, riskNeutral bool, focus Focus) *Step {
	s, span := &Step{model: m, From: from, To: to}, to-from
	var shocks []form
	for i, f := range m.factors[:m.reverting] {
		s.decay, s.duration = append(s.decay, math.Exp(-f.MeanReversion*span)), append(s.duration, m.duration(i, span))
		shocks = append(shocks, form{{factor: i, end: 1}})
	}
	for k := range m.curves {
		s.centre, s.integralShock = append(s.centre, m.Centre(k, to)), append(s.integralShock, -1)
		s.accrual, s.accrualVariance = append(s.accrual, m.centralAccrual(k, from, to)), append(s.accrualVariance, m.accrualVariance(k, span))
		if riskNeutral || k == Government || k == m.Real() {
			s.integralShock[k], shocks = len(shocks), append(shocks, m.integral[k])
		}
	}
	s.firstIndex = len(shocks)
	for _, x := range m.indices {
		if riskNeutral {
			x.class, x.premium = Government, 0
		}
		constant, random := m.logGrowth(x, from, to)
		s.indices, s.logGrowth, shocks = append(s.indices, x), append(s.logGrowth, constant), append(shocks, random)
	}
	if m.climate {
		shocks = append(shocks, form{{factor: len(m.factors) - 1, end: 1 / math.Sqrt(span)}})
	}
	s.drift = make([]float64, len(shocks)+len(m.windows))
	for j := 0; j < len(shocks) && !riskNeutral; j++ {
		s.drift[j] = m.drift(shocks[j], span)
	}
	for _, w := range m.windows {
		shocks = append(shocks, w.random)
	}
	s.covariance = correlation.Tabulate(len(shocks), len(shocks), func(i, j int) float64 {
		return m.covarianceOver(shocks[min(i, j)], shocks[max(i, j)], from, to)
	})
	if len(m.given) > 0 && !riskNeutral {
		s.condition(shocks)
	}
	// With only a factor for each class, as in the credit generator, a spread is left to follow from the yields.
	keepGaps := len(m.factors) > m.Classes() || len(m.indices) > 0
	for rank, rows := range s.newYieldBasis(focus).loadings(s.covariance, keepGaps) {
		if m.climate {
			alignFirst(rows, slices.Clone(rows[s.climateShock()]))
		}
		s.fromNormals = append(s.fromNormals, kernel.NewAffine(s.drift, rows, rank))
	}
	return s
}

// Rank returns the number of normals that an exact outcome takes. If there is a climate, the first alone moves it.
func (s *Step) Rank() int { return len(s.fromNormals) - 1 }

func (s *Step) climateShock() int { return s.firstIndex + len(s.indices) }

// ClimateDeviation returns the standard deviation of the climate over the step. Unless windows are given it is 1, and the mean is 0.
func (s *Step) ClimateDeviation() float64 {
	return math.Sqrt(s.covariance[s.climateShock()][s.climateShock()])
}

// IndexWithClimate returns the covariance of the logarithm of an index's growth with the climate.
func (s *Step) IndexWithClimate(i int) float64 {
	return s.withClimate([]weighted{{s.firstIndex + i, 1}})
}

// withClimate returns the covariance of a sum of shocks with the climate, or 0 if there is none.
func (s *Step) withClimate(shocks []weighted) float64 {
	if !s.model.climate {
		return 0
	}
	return quadratic(shocks, []weighted{{s.climateShock(), 1}}, s.covariance)
}
