package diagnose_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func TestScenariosOptions(t *testing.T) {
	c, err := cases.Load(t.Context(), testenv.Root(t, "cases", "examples", "hjm", "case.yaml"), "scenarios.paths=200")
	if err != nil {
		t.Fatal(err)
	}
	for _, bad := range []diagnose.ScenarioOptions{{Confidences: []float64{0.9, 1}}, {Confidences: []float64{0.9, math.NaN()}}, {TestPaths: -1}} {
		if _, err := diagnose.Scenarios(t.Context(), c, bad); !errors.As(err, new(*cases.InputError)) {
			t.Errorf("%+v: got %v, want an input error", bad, err)
		}
	}
	s, err := diagnose.Scenarios(t.Context(), c, diagnose.ScenarioOptions{Confidences: []float64{0.9, 0.5, 0.9}, TestPaths: 100})
	if err != nil {
		t.Fatal(err)
	}
	losses := s.Holdings.Losses
	if s.Martingale.Paths != 100 || len(losses) != 2*s.Tree.Horizon() || losses[0].Confidence != 0.5 || losses[0].CVaR.Value >= losses[1].CVaR.Value {
		t.Errorf("got %d test paths and the losses %+v", s.Martingale.Paths, losses)
	}
}

func benchmarkScenarios(b *testing.B, overrides ...string) {
	path := testenv.Root(b, "cases", "examples", "hjm", "case.yaml")
	for b.Loop() {
		c, err := cases.Load(b.Context(), path, overrides...)
		if err == nil {
			_, err = diagnose.Scenarios(b.Context(), c, diagnose.ScenarioOptions{})
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkScenariosOf500Factors measures 10,000 scenarios, at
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
