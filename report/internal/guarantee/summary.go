// Package guarantee reports the answer to a guarantee block.
package guarantee

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/formulations/guarantee"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
	"github.com/recourse-alm/recourse/solvers"
)

// View shows the answer to a guarantee block.
type View struct {
	*run.Guarantee
	Outcome *analysis.Outcome
}

// candidate is a portfolio that the summary puts before a manager.
type candidate struct {
	label string
	guarantee.Outcome
}

// candidates returns the best listed strategy and the mix, as far as they
// exist. Where there are fresh paths, both are judged on those.
func (v *View) candidates() []candidate {
	var all []candidate
	if best, ok := v.Listed.Best(); ok {
		if v.OutOfSample != nil {
			best = *v.OutOfSample.Best
		}
		all = append(all, candidate{"Best listed", best})
	}
	if v.Mix != nil {
		all = append(all, candidate{v.Mix.Name, v.JudgedMix()})
	}
	return all
}

// Document implements [view.View].
func (v *View) Document(_ context.Context, options view.Options) (*document.Report, error) {
	const rankedRows = 5
	candidates, ranking := v.candidates(), v.rankingTable()
	var summary []document.Block
	if len(candidates) > 0 {
		summary = append(summary, v.purchases(candidates).Top(view.SummaryRows), v.prospects(candidates))
	}
	if len(ranking.Rows) > 0 {
		summary = append(summary, v.leaders(ranking, rankedRows))
	}
	r := view.Start(v.Outcome, "Investing for a guarantee", v.verdict(), summary...)
	if options.Workbook {
		v.addSheets(r, candidates, ranking)
	}
	view.AddInputs(r, v.Outcome, options)
	return r, nil
}

// money writes an amount with decimals that fit the premium.
func (v *View) money(amount float64) string { return wording.Money(amount, v.Premium) }

// verdict opens with any strategy that fails its limit.
func (v *View) verdict() string {
	promise := fmt.Sprintf("%s is invested, and %s is guaranteed in %s.", v.money(v.Invested()), v.money(v.Contract.Guarantee()), spellTerm(v.Term))
	var bad, good []string
	tell := func(sentences []string, passes bool) {
		if passes {
			good = append(good, sentences...)
		} else {
			bad = append(bad, sentences...)
		}
	}
	_, found := v.Listed.Best()
	tell(v.listedVerdict(), found && v.candidates()[0].Passes)
	tell(v.mixVerdict(), v.Mix != nil && v.JudgedMix().Passes)
	return strings.Join(slices.Concat(bad, []string{promise}, good), " ")
}

func spellTerm(years float64) string {
	if whole := int(years); float64(whole) == years {
		return wording.Plural(whole, "year")
	}
	return units.FormatTime(years)
}

func (v *View) listedVerdict() []string {
	limit := units.FormatRate(v.ShortfallLimit)
	if len(v.Strategies) == 0 {
		return nil
	}
	if _, ok := v.Listed.Best(); !ok {
		safest := v.Listed.Outcomes[v.Listed.Ranking[0]]
		return []string{fmt.Sprintf("No listed strategy keeps the chance of falling short within %s. The nearest is %s, at %s.",
			limit, safest.Name, document.Percent.Show(safest.ShortfallProbability.Value))}
	}
	best := v.candidates()[0]
	return []string{fmt.Sprintf("The best listed strategy is %s: it is expected to earn %s a year, with a %s chance of falling short, where %s is allowed.",
		best.Name, document.Percent.Show(best.Return.Value), document.Percent.Show(best.ShortfallProbability.Value), limit)}
}

func (v *View) mixVerdict() []string {
	switch {
	case v.Optimise == nil:
		return nil
	case v.Mix != nil:
		mix, breach := v.JudgedMix(), ""
		if !mix.Passes {
			breach = ", where only " + units.FormatRate(v.ShortfallLimit) + " is allowed"
		}
		return []string{fmt.Sprintf("An optimised mix is expected to earn %s a year, with a %s chance of falling short%s.",
			document.Percent.Show(mix.Return.Value), document.Percent.Show(mix.ShortfallProbability.Value), breach)}
	case v.LeastCVaR != nil:
		return []string{fmt.Sprintf("No mix meets the CVaR limit of %s; the least that any can meet is %s.", v.money(v.Optimise.CVaRLimit), v.money(*v.LeastCVaR))}
	case v.Outcome.Status == solvers.Infeasible:
		return []string{"No mix meets the CVaR limit and the weight limits."}
	}
	return []string{"The time limit passed before any mix was found."}
}

