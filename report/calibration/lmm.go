package calibration

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis/calibrate"
	"github.com/recourse-alm/recourse/internal/input/units"
)

// assumedPriceOfRisk is Sun's, for equity, and for bonds where the history is too short to show a level.
const assumedPriceOfRisk = "0.2"

type lmmWriter struct{ *calibrate.LMMEstimate }

// LMM returns the case of an estimate, with some bonds and any stock index as its instruments.
func LMM(estimate *calibrate.LMMEstimate) *Case {
	e, o := lmmWriter{estimate}, estimate.Options
	c, scenarios := newCase("The LIBOR market model", e.Sample, e.Today, e.Warnings)
	scenarios.list("dates", []string{"1y", "2y"}, "")
	scenarios.list("branching", []string{"40", "25"}, "")
	model := scenarios.nested("lmm", "")
	writeCurve(model, e.Quotes, "The yields of the last date.")
	model.set("tenor", units.FormatTime(o.Tenor), "")
	origin := "The likeliest from 0 to 10%, given how the size of moves varied with the level of rates."
	if o.Displacement != nil {
		origin = "As it was given."
	}
	model.set("displacement", units.FormatRate(e.Config.Displacement), origin)
	e.writeLoadings(model)
	if e.Config.RealWorld == "" {
		model.set("price_of_risk", assumedPriceOfRisk, "Assumed, not estimated. Give 0 for no risk premium.")
	} else {
		model.set("price_of_risk", sixDigits(e.Config.PriceOfRisk), matchedLevel)
	}
	model.set("real_world", "level", "")
	e.writeEquity(model)
	e.writeInstruments(model, slices.Max(e.Config.Curve.Maturities()))
	writeExampleALM(c.root)

	c.Notes = append(c.Notes, e.describeFactors())
	for _, fit := range e.Swaptions {
		c.Notes = append(c.Notes, "Swaption "+describeSwaption(fit))
	}
	return c
}

func (e lmmWriter) describeFactors() string {
	var shares []string
	for _, share := range e.Explained {
		shares = append(shares, fmt.Sprintf("%.1f%%", 100*share))
	}
	return fmt.Sprintf("The principal components explain %s of the variance of %d changes in forward rates, and %.1f%% together.",
		strings.Join(shares, ", "), e.Sample.Changes, 100*floats.Sum(e.Explained))
}

func (e lmmWriter) writeLoadings(model *block) {
	comment := "Yearly loadings of ln(rate + displacement), by time to reset. " + e.describeFactors() + " Each row is scaled to its rate's whole volatility."
	if degree := *e.Options.Degree; degree > 0 {
		comment += fmt.Sprintf(" They are smoothed by polynomials of degree %d.", degree)
	}
	if len(e.Swaptions) > 0 {
		comment += " The volatilities are then fitted to these swaptions:"
	}
	for _, fit := range e.Swaptions {
		comment += "\n" + describeSwaption(fit)
	}
	var resets []string
	var rows [][]float64
	for _, l := range e.Config.Loadings {
		resets, rows = append(resets, units.FormatTime(l.Reset)), append(rows, l.Factors)
	}
	model.matrix("loadings", resets, rows, comment)
}

func (e lmmWriter) writeEquity(model *block) {
	index := e.Config.Equity
	if index == nil {
		return
	}
	equity := model.nested("equity", "")
	equity.set("volatility", units.FormatRate(index.Volatility), "")
	equity.list("correlations", mapped(index.Correlations, sixDigits), "With each factor.")
	equity.set("price_of_risk", assumedPriceOfRisk, "Assumed, not estimated.")
}

func (e lmmWriter) writeInstruments(model *block, longest float64) {
	instruments := model.nested("instruments", "Examples, to be replaced with what you can buy.")
	for _, years := range exampleTerms {
		if term := fmt.Sprint(years, "y"); years <= max(longest, 2) {
			instruments.item([]string{"name", "kind", "term"}, []string{"bond " + term, "rolled_bond", term})
		}
	}
	if e.Config.Equity != nil {
		instruments.item([]string{"name", "kind"}, []string{"equity", "equity"})
	}
}

// describeSwaption gives the quote, the model's value and the error.
func describeSwaption(f calibrate.SwaptionFit) string {
	text := fmt.Sprintf("%s: price %.4g, model %.4g (%+.1f%%)", f.Name, f.QuotedPrice, f.Price, 100*(f.Price/f.QuotedPrice-1))
	if gap := f.Volatility - f.QuotedVolatility; !math.IsNaN(gap) {
		text += fmt.Sprintf("; Black %.2f%%, model %.2f%%", 100*f.QuotedVolatility, 100*f.Volatility)
	}
	return text
}
