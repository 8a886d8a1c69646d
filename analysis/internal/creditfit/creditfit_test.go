package creditfit

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/internal/input/quoted"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/input/units"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
)

var (
	trueRate   = credit.Dynamics{MeanReversion: 0.15, Volatility: 0.009}
	trueSpread = credit.Dynamics{MeanReversion: 0.6, Volatility: 0.004}
	zeroYields = quoted.Roles{Convention: &quoted.Convention{Compounding: int(curve.Continuous)}}
)

const trueRateSpreadCorrelation = -0.4

// vasicekYield is the textbook zero yield at a short rate, about a long-run level.
func vasicekYield(d credit.Dynamics, level, short, maturity float64) float64 {
	a, variance := d.MeanReversion, d.Volatility*d.Volatility
	b := (1 - math.Exp(-a*maturity)) / a
	return (b*short + (level-variance/(2*a*a))*(maturity-b) + variance*b*b/(4*a)) / maturity
}

// simulatedYields returns a monthly history with the named columns, each a function of the short rate and spread.
func simulatedYields(months int, columns map[string]func(rate, spread float64) float64) *series.Series {
	s := &series.Series{Frequency: series.Monthly}
	for _, name := range slices.Sorted(maps.Keys(columns)) {
		s.Columns = append(s.Columns, series.Column{Name: name, Maturity: series.Maturity(name)})
	}
	step := func(d credit.Dynamics, level, x, z float64) float64 {
		decay := math.Exp(-d.MeanReversion / 12)
		return level + (x-level)*decay + z*d.Volatility*math.Sqrt((1-decay*decay)/(2*d.MeanReversion))
	}
	random, rate, spread := rand.New(rand.NewPCG(1, 2)), 0.05, 0.02
	for month := range months {
		const rho = trueRateSpreadCorrelation
		z := random.NormFloat64()
		rate, spread = step(trueRate, 0.05, rate, z), step(trueSpread, 0.02, spread, rho*z+math.Sqrt(1-rho*rho)*random.NormFloat64())
		s.Dates = append(s.Dates, time.Date(1800, time.Month(month+1), 1, 0, 0, 0, 0, time.UTC))
		for j, c := range s.Columns {
			s.Columns[j].Values = append(c.Values, columns[c.Name](rate, spread))
		}
	}
	return s
}

func governmentZero(maturity float64) func(rate, spread float64) float64 {
	return func(rate, _ float64) float64 { return vasicekYield(trueRate, 0.05, rate, maturity) }
}

// parYield pays twice a year, on the default-free curve plus a multiple of the spread's.
func parYield(maturity, spreads float64) func(rate, spread float64) float64 {
	return func(rate, spread float64) float64 {
		var annuity, discount float64
		for t := 0.5; t <= maturity; t += 0.5 {
			discount = math.Exp(-t * (vasicekYield(trueRate, 0.05, rate, t) + spreads*vasicekYield(trueSpread, 0.02, spread, t)))
			annuity += discount / 2
		}
		return (1 - discount) / annuity
	}
}

func requireDynamics(t *testing.T, got, want credit.Dynamics, reversionError, volatilityError float64) {
	t.Helper()
	if math.Abs(got.MeanReversion/want.MeanReversion-1) > reversionError || math.Abs(got.Volatility/want.Volatility-1) > volatilityError {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestCreditRecoversParametersFromParYields(t *testing.T) {
	columns := map[string]func(rate, spread float64) float64{}
	for _, maturity := range []float64{0.5, 1, 2, 3, 5, 7, 10} {
		name := units.FormatTime(maturity)
		columns[name], columns["BBB yield "+name] = parYield(maturity, 0), parYield(maturity, 1)
	}
	e, err := New(simulatedYields(1200, columns), quoted.Roles{Convention: &quoted.Convention{Par: true, Compounding: int(curve.Semiannual)}})
	if err != nil {
		t.Fatal(err)
	}
	// With 1,200 changes a volatility has a standard error of 2%, and the correlation of 0.025.
	requireDynamics(t, e.Config.Rate, trueRate, 0.02, 0.06)
	requireDynamics(t, e.Config.Ratings[0].Dynamics, trueSpread, 0.02, 0.06)
	if rho := e.Config.Correlation[0][1]; math.Abs(rho-trueRateSpreadCorrelation) > 0.075 || len(e.Warnings) > 0 {
		t.Errorf("correlation %g, warnings %q", rho, e.Warnings)
	}
}

func TestCreditRecoversParametersFromOneMaturity(t *testing.T) {
	e, err := New(simulatedYields(24_000, map[string]func(rate, spread float64) float64{
		"2y": governmentZero(2), "spread_Baa": func(_, spread float64) float64 { return spread },
	}), zeroYields)
	if err != nil {
		t.Fatal(err)
	}
	requireDynamics(t, e.Config.Rate, trueRate, 0.25, 0.05)
	requireDynamics(t, e.Config.Ratings[0].Dynamics, trueSpread, 0.12, 0.02)
}

func TestCreditWarnsWhereMeanReversionIsNotIdentified(t *testing.T) {
	for why, columns := range map[string]map[string]func(rate, spread float64) float64{
		"random walk":                 {"5y": governmentZero(5)},
		"does not fall with maturity": {"1y": governmentZero(5), "10y": governmentZero(5)},
	} {
		e, err := New(simulatedYields(60, columns), zeroYields)
		if err != nil || !strings.Contains(fmt.Sprint(e.Warnings), why) {
			t.Errorf("want a warning of %q, got %+v, %v", why, e, err)
		}
	}
}

// The deviations are those of the model itself, so the search must find its mean reversion, up to the bound.
func TestMeanReversionIsRecoveredFromExactVolatilities(t *testing.T) {
	for _, want := range []float64{0, 0.001, 0.004, 0.05, 0.333, 1.2, 2.999, 3, 5} {
		var paths []zeroPath
		var deviations []float64
		for _, maturity := range []float64{1, 2, 5, 10, 30} {
			paths, deviations = append(paths, zeroPath{maturity: maturity}), append(deviations, 0.002*loading(want, maturity))
		}
		var fit hullWhiteFit
		if fit.reversionFromMaturities(paths, deviations); math.Abs(fit.MeanReversion-min(want, fastestReversion)) > 1e-12 {
			t.Errorf("got %g, want %g", fit.MeanReversion, want)
		}
	}
}
