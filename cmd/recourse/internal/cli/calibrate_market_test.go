package cli_test

import (
	"bytes"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/cmd/recourse/internal/cli"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func TestCalibrateMarketOnTreasuryAndShiller(t *testing.T) {
	run := func(code int, args ...string) (stdout []byte, stderr string) {
		t.Helper()
		var out, errs bytes.Buffer
		if got := cli.Main(args, &out, &errs); got != code {
			t.Fatalf("%v: exit code %d\n%s", args, got, &errs)
		}
		return out.Bytes(), errs.String()
	}
	calibrate := []string{
		"calibrate", "market", testenv.Shared(t, "data", "rates", "FRB_H15.csv"), testenv.Shared(t, "data", "equity", "shiller-sp500-monthly.csv"),
		"--from", "1992-01-01", "--to", "2001-02-28",
	}
	if _, message := run(2, calibrate...); !strings.Contains(message, "name the stock indices with --indices") {
		t.Errorf("Shiller's other columns gave: %s", message)
	}

	path := filepath.Join(t.TempDir(), "case.yaml")
	output, _ := run(0, append(calibrate, "--columns", "10y,1y", "--indices", "SP500", "--dividends", "Dividend", "--json", "-o", path)...)
	// Worked out from the same files with Python's statistics module.
	for place, want := range map[string]float64{
		"steps":                                  109,
		"factors.1.least_squares.theta":          0.0379765654514312,
		"factors.1.least_squares.mean_reversion": 0.651474144741986,
		"factors.1.least_squares.volatility":     0.008809657191797209,
		"factors.2.least_squares.theta":          0.14655546111281587,
		"factors.2.least_squares.volatility":     0.0968572919838705,
		"correlation.1.2":                        -0.022127537808786037,
		"factors.2.jarque_bera.statistic":        5.405405797211656,
		"factors.2.autocorrelation.0.statistic":  1.644758920823147,
	} {
		text, err := lookUp(output, "statistics."+place)
		if got, _ := strconv.ParseFloat(text, 64); err != nil || math.Abs(got-want) > 1e-9 {
			t.Errorf("%s is %s, want %v (%v)", place, text, want, err)
		}
	}
	run(0, "run", path, "--set", "scenarios.paths=200")
}
