package hjm

import (
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/analysis/diagnose/martingale"
	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
)

// published returns some whole years of the US Treasury's or the ECB's daily curves.
func published(t *testing.T, publisher string, first, last int, model Model, dates ...float64) Config {
	file, quoting := "FRB_H15.csv", (*quoted.Convention)(nil)
	if publisher == "ECB" {
		file, quoting = "ecb-aaa-spot.csv", &quoted.Convention{Compounding: int(curve.Continuous)}
	}
	if files[file] == nil {
		files[file] = must(must(series.Read(testenv.Shared(t, "data", "rates", file), series.Options{})).Yields())
	}
	s := must(files[file].Between(time.Date(first, 1, 1, 0, 0, 0, 0, time.UTC), time.Date(last, 12, 31, 0, 0, 0, 0, time.UTC)).Complete())
	columns, curves := must(quoted.OneCurve(s.Columns, quoting, quoted.ByKeys)), make([]*curve.Curve, s.Len())
	for row := range curves {
		maturities, yields := columns.Row(row)
		curves[row] = must(curve.FromYields(maturities, yields, columns.Par, curve.Compounding(columns.Compounding)))
	}
	return Config{
		Currencies: []Currency{{Curves: curves, Bonds: []Bond{zero("2y", 2), zero("10y", 10), zero("30y", 30)}}},
		Spacing:    s.Step(), Observed: s.Dates, Model: model, Displacement: 0.02, Dates: dates,
	}
}

var files = map[string]*series.Series{}

// widestCovarianceGap compares the covariance of some scenarios with the
// history's, in standard errors of a normal sample's.
func widestCovarianceGap(past, scenarios *mat.Dense) float64 {
	var want, got mat.SymDense
	stat.CovarianceMatrix(&want, past, nil)
	stat.CovarianceMatrix(&got, scenarios, nil)
	count, factors := scenarios.Dims()
	widest := 0.0
	for i := range factors {
		for j := range i + 1 {
			standardError := math.Sqrt((want.At(i, i)*want.At(j, j) + want.At(i, j)*want.At(i, j)) / float64(count))
			widest = max(widest, math.Abs(got.At(i, j)-want.At(i, j))/standardError)
		}
	}
	return widest
}

// The history's side is each zero yield's daily change, scaled to today's level
// where the model does that. Less the roll, its covariance is the model's own,
// and only the scenarios have a sampling error; with the roll, the history has one too.
func TestOneStepHasTheHistorysCovariance(t *testing.T) {
	const count = 10_000
	for _, publisher := range []string{"Treasury", "ECB"} {
		for _, model := range []Model{Gaussian, SquareRoot} {
			c := published(t, publisher, 2019, 2023, model, tradingDay)
			scenarios, moves := paths(t, c, count), len(c.Observed)-1
			drawn := mat.NewDense(count, len(scenarios.Factors()), nil)
			drawn.Apply(func(path, j int, _ float64) float64 { return scenarios.FactorValues(1 + path)[j] }, drawn)
			lessRoll := widestCovarianceGap(yieldChanges(c, tradingDay), drawn)
			plain := widestCovarianceGap(yieldChanges(c, 0), drawn) / math.Sqrt(1+count/float64(moves))
			if t.Logf("%s, model %d: %.1f standard errors, and %.1f from plain changes", publisher, model, lessRoll, plain); max(lessRoll, plain) > 3.5 {
				t.Fail()
			}
		}
	}
}

// yieldChanges measures each yield from where the curve before it would be after a roll.
func yieldChanges(c Config, roll float64) *mat.Dense {
	curves := c.Currencies[0].Curves
	maturities := curves[0].Maturities()
	changes := mat.NewDense(len(curves)-1, len(maturities), nil)
	changes.Apply(func(row, j int, _ float64) float64 {
		yield := func(row int) float64 { return curves[row].Zero(maturities[j], curve.Continuous) }
		change := yield(row+1) - curves[row].Forward(roll, roll+maturities[j], curve.Continuous)
		if c.Model == SquareRoot {
			return change * math.Sqrt((yield(len(curves)-1)+c.Displacement)/(yield(row)+c.Displacement))
		}
		return change
	}, changes)
	return changes
}

// The density model keeps the covariance of the log density's moves, up to the
// constant that normalises it: here, that of each stretch's mass over the tail's.
func TestOneStepOfTheDensityHasTheHistorysCovariance(t *testing.T) {
	const count = 10_000
	for publisher, year := range map[string]int{"Treasury": 2023, "ECB": 2024} {
		c := published(t, publisher, year, year, Density, tradingDay)
		curves, scenarios := c.Currencies[0].Curves, paths(t, c, count)
		ends := append([]float64{0}, curves[0].Maturities()...)
		last := len(ends) - 1
		logMass := func(c *curve.Curve, wait float64, j int) float64 {
			return math.Log((c.Discount(wait+ends[j]) - c.Discount(wait+ends[j+1])) / c.Discount(wait+ends[last]))
		}
		past, drawn := mat.NewDense(len(curves)-1, last, nil), mat.NewDense(count, last, nil)
		past.Apply(func(row, j int, _ float64) float64 {
			return logMass(curves[row+1], 0, j) - logMass(curves[row], tradingDay, j)
		}, past)
		for path := range count {
			drawnCurve := must(curve.FromZeros(ends[1:], scenarios.FactorValues(1+path), curve.Continuous))
			for j := range last {
				drawn.Set(path, j, logMass(drawnCurve, 0, j))
			}
		}
		gap := widestCovarianceGap(past, drawn)
		if t.Logf("%s: %.1f standard errors", publisher, gap); gap > 4 {
			t.Fail()
		}
	}
}

// driftless is a model without its no-arbitrage drift, all of which comes from the variances.
type driftless struct{ *Process }

func (d driftless) Stepper(from, to float64) (tree.Stepper, error) {
	s, err := d.Process.Stepper(from, to)
	for _, curves := range s.(*stepper).ahead {
		for _, live := range curves {
			clear(live.variance)
		}
	}
	return s, err
}

func TestMartingaleTestPassesAtFiveYearsAndFailsWithoutTheDrift(t *testing.T) {
	for publisher, year := range map[string]int{"Treasury": 2023, "ECB": 2024} {
		for name, model := range models {
			c := published(t, publisher, year, year, model, 1, 5)
			c.MaxStep = 1
			p := must(New(c))
			sound := must(martingale.Test{Process: p.RiskNeutral(), Dates: c.Dates, Paths: 10_000}.Run(t.Context()))
			broken := must(martingale.Test{Process: driftless{p}, Dates: c.Dates, Paths: 10_000}.Run(t.Context()))
			t.Logf("%s, %s: %.1f standard errors, and %.1f without the drift", publisher, name, sound.Worst.StandardErrors, broken.Worst.StandardErrors)
			if !sound.Passed() || broken.Passed() {
				t.Fail()
			}
		}
	}
}

func TestDensityRefusesNegativeRates(t *testing.T) {
	_, err := New(published(t, "ECB", 2015, 2019, Density, 1))
	if err == nil || !strings.Contains(err.Error(), "on 2019-12-30") || !strings.Contains(err.Error(), "use the hjm generator") {
		t.Errorf("got %v, want the date and the alternative", err)
	}
}
