package calibration

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/analysis/calibrate"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
)

// matchedLevel is the comment on a price of risk that was estimated.
const matchedLevel = "Chosen so that the level expected in 20 years is the history's mean at the short end. Give 0 for no risk premium."

type creditWriter struct{ *calibrate.CreditEstimate }

// Credit returns the case of an estimate, with made-up bonds. It fails if the generator would refuse the estimate.
func Credit(estimate *calibrate.CreditEstimate) (*Case, error) {
	e := creditWriter{estimate}
	config := e.Config
	config.Bonds = e.exampleBonds()
	warnings, err := checked(config, e.Warnings)
	if err != nil {
		return nil, err
	}
	c, scenarios := newCase("The credit model", e.Sample, config.Today, warnings)
	scenarios.list("dates", []string{"6m", "12m"}, "")
	scenarios.list("branching", []string{"40", "25"}, "")
	b := scenarios.nested("credit", "")
	e.writeRates(b)
	if len(config.Ratings) > 0 {
		writeSpreads(b, config.Ratings, e.Methods[1:], matchedLevel)
		writeCorrelation(b, config.Factors(), config.Correlation, "")
		writeNoMigration(b)
	}
	b.flow("conventions", []string{"frequency"}, []string{"annual"}, "")
	bonds := b.nested("bonds", "Made up, with coupons that price them near par.")
	for _, bond := range config.Bonds {
		bonds.item([]string{"name", "rating", "maturity", "coupon"}, []string{bond.Name, cmp.Or(bond.Rating, "government"), units.FormatTime(bond.Term), units.FormatRate(bond.Coupon)})
	}
	writeModel(c.root, config.Ratings)
	return c, nil
}

// checked returns an estimate's warnings, with that of its ratings, or an error if the generator would refuse it.
func checked(config credit.Config, warnings []string) ([]string, error) {
	config.FreezeRatings = true
	if _, err := credit.New(config); err != nil {
		return nil, fault.Errorf("the history gives settings that the generator refuses (%v); check its unit, and look for a misplaced figure", fault.Split(err)[0])
	}
	if warnings = slices.Clone(warnings); len(config.Ratings) > 0 {
		warnings = append(warnings, "Defaults cannot be estimated from yields, so migration risk is off. Add a transition matrix and a recovery before you optimise over rated bonds.")
	}
	return warnings, nil
}

func writeModel(root *block, ratings []credit.Rating) {
	model := writeExampleALM(root)
	if len(ratings) == 0 {
		return
	}
	limits := model.nested("weight_limits", "While rated bonds cannot default their spread looks free, so none is bought. Remove this once they can.")
	for _, r := range ratings {
		limits.item([]string{"rating", "max"}, []string{r.Name, "0%"})
	}
}

func (e creditWriter) writeRates(b *block) {
	writeCurve(b, e.Quotes, "The default-free yields of the last date.")
	rate := b.nested("rate", e.Methods[0])
	rate.set("mean_reversion", sixDigits(e.Config.Rate.MeanReversion), "")
	rate.set("volatility", units.FormatRate(e.Config.Rate.Volatility), "")
	origin := matchedLevel
	if e.Config.Rate.PriceOfRisk == 0 {
		origin = "Not estimated. At 0, default-free bonds of every maturity are expected to earn the cash rate."
	}
	rate.set("price_of_risk", sixDigits(e.Config.Rate.PriceOfRisk), origin)
}

// writeSpreads takes each rating's method, and the comment on prices of risk that were estimated.
func writeSpreads(b *block, ratings []credit.Rating, methodOf []string, matched string) {
	spreads := b.nested("spreads", "")
	today := spreads.nested("today", "Over the default-free zero yields, compounded continuously.")
	var methods []string
	for k, r := range ratings {
		spread := func(t float64) string { return units.FormatRate(r.Spread.Zero(t, curve.Continuous)) }
		if maturities := r.Spread.Maturities(); len(maturities) == 1 {
			today.set(r.Name, spread(maturities[0]), "")
		} else {
			today.flow(r.Name, mapped(maturities, units.FormatTime), mapped(maturities, spread), "")
		}
		methods = append(methods, r.Name+": "+methodOf[k])
	}
	names := mapped(ratings, func(r credit.Rating) string { return r.Name })
	spreads.flow("mean_reversion", names, mapped(ratings, func(r credit.Rating) string { return sixDigits(r.MeanReversion) }), strings.Join(methods, "\n"))
	spreads.flow("volatility", names, mapped(ratings, func(r credit.Rating) string { return units.FormatRate(r.Volatility) }), "")
	if slices.ContainsFunc(ratings, func(r credit.Rating) bool { return r.PriceOfRisk != 0 }) {
		spreads.flow("price_of_risk", names, mapped(ratings, func(r credit.Rating) string { return sixDigits(r.PriceOfRisk) }), matched)
	}
}

func writeNoMigration(b *block) {
	b.flow("risks", []string{"migration"}, []string{"false"}, "No bond defaults until this is replaced by migration and recovery, as in the example alm-multistage.")
}

func (e creditWriter) exampleBonds() (bonds []credit.Bond) {
	for _, r := range append([]credit.Rating{{}}, e.Config.Ratings...) {
		for _, term := range exampleTerms {
			coupon := e.Config.Curve.Par(0, term, 1)
			if r.Spread != nil {
				coupon += r.Spread.Zero(term, curve.Annual)
			}
			const eighth = 0.00125 // of a percent, in which coupons are set
			bonds = append(bonds, credit.Bond{
				Name: cmp.Or(r.Name, "Government") + "-" + units.FormatTime(term), Rating: r.Name,
				Term: term, Coupon: max(math.Round(coupon/eighth), 0) * eighth, Frequency: 1,
			})
		}
	}
	return bonds
}
