package migration

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// Recovery is what a bond pays, once, at the end of the step in which it defaults.
type Recovery struct {
	// Mean is the share of face value recovered. With StandardDeviation above 0,
	// each default draws its share from a beta distribution.
	Mean, StandardDeviation float64
	// OfMarketValue makes it a share of what the bond would have been worth
	// had its rating stood.
	OfMarketValue bool
}

// Validate reports what is wrong with the settings.
func (r Recovery) Validate() error {
	var faults fault.List
	if !faults.Require(r.Mean >= 0 && r.Mean <= 1, "recovery.mean", "found %s; give a share from 0 to 100%%", units.FormatRate(r.Mean)) {
		return faults.Err()
	}
	widest := math.Sqrt(r.Mean * (1 - r.Mean))
	faults.Require(r.StandardDeviation == 0 || r.StandardDeviation > 0 && r.StandardDeviation < widest, "recovery.standard_deviation",
		"no beta distribution has this mean and a standard deviation of %s; give less than %s", units.FormatRate(r.StandardDeviation), units.FormatRate(widest))
	return faults.Err()
}

// RecoveryOutcome is a share recovered, and its probability.
type RecoveryOutcome struct{ Share, Probability float64 }

// Outcomes returns a few shares that stand for the distribution of valid settings, and have its mean.
func (r Recovery) Outcomes() []RecoveryOutcome {
	const bins = 40
	if r.StandardDeviation < 0.1/bins {
		return []RecoveryOutcome{{r.Mean, 1}}
	}
	var outcomes []RecoveryOutcome
	alpha, beta := r.shape()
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

// shape returns the parameters of the beta distribution.
func (r Recovery) shape() (alpha, beta float64) {
	size := r.Mean*(1-r.Mean)/(r.StandardDeviation*r.StandardDeviation) - 1
	return r.Mean * size, (1 - r.Mean) * size
}

// draw returns the share that one default recovers.
func (r Recovery) draw(random *rand.Rand) float64 {
	if r.StandardDeviation == 0 {
		return r.Mean
	}
	alpha, beta := r.shape()
	share := distuv.Beta{Alpha: alpha, Beta: beta, Src: random}.Rand()
	if math.IsNaN(share) { // so wide a beta is all or nothing, and has underflowed
		return distuv.Bernoulli{P: r.Mean, Src: random}.Rand()
	}
	return share
}
