package study

import (
	"fmt"
	"strings"

	"github.com/recourse-alm/recourse/formulations/guarantee"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/solvers"
)

// candidate is a portfolio that the summary puts before a manager.
type candidate struct {
	label string
	guarantee.Outcome
}

// candidates returns the best listed strategy and the mix, as far as they
// exist. Where there are fresh paths, both are judged on those.
func (v *guaranteeView) candidates() []candidate {
	var all []candidate
	if best, ok := v.listed.Best(); ok {
		if v.fresh != nil {
			best = *v.fresh.best
		}
		all = append(all, candidate{"Best listed", best})
	}
	if v.mix != nil {
		all = append(all, candidate{mixName, v.judgedMix()})
	}
	return all
}

func (s *Study) guaranteeReport(v *guaranteeView) *report.Report {
	const rankedRows = 5
	candidates, ranking := v.candidates(), v.rankingTable()
	var summary []report.Block
	if len(candidates) > 0 {
		summary = append(summary, v.purchases(candidates).Top(summaryRows), v.prospects(candidates))
	}
	if len(ranking.Rows) > 0 {
		summary = append(summary, v.leaders(ranking, rankedRows))
	}
	r := s.newReport("Investing for a guarantee", v.verdict(), summary...)
	if s.Workbook {
		v.addSheets(r, candidates, ranking)
	}
	return r
}

func (v *guaranteeView) verdict() string {
	promise := fmt.Sprintf("%s is invested, and %s is guaranteed in %s.", v.money(v.Invested()), v.money(v.Contract.Guarantee()), spellTerm(v.Term))
	return strings.Join(append(append([]string{promise}, v.listedVerdict()...), v.mixVerdict()...), " ")
}

func spellTerm(years float64) string {
	if whole := int(years); float64(whole) == years {
		return plural(whole, "year")
	}
	return units.FormatTime(years)
}

func (v *guaranteeView) listedVerdict() []string {
	limit := units.FormatRate(v.ShortfallLimit)
	if len(v.Strategies) == 0 {
		return nil
	}
	if _, ok := v.listed.Best(); !ok {
		safest := v.listed.Outcomes[v.listed.Ranking[0]]
		return []string{fmt.Sprintf("No listed strategy keeps the chance of falling short within %s. The nearest is %s, at %s.",
			limit, safest.Name, report.Percent.Show(safest.ShortfallProbability.Value))}
	}
	best := v.candidates()[0]
	return []string{fmt.Sprintf("The best listed strategy is %s: it is expected to earn %s a year, with a %s chance of falling short, where %s is allowed.",
		best.Name, report.Percent.Show(best.Return.Value), report.Percent.Show(best.ShortfallProbability.Value), limit)}
}

func (v *guaranteeView) mixVerdict() []string {
	switch {
	case v.program == nil:
		return nil
	case v.mix != nil:
		mix := v.judgedMix()
		return []string{fmt.Sprintf("An optimised mix is expected to earn %s a year, with a %s chance of falling short.", report.Percent.Show(mix.Return.Value), report.Percent.Show(mix.ShortfallProbability.Value))}
	case v.leastCVaR != nil:
		return []string{fmt.Sprintf("No mix meets the CVaR limit of %s; the least that any can meet is %s.", v.money(v.Optimise.CVaRLimit), v.money(*v.leastCVaR))}
	case v.solution.Status == solvers.Infeasible:
		return []string{"No mix meets the CVaR limit and the weight limits."}
	}
	return []string{"The time limit passed before any mix was found."}
}

// purchases lists what each candidate buys.
func (v *guaranteeView) purchases(candidates []candidate) *report.Table {
	table := report.NewTable("What to buy today", report.Col("Instrument", report.General), report.Col("Price", report.General))
	for _, c := range candidates {
		table.Columns = append(table.Columns, report.Col(c.label+": units", report.Units), report.Total(c.label+": cost", report.Money))
	}
	for asset, name := range v.market.Assets() {
		price := v.market.Prices()[asset]
		row, held := []report.Cell{report.Str(name), report.Num(price)}, false
		for _, c := range candidates {
			row, held = append(row, report.Nums(c.Units[asset], c.Units[asset]*price)...), held || c.Units[asset] > 0
		}
		if held {
			table.Add(row...)
		}
	}
	return table
}

