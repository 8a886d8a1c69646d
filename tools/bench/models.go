package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"text/template"
)

// model is a row of the table.
type model struct {
	name      string
	Bonds     int
	Branching []string // or nil, for Paths
	Paths     int
	fromFile  bool // the tree is read from CSV, and not generated
	workbook  bool // a workbook is written too
	alone     bool // no peer is run
}

func tenfold(stages int) []string { return slices.Repeat([]string{"2x5"}, stages) }

var models = []model{
	{name: "multistage-10k", Bonds: 16, Branching: tenfold(4)},
	{name: "multistage-100k", Bonds: 16, Branching: tenfold(5), fromFile: true},
	{name: "workbook-100k", Bonds: 16, Branching: tenfold(5), workbook: true, alone: true},
	{name: "multistage-1m", Bonds: 16, Branching: tenfold(6), alone: true},
	{name: "two-stage-12k", Bonds: 16, Branching: []string{"10x20", "6x10"}},
	{name: "two-stage-120k", Bonds: 16, Branching: []string{"20x25", "12x20"}},
	{name: "anticipative-1m", Bonds: 16, Paths: 1_000_000, alone: true},
	{name: "50-bonds-10k", Bonds: 50, Branching: tenfold(4), alone: true},
	{name: "100-bonds-10k", Bonds: 100, Branching: tenfold(4), alone: true},
	{name: "200-bonds-10k", Bonds: 200, Branching: tenfold(4)},
}

func modelNames() []string {
	var names []string
	for _, m := range models {
		names = append(names, m.name)
	}
	return names
}

// The market is illustrative. Every bond outlives the horizon, so that none drops out of the model.
var caseTemplate = template.Must(template.New("case").Parse(`version: 1
scenarios:
{{- if .Tree}}
  file: {{.Tree}}
{{- else}}
  dates: [{{range .Months}}{{.}}m, {{end}}]
  {{- if .Paths}}
  paths: {{.Paths}}
  {{- else}}
  branching: [{{range .Branching}}{{.}}, {{end}}]
  sampling: {{.Sampling}}
  {{- end}}
  seed: 1
  credit:
    curve: {par: {6m: 3.6%, 2y: 4.2%, 5y: 5%, 10y: 5.4%}, compounding: semiannual}
    rate: {mean_reversion: 0.1, volatility: 80bp, price_of_risk: -0.1}
    spreads:
      today: {Aaa: 50bp, Aa: 70bp, A: 110bp, Baa: 180bp, Ba: 400bp}
      volatility: {Aaa: 15bp, Aa: 20bp, A: 25bp, Baa: 40bp, Ba: 100bp}
      mean_reversion: 0.3
    correlation: {rate_spread: -0.3, spread_spread: 0.8}
    migration:
      matrix:
        Aaa: [91, 8, 0.8, 0.15, 0.04, 0.01]
        Aa: [0.7, 90.6, 7.8, 0.6, 0.28, 0.02]
        A: [0.1, 2.3, 91, 5.5, 1.04, 0.06]
        Baa: [0.02, 0.3, 6, 87, 6.5, 0.18]
        Ba: [0.03, 0.17, 0.7, 7.7, 89.4, 2]
      correlation: 20%
    recovery: 50%
    conventions: {frequency: semiannual, day_count: act/act}
    bonds:
{{.BondLines}}
{{- end}}
alm:
  cash: 100
  rebalance: {{if .Paths}}none{{else}}all{{end}}
  transaction_cost: 10bp
  liabilities:
    treatment: reserve
    schedule: { {{- range .Months}}{{.}}m: {{.}}, {{end -}} }
    confidence: 95%
    cvar_limit: 0
  benchmark:
    # The noise of a plain tree lets a plan earn more, so the limit needs more to bind.
    return: {{if ne .Sampling "plain"}}4%{{else if gt (len .Branching) 2}}6%{{else}}5.5%{{end}}
    confidence: 95%
    cvar_limit: {{if .Paths}}3%{{else}}1%{{end}}
`))

// write writes the model's case. It reads its scenarios from the file tree, if that is named.
func (m model) write(path, sampling, tree string) error {
	var text strings.Builder
	err := caseTemplate.Execute(&text, struct {
		model
		Sampling, Tree, BondLines string
		Months                    []int
	}{m, sampling, tree, m.bondLines(), m.months()})
	if err != nil {
		return err
	}
	return os.WriteFile(path, []byte(text.String()), 0o666)
}

// months returns the tree's dates: quarterly, or one date a year away for paths.
func (m model) months() []int {
	if m.Paths > 0 {
		return []int{12}
	}
	var months []int
	for stage := range m.Branching {
		months = append(months, 3*(stage+1))
	}
	return months
}

// bondLines spreads the bonds over four ratings, and maturities from 2 to 10 years.
func (m model) bondLines() string {
	ratings := []string{"Aaa", "Aa", "A", "Baa"}
	var lines []string
	for i := range m.Bonds {
		rating, months := i%len(ratings), 24+96*i/(m.Bonds-1)
		lines = append(lines, fmt.Sprintf("      - {name: B%d, rating: %s, maturity: %dm, coupon: %d%%}", i+1, ratings[rating], months, 5+rating))
	}
	return strings.Join(lines, "\n")
}
