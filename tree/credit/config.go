package credit

import (
	"slices"
	"time"

	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/instrument"
	"github.com/recourse-alm/recourse/tree/market"
	"github.com/recourse-alm/recourse/tree/migration"
)

// Config describes the market and its bonds. Times are in years, and rates are fractions.
type Config struct {
	// Today is needed only by bonds whose maturity is a date.
	Today time.Time
	// Curve is the default-free curve, and Rate says how its short rate moves.
	Curve *curve.Curve
	Rate  Dynamics
	// MoreRates are further factors, which add to the short rate.
	MoreRates []Dynamics
	// Ratings run from best to worst, without default. There may be none.
	Ratings []Rating
	// Inflation is nil if there is no price index.
	Inflation *Inflation
	// Correlation is that of [Config.Factors]; nil makes them independent. An indefinite matrix, here or
	// between issuers, is refused unless RepairCorrelation is set.
	Correlation       [][]float64
	RepairCorrelation bool
	Migration         Migration
	Recovery          Recovery
	Clustering        Clustering
	// These are the assets, in this order.
	Bonds   []Bond
	Indices []Index
	Funds   []Fund
	Swaps   []Swap
	// Forecasts and crashes may name an index, cpi, short_rate, real_rate, inflation or spread_RATING, or a
	// zero yield, compounded continuously: yield_10y, real_yield_10y, breakeven_10y or spread_RATING_10y.
	Forecasts []market.Forecast
	Crashes   []market.Crash
	// These switch a risk off. Rates or spreads then follow today's forward
	// curves; with ratings frozen nobody migrates or defaults.
	FreezeRate, FreezeSpreads, FreezeRatings bool
}

// Dynamics are those of a Hull-White process, whose risk-neutral drift fits today's curve:
//
//	dx = (θ(t) - MeanReversion x + PriceOfRisk Volatility) dt + Volatility dW
//
// A negative PriceOfRisk thus makes long bonds earn more than cash.
type Dynamics struct {
	MeanReversion, Volatility, PriceOfRisk float64
}

// Rating is a class of issuers whose bonds share a spread curve.
type Rating struct {
	Name string
	// Spread holds the rating's zero yields less the default-free ones, both
	// compounded continuously. [SpreadOver] finds it from the rating's own curve.
	Spread *curve.Curve
	Dynamics
}

// SpreadOver returns the spread of a rating's curve over the default-free curve.
func SpreadOver(rated, defaultFree *curve.Curve) (*curve.Curve, error) {
	maturities := allMaturities(rated, defaultFree)
	// Beyond its last quote the rating keeps its average spread, rather than a
	// forward rate that takes no notice of the default-free curve.
	last := slices.Max(rated.Maturities())
	spreads := make([]float64, len(maturities))
	for i, t := range maturities {
		t = min(t, last)
		spreads[i] = rated.Zero(t, curve.Continuous) - defaultFree.Zero(t, curve.Continuous)
	}
	return curve.FromZeros(maturities, spreads, curve.Continuous)
}

// Migration says how ratings change. Its fields are those of [migration.Config].
type Migration struct {
	Matrix                         [][]float64
	NotRated                       NotRated
	Correlation, SectorCorrelation float64
	Groups                         []string
	GroupCorrelation               [][]float64
	Diffusion                      bool
	Dates                          []float64
}

// NotRated says what becomes of the issuers whose rating a matrix shows as withdrawn.
type NotRated migration.NotRated

// The policies for withdrawn ratings.
const (
	Proportional = NotRated(migration.Proportional)
	Unchanged    = NotRated(migration.Unchanged)
	Downgraded   = NotRated(migration.Downgraded)
)

// Recovery is what a bond pays, once, at the end of the step in which it defaults.
// It is never more than the bond was worth.
type Recovery migration.Recovery

// Bond is the terms of an [instrument.Bond], with who issued it and what it costs.
type Bond struct {
	Name string
	// Bonds of one Issuer migrate together; without one, a bond is its own issuer.
	// A bond without a Rating is free of default.
	Issuer, Rating, Sector string
	// These are the terms.
	Maturity     time.Time
	Term, Coupon float64
	Frequency    int
	DayCount     DayCount
	Face         float64
	// Features are any further terms, such as a floating coupon. Nil means none.
	Features *instrument.Features
	// Price is the market price for 100 of face value, without accrued interest
	// unless Dirty is set. The bond's own spread (OAS) is fitted to it and kept
	// whatever its rating becomes. At 0 the bond is priced on its rating's curve.
	Price float64
	Dirty bool
	// Indexed makes every payment grow with the price index from today. Such a bond has no rating.
	Indexed bool
}

// DayCount says how interest accrues between coupon dates. The zero value means [ActualActual].
type DayCount instrument.DayCount

// The day counts.
const (
	ActualActual = DayCount(instrument.ActualActual)
	Actual365    = DayCount(instrument.Actual365)
	Actual360    = DayCount(instrument.Actual360)
	Thirty360    = DayCount(instrument.Thirty360)
	ThirtyE360   = DayCount(instrument.ThirtyE360)
)
