package study_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/internal/study"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func benchmarkScenarios(b *testing.B, overrides ...string) {
	path := testenv.Root(b, "cases", "examples", "hjm", "case.yaml")
	for b.Loop() {
		s, err := study.Open(b.Context(), path, overrides, nil, study.Options{})
		if err == nil {
			_, err = s.Scenarios(b.Context(), study.ScenarioOptions{Confidences: []float64{0.95, 0.99}, TestPaths: study.SuitablePaths})
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkScenariosOf500Factors is the whole command for 10,000 scenarios, at
// one and ten days, from 250 observations of a curve with 500 maturities.
func BenchmarkScenariosOf500Factors(b *testing.B) {
	random, yields := rand.New(rand.NewPCG(1, 2)), make([]float64, 500)
	var text strings.Builder
	text.WriteString("date")
	for j := range yields {
		fmt.Fprintf(&text, ",%dm", j+1)
	}
	for row := range 250 {
		fmt.Fprint(&text, "\n", time.Date(2024, 1, 1+row/5*7+row%5, 0, 0, 0, 0, time.UTC).Format(time.DateOnly))
		common := 0.05 * random.NormFloat64()
		for j := range yields {
			yields[j] += common + 0.001*random.NormFloat64()
			fmt.Fprintf(&text, ",%.5f%%", 4+yields[j])
		}
	}
	history := filepath.Join(b.TempDir(), "yields.csv")
	if err := os.WriteFile(history, []byte(text.String()), 0o600); err != nil {
		b.Fatal(err)
	}
	benchmarkScenarios(b, "scenarios.hjm.yields="+history)
}

func BenchmarkScenariosOfAMillionNodes(b *testing.B) {
	benchmarkScenarios(b, "scenarios.paths=null", "scenarios.branching=[1000, 1000]")
}
