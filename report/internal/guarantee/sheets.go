package guarantee

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/guarantee"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// The columns of the ranking that other blocks refer to.
const (
	rankReturn    = 2
	rankShortfall = 4
	rankStanding  = 5
)

func (v *View) addSheets(r *document.Report, candidates []candidate, ranking *document.Table) {
	if len(ranking.Rows) > 0 {
		r.Summary = append(r.Summary, document.Chart{
			Kind: document.Scatter, Title: "Return against risk, by strategy", XLabel: "Chance of ending below the guarantee", YLabel: "Expected return a year",
			Table: ranking, X: rankShortfall, Series: document.Main.Of(rankReturn), Limits: []document.Limit{{Label: "Limit", Value: v.ShortfallLimit}},
		})
		r.AddSheet("Strategies", "The strategies, ranked", ranking)
		r.AddSheet("Holdings", "What each strategy buys", v.holdingsTable())
	}
	if len(candidates) > 0 {
		distribution := v.distribution(candidates)
		var charts, worst []document.Block
		for i, c := range candidates {
			charts, worst = append(charts, v.distributionChart(distribution, 1+i)), append(worst, v.worstCases(c))
		}
		r.Summary = append(r.Summary, charts[0])
		r.AddSheet("Outcomes", "Final value against the guarantee", append(charts, v.precision(candidates), distribution)...)
		r.AddSheet("Worst scenarios", "The worst scenarios, and what happened in them", worst...)
	}
	r.AddSheet("Contract", "The contract and the instruments", v.contractFacts(), v.instrumentsTable())
}

func (v *View) rankingTable() *document.Table {
	table := document.NewTable("", document.Col("Rank", document.Integer), document.Col("Strategy", document.General),
		document.Col("Expected return", document.Percent), document.Col("VaR", document.Money), document.Col("Chance of shortfall", document.Percent),
		document.Col("Status", document.General), document.Col("Standard error of chance", document.Percent), document.Col("CVaR", document.Money),
		document.Col("Paid to policyholder", document.Money), document.Col("Kept by insurer", document.Money), document.Col("Place in list", document.Integer))
	for rank, i := range v.Listed.Ranking {
		o := v.Listed.Outcomes[i]
		table.Add(document.Int(rank+1), document.Str(o.Name), document.Num(o.Return.Value), document.Num(o.VaR.Value), document.Num(o.ShortfallProbability.Value),
			standing(o), document.Num(o.ShortfallProbability.StandardError), document.Num(o.CVaR.Value),
			document.Num(o.Policyholder.Value), document.Num(o.Insurer.Value), document.Int(i+1))
		if rank == 0 && o.Passes {
			table.Highlight()
		}
	}
	table.Note = "VaR and CVaR are of the guarantee less the final value, at " + units.FormatRate(v.Confidence) +
		" confidence, so below 0 is safe. Within sampling error means by less than two standard errors."
	return table
}

func (v *View) holdingsTable() *document.Table {
	table := document.NewTable("Part of the invested premium, after hedges are paid for", document.Col("Strategy", document.General))
	var bought []int
	for asset, name := range v.Market.Assets() {
		if slices.ContainsFunc(v.Listed.Outcomes, func(o guarantee.Outcome) bool { return o.Units[asset] > 0 }) {
			bought, table.Columns = append(bought, asset), append(table.Columns, document.Col(name, document.Percent))
		}
	}
	for _, i := range v.Listed.Ranking {
		o := v.Listed.Outcomes[i]
		row := []document.Cell{document.Str(o.Name)}
		for _, asset := range bought {
			row = append(row, document.Num(o.Units[asset]*v.Market.Prices()[asset]/v.Invested()))
		}
		table.Add(row...)
	}
	return table
}

// distribution bins the candidates' final values, with an edge at the guarantee. The outermost bins take in the tails.
func (v *View) distribution(candidates []candidate) *document.Table {
	// A value that misses the guarantee by no more than this share of it is no shortfall, as in [guarantee.Market.Judge].
	const bins, rounding = 30, 1e-9
	table := document.NewTable("Probability of each final value", document.Col("Final value", document.Money))
	guaranteed := v.Contract.Guarantee()
	low, high := guaranteed, guaranteed
	var samples []risk.Sample
	for _, c := range candidates {
		sample := v.Market.FinalValues(c.Units)
		ends := sample.Quantiles(0.001, 0.98)
		low, high, samples = min(low, ends[0]), max(high, ends[1]), append(samples, sample)
		table.Columns = append(table.Columns, document.Total(c.label, document.Percent))
	}
	width := max(high-low, guaranteed/100) / bins
	binOf := func(value float64) float64 { return math.Floor((value - guaranteed*(1-rounding)) / width) }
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
		table.Add(document.Nums(row...)...)
	}
	table.Note = "Each value is the middle of a bin. The first and last bins hold everything beyond them too."
	return table
}

