package calibration

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/analysis/calibrate"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
)

type marketWriter struct{ *calibrate.MarketEstimate }

// Market returns the case of an estimate, with the tests of its fit in the comments.
func Market(estimate *calibrate.MarketEstimate) (c *Case, err error) {
	e := marketWriter{estimate}
	c, scenarios := newCase("Zagst's market model", e.Sample, e.Sample.To, e.Warnings)
	scenarios.list("dates", []string{"1y", "2y", "3y", "4y", "5y"}, "")
	scenarios.set("paths", "10000", "")
	scenarios.set("antithetic", "true", "")
	model, factor := scenarios.nested("market", e.describeTests()), correlation.Cholesky(e.Config.Correlation)
	e.writeFactors(model)
	e.writeCorrelation(model, factor)
	e.writeAllocation(c.root.nested("allocation", "An illustration, to be replaced by your own portfolios and limits, or another model."))

	c.statistics, err = json.Marshal(struct {
		Steps       int                   `json:"steps"`
		Factors     []calibrate.FactorFit `json:"factors"`
		Correlation [][]float64           `json:"correlation"`
		Factor      [][]float64           `json:"cholesky_factor"`
	}{e.Sample.Changes, e.Factors, e.Config.Correlation, factor})
	return c, err
}

func (e marketWriter) writeFactors(model *block) {
	if len(e.Config.Yields) > 0 {
		var levels []string
		for _, y := range e.Config.Yields {
			if y.MeanReversion > 0 {
				levels = append(levels, fmt.Sprintf("%s %.2f%%", units.FormatTime(y.Maturity), 100*y.Theta/y.MeanReversion))
			}
		}
		comment := "dY = (theta - mean_reversion Y) dt + volatility dW, from the last row of the history."
		if levels != nil {
			comment += " In the long run the yields tend to " + strings.Join(levels, ", ") + "."
		}
		yields := model.nested("yields", comment)
		for _, y := range e.Config.Yields {
			yields.item([]string{"name", "maturity", "start", "theta", "mean_reversion", "volatility"},
				[]string{y.Name, units.FormatTime(y.Maturity), units.FormatRate(y.Start), units.FormatRate(y.Theta), sixDigits(y.MeanReversion), units.FormatRate(y.Volatility)})
		}
	} else {
		model.set("cash_rate", "0%", "The history has no yields, so say what cash earns.")
	}
	if len(e.Config.Indices) == 0 {
		return
	}
	var standardErrors []string
	for _, x := range e.Config.Indices {
		standardErrors = append(standardErrors, fmt.Sprintf("%.1f%% for %s", 100*x.Volatility/math.Sqrt(float64(e.Sample.Changes)*e.Sample.Step), x.Name))
	}
	indices := model.nested("indices", "Theta is the mean log return of a year. Its standard error is "+strings.Join(standardErrors, ", ")+".")
	for _, x := range e.Config.Indices {
		indices.item([]string{"name", "start", "theta", "volatility"}, []string{x.Name, sixDigits(x.Start), units.FormatRate(x.Theta), units.FormatRate(x.Volatility)})
	}
}

func (e marketWriter) writeCorrelation(model *block, factor [][]float64) {
	if len(e.Factors) == 1 {
		return
	}
	names, comment := e.Config.Factors(), "Of the residuals. Its Cholesky factor, in percent, is:"
	for i, row := range factor {
		comment += "\n" + names[i] + ":"
		for _, loading := range row[:i+1] {
			comment += fmt.Sprint(" ", int(math.Round(100*loading)))
		}
	}
	writeCorrelation(model, names, e.Config.Correlation, comment)
}

func (e marketWriter) writeAllocation(b *block) {
	assets := e.Config.Factors()[len(e.Config.Yields):]
	if len(e.Config.Yields) > 0 {
		assets = append([]string{"bonds"}, assets...)
	}
	b.set("return", "compound", "")
	even := b.nested("portfolios", "").item([]string{"name"}, []string{"Equal weights"})
	even.flow("weights", assets, slices.Repeat([]string{units.FormatRate(1 / float64(len(assets)))}, len(assets)), "")
}

func (e marketWriter) describeTests() string {
	text := "The model takes the residuals to be normal and independent. Tests of that:"
	for _, f := range e.Factors {
		text += fmt.Sprintf("\n%s: skewness %.2f, excess kurtosis %.2f, Jarque-Bera %.1f (normality %s); t of autocorrelation %.2f at lag 1 (independence %s), %.2f at lag 2 (%s).",
			f.Name, f.Skewness, f.ExcessKurtosis, f.JarqueBera.Statistic, f.JarqueBera.Verdict,
			f.Autocorrelation[0].Statistic, f.Autocorrelation[0].Verdict, f.Autocorrelation[1].Statistic, f.Autocorrelation[1].Verdict)
	}
	return text
}
