package calibrate

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/curve"
)

// assumedPriceOfRisk is Sun's, for bonds and for equity. Decades of history could not estimate one.
const assumedPriceOfRisk = "0.2"

// Result implements [Estimate].
func (e *LMMEstimate) Result() (Result, error) {
	o, last := e.options, e.latest.Len()-1
	root, scenarios := newCase("The LIBOR market model", describeRows(e.history), e.latest.Dates[last], e.Warnings)
	scenarios.List("dates", []string{"1y", "2y"}, "")
	scenarios.List("branching", []string{"40", "25"}, "")
	model := scenarios.Block("lmm", "")
	e.yields.write(model, last, "The yields of the last date.")
	model.Set("tenor", units.FormatTime(o.Tenor), "")
	origin := "The likeliest from 0 to 10%, given how the size of moves varied with the level of rates."
	if o.Displacement != nil {
		origin = "As it was given."
	}
	model.Set("displacement", units.FormatRate(e.Config.Displacement), origin)
	e.writeLoadings(model)
	model.Set("price_of_risk", assumedPriceOfRisk, "Assumed, not estimated. Give 0 for no risk premium.")
	model.Set("real_world", "level", "")
	e.writeEquity(model)
	e.writeInstruments(model, slices.Max(e.Config.Curve.Maturities()))
	writeStarterALM(root)

	notes := append(slices.Clone(e.history.Notes), e.describeFactors())
	for _, fit := range e.Fits {
		notes = append(notes, "Swaption "+fit.String())
	}
	return Result{Case: root, Notes: notes, Warnings: e.Warnings}, nil
}

// write adds the key curve to a block, with the yields of one row.
func (t *termStructure) write(b *Block, row int, comment string) {
	kind := "zero"
	if t.quoting.Par {
		kind = "par"
	}
	block := b.Block("curve", comment)
	maturities, yields := t.quotes(row)
	block.Flow(kind, mapped(maturities, units.FormatTime), mapped(yields, units.FormatRate), "")
	for name, compounding := range curve.Compoundings() {
		if compounding == t.quoting.Compounding {
			block.Set("compounding", name, "")
		}
	}
}

func (e *LMMEstimate) describeFactors() string {
	var shares []string
	for _, share := range e.Explained {
		shares = append(shares, fmt.Sprintf("%.1f%%", 100*share))
	}
	return fmt.Sprintf("The principal components explain %s of the variance of %d changes in forward rates, and %.1f%% together.",
		strings.Join(shares, ", "), e.Changes, 100*floats.Sum(e.Explained))
}

func (e *LMMEstimate) writeLoadings(model *Block) {
	comment := "Yearly loadings of ln(rate + displacement), by time to reset. " + e.describeFactors() + " Each row is scaled to its rate's whole volatility."
	if degree := e.options.Degree; degree > 0 {
		comment += fmt.Sprintf(" They are smoothed by polynomials of degree %d.", degree)
	}
	if len(e.Fits) > 0 {
		comment += " The volatilities are then fitted to these swaptions:"
	}
	for _, fit := range e.Fits {
		comment += "\n" + fit.String()
	}
	var resets []string
	var rows [][]float64
	for _, l := range e.Config.Loadings {
		resets, rows = append(resets, units.FormatTime(l.Reset)), append(rows, l.Factors)
	}
	model.Matrix("loadings", resets, rows, comment)
}

func (e *LMMEstimate) writeEquity(model *Block) {
	index := e.Config.Equity
	if index == nil {
		return
	}
	equity := model.Block("equity", "")
	equity.Set("volatility", units.FormatRate(index.Volatility), "")
	equity.List("correlations", mapped(index.Correlations, sixDigits), "With each factor.")
	equity.Set("price_of_risk", assumedPriceOfRisk, "Assumed, not estimated.")
}

func (e *LMMEstimate) writeInstruments(model *Block, longest float64) {
	instruments := model.Block("instruments", "Examples, to be replaced with what you can buy.")
	for _, years := range starterTerms {
		if term := fmt.Sprint(years, "y"); years <= max(longest, 2) {
			instruments.Item([]string{"name", "kind", "term"}, []string{"bond " + term, "rolled_bond", term})
		}
	}
	if e.Config.Equity != nil {
		instruments.Item([]string{"name", "kind"}, []string{"equity", "equity"})
	}
}
