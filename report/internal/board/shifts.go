package board

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
)

const basisPoint = 1e-4

func hedgeRatio(assets, owed float64) float64 {
	if owed == 0 {
		return math.NaN()
	}
	return assets / owed
}

func duration(perBasisPoint []float64, value float64) float64 {
	return floats.Sum(perBasisPoint) / basisPoint / value
}

func (p *pages) band(k int) string {
	switch {
	case k == 0:
		return fmt.Sprintf("Up to %gy", p.Maturities[0])
	case math.IsInf(p.Maturities[k], 1):
		return fmt.Sprintf("Over %gy", p.Maturities[k-1])
	}
	return fmt.Sprintf("%g to %gy", p.Maturities[k-1], p.Maturities[k])
}

// hedgeBlocks returns a chart and a table for rates and for inflation, where anything depends on them.
func (p *pages) hedgeBlocks() (charts, tables []document.Block) {
	for _, kind := range []struct {
		title, meaning string
		of             func(analysis.Sensitivity) []float64
	}{
		{"Interest rates: PV01", "PV01 is what a value gains if rates fall by one basis point.", func(s analysis.Sensitivity) []float64 { return s.Rates }},
		{"Inflation: IE01", "IE01 is what a value gains if expected inflation rises by one basis point.", func(s analysis.Sensitivity) []float64 { return s.Inflation }},
	} {
		if table, bands := p.hedgeTable(kind.title, kind.of); table != nil {
			table.Note = kind.meaning
			series := document.Main.Of([]int{1, 2, 3}[:len(bands.Columns)-1]...)
			if p.funded() {
				table.Note += " The hedge ratio is the portfolio's over the liabilities'."
			}
			tables = append(tables, table)
			charts = append(charts, document.Chart{Kind: document.Columns, Title: bands.Title, XLabel: "Maturity", YLabel: "Money per basis point", Table: bands, Series: series})
		}
	}
	return charts, tables
}

// hedgeTable also returns the bands alone, for a chart. Both are nil if nothing has the sensitivity.
func (p *pages) hedgeTable(title string, of func(analysis.Sensitivity) []float64) (table, bands *document.Table) {
	columns := heading("Maturity")
	if p.funded() {
		columns = append(columns, document.Col("Liabilities", document.Money))
	}
	columns = append(columns, p.columns("", document.Money)...)
	bands = document.NewTable(title+" by maturity", columns...)
	if p.funded() {
		columns = slices.Concat(columns, p.columns(" hedge ratio", document.Percent))
	}
	table = document.NewTable(title, columns...)
	row := func(name string, part func([]float64) float64) []document.Cell {
		cells, owed := p.cells(func(q *analysis.Position) float64 { return part(of(q.Sensitivity)) }), part(of(p.Owed))
		if p.funded() {
			cells = slices.Concat(document.Nums(owed), cells, p.cells(func(q *analysis.Position) float64 { return hedgeRatio(part(of(q.Sensitivity)), owed) }))
		}
		return append(label(name), cells...)
	}
	for k := range p.Maturities {
		cells := row(p.band(k), func(figures []float64) float64 { return figures[k] })
		if figures := cells[:len(bands.Columns)]; slices.ContainsFunc(figures[1:], func(c document.Cell) bool { return c.Value() != 0 }) {
			table.Add(cells...)
			bands.Add(figures...)
		}
	}
	if len(table.Rows) == 0 {
		return nil, nil
	}
	table.Add(row("All", floats.Sum)...)
	table.Highlight()
	durations := label("Duration, years")
	if p.funded() {
		durations = append(durations, document.Decimal.Of(duration(of(p.Owed), p.Liabilities)))
	}
	for _, q := range p.positions {
		durations = append(durations, document.Decimal.Of(duration(of(q.Sensitivity), q.Wealth)))
	}
	table.Add(durations...)
	return table, bands
}

func stressLabel(s analysis.Stress) []document.Cell {
	if s.Name == s.Description {
		return label(wording.Capitalised(s.Name))
	}
	return label(wording.Capitalised(s.Name) + ": " + s.Description)
}

// stressTable gives the funding ratio after each stress, or without liabilities the gain.
func (p *pages) stressTable() *document.Table {
	if !p.funded() {
		table := document.NewTable("Gain or loss if markets moved today", append(heading("Stress"), p.columns(" portfolio", document.Percent)...)...)
		for k, s := range p.Stresses {
			table.Add(append(stressLabel(s), p.cells(func(q *analysis.Position) float64 { return q.Stressed[k]/q.Wealth - 1 })...)...)
		}
		return table
	}
	table := document.NewTable("Funding ratio if markets moved today", append(heading("Stress"), p.columns(" portfolio", document.Percent)...)...)
	if p.Present != nil && p.Proposed.Wealth > p.Present.Wealth*(1+wording.Negligible) {
		table.Note = "Only the proposed portfolio includes today's contribution, so compare each with its own first row."
	}
	table.Add(append(label("No move"), p.cells(func(q *analysis.Position) float64 { return q.Wealth / p.Liabilities })...)...)
	for k, s := range p.Stresses {
		table.Add(append(stressLabel(s), p.cells(func(q *analysis.Position) float64 { return q.Stressed[k] / s.Liabilities })...)...)
	}
	return table
}

func (p *pages) stressDetail() []document.Block {
	columns := heading("Stress")
	if p.funded() {
		columns = append(columns, document.Col("Liabilities", document.Money))
	}
	table := document.NewTable("Change in value", append(columns, p.columns(" assets", document.Money)...)...)
	table.Note = "Assets and liabilities are revalued at once, and each bond keeps its own spread."
	for k, s := range p.Stresses {
		row := label(wording.Capitalised(s.Name))
		if p.funded() {
			row = append(row, document.Num(s.Liabilities-p.Liabilities))
		}
		table.Add(append(row, p.cells(func(q *analysis.Position) float64 { return q.Stressed[k] - q.Wealth })...)...)
	}
	return []document.Block{table}
}
