package credit

import (
	"time"

	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// Config describes the market and its bonds. Times are in years, and rates are fractions.
type Config struct {
	// Today is needed only by bonds whose maturity is a date.
	Today time.Time
	// Curve is the default-free curve, and Rate says how its short rate moves.
	Curve *curve.Curve
	Rate  Dynamics
	// Ratings run from best to worst, without default. There may be none.
	Ratings []Rating
	// Correlation is that of the shocks to the short rate and then to each
	// rating's spread; nil makes them independent. An indefinite matrix, here or
	// between issuers, is refused unless RepairCorrelation is set.
	Correlation       [][]float64
	RepairCorrelation bool
	Migration         Migration
	Recovery          Recovery
	Bonds             []Bond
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

// Migration says how ratings change.
type Migration struct {
	// Matrix holds the one-year transition probabilities, all in percent or all
	// as fractions. It has a row for each rating, and may have one for default.
	// Its columns are the ratings, default and, if there is one more, not rated.
	Matrix   [][]float64
	NotRated NotRated
	// Correlation is that of any two issuers' latent variables, and
	// SectorCorrelation, if above 0, takes its place for two in the same sector.
	Correlation, SectorCorrelation float64
	// GroupCorrelation takes the place of both. Groups names its rows and columns,
	// which are issuers or sectors; the diagonal holds within a group.
	Groups           []string
	GroupCorrelation [][]float64
	// Diffusion gives each issuer one Wiener process as its latent variable, in
	// place of an independent draw for each step. Its barriers depend on when it
	// is observed, so Dates must then be the dates of the tree.
	Diffusion bool
	Dates     []float64
}

// NotRated says what becomes of the issuers whose rating a matrix shows as withdrawn.
type NotRated string

// The policies for withdrawn ratings.
const (
	Proportional NotRated = "proportional" // they fare like all the others
	Unchanged    NotRated = "unchanged"    // they keep their rating
	Downgraded   NotRated = "downgraded"   // they fare like those that are downgraded or default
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

// Bond is a bond with a fixed coupon. Its own spread (OAS) is fitted to its price and kept
// until its rating changes. Without a price, it is priced on its rating's curve.
type Bond = instrument.Bond

// DayCount says how interest accrues between coupon dates.
type DayCount = instrument.DayCount

// The day counts.
const (
	ActualActual = instrument.ActualActual
	Actual365    = instrument.Actual365
	Actual360    = instrument.Actual360
	Thirty360    = instrument.Thirty360
	ThirtyE360   = instrument.ThirtyE360
)
