package calibrate

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/market"
)

func yearlyHistory(columns ...series.Column) *series.Series {
	s := &series.Series{Frequency: series.Yearly, Columns: columns}
	for year := range s.Len() {
		s.Dates = append(s.Dates, time.Date(2000+year, 12, 31, 0, 0, 0, 0, time.UTC))
	}
	return s
}

// With yearly steps, the coefficients of the regression itself would miss by a fifth.
func TestMarketRecoversASimulatedMarket(t *testing.T) {
	want := market.Config{
		Yields:      []market.Yield{{Name: "yield_5y", Maturity: 5, Start: 0.04, Theta: 0.02, MeanReversion: 0.5, Volatility: 0.01}},
		Indices:     []market.Index{{Name: "shares", Start: 1, Theta: 0.06, Volatility: 0.1}},
		Correlation: [][]float64{{1, -0.6}, {-0.6, 1}},
	}
	model, err := market.New(want)
	if err != nil {
		t.Fatal(err)
	}
	const runs, years = 300, 200
	g := tree.Generator{Process: model, Paths: runs}
	for year := range years {
		g.Dates = append(g.Dates, float64(year+1))
	}
	paths, err := g.Generate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	mean := make([]float64, 6)
	for run := range runs {
		yield, shares := series.Column{Name: "5y", Maturity: 5}, series.Column{Name: "shares"}
		for node := 1 + run; node < paths.Len(); node += runs {
			yield.Values, shares.Values = append(yield.Values, paths.FactorValues(node)[0]), append(shares.Values, paths.Prices(node)[1])
		}
		e, err := fitMarket(yearlyHistory(yield, shares), marketColumns{yields: 1, indices: 1})
		if err != nil {
			t.Fatal(err)
		}
		y, x := e.Config.Yields[0], e.Config.Indices[0]
		for i, estimate := range []float64{y.Theta, y.MeanReversion, y.Volatility, x.Theta, x.Volatility, e.Config.Correlation[0][1]} {
			mean[i] += estimate / runs
		}
	}
	if diff := cmp.Diff([]float64{0.02, 0.5, 0.01, 0.06, 0.1, -0.6}, mean, cmpopts.EquateApprox(0.1, 0)); diff != "" {
		t.Error(diff)
	}
}

// Rows 1, 2 and 11 of Zagst's table 2, his verdicts on them, and his critical values.
func TestMarketVerdictsAreZagsts(t *testing.T) {
	const m = 109
	for _, row := range []struct {
		skewness, kurtosis, statistic float64
		verdict                       string
	}{{-0.4452, 1.2490, 10.6848, "rejected at 1%"}, {-0.2256, 0.6705, 2.9667, notRejected}, {-0.5585, 0.7053, 7.9266, "rejected at 5%"}} {
		if got := jarqueBera(m, row.skewness, row.kurtosis); math.Abs(got.Statistic-row.statistic) > 0.002 || got.Verdict != row.verdict {
			t.Errorf("got %+v, want %+v", got, row)
		}
	}
	for critical, level := range map[float64]float64{1.9824: 0.05, -2.6226: 0.01} {
		if got := uncorrelated(m, critical/math.Sqrt(m-2+critical*critical)); math.Abs(got.PValue-level) > 1e-5 {
			t.Errorf("t = %g has %+v", critical, got)
		}
	}
}

func TestMarketAutocorrelationSkipsGaps(t *testing.T) {
	// The pairs are (1, 2), (2, -1) and (-3, 1); the squares sum to 16.
	if got, want := autocorrelation([]float64{1, 2, -1, -3, 1}, []int{1, 2, 3, 7, 8}, 1), 4.0/2*-3/16; got != want {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestMarketWarningsAndRefusals(t *testing.T) {
	column := func(value func(year float64) float64) series.Column {
		c := series.Column{Name: "x", Maturity: 1}
		for year := range 20 {
			c.Values = append(c.Values, value(float64(year)))
		}
		return c
	}
	e, err := fitMarket(yearlyHistory(column(func(y float64) float64 { return 0.0001 * y * y })), marketColumns{yields: 1})
	if err != nil || math.Abs(e.Config.Yields[0].Theta/e.Config.Yields[0].MeanReversion-0.01235) > 1e-12 || !strings.Contains(strings.Join(e.Warnings, " "), "random walk") {
		t.Errorf("a rising yield gave %+v, %v", e, err)
	}
	for want, c := range map[string]struct {
		history *series.Series
		columns marketColumns
	}{
		"no random movement":   {yearlyHistory(column(func(float64) float64 { return 0.25 })), marketColumns{yields: 1}},
		"as if these were":     {yearlyHistory(column(func(y float64) float64 { return 0.01 * math.Sin(3*y) })), marketColumns{yields: 1}},
		"not its returns":      {yearlyHistory(column(math.Sin)), marketColumns{indices: 1}},
		"has 4 changes":        {yearlyHistory(column(math.Exp)).Slice(0, 5), marketColumns{indices: 1}},
		"has the maturity 12m": {yearlyHistory(column(math.Sin), column(math.Cos)), marketColumns{yields: 2}},
	} {
		if _, err := fitMarket(c.history, c.columns); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
