package lmm

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/tree/curve"
)

const (
	// maxPeriods bounds the number of forward rates, since a path costs its square.
	maxPeriods = 720
	// gridTolerance is how far, in years, a date may lie from a reset date: half a day.
	gridTolerance = 0.5 / 365
	// highestVolatility catches a percentage that lacks its sign.
	highestVolatility  = 3
	highestPriceOfRisk = 3
)

// Config describes a model and what is traded in it.
type Config struct {
	// Curve gives today's forward rates.
	Curve *curve.Curve
	// Tenor is the length of each forward rate's period, in years; 0 means 1.
	// Every date of the model, and of its trees, is a whole number of periods.
	Tenor float64
	// Horizon is the last date to which a tree may run.
	Horizon float64
	// Loadings give the volatility of a forward rate by its time to reset, in
	// increasing order. Between two entries the volatility and its direction are
	// interpolated; outside them the nearest holds.
	Loadings []Loading
	// Displacement is added to each rate to make it lognormal, so that rates can
	// fall to minus this figure.
	Displacement float64
	// PriceOfRisk is what bonds earn over cash in the real world, for each unit
	// of volatility. RealWorld says how it enters the drift.
	PriceOfRisk float64
	RealWorld   Method
	// Equity may be nil if no instrument depends on it.
	Equity      *EquityIndex
	Instruments []Instrument
}

// Loading is the exposure of ln(rate + displacement) to each independent
// factor, in a year. The length of Factors, as a vector, is the rate's volatility.
type Loading struct {
	// Reset is the time left until the rate is fixed, at the start of a period.
	Reset   float64
	Factors []float64
}

// EquityIndex is a lognormal index with its dividends reinvested.
type EquityIndex struct {
	Start, Volatility float64
	// PriceOfRisk times Volatility is what it earns over cash in the real world.
	PriceOfRisk float64
	// Correlations holds one for each factor of the rates; nil means none.
	Correlations []float64
}

// Method is a way to turn the risk-neutral drift of rates into a real-world one.
type Method string

// The first two methods are Sun's, corrected. With several factors neither is
// quite a change of measure, so a mix of many bonds can earn a premium at
// almost no risk. ByLevel leaves no such gap.
const (
	// ByForwards, the default, lowers each rate's drift by the price of risk times its own volatility.
	ByForwards Method = "forwards"
	// ByBonds lets each zero-coupon bond earn the price of risk times its own volatility.
	ByBonds Method = "bonds"
	// ByLevel prices one risk only: that all rates move together.
	ByLevel Method = "level"
)

func (c *Config) validate() error {
	var faults fault.List
	faults.Require(c.Curve != nil, "curve", "there is none; give today's curve")
	if !faults.Require(c.Tenor > 2*gridTolerance && c.Tenor <= 10, "tenor", "found %g years; give a period from two days to ten years, such as 6m", c.Tenor) {
		return faults.Err()
	}
	c.requireOnGrid(&faults, "dates", c.Horizon)
	faults.Require(c.Displacement >= 0 && c.Displacement*max(c.Tenor, 1) < 1, "displacement", "found %g; give a rate of 0 or more, such as 2%%", c.Displacement)
	requirePriceOfRisk(&faults, "price_of_risk", c.PriceOfRisk)
	faults.Require(c.RealWorld == ByForwards || c.RealWorld == ByBonds || c.RealWorld == ByLevel,
		"real_world", "found %q; give %s, %s or %s", c.RealWorld, ByForwards, ByBonds, ByLevel)
	if faults.Require(len(c.Loadings) > 0 && len(c.Loadings[0].Factors) > 0, "loadings", "there are none; give the volatility of forward rates on at least one factor") {
		c.validateLoadings(&faults)
		c.validateEquity(&faults)
	}
	faults.Require(len(c.Instruments) > 0, "instruments", "there are none; list at least one")
	named := map[string]bool{}
	for i, instrument := range c.Instruments {
		key := fmt.Sprint("instruments.", i)
		faults.Require(instrument.Name != "" && !named[instrument.Name], key+".name", "%q is empty or used twice; give each instrument a name of its own", instrument.Name)
		named[instrument.Name] = true
		instrument.validate(&faults, key, c)
	}
	return faults.Err()
}

