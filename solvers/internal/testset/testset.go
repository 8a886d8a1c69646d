// Package testset reads the published test models in the folder "shared" beside the checkout.
package testset

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/mps"
)

// Model is one model of a set.
type Model struct {
	Name, Path string
	// Optimum is the published optimum as it is printed. It is empty in a set that has none.
	Optimum string
}

// Models lists a set, such as "netlib".
func Models(t testing.TB, set string) []Model {
	t.Helper()
	dir := testenv.Shared(t, "data", set)
	paths, err := filepath.Glob(filepath.Join(dir, "*.mps.gz"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no models in %s: %v", dir, err)
	}
	optima := map[string]string{}
	if text, err := os.ReadFile(filepath.Join(dir, "optima.csv")); err == nil {
		rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range rows {
			optima[row[0]] = row[1]
		}
	}
	var models []Model
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".mps.gz")
		models = append(models, Model{name, path, optima[name]})
	}
	return models
}

// Read returns the model's problem.
func (m Model) Read(t testing.TB) *modeling.Problem {
	t.Helper()
	p, _, err := mps.ReadFile(m.Path)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Value returns the published optimum as a number.
func (m Model) Value(t testing.TB) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(m.Optimum, 64)
	if err != nil {
		t.Fatalf("%s has no optimum: %v", m.Name, err)
	}
	return value
}