func (v *View) distributionChart(table *document.Table, column int) document.Chart {
	return document.Chart{
		Kind: document.Histogram, Title: table.Columns[column].Header + ": final value", XLabel: "Value at the end (the last bar includes all higher)", YLabel: "Probability",
		Table: table, Series: document.Main.Of(column), Limits: []document.Limit{{Label: "Guarantee", Value: v.Contract.Guarantee()}},
	}
}

// precision sets each figure on the case's scenarios beside the same on fresh paths.
func (v *View) precision(candidates []candidate) *document.Table {
	table := document.NewTable("How far the figures can be trusted", document.Col("Portfolio", document.General), document.Col("Scenarios", document.General),
		document.Col("Expected return", document.Percent), document.Col("Standard error", document.BasisPoints),
		document.Col("Chance of shortfall", document.Percent), document.Col("Standard error", document.Percent),
		document.Col("CVaR", document.Money), document.Col("Standard error", document.Money))
	add := func(label, scenarios string, o guarantee.Outcome) {
		table.Add(append([]document.Cell{document.Str(label), document.Str(scenarios)}, document.Nums(o.Return.Value, o.Return.StandardError,
			o.ShortfallProbability.Value, o.ShortfallProbability.StandardError, o.CVaR.Value, o.CVaR.StandardError)...)...)
	}
	for _, c := range candidates {
		add(c.label, "The case's", v.Market.Judge(c.Name, c.Units))
		if v.OutOfSample != nil {
			add(c.label, "Fresh", c.Outcome)
		}
	}
	return table
}

// worstCases shows what each instrument that is held did in a candidate's worst scenarios.
func (v *View) worstCases(c candidate) *document.Table {
	table := document.NewTable(c.label, document.Col("Scenario", document.Integer), document.Col("Final value", document.Money),
		document.Col("Shortfall", document.Money), document.Col("Cash rate a year", document.Percent))
	only := func(asset int, held float64) []float64 {
		alone := make([]float64, len(c.Units))
		alone[asset] = held
		return v.Market.FinalValues(alone).Values
	}
	cash := only(len(c.Units)-1, 1)
	var parts [][]float64
	for asset, held := range c.Units {
		if held > 0 {
			parts = append(parts, only(asset, held))
			table.Columns = append(table.Columns, document.Col("From "+v.Market.Assets()[asset], document.Money))
		}
	}
	values := v.Market.FinalValues(c.Units).Values
	for _, i := range view.Lowest(values, view.WorstShown) {
		row := append([]document.Cell{document.Int(i + 1)}, document.Nums(values[i], max(v.Contract.Guarantee()-values[i], 0), math.Pow(cash[i], 1/v.Term)-1)...)
		for _, part := range parts {
			row = append(row, document.Num(part[i]))
		}
		table.Add(row...)
	}
	table.Note = "The worst of " + wording.Plural(len(values), "scenario") + "; reality can be worse."
	return table
}

func (v *View) contractFacts() document.Facts {
	facts := document.Facts{Heading: "Contract"}
	facts.Add("Premium", document.Money.Of(v.Premium), "Paid once, today")
	facts.Add("Invested", document.Money.Of(v.Invested()), "After costs of "+units.FormatRate(v.Costs))
	facts.Add("Guarantee", document.Money.Of(v.Contract.Guarantee()), units.FormatRate(v.GuaranteedRate)+" a year for "+spellTerm(v.Term))
	facts.Add("Participation", document.Percent.Of(v.Participation), "The policyholder's share of the profit, if that pays more than the guarantee")
	facts.Add("Shortfall limit", document.Percent.Of(v.ShortfallLimit), "The highest acceptable chance of ending below the guarantee")
	return facts
}

func (v *View) instrumentsTable() *document.Table {
	table := document.NewTable("Instruments", document.Col("Instrument", document.General), document.Col("Price paid", document.General), document.Col("Expected final value", document.General))
	if v.Prices != nil {
		table.Columns = append(table.Columns, document.Col("Model's price", document.General), document.Col("Standard error", document.General), document.Col("Strike", document.General))
		table.Note = "The model's prices are risk-neutral. Those with a standard error are simulated."
	}
	for asset, name := range v.Market.Assets() {
		unit := make([]float64, len(v.Market.Assets()))
		unit[asset] = 1
		row := []document.Cell{document.Str(name), document.Num(v.Market.Prices()[asset]), document.Num(v.Market.FinalValues(unit).Mean().Value)}
		if asset < len(v.Prices) {
			p := v.Prices[asset]
			row = append(row, document.Num(p.Model), blankIfZero(document.Units, p.StandardError), strikeCell(p.Strike))
		}
		table.Add(row...)
	}
	return table
}

func blankIfZero(format document.Format, x float64) document.Cell {
	if x == 0 {
		return document.Cell{}
	}
	return format.Of(x)
}

// strikeCell shows a swaption's strike as a rate, and any other as a level of the index.
func strikeCell(strike float64) document.Cell {
	if strike < 1 {
		return blankIfZero(document.Percent, strike)
	}
	return document.Money.Of(strike)
}