func (c *Config) validateLoadings(faults *fault.List) {
	factors, previous := len(c.Loadings[0].Factors), 0.0
	for i, l := range c.Loadings {
		key := fmt.Sprint("loadings.", i)
		faults.Require(l.Reset > previous && finite(l.Reset), key, "the time to reset %g follows %g; list times above 0 in increasing order", l.Reset, previous)
		faults.Require(len(l.Factors) == factors, key, "there are %d factors here and %d in the first row; give every row the same number", len(l.Factors), factors)
		volatility := floats.Norm(l.Factors, 2)
		faults.Require(volatility <= highestVolatility, key, "these make a volatility of %.4g%%; give fractions, or percentages with their %% sign", 100*volatility)
		previous = l.Reset
	}
}

func (c *Config) validateEquity(faults *fault.List) {
	e := c.Equity
	if e == nil {
		return
	}
	const rounding = 1e-12
	faults.Require(e.Start > 0 && finite(e.Start), "equity.start", "found %g; give today's level, above 0", e.Start)
	faults.Require(e.Volatility >= 0 && e.Volatility <= highestVolatility, "equity.volatility", "found %g; give a yearly volatility such as 15%%", e.Volatility)
	requirePriceOfRisk(faults, "equity.price_of_risk", e.PriceOfRisk)
	factors := len(c.Loadings[0].Factors)
	faults.Require(e.Correlations == nil || len(e.Correlations) == factors, "equity.correlations", "there are %d for %d factors; give one for each factor of the loadings", len(e.Correlations), factors)
	squares := floats.Dot(e.Correlations, e.Correlations)
	faults.Require(squares <= 1+rounding, "equity.correlations", "their squares sum to %.4g; the factors are independent, so keep that sum within 1", squares)
}

func requirePriceOfRisk(faults *fault.List, key string, value float64) {
	faults.Require(math.Abs(value) <= highestPriceOfRisk, key, "found %g; give the excess return for each unit of volatility, such as 0.2", value)
}

// periods returns the whole number of periods nearest to a time.
func (c *Config) periods(time float64) int { return int(math.Round(time / c.Tenor)) }

func (c *Config) onGrid(time float64) bool {
	return math.Abs(time-math.Round(time/c.Tenor)*c.Tenor) <= gridTolerance
}

func (c *Config) requireOnGrid(faults *fault.List, key string, time float64) bool {
	return faults.Require(time > gridTolerance, key, "it is missing or not after today; give a time such as 5y") &&
		faults.Require(c.onGrid(time), key, "%.6g years is not a whole number of periods of %.6g years; change it, or choose a tenor that divides it", time, c.Tenor) &&
		faults.Require(time/c.Tenor < maxPeriods, key, "%.6g years takes more than the limit of %d forward rates; choose a longer tenor", time, maxPeriods)
}

// loadingAt returns the factor loadings of a rate with the given time to reset.
func (c *Config) loadingAt(reset float64) []float64 {
	after := 0
	for after < len(c.Loadings)-1 && c.Loadings[after].Reset < reset {
		after++
	}
	right := c.Loadings[after]
	if after == 0 || reset >= right.Reset {
		return right.Factors
	}
	left := c.Loadings[after-1]
	share := (reset - left.Reset) / (right.Reset - left.Reset)
	loading := make([]float64, len(left.Factors))
	floats.AddScaled(loading, 1-share, left.Factors)
	floats.AddScaled(loading, share, right.Factors)
	// A mean of two directions is shorter than either, which would lose volatility.
	if length := floats.Norm(loading, 2); length > 0 {
		floats.Scale(((1-share)*floats.Norm(left.Factors, 2)+share*floats.Norm(right.Factors, 2))/length, loading)
	}
	return loading
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
