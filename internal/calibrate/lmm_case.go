package calibrate

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/internal/series"
	"github.com/recourse-alm/recourse/internal/units"
	"github.com/recourse-alm/recourse/tree/curve"
)

// assumedPriceOfRisk is Sun's, for bonds and for equity. Decades of history could not estimate one.
const assumedPriceOfRisk = "0.2"

// LMM estimates the model as [EstimateLMM] does, and writes it as a case.
func LMM(ctx context.Context, yields *series.Series, o LMMOptions) (Result, error) {
	e, err := EstimateLMM(ctx, yields, o)
	if err != nil {
		return Result{}, err
	}
	root := NewCase("A LIBOR market model estimated from " + Span(e.history) + ". Add an alm or guarantee block to use it.")
	scenarios := root.Block("scenarios", "")
	scenarios.List("dates", []string{"1y", "2y"}, "The dates and branching are only a start.")
	scenarios.List("branching", []string{"40", "25"}, "")
	model := scenarios.Block("lmm", "")
	last := e.latest.Len() - 1
	e.yields.write(model, last, "The curve of "+units.FormatDate(e.latest.Dates[last])+".")
	model.Set("tenor", units.FormatTime(o.Tenor), "")
	origin := "The likeliest from 0 to 10%, given how the size of moves varied with the level of rates."
	if o.Displacement != nil {
		origin = "As it was given."
	}
	model.Set("displacement", Rate(e.Config.Displacement), origin)
	e.writeLoadings(model, o)
	model.Set("price_of_risk", assumedPriceOfRisk, "Assumed, not estimated. Give 0 for no risk premium.")
	model.Set("real_world", "level", "")
	e.writeEquity(model)
	e.writeInstruments(model, slices.Max(e.Config.Curve.Maturities()))

	notes := append(slices.Clone(e.history.Notes), e.describeFactors())
	for _, fit := range e.Fits {
		notes = append(notes, "Swaption "+fit.String())
	}
	return Result{Block: root, Notes: notes, Warnings: e.Warnings}, nil
}

// write adds the key curve to a block, with the yields of one row.
func (t *termStructure) write(b *Block, row int, comment string) {
	kind := "zero"
	if t.quoting.Par {
		kind = "par"
	}
	block := b.Block("curve", comment)
	maturities, yields := t.quotes(row)
	block.Flow(kind, mapped(maturities, units.FormatTime), mapped(yields, Rate), "")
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

func (e *LMMEstimate) writeLoadings(model *Block, o LMMOptions) {
	comment := "Yearly loadings of ln(rate + displacement), by time to reset. " + e.describeFactors() + " Each row is scaled to its rate's whole volatility."
	if o.Degree > 0 {
		comment += fmt.Sprintf(" They are smoothed by polynomials of degree %d.", o.Degree)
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
	equity.Set("volatility", Rate(index.Volatility), "")
	equity.List("correlations", mapped(index.Correlations, Number), "With each factor.")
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
