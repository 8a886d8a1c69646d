package cases

import (
	"regexp"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/internal/input/settings"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/hjm"
)

// defaultDisplacement keeps the roots of the lowest yields on record, near -1%, well above 0.
const defaultDisplacement = 0.02

func readHJM(v settings.Value, c *Case) {
	var config hjm.Config
	if displacement := v.Key("displacement"); v.Key("volatility").Choice("constant", "constant", "square_root") == "square_root" {
		config.Model, config.Displacement = hjm.SquareRoot, displacement.Rate(defaultDisplacement)
	} else if displacement.Exists() {
		displacement.Errorf("a constant volatility has no use for it; remove it, or give volatility: square_root")
	}
	readCurveModel(v, c, config)
}

func readDensity(v settings.Value, c *Case) { readCurveModel(v, c, hjm.Config{Model: hjm.Density}) }

// readCurveModel reads the keys that the hjm and density blocks share.
func readCurveModel(v settings.Value, c *Case, config hjm.Config) {
	config.Dates = c.Generator.Dates
	config.ExcessKurtosis = v.Key("excess_kurtosis").Number(0)
	config.PriceOfRisk = v.Key("price_of_risk").Ratio(0)
	if config.MaxStep = v.Key("max_step").Time(0); v.Key("max_step").Time(1) <= 0 {
		v.Key("max_step").Errorf("it is not above 0; give a time such as 1m")
	}
	if v.Key("scheme").Choice("ninomiya_victoir", "ninomiya_victoir", "euler") == "euler" {
		config.Scheme = hjm.Euler
	}
	tradingDays := v.Key("days").Choice("trading", "trading", "calendar") == "trading"

	blocks := []settings.Value{v}
	config.Currencies = []hjm.Currency{{Name: v.Key("currency").Text("")}}
	for _, e := range v.Key("foreign").Entries() {
		c.book.converted = true
		c.doc.AllowCurrencies()
		blocks, config.Currencies = append(blocks, e.Value), append(config.Currencies, hjm.Currency{Name: e.Key.Text("")})
	}
	today, ok := readCurveHistory(blocks, c.Today, &config)
	for k, block := range blocks {
		conventions := block.Key("conventions")
		if !conventions.Exists() {
			conventions = v.Key("conventions")
		}
		// Without a sound history today is not known, and nor are the payments.
		if bonds := c.readBonds(block, conventions, bondMarket{today: today}); ok {
			config.Currencies[k].Bonds = defaultFreeBonds(block.Key("bonds"), bonds, today)
		}
	}
	// The faults of the dates are told where they are read.
	if !ok || validateShape(*c.Generator) != nil {
		return
	}
	if !v.Key("bonds").Exists() {
		config.Currencies[0].Bonds = standardZeros(config.Currencies[0].Curves[0].Maturities())
	}
	if tradingDays {
		config.TradingTimes = tradingTimes(c.doc.Root().Key("scenarios"), config.Dates, config.Spacing)
	}
	process, err := hjm.New(config)
	if v.Locate(err); err == nil {
		c.Generator.Process = process
	}
}

var inDays = regexp.MustCompile(`(?i)\d[\s-]*d(ays?)?\s*$`)

// tradingTimes counts a date that is written in days as that many trading days.
// It returns nil if there is no such date, or if the history trades on every day.
func tradingTimes(scenarios settings.Value, dates []float64, spacing float64) []float64 {
	const day, tradingDay = 1.0 / units.DaysPerYear, 1.0 / 252
	if spacing <= day {
		return nil
	}
	listed := scenarios.Key("dates").Items()
	times, changed := make([]float64, len(dates)), false
	for i, date := range dates {
		written := scenarios.Key("horizon")
		if len(listed) == len(dates) {
			written = listed[i]
		}
		if times[i] = date; inDays.MatchString(written.Text("")) {
			times[i], changed = date/day*tradingDay, true
		}
	}
	if !changed {
		return nil
	}
	return times
}

// defaultFreeBonds turns the bonds that were read from a list into their payments.
func defaultFreeBonds(list settings.Value, read []credit.Bond, today time.Time) []hjm.Bond {
	if slices.ContainsFunc(read, func(b credit.Bond) bool { return b.Price > 0 }) {
		list.Warnf("the prices are not used: to be free of arbitrage, every bond is priced on the curve")
	}
	var bonds []hjm.Bond
	for i, row := range list.Rows() {
		b := read[i]
		if b.Rating != "" {
			row.Key("rating").Errorf("this model has no credit risk; remove the rating, or use the credit generator")
		}
		times, amounts, err := b.Payments(today)
		if row.Locate(err); err != nil {
			times, amounts = []float64{1}, []float64{0} // so that the fault is told once
		}
		bonds = append(bonds, hjm.Bond{Name: b.Name, Issuer: b.Issuer, Sector: b.Sector, Times: times, Amounts: amounts})
	}
	return bonds
}

// standardZeros returns zero-coupon bonds of the usual terms that a curve reaches, and of its longest.
func standardZeros(maturities []float64) []hjm.Bond {
	const face = 100
	longest := maturities[len(maturities)-1]
	var bonds []hjm.Bond
	for _, term := range []float64{1, 2, 5, 10, 20, longest} {
		term = min(term, longest)
		bonds = append(bonds, hjm.Bond{Name: "zero " + units.FormatTime(term), Times: []float64{term}, Amounts: []float64{face}})
		if term == longest {
			break
		}
	}
	return bonds
}
