package calibrate_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/analysis/calibrate"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
)

// The known economy has two rate factors, a spread and expected inflation, and then the price index's own shock and shares.
var (
	knownReversions   = []float64{0.08, 0.7, 0.3, 0.25}
	knownVolatilities = []float64{0.009, 0.012, 0.005, 0.008, 0.01, 0.16}
	knownCorrelation  = [][]float64{
		{1, -0.5, -0.2, 0.4, 0, 0.1}, {-0.5, 1, 0, -0.1, 0, 0}, {-0.2, 0, 1, -0.2, 0, -0.5},
		{0.4, -0.1, -0.2, 1, 0, 0}, {0, 0, 0, 0, 1, 0}, {0.1, 0, -0.5, 0, 0, 1},
	}
	zeroYields = calibrate.EconomyOptions{CreditOptions: calibrate.CreditOptions{Quoting: &calibrate.Quoting{Compounding: curve.Continuous}}}
)

const knownPremium = 0.04

// simulateEconomy takes four Euler steps a month. It writes files of nominal yields, of spreads and real yields, which start later, and of levels.
func simulateEconomy(t *testing.T, years int) []string {
	t.Helper()
	const steps, dt = 4, 1.0 / 48
	random, root := rand.New(rand.NewPCG(3, 4)), correlation.Cholesky(knownCorrelation)
	x, logPrices, logShares := make([]float64, 4), 0.0, 0.0
	move := func(i int, maturity float64) float64 {
		return x[i] * (1 - math.Exp(-knownReversions[i]*maturity)) / (knownReversions[i] * maturity)
	}
	yield := func(maturity float64) float64 { return 0.05 + move(0, maturity) + move(1, maturity) }
	var nominal, others, levels strings.Builder
	nominal.WriteString("date,3m,1y,2y,5y,10y,30y\n")
	others.WriteString("date,BBB spread 2y,BBB spread 10y,real 5y,real 10y,real 30y\n")
	levels.WriteString("date,CPI,shares\n")
	for month := range 12 * years {
		for range steps {
			z, shocks := make([]float64, 6), make([]float64, 6)
			for i := range z {
				z[i] = random.NormFloat64()
				shocks[i] = floats.Dot(root[i], z) * knownVolatilities[i] * math.Sqrt(dt)
			}
			logPrices += (0.025+x[3])*dt + shocks[4]
			logShares += (0.05+x[0]+x[1]+knownPremium-0.16*0.16/2)*dt + shocks[5]
			for i := range x {
				x[i] += shocks[i] - knownReversions[i]*x[i]*dt
			}
		}
		date := time.Date(2020-years, time.Month(month+2), 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		fmt.Fprintf(&nominal, "%s,%.8f,%.8f,%.8f,%.8f,%.8f,%.8f\n", date, yield(0.25), yield(1), yield(2), yield(5), yield(10), yield(30))
		season := 0.003 * math.Sin(2*math.Pi*float64(month)/12)
		fmt.Fprintf(&levels, "%s,%.8f,%.8f\n", date, math.Exp(logPrices+season), math.Exp(logShares))
		if realYield := func(maturity float64) float64 { return yield(maturity) - 0.025 - move(3, maturity) }; month >= 4*years {
			fmt.Fprintf(&others, "%s,%.8f,%.8f,%.8f,%.8f,%.8f\n", date, 0.02+move(2, 2), 0.02+move(2, 10), realYield(5), realYield(10), realYield(30))
		}
	}
	var files []string
	for i, text := range []string{nominal.String(), others.String(), levels.String()} {
		files = append(files, filepath.Join(t.TempDir(), fmt.Sprint(i, ".csv")))
		if err := os.WriteFile(files[i], []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return files
}

func TestEconomyRecoversKnownParameters(t *testing.T) {
	files, options := simulateEconomy(t, 200), zeroYields
	options.Factors = 2
	e, err := calibrate.Economy(t.Context(), calibrate.History{Files: files, Percent: new(false)}, options)
	if err != nil {
		t.Fatal(err)
	}
	c := e.Config
	// With 1,600 changes or more, a volatility has a standard error of under 2%, and a correlation of under 0.025.
	volatilities := []float64{c.Rate.Volatility, c.MoreRates[0].Volatility, c.Ratings[0].Volatility, c.Inflation.Volatility, c.Inflation.IndexVolatility, c.Indices[0].Volatility}
	reversions := []float64{c.Rate.MeanReversion, c.MoreRates[0].MeanReversion, c.Ratings[0].MeanReversion, c.Inflation.MeanReversion}
	t.Log(volatilities, reversions, c.Correlation, c.Indices)
	for i, name := range c.Factors() {
		tolerance := 0.06
		if name == "inflation" || name == "cpi" { // they also rest on changes over years, of which there are few
			tolerance = 0.15
		}
		if math.Abs(volatilities[i]/knownVolatilities[i]-1) > tolerance || i < 4 && math.Abs(reversions[i]/knownReversions[i]-1) > tolerance {
			t.Errorf("%s: the volatilities are %g, and the mean reversions %g", name, volatilities, reversions)
		}
		if !floats.EqualApprox(c.Correlation[i], knownCorrelation[i], 0.075) {
			t.Errorf("%s has the correlations %.2f", name, c.Correlation[i])
		}
	}
	if math.Abs(c.Indices[0].ExcessReturn-knownPremium) > 3*0.16/math.Sqrt(200) {
		t.Errorf("shares have %+v", c.Indices[0])
	}

	// The price index alone shows inflation less sharply.
	if e, err = calibrate.Economy(t.Context(), calibrate.History{Files: []string{files[2], files[0]}, Percent: new(false)}, options); err != nil {
		t.Fatal(err)
	}
	f := e.Config.Inflation
	t.Log(f, e.Config.Correlation)
	if math.Abs(f.IndexVolatility/0.01-1) > 0.1 || math.Abs(math.Log(f.Volatility/0.008)) > 0.4 || math.Abs(math.Log(f.MeanReversion/0.25)) > 0.7 || e.Config.Correlation[2][0] < 0.1 {
		t.Errorf("inflation has %+v, and the correlations %.2f", f, e.Config.Correlation[2])
	}
}

func publishedFiles(t *testing.T, patterns ...string) (files []string) {
	t.Helper()
	for _, pattern := range patterns {
		found, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "data"), pattern))
		files = append(files, found...)
	}
	return files
}

