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
)

// validate checks what can be checked without computing anything. Its keys are those of the case file.
func (c *Config) validate() error {
	var faults fault.List
	faults.Require(c.Curve != nil, "curve", "there is no default-free curve; give one")
	c.Rate.validate(&faults, "rate.%s")
	for k, r := range c.Ratings {
		faults.Require(r.Name != "" && c.class(r.Name) == k+1, "spreads.today", "the rating %q is empty or listed twice; give each rating a name of its own", r.Name)
		faults.Require(r.Spread != nil, "spreads.today", "rating %s has no spread; give one", r.Name)
		r.validate(&faults, "spreads.%s."+strings.ReplaceAll(r.Name, "%", "%%"))
	}
	if c.migrates() {
		faults.Add(migration.Recovery(c.Recovery).Validate())
	}
	faults.Require(len(c.Bonds) > 0, "bonds", "there are none; list at least one bond")
	names, firstOfIssuer := map[string]bool{}, map[string]Bond{}
	for i, b := range c.Bonds {
		key := fmt.Sprintf("bonds.%d.", i)
		faults.Require(b.Name != "" && !names[b.Name], key+"name", "the name %q is empty or used twice; give each bond a name of its own", b.Name)
		names[b.Name] = true
		faults.Require(c.class(b.Rating) >= 0, key+"rating", "rating %q has no spread; give it one, or use government, for no default, or one of: %s", b.Rating, strings.Join(c.ratingNames(), ", "))
		_, _, err := b.CashFlows(c.Today)
		faults.Add(fault.Within(fmt.Sprint("bonds.", i), err))
		if first, ok := firstOfIssuer[b.issuer()]; ok {
			faults.Require(b.Rating == first.Rating, key+"rating", "found %q, but %s of the same issuer has %q; bonds of one issuer migrate together, so give them one rating", b.Rating, first.Name, first.Rating)
			faults.Require(b.Sector == first.Sector, key+"sector", "found %q, but %s of the same issuer has %q; give them one sector", b.Sector, first.Name, first.Sector)
		} else {
			firstOfIssuer[b.issuer()] = b
		}
	}
	return faults.Err()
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
func (c *Config) migrates() bool {
	return !c.FreezeRatings && slices.ContainsFunc(c.Bonds, func(b Bond) bool { return b.Rating != "" })
}
