package credit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
)

const (
	// maxVolatility is far above that of any rate or spread, and catches one given in relative terms.
	maxVolatility = 0.2
	// maxMeanReversion is a half-life of under three days.
	maxMeanReversion = 100
	maxPriceOfRisk   = 10
	// maxTerm admits century bonds, and catches a year typed where a term belongs.
	maxTerm = 200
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
		c.Recovery.validate(&faults)
	}
	faults.Require(len(c.Bonds) > 0, "bonds", "there are none; list at least one bond")
	names, firstOfIssuer := map[string]bool{}, map[string]Bond{}
	for i, b := range c.Bonds {
		key := fmt.Sprintf("bonds.%d.", i)
		faults.Require(b.Name != "" && !names[b.Name], key+"name", "the name %q is empty or used twice; give each bond a name of its own", b.Name)
		names[b.Name] = true
		c.validateBond(&faults, key, b)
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

func (r Recovery) validate(faults *fault.List) {
	if !faults.Require(r.Mean >= 0 && r.Mean <= 1, "recovery.mean", "found %s; give a share from 0 to 100%%", units.FormatRate(r.Mean)) {
		return
	}
	widest := math.Sqrt(r.Mean * (1 - r.Mean))
	faults.Require(r.StandardDeviation == 0 || r.StandardDeviation > 0 && r.StandardDeviation < widest, "recovery.standard_deviation",
		"no beta distribution has this mean and a standard deviation of %s; give less than %s", units.FormatRate(r.StandardDeviation), units.FormatRate(widest))
}

func (c *Config) validateBond(faults *fault.List, key string, b Bond) {
	faults.Require(c.class(b.Rating) >= 0, key+"rating", "rating %q has no spread; give it one, or use government, for no default, or one of: %s", b.Rating, strings.Join(c.ratingNames(), ", "))
	b.validate(faults, key, c.Today)
}

// validate checks all but the rating.
func (b Bond) validate(faults *fault.List, key string, today time.Time) {
	if faults.Require(b.Maturity.IsZero() || !today.IsZero(), key+"maturity", "it is a date, but today's date is not given; set scenarios.today, or give a term such as 5y") {
		term := b.term(today)
		faults.Require(!(term <= sameTime), key+"maturity", "the bond has already matured; remove it, or give a maturity after today")
		faults.Require(term <= maxTerm, key+"maturity", "it is %.4g years away; give a date, or a term of up to %d years", term, maxTerm)
	}
	faults.Require(b.Coupon >= 0 && b.Coupon < 1, key+"coupon", "found %s; give a yearly rate from 0 to below 100%%", units.FormatRate(b.Coupon))
	faults.Require(b.Frequency > 0 && 12%b.Frequency == 0 || b.Coupon == 0, key+"frequency", "found %d; give the coupons in a year: 1, 2, 3, 4, 6 or 12", b.Frequency)
	faults.Require(slices.Contains([]DayCount{"", ActualActual, Actual365, Actual360, Thirty360, ThirtyE360}, b.DayCount), key+"day_count",
		"found %q; give act/act, act/365, act/360, 30/360 or 30e/360", b.DayCount)
	faults.Require(b.Face >= 0 && !math.IsInf(b.Face, 1), key+"face", "found %g; give a face value above 0", b.Face)
	faults.Require(b.Price >= 0 && !math.IsInf(b.Price, 1), key+"price", "found %g; give a price above 0, for 100 of face value", b.Price)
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

func (b Bond) issuer() string { return cmp.Or(b.Issuer, b.Name) }
