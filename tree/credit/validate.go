package credit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/migration"
)

const (
	// maxVolatility is far above that of any rate or spread, and catches one given in relative terms.
	maxVolatility = 0.2
	// maxMeanReversion is a half-life of under three days.
	maxMeanReversion = 100
	maxPriceOfRisk   = 10
	// Above maxIndexVolatility a figure is surely a percentage that has lost its sign.
	maxIndexVolatility = 3
	maxFactors         = 200

	noPriceIndex = "there is no price index; use the economy generator, and give it inflation"
)

// validate checks what can be checked without computing anything. Its keys are those of the case file.
func (c *Config) validate() error {
	var faults fault.List
	faults.Require(c.Curve != nil, "curve", "there is no default-free curve; give one")
	if len(c.MoreRates) == 0 {
		c.Rate.validate(&faults, "rate.%s")
	} else {
		for k, d := range append([]Dynamics{c.Rate}, c.MoreRates...) {
			d.validate(&faults, fmt.Sprint("rate.", k, ".%s"))
		}
	}
	for k, r := range c.Ratings {
		faults.Require(r.Name != "" && c.class(r.Name) == k+1, "spreads.today", "the rating %q is empty or listed twice; give each rating a name of its own", r.Name)
		faults.Require(r.Spread != nil, "spreads.today", "rating %s has no spread; give one", r.Name)
		r.validate(&faults, "spreads.%s."+strings.ReplaceAll(r.Name, "%", "%%"))
	}
	if c.migrates() {
		faults.Add(migration.Recovery(c.Recovery).Validate())
	}
	faults.Require(len(c.Bonds)+len(c.Indices)+len(c.Funds)+len(c.Swaps) > 0, "bonds", "there are none; list at least one bond")
	names, firstOfIssuer := map[string]bool{}, map[string]Bond{}
	for i, b := range c.Bonds {
		key := fmt.Sprintf("bonds.%d.", i)
		faults.Require(b.Name != "" && !names[b.Name], key+"name", "the name %q is empty or used twice; give each bond a name of its own", b.Name)
		names[b.Name] = true
		c.validateCurve(&faults, key, b.Rating, b.Indexed)
		_, _, err := b.CashFlows(c.Today)
		faults.Add(fault.Within(fmt.Sprint("bonds.", i), err))
		if first, ok := firstOfIssuer[b.issuer()]; ok {
			faults.Require(b.Rating == first.Rating, key+"rating", "found %q, but %s of the same issuer has %q; bonds of one issuer migrate together, so give them one rating", b.Rating, first.Name, first.Rating)
			faults.Require(b.Sector == first.Sector, key+"sector", "found %q, but %s of the same issuer has %q; give them one sector", b.Sector, first.Name, first.Sector)
		} else {
			firstOfIssuer[b.issuer()] = b
		}
	}
	c.validateInflation(&faults)
	c.validateOtherAssets(&faults, names)
	c.validateFactors(&faults)
	return faults.Err()
}

// validateCurve checks that there is a curve on which to price a bond or a fund.
func (c *Config) validateCurve(faults *fault.List, key, rating string, indexed bool) {
	others := ""
	if len(c.Ratings) > 0 {
		others = ", or one of: " + strings.Join(c.ratingNames(), ", ")
	}
	faults.Require(c.class(rating) >= 0, key+"rating", "rating %q has no spread; give it one, or use government, for no default%s", rating, others)
	faults.Require(!indexed || c.Inflation != nil, key+"indexed", noPriceIndex)
	faults.Require(!indexed || rating == "", key+"indexed", "only what is free of default can be indexed; give it the rating government")
}

func (c *Config) validateInflation(faults *fault.List) {
	f := c.Inflation
	if f == nil {
		return
	}
	faults.Require((f.Breakeven == nil) != (f.Real == nil), "inflation.breakeven", "one curve is needed; give either breakeven or real_curve")
	f.validate(faults, "inflation.%s")
	faults.Require(f.IndexVolatility >= 0 && f.IndexVolatility <= maxVolatility, "inflation.index_volatility",
		"found %s; give the yearly standard deviation of the price index's own shock, from 0 to %s, such as 1%%", units.FormatRate(f.IndexVolatility), units.FormatRate(maxVolatility))
}

