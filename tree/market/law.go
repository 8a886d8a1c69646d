package market

import (
	"math"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/internal/numeric/reversion"
)

// law is the unconditional Gaussian process of Zagst's theorem 2.1,
//
//	dY[i] = (theta[i] - reversion[i] Y[i]) dt + dW[i],   Cov(dW[i], dW[k]) = shocks[i][k] dt,
//
// in which Y holds the yields and then the logarithms of the stock indices.
type law struct {
	start, theta, reversion []float64
	shocks                  [][]float64
}

func newLaw(c Config, correlations [][]float64) law {
	var l law
	var sigma []float64
	add := func(start, theta, reversion, volatility float64) {
		l.start, l.theta, l.reversion = append(l.start, start), append(l.theta, theta), append(l.reversion, reversion)
		sigma = append(sigma, volatility)
	}
	for _, y := range c.Yields {
		add(y.Start, y.Theta, y.MeanReversion, y.Volatility)
	}
	for _, x := range c.Indices {
		add(math.Log(x.Start), x.Theta, 0, x.Volatility)
	}
	l.shocks = correlation.Tabulate(len(sigma), len(sigma), func(i, k int) float64 { return sigma[i] * sigma[k] * correlations[i][k] })
	return l
}

// expected returns the mean of factor i after a time t as slope Y + offset,
// where Y is its value now.
func (l *law) expected(i int, t float64) (slope, offset float64) {
	return math.Exp(-l.reversion[i] * t), l.theta[i] * reversion.Duration(l.reversion[i], t)
}

// A term is a weight times a factor, some time after the present.
type term struct {
	factor        int
	after, weight float64
}

// covariance returns that of two sums of terms, given the present.
func (l *law) covariance(first, second []term) float64 {
	sum := 0.0
	for _, x := range first {
		for _, y := range second {
			a, b, shared := l.reversion[x.factor], l.reversion[y.factor], min(x.after, y.after)
			decay := math.Exp(-a*(x.after-shared) - b*(y.after-shared))
			sum += x.weight * y.weight * l.shocks[x.factor][y.factor] * reversion.Duration(a+b, shared) * decay
		}
	}
	return sum
}

// covariances returns the covariance of each of the first sums with each of the second.
func (l *law) covariances(first, second [][]term) [][]float64 {
	return correlation.Tabulate(len(first), len(second), func(i, k int) float64 { return l.covariance(first[i], second[k]) })
}
