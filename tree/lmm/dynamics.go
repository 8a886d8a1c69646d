package lmm

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// dynamics holds the coefficients of one period's step. Its slices have an
// entry for each rate that is still moving, the next to reset first.
type dynamics struct {
	// loadings has a slice for each factor. They and their lengths, the
	// deviations, are for a period: the yearly figures times its root.
	loadings  [][]float64
	deviation []float64
	// steady is the part of the log drift that does not depend on the rates.
	steady []float64
	// bondPremium is the price of risk for a period under ByBonds, and 0 otherwise.
	bondPremium float64

	// The log return of equity over cash is equityDrift, plus equityLoadings
	// times the factors' shocks, plus equityOwn times a shock of its own.
	equityDrift, equityOwn float64
	equityLoadings         []float64
	// ownShocks is 1 if equity has a shock of its own. That comes before the factors'.
	ownShocks int
}

// newDynamics returns the risk-neutral dynamics.
func newDynamics(c *Config, rates int) dynamics {
	factors, root := len(c.Loadings[0].Factors), math.Sqrt(c.Tenor)
	d := dynamics{loadings: make([][]float64, factors), equityLoadings: make([]float64, factors)}
	for k := 1; k < rates; k++ {
		loading := c.loadingAt(float64(k) * c.Tenor)
		for f, b := range loading {
			d.loadings[f] = append(d.loadings[f], root*b)
		}
		deviation := root * floats.Norm(loading, 2)
		d.deviation, d.steady = append(d.deviation, deviation), append(d.steady, -deviation*deviation/2)
	}
	if e := c.Equity; e != nil {
		deviation := root * e.Volatility
		for f, correlation := range e.Correlations {
			d.equityLoadings[f] = deviation * correlation
		}
		d.equityOwn = deviation * math.Sqrt(max(1-floats.Dot(e.Correlations, e.Correlations), 0))
		d.equityDrift, d.ownShocks = -deviation*deviation/2, 1
	}
	return d
}

// inRealWorld adds the risk premiums to risk-neutral dynamics. Bonds earn more
// than cash when rates drift down.
func (d dynamics) inRealWorld(c *Config) dynamics {
	premium := c.PriceOfRisk * math.Sqrt(c.Tenor)
	switch c.RealWorld {
	case ByForwards:
		d.steady = floats.AddScaledTo(make([]float64, len(d.steady)), d.steady, -premium, d.deviation)
	case ByLevel:
		d.steady = floats.AddScaledTo(make([]float64, len(d.steady)), d.steady, -premium, d.levelExposure(c))
	case ByBonds:
		d.bondPremium = premium
	}
	if e := c.Equity; e != nil {
		d.equityDrift += e.PriceOfRisk * e.Volatility * c.Tenor
	}
	return d
}

// levelExposure returns each rate's loading on the mix of factors that moves
// the level of the curve: the direction of the sum of the loadings that were given.
func (d dynamics) levelExposure(c *Config) []float64 {
	level := make([]float64, len(d.loadings))
	for _, l := range c.Loadings {
		floats.Add(level, l.Factors)
	}
	exposure := make([]float64, len(d.steady))
	if length := floats.Norm(level, 2); length > 0 {
		for f, loading := range d.loadings {
			floats.AddScaled(exposure, level[f]/length, loading)
		}
	}
	return exposure
}

// shocks returns how many independent normals drive a period.
func (d *dynamics) shocks() int { return d.ownShocks + len(d.loadings) }
