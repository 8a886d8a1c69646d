package calibrate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/credit"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/lmm"
	"github.com/recourse-alm/recourse/tree/market"
)

// meansIn20Years simulates a process, and returns the mean of each factor.
func meansIn20Years(t *testing.T, process tree.Process) []float64 {
	t.Helper()
	paths, err := tree.Generator{Process: process, Dates: []float64{20}, Paths: 4000, Antithetic: true, Seed: 9}.Generate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	means := make([]float64, len(paths.Factors()))
	for node := 1; node < paths.Len(); node++ {
		for i, x := range paths.FactorValues(node) {
			means[i] += x * paths.Probability(node)
		}
	}
	return means
}

// requireLevels checks that each model expects a history's mean short rate, and that credit expects its mean spreads.
func requireLevels(t *testing.T, h History, quoting *Quoting, yields []string, want ...float64) {
	t.Helper()
	c, err := Credit(t.Context(), h, CreditOptions{Quoting: quoting})
	if err != nil {
		t.Fatal(err)
	}
	c.Config.Bonds, c.Config.FreezeRatings = []credit.Bond{{Name: "b", Term: 30, Frequency: 1}}, true
	process, err := credit.New(c.Config)
	if err != nil {
		t.Fatal(err)
	}
	for i, mean := range meansIn20Years(t, process)[:len(want)] {
		requireWithin(t, fmt.Sprint("credit's factor ", i), mean, want[i], 0.0005)
	}

	h.Columns = yields
	l, err := LMM(t.Context(), h, LMMOptions{Quoting: quoting})
	if err != nil {
		t.Fatal(err)
	}
	l.Config.Horizon, l.Config.Instruments = 20, []lmm.Instrument{{Name: "b", Kind: lmm.RolledBond, Term: 1}}
	model, err := lmm.New(l.Config)
	if err != nil {
		t.Fatal(err)
	}
	requireWithin(t, "lmm's short rate", meansIn20Years(t, model)[0], math.Expm1(want[0]), 0.002) // it is a simple rate

	m, err := Market(t.Context(), h, MarketOptions{})
	if err != nil {
		t.Fatal(err)
	}
	requireWithin(t, "market's shortest yield", m.Config.Yields[0].Theta/m.Config.Yields[0].MeanReversion, want[0], 0.0005)
	t.Log("prices of risk", c.Config.Rate.PriceOfRisk, l.Config.PriceOfRisk)
}

func TestLongRunLevelsAreThoseOfSimulatedHistories(t *testing.T) {
	for seed := range uint64(3) {
		const months = 240
		random, text := rand.New(rand.NewPCG(seed, 1)), "date,1y,5y,10y,BBB spread 1y,BBB spread 10y\n"
		rate, slope, spread, means := 5.0, 0.1, 1.5, make([]float64, 2)
		for month := range months {
			rate, slope = rate+0.2*random.NormFloat64(), 0.98*slope+0.002+0.005*random.NormFloat64()
			spread += 0.02*(1.5-spread) + 0.08*random.NormFloat64()
			text += fmt.Sprintf("%d-%02d-15,%.6f%%,%.6f%%,%.6f%%,%.6f%%,%.6f%%\n", 2000+month/12, 1+month%12, rate, rate+4*slope, rate+9*slope, spread, 0.8+0.7*spread)
			means[0], means[1] = means[0]+rate/100/months, means[1]+math.Log1p(spread/100)/months
		}
		path := filepath.Join(t.TempDir(), "yields.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		requireLevels(t, History{Files: []string{path}}, &Quoting{Compounding: curve.Continuous}, []string{"1y", "5y", "10y"}, means...)
	}
}

// The mean of the published one-year yield at the ends of these months is 2.578%.
func TestLongRunLevelsAreThoseOfTreasuryYields(t *testing.T) {
	yields := []string{"1y", "2y", "5y", "10y"}
	h := History{
		Files: []string{testenv.Shared(t, "data", "rates", "FRB_H15.csv")}, Frequency: "monthly", Columns: yields,
		From: time.Date(1993, 10, 1, 0, 0, 0, 0, time.UTC), To: time.Date(2023, 6, 30, 0, 0, 0, 0, time.UTC),
	}
	requireLevels(t, h, nil, yields, 2.578/100)
}

// The curve starts inverted. Ten years on, it should mostly slope as it did in the history.
func TestMarketCurveRegainsTheSlopeOfTreasuryYields(t *testing.T) {
	e, err := Market(t.Context(), History{
		Files: []string{testenv.Shared(t, "data", "rates", "FRB_H15.csv")}, Frequency: "monthly", Columns: []string{"3m", "10y"},
		From: time.Date(1993, 10, 1, 0, 0, 0, 0, time.UTC), To: time.Date(2023, 6, 30, 0, 0, 0, 0, time.UTC),
	}, MarketOptions{})
	if err != nil {
		t.Fatal(err)
	}
	model, err := market.New(e.Config)
	if err != nil {
		t.Fatal(err)
	}
	paths, err := tree.Generator{Process: model, Dates: []float64{10}, Paths: 2000}.Generate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	inverted := 0.0
	for node := 1; node < paths.Len(); node++ {
		if yields := paths.FactorValues(node); yields[0] > yields[1] {
			inverted += paths.Probability(node)
		}
	}
	t.Log(inverted, e.Config.Yields)
	requireWithin(t, "the share of inverted curves", inverted, 0.095, 0.15)
}

func TestMarketKeepsRealYieldsOutOfANominalCurve(t *testing.T) {
	h := History{Files: []string{testenv.Shared(t, "data", "rates", "DGS10.csv"), testenv.Shared(t, "data", "inflation", "DFII30.csv")}, Frequency: "monthly"}
	e, err := Market(t.Context(), h, MarketOptions{})
	if err != nil || len(e.Config.Yields) != 1 || e.Config.Yields[0].Maturity != 10 || !strings.Contains(e.Warnings[0], "DFII30: real") {
		t.Errorf("got %+v, %v", e, err)
	}
}
