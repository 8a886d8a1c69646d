package calibrate

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// ResidualTests ask whether residuals are normal and independent, as the market model takes them to be.
type ResidualTests struct {
	Skewness       float64    `json:"skewness"`
	ExcessKurtosis float64    `json:"excess_kurtosis"`
	JarqueBera     Hypothesis `json:"jarque_bera"`
	// Autocorrelation is at lags 1 and 2.
	Autocorrelation [2]Hypothesis `json:"autocorrelation"`
}

// Hypothesis is the outcome of a statistical test.
type Hypothesis struct {
	Statistic float64 `json:"statistic"`
	PValue    float64 `json:"p_value"`
	Verdict   string  `json:"verdict"`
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

// testResiduals takes centred residuals, and the row of the history at which each ends.
func testResiduals(residuals []float64, rows []int) ResidualTests {
	m, variance := float64(len(residuals)), stat.MomentAbout(2, residuals, 0, nil)
	t := ResidualTests{
		Skewness:       stat.MomentAbout(3, residuals, 0, nil) / math.Pow(variance, 1.5),
		ExcessKurtosis: stat.MomentAbout(4, residuals, 0, nil)/(variance*variance) - 3,
	}
	t.JarqueBera = jarqueBera(m, t.Skewness, t.ExcessKurtosis)
	for i := range t.Autocorrelation {
		t.Autocorrelation[i] = uncorrelated(m, autocorrelation(residuals, rows, i+1))
	}
	return t
}

// jarqueBera is Zagst's equation 4, whose statistic is chi-squared with two degrees of freedom.
func jarqueBera(m, skewness, excessKurtosis float64) Hypothesis {
	statistic := m * (skewness*skewness/6 + excessKurtosis*excessKurtosis/24)
	return newHypothesis(statistic, math.Exp(-statistic/2))
}

// autocorrelation is that of Zagst's footnote 3, over the pairs that no gap in the history parts.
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
