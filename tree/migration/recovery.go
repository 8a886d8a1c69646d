package migration

import (
	"math"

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
