package cases

import (
	"strings"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// usualClustering is the correlation of the issuers' common factor with the first index, unless the case gives one.
const usualClustering = 0.7

// readEconomy reads all that the credit block has, and more.
func readEconomy(v settings.Value, c *Case) {
	config := credit.Config{Inflation: readInflation(v.Key("inflation")), Forecasts: readForecasts(v.Key("forecasts")), Crashes: readCrashes(v.Key("crashes"))}
	for _, row := range v.Key("indices").Rows() {
		config.Indices = append(config.Indices, credit.Index{
			Name: row.Key("name").Required().Text(""), Start: readPositive(row.Key("start"), 0),
			ExcessReturn: row.Key("excess_return").Required().Rate(0), Volatility: row.Key("volatility").Required().Rate(0),
		})
	}
	for _, row := range v.Key("funds").Rows() {
		config.Funds = append(config.Funds, readFund(row, v.Key("spreads").Exists()))
	}
	for _, row := range v.Key("swaps").Rows() {
		config.Swaps = append(config.Swaps, readEconomySwap(row))
	}
	config.Clustering = readClustering(v.Key("clustering"), config.Indices)
	c.addCredit(v, "economy", config)
}

func readInflation(v settings.Value) *credit.Inflation {
	if !v.Exists() {
		return nil
	}
	f := &credit.Inflation{Dynamics: readOwnDynamics(v, true), IndexVolatility: v.Key("index_volatility").Rate(0)}
	if requireOneOf(v, "breakeven", "real_curve") == "real_curve" {
		f.Real = readCurve(v.Key("real_curve"))
	} else {
		f.Breakeven = readCurve(v.Key("breakeven"))
	}
	if f.Real == nil && f.Breakeven == nil { // a flat curve stands in, so that the fault is told once
		f.Breakeven, _ = curve.FromZeros([]float64{1}, []float64{0}, curve.Annual)
	}
	return f
}

// readFund requires a rating where there are ratings, as of a bond, unless the fund is indexed and so can have none.
func readFund(v settings.Value, rated bool) credit.Fund {
	f := credit.Fund{Name: v.Key("name").Required().Text("")}
	f.Indexed = v.Key("indexed").Bool(false)
	if f.Rating = requiredIf(rated && !f.Indexed, v.Key("rating")).Text(""); strings.EqualFold(f.Rating, defaultFree) {
		f.Rating = ""
	}
	if maturity := v.Key("maturity").Required(); maturity.IsList() {
		f.Maturities = readTimes(maturity)
	} else {
		f.Maturities = []float64{maturity.Time(1)}
	}
	if v.Key("maturity").IsDate() {
		v.Key("maturity").Errorf("a fund rolls its bonds, so it has no date of maturity; give a term, such as 7y")
	}
	return f
}

func readEconomySwap(v settings.Value) credit.Swap {
	leg := func(v settings.Value, usual instrument.Leg) instrument.Leg {
		return instrument.Leg(v.Choice(string(usual), string(instrument.FixedLeg), string(instrument.FloatingLeg), string(instrument.InflationLeg)))
	}
	s := credit.Swap{Name: v.Key("name").Required().Text("")}
	if s.Receive, s.Pay = leg(v.Key("receive").Required(), instrument.FixedLeg), instrument.FixedLeg; s.Receive == instrument.FixedLeg {
		s.Pay = instrument.FloatingLeg
	}
	s.Pay, s.Term = leg(v.Key("pay"), s.Pay), v.Key("maturity").Required().Time(1)
	s.Frequency, s.Notional = readCouponFrequency(v.Key("frequency"), 0), readPositive(v.Key("notional"), 0)
	if rate := v.Key("rate"); rate.Exists() {
		s.Rate = new(rate.Rate(0))
	}
	return s
}

// readClustering reads a correlation with the first index, or a correlation and a factor.
func readClustering(v settings.Value, indices []credit.Index) (tie credit.Clustering) {
	if len(indices) > 0 {
		tie = credit.Clustering{Factor: indices[0].Name, Correlation: usualClustering}
	}
	if v.IsMap() {
		return credit.Clustering{Factor: requiredIf(len(indices) == 0, v.Key("factor")).Text(tie.Factor), Correlation: v.Key("correlation").Required().Share(0)}
	}
	if tie.Correlation = v.Share(tie.Correlation); tie.Correlation != 0 && len(indices) == 0 {
		v.Errorf("there is no index for defaults to follow; add one, or name a factor, as in {factor: BBB, correlation: -0.6}")
		return credit.Clustering{}
	}
	return tie
}
