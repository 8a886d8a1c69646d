package calibrate

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Hypothesis is the outcome of a statistical test.
type Hypothesis struct {
	Statistic float64 `json:"statistic"`
	PValue    float64 `json:"p_value"`
	// Verdict is "rejected at 1%", "rejected at 5%" or "not rejected".
	Verdict string `json:"verdict"`
}

const notRejected = "not rejected"

func newHypothesis(statistic, pValue float64) Hypothesis {
	switch {
	case pValue < 0.01:
		return Hypothesis{statistic, pValue, "rejected at 1%"}
	case pValue < 0.05:
		return Hypothesis{statistic, pValue, "rejected at 5%"}
	}
	return Hypothesis{statistic, pValue, notRejected}
}

// testResiduals takes the row of the history at which each of the centred residuals ends.
func (f *FactorFit) testResiduals(rows []int) {
	m, variance := float64(len(f.residuals)), stat.MomentAbout(2, f.residuals, 0, nil)
	f.Skewness = stat.MomentAbout(3, f.residuals, 0, nil) / math.Pow(variance, 1.5)
	f.ExcessKurtosis = stat.MomentAbout(4, f.residuals, 0, nil)/(variance*variance) - 3
	f.JarqueBera = jarqueBera(m, f.Skewness, f.ExcessKurtosis)
	for i := range f.Autocorrelation {
		f.Autocorrelation[i] = uncorrelated(m, autocorrelation(f.residuals, rows, i+1))
	}
}

// jarqueBera is Zagst's equation 4, whose statistic is chi-squared with two degrees of freedom.
func jarqueBera(m, skewness, excessKurtosis float64) Hypothesis {
	statistic := m * (skewness*skewness/6 + excessKurtosis*excessKurtosis/24)
	return newHypothesis(statistic, math.Exp(-statistic/2))
}

// autocorrelation is that of Zagst's footnote 3, over the pairs that have no gap in the history between them.
func autocorrelation(residuals []float64, rows []int, lag int) float64 {
	var sum, pairs float64
	for k := lag; k < len(residuals); k++ {
		if rows[k]-rows[k-lag] == lag {
			sum, pairs = sum+residuals[k]*residuals[k-lag], pairs+1
		}
	}
	return float64(len(residuals)-1) / max(pairs-1, 1) * sum / floats.Dot(residuals, residuals)
}

// uncorrelated tests a correlation r of m pairs by Student's t.
func uncorrelated(m, r float64) Hypothesis {
	const leastUnexplained = 1e-12 // the correction for the lag can carry r beyond 1
	statistic := r * math.Sqrt((m-2)/max(1-r*r, leastUnexplained))
	if math.IsNaN(statistic) {
		return Hypothesis{}
	}
	return newHypothesis(statistic, 2*distuv.StudentsT{Sigma: 1, Nu: m - 2}.CDF(-math.Abs(statistic)))
}