// validateOtherAssets takes the names of the bonds.
func (c *Config) validateOtherAssets(faults *fault.List, names map[string]bool) {
	name := func(list string, i int, name string) (key string) {
		key = fmt.Sprint(list, ".", i, ".")
		faults.Require(name != "" && !names[name], key+"name", "the name %q is empty or used twice; give each asset a name of its own", name)
		names[name] = true
		return key
	}
	for i, x := range c.Indices {
		key := name("indices", i, x.Name)
		faults.Require(x.Start >= 0 && !math.IsInf(x.Start, 1), key+"start", "found %g; give today's level, above 0", x.Start)
		faults.Require(math.Abs(x.ExcessReturn) < 1, key+"excess_return", "found %s; give the yearly return over cash, such as 4%%", units.FormatRate(x.ExcessReturn))
		faults.Require(x.Volatility >= 0 && x.Volatility <= maxIndexVolatility, key+"volatility",
			"found %s; give a volatility from 0 to %s, such as 16%%", units.FormatRate(x.Volatility), units.FormatRate(maxIndexVolatility))
	}
	for i, f := range c.Funds {
		c.validateCurve(faults, name("funds", i, f.Name), f.Rating, f.Indexed)
		faults.Add(fault.Within(fmt.Sprint("funds.", i), f.Validate()))
	}
	for i, s := range c.Swaps {
		faults.Require(!s.IsIndexed() || c.Inflation != nil, name("swaps", i, s.Name)+"receive", noPriceIndex)
	}
}

func (c *Config) validateFactors(faults *fault.List) {
	factors := c.Factors()
	faults.Require(len(factors)+len(c.Funds) <= maxFactors, "indices", "there are %d factors and funds; give at most %d", len(factors)+len(c.Funds), maxFactors)
	others := factors[:len(factors)-len(c.Indices)]
	for i, x := range c.Indices {
		faults.Require(!slices.Contains(others, x.Name), fmt.Sprint("indices.", i, ".name"), "%q names a factor of the correlation matrix already; give the index another name", x.Name)
	}
	tie := c.Clustering
	faults.Require(math.Abs(tie.Correlation) <= 1, "clustering.correlation", "found %g; give a correlation from -1 to 1", tie.Correlation)
	faults.Require(tie == Clustering{} || slices.Contains(factors, tie.Factor), "clustering.factor", "found %q; give one of %s", tie.Factor, strings.Join(factors, ", "))
}

func (d Dynamics) validate(faults *fault.List, keyFormat string) {
	key := func(name string) string { return fmt.Sprintf(keyFormat, name) }
	faults.Require(d.MeanReversion >= 0 && d.MeanReversion <= maxMeanReversion, key("mean_reversion"),
		"found %g; give a yearly speed from 0 to %d, such as 0.1", d.MeanReversion, maxMeanReversion)
	faults.Require(d.Volatility >= 0 && d.Volatility <= maxVolatility, key("volatility"),
		"found %s; give the yearly standard deviation of the change in the rate itself, not relative to its level, from 0 to %s, such as 80bp",
		units.FormatRate(d.Volatility), units.FormatRate(maxVolatility))
	faults.Require(math.Abs(d.PriceOfRisk) <= maxPriceOfRisk, key("price_of_risk"),
		"found %g; give a drift in yearly standard deviations, such as -0.2", d.PriceOfRisk)
}

// class returns the class of a rating, or -1 if it is unknown.
func (c *Config) class(rating string) int {
	if rating == "" {
		return government
	}
	if k := slices.IndexFunc(c.Ratings, func(r Rating) bool { return r.Name == rating }); k >= 0 {
		return k + 1
	}
	return -1
}

func (c *Config) ratingNames() []string {
	names := make([]string, len(c.Ratings))
	for k, r := range c.Ratings {
		names[k] = r.Name
	}
	return names
}

// migrates reports whether any rating can change.
func (c *Config) migrates() bool { return !c.FreezeRatings && c.hasRatedAssets() }

func (c *Config) hasRatedAssets() bool {
	return slices.ContainsFunc(c.Bonds, func(b Bond) bool { return b.Rating != "" }) || slices.ContainsFunc(c.Funds, func(f Fund) bool { return f.Rating != "" })
}
