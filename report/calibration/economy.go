package calibration

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/recourse-alm/recourse/analysis/calibrate"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/instrument"
)

// matchedEconomy is the comment on prices of risk that were estimated.
const matchedEconomy = "A price of risk sets the level expected in 30 years to the history's mean. At 0 there is no risk premium."

// Economy returns the case of an estimate, with made-up bond funds. It fails if the generator would refuse the estimate.
func Economy(e *calibrate.EconomyEstimate) (*Case, error) {
	config := e.Config
	config.Funds = exampleFunds(config)
	warnings, err := checked(config, e.Warnings)
	if err != nil {
		return nil, err
	}
	c, scenarios := newCase("The economy", e.Sample, config.Today, warnings)
	for _, row := range e.LongRun {
		m, h := row.Model, row.History
		c.Notes = append(c.Notes, fmt.Sprintf("%s: the 5th, 50th and 95th percentiles in %g years are %.1f%%, %.1f%% and %.1f%%, against %.1f%%, %.1f%% and %.1f%% in %.0f years of history",
			row.Name, row.Years, 100*m.P5, 100*m.P50, 100*m.P95, 100*h.P5, 100*h.P50, 100*h.P95, row.HistoryYears))
	}
	scenarios.list("dates", []string{"1y", "2y"}, "")
	scenarios.list("branching", []string{"100", "20"}, "")
	b := scenarios.nested("economy", longRunTable(e.LongRun))
	writeCurve(b, e.Quotes, "The default-free yields of the last date.")
	dynamicsKeys := []string{"mean_reversion", "volatility", "price_of_risk"}
	dynamics := func(d credit.Dynamics) []string {
		return []string{sixDigits(d.MeanReversion), units.FormatRate(d.Volatility), sixDigits(d.PriceOfRisk)}
	}
	rates := b.nested("rate", e.Methods["rate"]+" The factors partly cancel, so their volatilities go with their correlations.\n"+matchedEconomy)
	for _, d := range append([]credit.Dynamics{config.Rate}, config.MoreRates...) {
		rates.item(dynamicsKeys, dynamics(d))
	}
	if len(config.Ratings) > 0 {
		writeSpreads(b, config.Ratings, mapped(config.Ratings, func(r credit.Rating) string { return e.Methods[r.Name] }), "")
		writeNoMigration(b)
	}
	if f := config.Inflation; f != nil {
		inflation := b.nested("inflation", e.Methods["inflation"])
		breakeven := calibrate.Quotes{Quoting: calibrate.Quoting{Compounding: curve.Continuous}, Maturities: f.Breakeven.Maturities()}
		for _, t := range breakeven.Maturities {
			breakeven.Yields = append(breakeven.Yields, f.Breakeven.Zero(t, curve.Continuous))
		}
		writeQuotes(inflation.nested("breakeven", ""), breakeven)
		for i, text := range dynamics(f.Dynamics) {
			inflation.set(dynamicsKeys[i], text, "")
		}
		inflation.set("index_volatility", units.FormatRate(f.IndexVolatility), "")
	}
	if len(config.Indices) > 0 {
		indices := b.nested("indices", strings.Join(mapped(config.Indices, func(x credit.Index) string { return e.Methods[x.Name] }), "\n"))
		for _, x := range config.Indices {
			indices.item([]string{"name", "excess_return", "volatility"}, []string{x.Name, units.FormatRate(x.ExcessReturn), units.FormatRate(x.Volatility)})
		}
	}
	if len(config.Correlation) > 1 {
		writeCorrelation(b, config.Factors(), config.Correlation, "")
	}
	funds := b.nested("funds", "Made up. Each rolls bonds of one maturity.")
	for _, f := range config.Funds {
		row := funds.item([]string{"name", "maturity"}, []string{f.Name, units.FormatTime(f.Maturities[0])})
		if f.Indexed {
			row.set("indexed", "true", "")
		} else if len(config.Ratings) > 0 {
			row.set("rating", cmp.Or(f.Rating, "government"), "")
		}
	}
	writeModel(c.root, config.Ratings)
	c.statistics, err = longRunJSON(e.LongRun)
	return c, err
}

func exampleFunds(c credit.Config) (funds []credit.Fund) {
	add := func(kind, rating string, term float64, indexed bool) {
		funds = append(funds, credit.Fund{Name: kind + "-" + units.FormatTime(term), Rating: rating, Fund: instrument.Fund{Maturities: []float64{term}, Indexed: indexed}})
	}
	for _, term := range exampleTerms {
		add("Government", "", term, false)
	}
	if c.Inflation != nil {
		add("Index-linked", "", 10, true)
	}
	for _, r := range c.Ratings {
		add(r.Name, r.Name, 10, false)
	}
	return funds
}

// longRunTable returns the comment that sets the model's percentiles beside the history's.
func longRunTable(rows []calibrate.Comparison) string {
	width := 0
	for _, row := range rows {
		width = max(width, len([]rune(row.Name)))
	}
	text := fmt.Sprintf("The model in %g years beside the history, in percent, compounded continuously:\n", rows[0].Years)
	text += fmt.Sprintf("  %-*s %20s   %s\n", width, "", "------- model ------", "------------- history ------------")
	text += fmt.Sprintf("  %-*s %6s %6s %6s   %6s %6s %6s %6s %6s", width, "", "5th", "50th", "95th", "5th", "50th", "95th", "mean", "years")
	for _, row := range rows {
		m, h := row.Model, row.History
		text += fmt.Sprintf("\n  %-*s %6.1f %6.1f %6.1f   %6.1f %6.1f %6.1f %6.1f %6.0f", width, row.Name, 100*m.P5, 100*m.P50, 100*m.P95, 100*h.P5, 100*h.P50, 100*h.P95, 100*h.Mean, row.HistoryYears)
	}
	return text
}

func longRunJSON(rows []calibrate.Comparison) (json.RawMessage, error) {
	type distribution struct {
		Mean float64 `json:"mean"`
		P5   float64 `json:"p5"`
		P50  float64 `json:"p50"`
		P95  float64 `json:"p95"`
	}
	type comparison struct {
		Name         string       `json:"name"`
		Years        float64      `json:"years"`
		HistoryYears float64      `json:"history_years"`
		Model        distribution `json:"model"`
		History      distribution `json:"history"`
	}
	var all []comparison
	for _, row := range rows {
		all = append(all, comparison{row.Name, row.Years, row.HistoryYears, distribution(row.Model), distribution(row.History)})
	}
	return json.Marshal(map[string][]comparison{"long_run": all})
}