// The percentiles of a calibration are closed forms. Here the generator's own paths must show the same.
func TestEconomyHasTheHistorysLevelsInThirtyYears(t *testing.T) {
	files := publishedFiles(t, "inflation/*", "equity/shiller*", "rates/FRB_H15.csv", "credit/hqm/HQMCB?YR.csv", "credit/hqm/HQMCB[123]0YR.csv")
	e, err := calibrate.Economy(t.Context(), calibrate.History{Files: files}, calibrate.EconomyOptions{})
	if err != nil {
		t.Fatal(err)
	}
	c := e.Config
	if got := c.Curve.Par(0, 10, 2); c.Today.Format(time.DateOnly) != "2023-11-30" || math.Abs(got-0.0437) > 1e-9 {
		t.Errorf("on %v the 10-year yield is %g", c.Today, got)
	}
	c.FreezeRatings = true
	c.Bonds = []credit.Bond{{Name: "short", Term: 31}, {Name: "long", Term: 40}, {Name: "linker", Term: 40, Indexed: true}, {Name: "rated", Term: 40, Rating: "HQM"}}
	process, err := credit.New(c)
	if err != nil {
		t.Fatal(err)
	}
	const paths = 10_000
	sample, err := tree.Generator{Process: process, Dates: []float64{29, 30}, Paths: paths, Antithetic: true, Seed: 1}.Generate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	cpi, drawn := slices.Index(sample.Factors(), "cpi"), make([][]float64, 6)
	for node, end := sample.Stage(2); node < end; node++ {
		p, parent, index := sample.Prices(node), sample.Parent(node), sample.FactorValues(node)[cpi]
		for i, x := range []float64{
			math.Log(100 / p[0]), math.Log(100/p[1]) / 10, math.Log(100*index/p[2]) / 10, math.Log(index / sample.FactorValues(parent)[cpi]),
			math.Log(p[1]/p[3]) / 10, math.Log(p[4] / sample.Prices(parent)[4] / sample.CashGrowth(node)),
		} {
			drawn[i] = append(drawn[i], x)
		}
	}
	for i, row := range e.LongRun {
		mean, deviation := stat.MeanStdDev(drawn[i], nil)
		if math.Abs(mean-row.Model.Mean) > 1e-4 || math.Abs((row.Model.P95-mean)/deviation/1.645-1) > 0.04 {
			t.Errorf("%+v: the paths have a mean of %g and a deviation of %g", row, mean, deviation)
		}
		if !strings.Contains(row.Name, "real") && math.Abs(mean-row.History.Mean) > 0.002 {
			t.Errorf("%+v misses the history's mean", row)
		}
	}
	if long := e.LongRun[1]; long.Model.P5 < -0.01 || long.Model.P95 > 0.13 {
		t.Errorf("%+v is too wide", long)
	}
}

func TestEconomyRefusesWhatItCannotEstimate(t *testing.T) {
	files := simulateEconomy(t, 6)
	for want, change := range map[string]func(*calibrate.History, *calibrate.EconomyOptions){
		"no column has nominal yields":   func(h *calibrate.History, _ *calibrate.EconomyOptions) { h.Files = files[2:] },
		"use at most 4":                  func(_ *calibrate.History, o *calibrate.EconomyOptions) { o.Factors = 5 },
		"name one of these: CPI, shares": func(_ *calibrate.History, o *calibrate.EconomyOptions) { o.Indices = []string{"property"} },
		"cannot show how inflation moves": func(h *calibrate.History, _ *calibrate.EconomyOptions) {
			h.From = time.Date(2018, 1, 1, 0, 0, 0, 0, time.UTC)
		},
		"the BBB curve has no yield on 2015": func(h *calibrate.History, _ *calibrate.EconomyOptions) {
			h.To = time.Date(2015, 12, 31, 0, 0, 0, 0, time.UTC)
		},
	} {
		history, options := calibrate.History{Files: files, Percent: new(false)}, zeroYields
		change(&history, &options)
		if _, err := calibrate.Economy(t.Context(), history, options); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
