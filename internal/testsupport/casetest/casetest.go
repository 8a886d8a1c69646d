// Package casetest writes and reads the cases of tests.
package casetest

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/recourse-alm/recourse/cases"
)

// Load reads a case, and stops the test if it is at fault.
func Load(t testing.TB, path string, overrides ...string) *cases.Case {
	t.Helper()
	c, err := cases.Load(t.Context(), path, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// Write puts files in a new folder, and returns the path of its case.yaml.
func Write(t testing.TB, files map[string]string) (casePath string) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "case.yaml")
}

// Stock writes a case that has one lognormal stock, which is expected to return 20% a year, far above cash.
func Stock(t testing.TB) string {
	return Write(t, map[string]string{"case.yaml": `version: 1
scenarios:
  dates: [6m, 1y]
  branching: [10, 10]
  market:
    yields: [{name: short, maturity: 1y, start: 2%, mean_reversion: 0.5, long_run: 2%, volatility: 1bp}]
    indices: [{name: stock, expected_return: 20%, volatility: 25%}]
    correlation: 0
alm:
  cash: 100
  benchmark: {return: 0%, confidence: 99%}
`})
}
