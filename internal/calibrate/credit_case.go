package calibrate

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
)

// Result implements [Estimate].
func (e *CreditEstimate) Result() (Result, error) {
	config := e.Config
	config.Bonds, config.FreezeRatings = e.starterBonds(), true
	if _, err := credit.New(config); err != nil {
		return Result{}, fault.Errorf("the history gives settings that no market has (%v); check its unit, and look for a misplaced figure", fault.Split(err)[0])
	}
	warnings := slices.Clone(e.Warnings)
	if len(config.Ratings) > 0 {
		warnings = append(warnings, "Defaults cannot be estimated from yields, so migration risk is off. Add a transition matrix and a recovery before you optimise over rated bonds.")
	}
	root, scenarios := newCase("The credit model", e.span, config.Today, warnings)
	scenarios.List("dates", []string{"6m", "12m"}, "")
	scenarios.List("branching", []string{"40", "25"}, "")
	b := scenarios.Block("credit", "")
	e.writeRates(b)
	if len(config.Ratings) > 0 {
		e.writeSpreads(b)
	}
	b.Flow("conventions", []string{"frequency"}, []string{"annual"}, "")
	bonds := b.Block("bonds", "Made up, with coupons that price them near par.")
	for _, bond := range config.Bonds {
		bonds.Item([]string{"name", "rating", "maturity", "coupon"}, []string{bond.Name, cmp.Or(bond.Rating, "government"), units.FormatTime(bond.Term), units.FormatRate(bond.Coupon)})
	}
	e.writeModel(root)
	return Result{Case: root, Notes: e.Notes, Warnings: warnings}, nil
}

func (e *CreditEstimate) writeModel(root *Block) {
	model := writeStarterALM(root)
	if len(e.Config.Ratings) == 0 {
		return
	}
	limits := model.Block("weight_limits", "While rated bonds cannot default their spread looks free, so none is bought. Remove this once they can.")
	for _, r := range e.Config.Ratings {
		limits.Item([]string{"rating", "max"}, []string{r.Name, "0%"})
	}
}

func (e *CreditEstimate) writeRates(b *Block) {
	e.curves[0].write(b, e.row, "The default-free yields of the last date.")
	rate := b.Block("rate", e.fits[0].method)
	rate.Set("mean_reversion", sixDigits(e.Config.Rate.MeanReversion), "")
	rate.Set("volatility", units.FormatRate(e.Config.Rate.Volatility), "")
	rate.Set("price_of_risk", "0", "Not estimated. At 0, default-free bonds of every maturity are expected to earn the cash rate.")
}

func (e *CreditEstimate) writeSpreads(b *Block) {
	ratings := e.Config.Ratings
	spreads := b.Block("spreads", "")
	today := spreads.Block("today", "Over the default-free zero yields, compounded continuously.")
	var methods []string
	for k, r := range ratings {
		spread := func(t float64) string { return units.FormatRate(r.Spread.Zero(t, curve.Continuous)) }
		if maturities := r.Spread.Maturities(); len(maturities) == 1 {
			today.Set(r.Name, spread(maturities[0]), "")
		} else {
			today.Flow(r.Name, mapped(maturities, units.FormatTime), mapped(maturities, spread), "")
		}
		methods = append(methods, r.Name+": "+e.fits[k+1].method)
	}
	names := mapped(ratings, func(r credit.Rating) string { return r.Name })
	spreads.Flow("mean_reversion", names, mapped(ratings, func(r credit.Rating) string { return sixDigits(r.MeanReversion) }), strings.Join(methods, "\n"))
	spreads.Flow("volatility", names, mapped(ratings, func(r credit.Rating) string { return units.FormatRate(r.Volatility) }), "")
	writeCorrelation(b, append([]string{"rate"}, names...), e.Config.Correlation, "")
	b.Flow("risks", []string{"migration"}, []string{"false"}, "No bond defaults until this is replaced by migration and recovery, as in the example alm-multistage.")
}

func (e *CreditEstimate) starterBonds() (bonds []credit.Bond) {
	for _, r := range append([]credit.Rating{{}}, e.Config.Ratings...) {
		for _, term := range starterTerms {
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

func mapped[T any](values []T, text func(T) string) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = text(v)
	}
	return texts
}
