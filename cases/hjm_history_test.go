package cases

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestASparseColumnIsNotTakenFromAnotherCurrency(t *testing.T) {
	path := writeFiles(t, map[string]string{
		"case.yaml": `version: 1
scenarios:
  dates: [1m]
  paths: 10
  hjm:
    yields: rates.csv
    quotes: zero
    compounding: annual
    foreign:
      USD: {yields: usd/rates.csv, quotes: zero, compounding: annual, exchange_rate: dollar.csv}
`,
		"rates.csv":  "date,1y,5y,10y\n2020-01-31,1%,2%,\n2020-02-29,1.1%,2.2%,\n2020-03-31,1.3%,2.1%,\n2020-04-30,1.2%,2.3%,3%\n",
		"dollar.csv": "date,price\n2020-01-31,0.9\n2020-02-29,0.92\n2020-03-31,0.91\n2020-04-30,0.93\n",
	})
	const dollarYields = "date,10y,20y\n2020-01-31,5%,6%\n2020-02-29,5.1%,6.2%\n2020-03-31,5.3%,6.1%\n2020-04-30,5.2%,6.3%\n"
	folder := filepath.Join(filepath.Dir(path), "usd")
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(folder, "rates.csv"), []byte(dollarYields), 0o600); err != nil {
		t.Fatal(err)
	}
	c, err := Load(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"yield 12m", "yield 5y", "USD yield 10y", "USD yield 20y", "USD exchange rate"}
	if diff := cmp.Diff(want, c.Generator.Process.Layout().Factors); diff != "" {
		t.Error(diff)
	}
}
