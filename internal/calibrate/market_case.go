package calibrate

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
)

// Result implements [Estimate].
func (e *MarketEstimate) Result() (Result, error) {
	warnings := slices.Concat(e.warnings, e.doubts())
	root, scenarios := newCase("Zagst's market model", describeRows(e.history), e.history.Dates[e.history.Len()-1], warnings)
	scenarios.List("dates", []string{"1y", "2y", "3y", "4y", "5y"}, "")
	scenarios.Set("paths", "10000", "")
	scenarios.Set("antithetic", "true", "")
	model, factor := scenarios.Block("market", e.describeTests()), correlation.Cholesky(e.Config.Correlation)
	e.writeFactors(model)
	e.writeCorrelation(model, factor)
	e.writeAllocation(root.Block("allocation", "An illustration, to be replaced by your own portfolios and limits, or another model."))

	statistics, err := json.Marshal(struct {
		Steps       int         `json:"steps"`
		Factors     []FactorFit `json:"factors"`
		Correlation [][]float64 `json:"correlation"`
		Factor      [][]float64 `json:"cholesky_factor"`
	}{len(e.steps), e.Factors, e.Config.Correlation, factor})
	return Result{Case: root, Notes: e.history.Notes, Warnings: warnings, Statistics: statistics}, err
}

func (e *MarketEstimate) writeFactors(model *Block) {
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
		yields := model.Block("yields", comment)
		for _, y := range e.Config.Yields {
			yields.Item([]string{"name", "maturity", "start", "theta", "mean_reversion", "volatility"},
				[]string{y.Name, units.FormatTime(y.Maturity), units.FormatRate(y.Start), units.FormatRate(y.Theta), sixDigits(y.MeanReversion), units.FormatRate(y.Volatility)})
		}
	} else {
		model.Set("cash_rate", "0%", "The history has no yields, so say what cash earns.")
	}
	if len(e.Config.Indices) == 0 {
		return
	}
	var uncertainties []string
	for _, x := range e.Config.Indices {
		uncertainties = append(uncertainties, fmt.Sprintf("%.1f%% for %s", 100*x.Volatility/math.Sqrt(float64(len(e.steps))*e.history.Step()), x.Name))
	}
	indices := model.Block("indices", "Theta is the mean log return of a year. Its standard error is "+strings.Join(uncertainties, ", ")+".")
	for _, x := range e.Config.Indices {
		indices.Item([]string{"name", "start", "theta", "volatility"}, []string{x.Name, sixDigits(x.Start), units.FormatRate(x.Theta), units.FormatRate(x.Volatility)})
	}
}

func (e *MarketEstimate) writeCorrelation(model *Block, factor [][]float64) {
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

func (e *MarketEstimate) writeAllocation(b *Block) {
	assets := e.Config.Factors()[len(e.Config.Yields):]
	if len(e.Config.Yields) > 0 {
		assets = append([]string{"bonds"}, assets...)
	}
	b.Set("return", "compound", "")
	even := b.Block("portfolios", "").Item([]string{"name"}, []string{"Equal weights"})
	even.Flow("weights", assets, slices.Repeat([]string{units.FormatRate(1 / float64(len(assets)))}, len(assets)), "")
}

func (e *MarketEstimate) describeTests() string {
	text := "The model takes the residuals to be normal and independent. Tests of that:"
	for _, f := range e.Factors {
		text += fmt.Sprintf("\n%s: skewness %.2f, excess kurtosis %.2f, Jarque-Bera %.1f (normality %s); t of autocorrelation %.2f at lag 1 (independence %s), %.2f at lag 2 (%s).",
			f.Name, f.Skewness, f.ExcessKurtosis, f.JarqueBera.Statistic, f.JarqueBera.Verdict,
			f.Autocorrelation[0].Statistic, f.Autocorrelation[0].Verdict, f.Autocorrelation[1].Statistic, f.Autocorrelation[1].Verdict)
	}
	return text
}

// doubts says where the history does not bear the model out, and what follows from that.
func (e *MarketEstimate) doubts() []string {
	var doubts []string
	doubt := func(format string, applies func(FactorFit) bool) {
		var names []string
		for _, f := range e.Factors {
			if applies(f) {
				names = append(names, f.Name)
			}
		}
		if names != nil {
			doubts = append(doubts, fmt.Sprintf(format, strings.Join(names, ", ")))
		}
	}
	doubt("Normality is rejected at 5%% for %s, so the model may understate extreme moves. Consider adding crashes.",
		func(f FactorFit) bool { return f.JarqueBera.Verdict != notRejected })
	doubt("Independence is rejected at 5%% for %s, so the risk over years may be misstated. Averages over each period cause this: prefer closing values, or a longer --frequency.",
		func(f FactorFit) bool {
			return f.Autocorrelation[0].Verdict != notRejected || f.Autocorrelation[1].Verdict != notRejected
		})
	doubt("The history cannot tell %s from a random walk, so the reversion and long-run level are poorly known.",
		func(f FactorFit) bool { return f.weakReversion })
	without := e.Config.Factors()[len(e.Config.Yields)+e.dividends:]
	doubt("%s is taken to include its dividends. For a price index, give them with --dividends, or add their yield to theta.",
		func(f FactorFit) bool { return slices.Contains(without, f.Name) })
	return doubts
}
