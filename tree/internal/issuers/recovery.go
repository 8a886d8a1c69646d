package issuers

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/tree/migration"
)

// RecoveryOutcome is a share recovered, and its probability.
type RecoveryOutcome struct{ Share, Probability float64 }

// RecoveryOutcomes returns a few shares that stand for the distribution of valid settings, and have its mean.
func RecoveryOutcomes(r migration.Recovery) []RecoveryOutcome {
	const bins = 40
	if r.StandardDeviation < 0.1/bins {
		return []RecoveryOutcome{{r.Mean, 1}}
	}
	var outcomes []RecoveryOutcome
	alpha, beta := betaShape(r)
	for bin := range bins {
		within := func(alpha float64) float64 {
			return mathext.RegIncBeta(alpha, beta, float64(bin+1)/bins) - mathext.RegIncBeta(alpha, beta, float64(bin)/bins)
		}
		if p := within(alpha); p > 0 {
			outcomes = append(outcomes, RecoveryOutcome{r.Mean * within(alpha+1) / p, p})
		}
	}
	return outcomes
}

// betaShape returns the parameters of the beta distribution.
func betaShape(r migration.Recovery) (alpha, beta float64) {
	size := r.Mean*(1-r.Mean)/(r.StandardDeviation*r.StandardDeviation) - 1
	return r.Mean * size, (1 - r.Mean) * size
}

// drawRecovery returns the share that one default recovers.
func drawRecovery(r migration.Recovery, random *rand.Rand) float64 {
	if r.StandardDeviation == 0 {
		return r.Mean
	}
	alpha, beta := betaShape(r)
	share := distuv.Beta{Alpha: alpha, Beta: beta, Src: random}.Rand()
	if math.IsNaN(share) { // so wide a beta is all or nothing, and has underflowed
		return distuv.Bernoulli{P: r.Mean, Src: random}.Rand()
	}
	return share
}