// prospects says what to expect of each candidate, and what could go wrong.
func (v *guaranteeView) prospects(candidates []candidate) *report.Table {
	table := report.NewTable("What to expect, and what could go wrong", report.Col("At the end of the contract", report.General))
	for _, c := range candidates {
		table.Columns = append(table.Columns, report.Col(c.label, report.Money))
	}
	add := func(label string, cell func(c candidate) report.Cell) {
		row := []report.Cell{report.Str(label)}
		for _, c := range candidates {
			row = append(row, cell(c))
		}
		table.Add(row...)
	}
	guaranteed, tail := v.Contract.Guarantee(), units.FormatRate(1-v.Confidence)
	add("Expected return a year", func(c candidate) report.Cell { return report.Percent.Of(c.Return.Value) })
	add("Expected value of the investments", func(c candidate) report.Cell { return report.Num(c.FinalValue.Value) })
	add("Of which paid to the policyholder", func(c candidate) report.Cell { return report.Num(c.Policyholder.Value) })
	add("Of which kept by the insurer, net of top-ups", func(c candidate) report.Cell { return report.Num(c.Insurer.Value) })
	add("Average value in the worst "+tail+" of outcomes", func(c candidate) report.Cell { return report.Num(guaranteed - c.CVaR.Value) })
	add("Chance of ending below "+v.money(guaranteed), func(c candidate) report.Cell { return report.Percent.Of(c.ShortfallProbability.Value) })
	add("Limit of "+units.FormatRate(v.ShortfallLimit)+" on that chance", func(c candidate) report.Cell { return standing(c.Outcome) })
	table.Note = v.prospectsNote()
	return table
}

func (v *guaranteeView) prospectsNote() string {
	var notes []string
	if v.fresh != nil {
		notes = append(notes, "Judged on "+plural(v.fresh.paths, "fresh path")+", which played no part in the choice.")
		if v.fresh.best != nil {
			notes = append(notes, describeLead(v.fresh.lead))
		}
	}
	if v.mix != nil {
		floor := v.Contract.Guarantee() - v.Optimise.CVaRLimit
		aim := fmt.Sprintf("The mix has the highest expected value whose worst %s of outcomes average %s", units.FormatRate(1-v.Confidence), v.money(floor))
		if v.solution.RowDual != nil {
			aim += fmt.Sprintf("; each 1 off that floor would add %.2f", v.program.LimitPrice(v.solution.RowDual))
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
	return fmt.Sprintf("The mix's return is %s %s the listed strategy's, give or take %s.", report.BasisPoints.Show(size), side, report.BasisPoints.Show(2*lead.StandardError))
}

// standing says whether the shortfall limit holds.
func standing(o guarantee.Outcome) report.Cell {
	switch {
	case o.Marginal && o.Passes:
		return report.Warn("Holds, within sampling error")
	case o.Marginal:
		return report.Fail("Broken, within sampling error")
	case o.Passes:
		return report.Pass("Holds")
	}
	return report.Fail("Broken")
}

// leaders returns the first rows and columns of the ranking.
func (v *guaranteeView) leaders(ranking *report.Table, rows int) *report.Table {
	table := report.NewTable("The leading strategies", ranking.Columns[:rankStanding+1]...)
	for _, row := range ranking.Rows[:min(rows, len(ranking.Rows))] {
		table.Add(row[:rankStanding+1]...)
	}
	acceptable := 0
	for _, o := range v.listed.Outcomes {
		if o.Passes {
			acceptable++
		}
	}
	table.Note = fmt.Sprintf("The limit holds for %d of %d, on %s. VaR is the shortfall that only %s of outcomes exceed; below 0 it is a surplus.",
		acceptable, len(ranking.Rows), plural(v.market.Scenarios(), "scenario"), units.FormatRate(1-v.Confidence))
	return table
}
