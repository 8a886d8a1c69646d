package calibrate_test

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/calibrate"
	"github.com/recourse-alm/recourse/internal/input/series"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree/curve"
)

func TestCreditOnPublishedFiles(t *testing.T) {
	par := calibrate.CreditColumns{Quoting: &calibrate.Quoting{Par: true, Compounding: curve.Semiannual}}
	zeroYields := calibrate.CreditColumns{Quoting: &calibrate.Quoting{Compounding: curve.Continuous}}
	for _, c := range []struct {
		files   []string
		columns calibrate.CreditColumns
		to      string
		// tenYear is the published yield on the last date.
		tenYear float64
	}{
		{[]string{"rates/FRB_H15.csv"}, calibrate.CreditColumns{}, "2001-06-29", 0.0542},
		{[]string{"rates/DGS10.csv"}, calibrate.CreditColumns{}, "2001-06-29", 0.0542},
		{[]string{"rates/ecb-aaa-spot.csv"}, zeroYields, "2020-12-30", -0.0057},
		{[]string{"rates/FRB_H15-monthly-spreadsheet.csv", "credit/hqm/HQMCB2YR.csv", "credit/hqm/HQMCB10YR.csv"}, par, "2001-06-30", 0.0528},
	} {
		var parts []*series.Series
		for _, file := range c.files {
			s, err := series.Read(testenv.Shared(t, "data", file), series.Options{Unit: series.Percent})
			if err != nil {
				t.Fatal(err)
			}
			parts = append(parts, s)
		}
		s, err := series.Join(parts...)
		if err != nil {
			t.Fatal(err)
		}
		to, _ := time.Parse(time.DateOnly, c.to)
		e, err := calibrate.Credit(s.Between(to.AddDate(-7, 0, 0), to), c.columns)
		if err != nil {
			t.Fatal(c.files, err)
		}
		got := e.Config.Curve.Par(0, 10, 2)
		if c.columns.Quoting == zeroYields.Quoting {
			got = e.Config.Curve.Zero(10, curve.Continuous)
		}
		if math.Abs(got-c.tenYear) > 5e-5 {
			t.Errorf("%s: the 10-year yield is %g, want %g", c.files, got, c.tenYear)
		}
		if sigma := e.Config.Rate.Volatility; sigma < 0.003 || sigma > 0.1 {
			t.Errorf("%s: the volatility is %g", c.files, sigma)
		}
		requireStarterBondsNearPar(t, e)
	}
}

func requireStarterBondsNearPar(t *testing.T, e *calibrate.CreditEstimate) {
	t.Helper()
	result, err := e.Result()
	if err != nil {
		t.Fatal(err)
	}
	var text bytes.Buffer
	path := filepath.Join(t.TempDir(), "case.yaml")
	if err := errors.Join(result.Case.Write(&text), os.WriteFile(path, text.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	c, err := cases.Load(t.Context(), path)
	if err != nil {
		t.Fatalf("%v in\n%s", err, &text)
	}
	tr, err := c.Tree(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if prices := tr.Prices(0); slices.Min(prices) < 98 || slices.Max(prices) > 107 { // no coupon is negative, though yields may be
		t.Errorf("the bonds cost %v in\n%s", prices, &text)
	}
}
