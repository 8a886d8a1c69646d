package study

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/guarantee"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/report"
)

// The columns of the ranking that other blocks refer to.
const (
	rankReturn    = 2
	rankShortfall = 4
	rankStanding  = 5
)

func (v *guaranteeView) addSheets(r *report.Report, candidates []candidate, ranking *report.Table) {
	if len(ranking.Rows) > 0 {
		r.Summary = append(r.Summary, report.Chart{
			Kind: report.Scatter, Title: "Return against risk, by strategy", XLabel: "Chance of ending below the guarantee", YLabel: "Expected return a year",
			Table: ranking, X: rankShortfall, Series: report.Main.Of(rankReturn), Limits: []report.Limit{{Label: "Limit", Value: v.ShortfallLimit}},
		})
		r.AddSheet("Strategies", "The strategies, ranked", ranking)
		r.AddSheet("Holdings", "What each strategy buys", v.holdingsTable())
	}
	if len(candidates) > 0 {
		distribution := v.distribution(candidates)
		var charts, worst []report.Block
		for i, c := range candidates {
			charts, worst = append(charts, v.distributionChart(distribution, 1+i)), append(worst, v.worstCases(c))
		}
		r.Summary = append(r.Summary, charts[0])
		r.AddSheet("Outcomes", "Final value against the guarantee", append(charts, v.precision(candidates), distribution)...)
		r.AddSheet("Worst scenarios", "The worst scenarios, and what happened in them", worst...)
	}
	r.AddSheet("Contract", "The contract and the instruments", v.contractFacts(), v.instrumentsTable())
}

func (v *guaranteeView) rankingTable() *report.Table {
	table := report.NewTable("", report.Col("Rank", report.Integer), report.Col("Strategy", report.General),
		report.Col("Expected return", report.Percent), report.Col("VaR", report.Money), report.Col("Chance of shortfall", report.Percent),
		report.Col("Status", report.General), report.Col("Standard error of chance", report.Percent), report.Col("CVaR", report.Money),
		report.Col("Paid to policyholder", report.Money), report.Col("Kept by insurer", report.Money), report.Col("Place in list", report.Integer))
	for rank, i := range v.listed.Ranking {
		o := v.listed.Outcomes[i]
		table.Add(report.Int(rank+1), report.Str(o.Name), report.Num(o.Return.Value), report.Num(o.VaR.Value), report.Num(o.ShortfallProbability.Value),
			standing(o), report.Num(o.ShortfallProbability.StandardError), report.Num(o.CVaR.Value),
			report.Num(o.Policyholder.Value), report.Num(o.Insurer.Value), report.Int(i+1))
		if rank == 0 && o.Passes {
			table.Highlight()
		}
	}
	table.Note = "VaR and CVaR are of the guarantee less the final value, at " + units.FormatRate(v.Confidence) +
		" confidence, so below 0 is safe. Within sampling error means by less than two standard errors."
	return table
}

func (v *guaranteeView) holdingsTable() *report.Table {
	table := report.NewTable("Part of the invested premium, after hedges are paid for", report.Col("Strategy", report.General))
	var bought []int
	for asset, name := range v.market.Assets() {
		if slices.ContainsFunc(v.listed.Outcomes, func(o guarantee.Outcome) bool { return o.Units[asset] > 0 }) {
			bought, table.Columns = append(bought, asset), append(table.Columns, report.Col(name, report.Percent))
		}
	}
	for _, i := range v.listed.Ranking {
		o := v.listed.Outcomes[i]
		row := []report.Cell{report.Str(o.Name)}
		for _, asset := range bought {
			row = append(row, report.Num(o.Units[asset]*v.market.Prices()[asset]/v.Invested()))
		}
		table.Add(row...)
	}
	return table
}

// distribution bins the candidates' final values, with an edge at the guarantee. The outermost bins take in the tails.
func (v *guaranteeView) distribution(candidates []candidate) *report.Table {
	const bins = 30
	table := report.NewTable("Probability of each final value", report.Col("Final value", report.Money))
	guaranteed := v.Contract.Guarantee()
	low, high := guaranteed, guaranteed
	var samples []risk.Sample
	for _, c := range candidates {
		sample := v.market.FinalValues(c.Units)
		ends := sample.Quantiles(0.001, 0.98)
		low, high, samples = min(low, ends[0]), max(high, ends[1]), append(samples, sample)
		table.Columns = append(table.Columns, report.Total(c.label, report.Percent))
	}
	width := max(high-low, guaranteed/100) / bins
	binOf := func(value float64) float64 { return math.Floor((value - guaranteed) / width) }
	first, last := binOf(low)-1, binOf(high)
	var rows [][]float64
	for bin := first; bin <= last; bin++ {
		rows = append(rows, append([]float64{guaranteed + (bin+0.5)*width}, make([]float64, len(samples))...))
	}
	for j, sample := range samples {
		for i, value := range sample.Values {
			rows[int(max(first, min(last, binOf(value)))-first)][1+j] += sample.Weights[i]
		}
	}
	for _, row := range rows {
		table.Add(report.Nums(row...)...)
	}
	table.Note = "Each value is the middle of a bin. The first and last bins hold everything beyond them too."
	return table
}

