package calibrate

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/tree/lmm"
)

// negligibleVariance is that of a step below which a series is taken not to move.
const negligibleVariance = 1e-20

// components are the leading principal components of the changes in forward rates.
type components struct {
	// loadings and scores have a slice for each factor: its weight in each rate,
	// and its value, up to scale, in each step.
	loadings, scores [][]float64
	explained        []float64
	// deviations holds the whole standard deviation of each rate's change.
	deviations []float64
}

// principalComponents keeps the number wanted. With 0 it keeps the default, or as many as there are.
func principalComponents(changes *mat.Dense, wanted int) (*components, error) {
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, changes, nil)
	c := new(components)
	rows := make([][]float64, covariance.SymmetricDim())
	for k := range rows {
		rows[k] = mat.Row(nil, k, &covariance)
		if !(rows[k][k] > negligibleVariance) {
			return nil, fault.Errorf("forward rate %d does not move in this history; give one in which the whole curve does", k+1)
		}
		c.deviations = append(c.deviations, math.Sqrt(rows[k][k]))
	}
	all := correlation.Factor(rows)
	factors := min(cmp.Or(wanted, defaultFactors), len(all[0]))
	if factors < wanted {
		return nil, fault.Setting("--factors", "the curve moves in only %d ways; give that many factors or fewer", factors)
	}
	for f := range factors {
		loading := make([]float64, len(rows))
		for k := range loading {
			loading[k] = all[k][f]
		}
		// A component's sign is arbitrary. Let the first raise the curve, and the others steepen it.
		if f == 0 && floats.Sum(loading) < 0 || f > 0 && loading[len(loading)-1] < loading[0] {
			floats.Scale(-1, loading)
		}
		var scores mat.VecDense
		scores.MulVec(changes, mat.NewVecDense(len(loading), loading))
		c.loadings, c.scores = append(c.loadings, loading), append(c.scores, scores.RawVector().Data)
		c.explained = append(c.explained, floats.Dot(loading, loading)/covariance.Trace())
	}
	return c, nil
}

// yearlyLoadings smooths the components, and gives each rate back the variance
// that the factors left out had explained.
func (c *components) yearlyLoadings(tenor, step float64, degree int) []lmm.Loading {
	resets, logDeviations := make([]float64, len(c.deviations)), make([]float64, len(c.deviations))
	for k, deviation := range c.deviations {
		resets[k], logDeviations[k] = float64(k+1)*tenor, math.Log(deviation)
	}
	loadings := make([]lmm.Loading, len(resets))
	for _, loading := range c.loadings {
		for k, b := range smoothed(resets, loading, degree) {
			loadings[k].Factors = append(loadings[k].Factors, b)
		}
	}
	for k, logDeviation := range smoothed(resets, logDeviations, degree) {
		loadings[k].Reset = resets[k]
		if length := floats.Norm(loadings[k].Factors, 2); length > 0 {
			floats.Scale(math.Exp(logDeviation)/math.Sqrt(step)/length, loadings[k].Factors)
		}
	}
	return loadings
}

// smoothed returns the least-squares polynomial in ln(1 + reset) through some
// values. The logarithm leaves it free to bend at the short end, where curves do.
func smoothed(resets, values []float64, degree int) []float64 {
	if degree == 0 || len(values) <= degree+1 {
		return values
	}
	powers := mat.NewDense(len(resets), degree+1, nil)
	powers.Apply(func(k, power int, _ float64) float64 {
		return math.Pow(scaledReset(resets[k], resets[len(resets)-1]), float64(power))
	}, powers)
	var coefficients, fitted mat.VecDense
	if coefficients.SolveVec(powers, mat.NewVecDense(len(values), values)) != nil {
		return values // too few distinct resets for that degree to smooth anything
	}
	fitted.MulVec(powers, &coefficients)
	return fitted.RawVector().Data
}

// scaledReset maps ln(1 + reset) on to -1 for today and 1 for the longest reset, or any beyond it.
func scaledReset(reset, longest float64) float64 {
	return 2*math.Log1p(min(reset, longest))/math.Log1p(longest) - 1
}

// estimateEquity reads the index from the history's last column.
func estimateEquity(history *series.Series, c *components) (*lmm.EquityIndex, error) {
	index := history.Columns[len(history.Columns)-1]
	for row, level := range index.Values {
		if level <= 0 {
			return nil, fault.Place{File: index.File}.Errorf("%s is %g on %s; give levels of the index, not returns, and --zero-is-missing if 0 means no value",
				index.Name, level, units.FormatDate(history.Dates[row]))
		}
	}
	rows := history.Steps()
	returns := make([]float64, len(rows))
	for step, row := range rows {
		returns[step] = math.Log(index.Values[row] / index.Values[row-1])
	}
	variance := stat.Variance(returns, nil)
	if variance <= negligibleVariance {
		return nil, fault.Place{File: index.File}.Errorf("%s does not move; choose the column of an equity index", index.Name)
	}
	e := &lmm.EquityIndex{Start: 100, Volatility: math.Sqrt(variance / history.Step())}
	for _, scores := range c.scores {
		e.Correlations = append(e.Correlations, stat.Correlation(returns, scores, nil))
	}
	return e, nil
}
