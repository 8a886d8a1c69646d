package calibration_test

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/analysis/calibrate"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/report/calibration"
	"github.com/recourse-alm/recourse/tree/curve"
)

func day(text string) time.Time {
	date, _ := time.Parse(time.DateOnly, text) // the zero time, which is no bound, if it is empty
	return date
}

// todaysPrices writes a case to a file, loads it and grows its tree.
func todaysPrices(t *testing.T, calibrated *calibration.Case) []float64 {
	t.Helper()
	var text bytes.Buffer
	path := filepath.Join(t.TempDir(), "case.yaml")
	if err := errors.Join(calibrated.WriteYAML(&text), os.WriteFile(path, text.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	c, err := cases.Load(t.Context(), path)
	if err != nil {
		t.Fatalf("%v in\n%s", err, &text)
	}
	scenarios, err := c.Tree(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return scenarios.Prices(0)
}

func TestCreditOnPublishedFiles(t *testing.T) {
	par, zero := &calibrate.Quoting{Par: true, Compounding: curve.Semiannual}, &calibrate.Quoting{Compounding: curve.Continuous}
	for _, c := range []struct {
		files   []string
		quoting *calibrate.Quoting
		to      string
		// tenYear is the published yield on the last date.
		tenYear float64
	}{
		{[]string{"rates/FRB_H15.csv"}, nil, "2001-06-29", 0.0542},
		{[]string{"rates/DGS10.csv"}, nil, "2001-06-29", 0.0542},
		{[]string{"rates/ecb-aaa-spot.csv"}, zero, "2020-12-30", -0.0057},
		{[]string{"rates/FRB_H15-monthly-spreadsheet.csv", "credit/hqm/HQMCB2YR.csv", "credit/hqm/HQMCB10YR.csv"}, par, "2001-06-30", 0.0528},
	} {
		history := calibrate.History{From: day(c.to).AddDate(-7, 0, 0), To: day(c.to), Percent: new(true)}
		for _, file := range c.files {
			history.Files = append(history.Files, testenv.Shared(t, "data", file))
		}
		e, err := calibrate.Credit(t.Context(), history, calibrate.CreditOptions{Quoting: c.quoting})
		if err != nil {
			t.Fatal(c.files, err)
		}
		got := e.Config.Curve.Par(0, 10, 2)
		if c.quoting == zero {
			got = e.Config.Curve.Zero(10, curve.Continuous)
		}
		if math.Abs(got-c.tenYear) > 5e-5 {
			t.Errorf("%s: the 10-year yield is %g, want %g", c.files, got, c.tenYear)
		}
		if sigma := e.Config.Rate.Volatility; sigma < 0.003 || sigma > 0.1 {
			t.Errorf("%s: the volatility is %g", c.files, sigma)
		}
		calibrated, err := calibration.Credit(e)
		if err != nil {
			t.Fatal(err)
		}
		if prices := todaysPrices(t, calibrated); slices.Min(prices) < 98 || slices.Max(prices) > 107 { // no coupon is negative, though yields may be
			t.Errorf("%s: the bonds cost %v", c.files, prices)
		}
	}
}

func TestLMMOnPublishedFilesWritesACaseThatRuns(t *testing.T) {
	for name, c := range map[string]struct {
		quoting *calibrate.Quoting
		to      string
	}{
		"FRB_H15.csv":      {},
		"ecb-aaa-spot.csv": {&calibrate.Quoting{Compounding: curve.Continuous}, "2020-12-31"}, // every yield is below 0
	} {
		history := calibrate.History{Files: []string{testenv.Shared(t, "data", "rates", name)}, From: day("1994-01-01"), To: day(c.to)}
		e, err := calibrate.LMM(t.Context(), history, calibrate.LMMOptions{Quoting: c.quoting})
		if err != nil {
			t.Fatal(err)
		}
		if explained := floats.Sum(e.Explained); !(math.Abs(explained-0.95) <= 0.05) {
			t.Errorf("%s: the factors explain %g", name, explained)
		}
		move := (e.Config.Curve.Forward(5, 6, curve.Simple) + e.Config.Displacement) * floats.Norm(e.Config.Loadings[4].Factors, 2)
		if !(math.Abs(move-0.009) <= 0.004) {
			t.Errorf("%s: the rate in five years moves by %g a year", name, move)
		}
		if price := todaysPrices(t, calibration.LMM(e))[0]; !(math.Abs(price-100) <= 1e-9) {
			t.Errorf("%s: a par bond costs %g", name, price)
		}
	}
}

func TestEconomyOnAnySubsetOfPublishedFilesWritesACaseThatRuns(t *testing.T) {
	for factors, names := range map[string][]string{
		"rate inflation cpi SP500":     {"equity/shiller-sp500-monthly.csv"},
		"rate inflation cpi":           {"inflation/DFII10.csv", "rates/DGS10.csv"},
		"rate HQM inflation cpi SP500": {"credit/hqm/HQMCB10YR.csv", "inflation/CPIAUCNS.csv", "equity/shiller-sp500-monthly.csv"},
		"rate_1 rate_2 rate_3":         {"rates/DGS10.csv", "rates/FRB_H15.csv"},
	} {
		var history calibrate.History
		for _, name := range names {
			history.Files = append(history.Files, testenv.Shared(t, "data", name))
		}
		e, err := calibrate.Economy(t.Context(), history, calibrate.EconomyOptions{})
		if err != nil {
			t.Fatal(names, err)
		}
		slices.Reverse(history.Files)
		reversed, err := calibrate.Economy(t.Context(), history, calibrate.EconomyOptions{})
		if err != nil || !slices.Equal(reversed.LongRun, e.LongRun) || strings.Join(e.Config.Factors(), " ") != factors {
			t.Errorf("%s: the factors are %s, and in the other order %+v, %v", names, e.Config.Factors(), reversed, err)
		}
		calibrated, err := calibration.Economy(e)
		if err != nil {
			t.Fatal(err)
		}
		if prices := todaysPrices(t, calibrated); math.Abs(slices.Min(prices)-100) > 1e-9 {
			t.Errorf("%s: the assets cost %v", names, prices)
		}
	}
}