// purchases lists what each candidate buys.
func (v *View) purchases(candidates []candidate) *document.Table {
	table := document.NewTable("What to buy today", document.Col("Instrument", document.General), document.Col("Price", document.General))
	for _, c := range candidates {
		table.Columns = append(table.Columns, document.Col(c.label+": units", document.Units), document.Total(c.label+": cost", document.Money))
	}
	for asset, name := range v.Market.Assets() {
		price := v.Market.Prices()[asset]
		row, held := []document.Cell{document.Str(name), document.Num(price)}, false
		for _, c := range candidates {
			row, held = append(row, document.Nums(c.Units[asset], c.Units[asset]*price)...), held || c.Units[asset] > 0
		}
		if held {
			table.Add(row...)
		}
	}
	return table
}

// prospects says what to expect of each candidate, and what could go wrong.
func (v *View) prospects(candidates []candidate) *document.Table {
	table := document.NewTable("What to expect, and what could go wrong", document.Col("At the end of the contract", document.General))
	for _, c := range candidates {
		table.Columns = append(table.Columns, document.Col(c.label, document.Money))
	}
	add := func(label string, cell func(c candidate) document.Cell) {
		row := []document.Cell{document.Str(label)}
		for _, c := range candidates {
			row = append(row, cell(c))
		}
		table.Add(row...)
	}
	guaranteed, tail := v.Contract.Guarantee(), units.FormatRate(1-v.Confidence)
	add("Expected return a year", func(c candidate) document.Cell { return document.Percent.Of(c.Return.Value) })
	add("Expected value of the investments", func(c candidate) document.Cell { return document.Num(c.FinalValue.Value) })
	add("Of which paid to the policyholder", func(c candidate) document.Cell { return document.Num(c.Policyholder.Value) })
	add("Of which kept by the insurer, net of top-ups", func(c candidate) document.Cell { return document.Num(c.Insurer.Value) })
	add("Average value in the worst "+tail+" of outcomes", func(c candidate) document.Cell { return document.Num(guaranteed - c.CVaR.Value) })
	add("Chance of ending below "+v.money(guaranteed), func(c candidate) document.Cell { return document.Percent.Of(c.ShortfallProbability.Value) })
	add("Limit of "+units.FormatRate(v.ShortfallLimit)+" on that chance", func(c candidate) document.Cell { return standing(c.Outcome) })
	table.Note = v.prospectsNote()
	return table
}

func (v *View) prospectsNote() string {
	var notes []string
	if v.OutOfSample != nil {
		notes = append(notes, "Judged on "+wording.Plural(v.OutOfSample.Paths, "fresh path")+", which played no part in the choice.")
		if v.OutOfSample.Best != nil {
			notes = append(notes, describeLead(v.OutOfSample.Lead))
		}
	}
	if v.Mix != nil {
		floor := v.Contract.Guarantee() - v.Optimise.CVaRLimit
		aim := fmt.Sprintf("The mix has the highest expected value whose worst %s of outcomes average %s", units.FormatRate(1-v.Confidence), v.money(floor))
		if v.LimitPrice != nil {
			aim += fmt.Sprintf("; each 1 off that floor would add %.2f", *v.LimitPrice)
		}
		notes = append(notes, aim+".")
	}
	return strings.Join(notes, " ")
}

func describeLead(lead risk.Estimate) string {
	size, side := lead.Value, "above"
	if size < 0 {
		size, side = -size, "below"
	}
	return fmt.Sprintf("The mix's return is %s %s the listed strategy's, give or take %s.", document.BasisPoints.Show(size), side, document.BasisPoints.Show(2*lead.StandardError))
}

// standing says whether the shortfall limit holds.
func standing(o guarantee.Outcome) document.Cell {
	switch {
	case o.Marginal && o.Passes:
		return document.Warn("Holds, within sampling error")
	case o.Marginal:
		return document.Fail("Broken, within sampling error")
	case o.Passes:
		return document.Pass("Holds")
	}
	return document.Fail("Broken")
}

// leaders returns the first rows and columns of the ranking.
func (v *View) leaders(ranking *document.Table, rows int) *document.Table {
	table := document.NewTable("The leading strategies", ranking.Columns[:rankStanding+1]...)
	for _, row := range ranking.Rows[:min(rows, len(ranking.Rows))] {
		table.Add(row[:rankStanding+1]...)
	}
	acceptable := 0
	for _, o := range v.Listed.Outcomes {
		if o.Passes {
			acceptable++
		}
	}
	table.Note = fmt.Sprintf("The limit holds for %d of %d, on %s. VaR is the shortfall that only %s of outcomes exceed; below 0 it is a surplus.",
		acceptable, len(ranking.Rows), wording.Plural(v.Market.Scenarios(), "scenario"), units.FormatRate(1-v.Confidence))
	return table
}