func (v *guaranteeView) distributionChart(table *report.Table, column int) report.Chart {
	return report.Chart{
		Kind: report.Histogram, Title: table.Columns[column].Header + ": final value", XLabel: "Value at the end (the last bar includes all higher)", YLabel: "Probability",
		Table: table, Series: report.Main.Of(column), Limits: []report.Limit{{Label: "Guarantee", Value: v.Contract.Guarantee()}},
	}
}

// precision sets each figure on the case's scenarios beside the same on fresh paths.
func (v *guaranteeView) precision(candidates []candidate) *report.Table {
	table := report.NewTable("How far the figures can be trusted", report.Col("Portfolio", report.General), report.Col("Scenarios", report.General),
		report.Col("Expected return", report.Percent), report.Col("Standard error", report.BasisPoints),
		report.Col("Chance of shortfall", report.Percent), report.Col("Standard error", report.Percent),
		report.Col("CVaR", report.Money), report.Col("Standard error", report.Money))
	add := func(label, scenarios string, o guarantee.Outcome) {
		table.Add(append([]report.Cell{report.Str(label), report.Str(scenarios)}, report.Nums(o.Return.Value, o.Return.StandardError,
			o.ShortfallProbability.Value, o.ShortfallProbability.StandardError, o.CVaR.Value, o.CVaR.StandardError)...)...)
	}
	for _, c := range candidates {
		add(c.label, "The case's", v.market.Judge(c.Name, c.Units))
		if v.fresh != nil {
			add(c.label, "Fresh", c.Outcome)
		}
	}
	return table
}

// worstCases shows what each instrument that is held did in a candidate's worst scenarios.
func (v *guaranteeView) worstCases(c candidate) *report.Table {
	table := report.NewTable(c.label, report.Col("Scenario", report.Integer), report.Col("Final value", report.Money),
		report.Col("Shortfall", report.Money), report.Col("Cash rate a year", report.Percent))
	only := func(asset int, held float64) []float64 {
		alone := make([]float64, len(c.Units))
		alone[asset] = held
		return v.market.FinalValues(alone).Values
	}
	cash := only(len(c.Units)-1, 1)
	var parts [][]float64
	for asset, held := range c.Units {
		if held > 0 {
			parts = append(parts, only(asset, held))
			table.Columns = append(table.Columns, report.Col("From "+v.market.Assets()[asset], report.Money))
		}
	}
	values := v.market.FinalValues(c.Units).Values
	for _, i := range lowestPlaces(values, worstShown) {
		row := append([]report.Cell{report.Int(i + 1)}, report.Nums(values[i], max(v.Contract.Guarantee()-values[i], 0), math.Pow(cash[i], 1/v.Term)-1)...)
		for _, part := range parts {
			row = append(row, report.Num(part[i]))
		}
		table.Add(row...)
	}
	table.Note = "The worst of " + plural(len(values), "scenario") + "; reality can be worse."
	return table
}

func (v *guaranteeView) contractFacts() report.Facts {
	facts := report.Facts{Heading: "Contract"}
	facts.Add("Premium", report.Money.Of(v.Premium), "Paid once, today")
	facts.Add("Invested", report.Money.Of(v.Invested()), "After costs of "+units.FormatRate(v.Costs))
	facts.Add("Guarantee", report.Money.Of(v.Contract.Guarantee()), units.FormatRate(v.GuaranteedRate)+" a year for "+spellTerm(v.Term))
	facts.Add("Participation", report.Percent.Of(v.Participation), "The policyholder's share of the profit, if that pays more than the guarantee")
	facts.Add("Shortfall limit", report.Percent.Of(v.ShortfallLimit), "The highest acceptable chance of ending below the guarantee")
	return facts
}

func (v *guaranteeView) instrumentsTable() *report.Table {
	table := report.NewTable("Instruments", report.Col("Instrument", report.General), report.Col("Price paid", report.General), report.Col("Expected final value", report.General))
	if v.prices != nil {
		table.Columns = append(table.Columns, report.Col("Model's price", report.General), report.Col("Standard error", report.General), report.Col("Strike", report.General))
		table.Note = "The model's prices are risk-neutral. Those with a standard error are simulated."
	}
	for asset, name := range v.market.Assets() {
		unit := make([]float64, len(v.market.Assets()))
		unit[asset] = 1
		row := []report.Cell{report.Str(name), report.Num(v.market.Prices()[asset]), report.Num(v.market.FinalValues(unit).Mean().Value)}
		if asset < len(v.prices) {
			p := v.prices[asset]
			row = append(row, report.Num(p.Model), blankIfZero(report.Units, p.StandardError), strikeCell(p.Strike))
		}
		table.Add(row...)
	}
	return table
}

func blankIfZero(format report.Format, x float64) report.Cell {
	if x == 0 {
		return report.Cell{}
	}
	return format.Of(x)
}

// strikeCell shows a swaption's strike as a rate, and any other as a level of the index.
func strikeCell(strike float64) report.Cell {
	if strike < 1 {
		return blankIfZero(report.Percent, strike)
	}
	return report.Money.Of(strike)
}
