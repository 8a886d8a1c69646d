package gaussian

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Gaussian spreads can cross, and so can today's curves. A ranked price does not: seen
// from a home class, a worse class has the least price of those from home down to it, and
// a better class the greatest of those from home up to it. Home keeps its own price.

// apart is the gap between two prices, in standard deviations, beyond which they never cross.
const apart = 5.5

// Ranked is [Outcome.Discount] for an issuer that has moved from home to a class, in an outcome that was realised.
func (o *Outcome) Ranked(home, class int, d *LaterDate) float64 {
	m := o.step.model
	log := m.logPrice(&d.atEnd, class, o.End)
	for k := home; k < class; k++ {
		log = min(log, m.logPrice(&d.atEnd, k, o.End))
	}
	for k := home; k > class; k-- {
		log = max(log, m.logPrice(&d.atEnd, k, o.End))
	}
	return math.Exp(log)
}

// ExpectRanked returns the mean of [Outcome.Ranked] for each class but government, after [Outcome.Expect].
// The slice serves until the next call.
//
// One class away from home it is exact, by Margrabe's formula for the exchange of two assets.
// Further away the extreme so far is taken as lognormal, with the moments that Clark gives.
func (o *Outcome) ExpectRanked(home int, d *LaterDate) []float64 {
	n := len(o.ranked)
	logMean := func(class int) float64 { return o.step.model.logPrice(&d.atEnd, class, o.End) + d.convexity[class] }
	atHome := logMean(home)
	o.ranked[home] = math.Exp(atHome)
	for _, direction := range [2]int{-1, 1} {
		// The extreme so far has this mean, and its logarithm this variance and these covariances with each class's.
		mean, log, variance, covariance := o.ranked[home], atHome, d.spreadCovariance[home*n+home], o.covariance
		copy(covariance, d.spreadCovariance[home*n:])
		for k := home + direction; k > Government && k < n; k += direction {
			next, row := logMean(k), d.spreadCovariance[k*n:][:n]
			gap, deviation := float64(direction)*(log-next), math.Sqrt(max(variance+row[k]-2*covariance[k], 0))
			switch {
			case gap >= apart*deviation:
				mean, log, variance = math.Exp(next), next, row[k]
				copy(covariance, row)
			case gap > -apart*deviation:
				z, skew := gap/deviation, float64(direction)*deviation/2
				mean = math.Exp(next)*distuv.UnitNormal.CDF(z-skew) + mean*distuv.UnitNormal.CDF(-z-skew)
				p, density := distuv.UnitNormal.CDF(z), distuv.UnitNormal.Prob(z)
				excess := z*p + density
				kink := deviation * deviation * (z*excess + p - excess*excess - p*p)
				log, variance = math.Log(mean), p*p*row[k]+2*p*(1-p)*covariance[k]+(1-p)*(1-p)*variance+kink
				for j := range covariance {
					covariance[j] += p * (row[j] - covariance[j])
				}
			}
			o.ranked[k] = mean
		}
	}
	return o.ranked
}
