package risk_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
)

func Example() {
	losses := risk.Sample{Values: []float64{-1, 0, 2, 10}, Weights: []float64{0.5, 0.3, 0.15, 0.05}}
	fmt.Printf("VaR %.1f, CVaR %.1f\n", losses.VaR(0.9).Value, losses.CVaR(0.9).Value)
	// Output: VaR 2.0, CVaR 6.0
}

// Over many normal samples each figure must centre on its closed form, and scatter as its standard error says.
func TestNormalClosedFormsAndStandardErrors(t *testing.T) {
	const confidence, repeats, size = 0.95, 300, 2000
	normal := distuv.UnitNormal
	z := normal.Quantile(confidence)
	figures := []struct {
		name    string
		want    float64
		measure func(risk.Sample) risk.Estimate
	}{
		{"mean", 0, risk.Sample.Mean},
		{"sd", 1, risk.Sample.StandardDeviation},
		{"LPM 0", 0.5, func(s risk.Sample) risk.Estimate { return s.LowerPartialMoment(0, 0) }},
		{"LPM 1", normal.Prob(0), func(s risk.Sample) risk.Estimate { return s.LowerPartialMoment(1, 0) }},
		{"LPM 2", 0.5, func(s risk.Sample) risk.Estimate { return s.LowerPartialMoment(2, 0) }},
		{"VaR", z, func(s risk.Sample) risk.Estimate { return s.VaR(confidence) }},
		{"CVaR", normal.Prob(z) / (1 - confidence), func(s risk.Sample) risk.Estimate { return s.CVaR(confidence) }},
	}
	for _, f := range figures {
		random := rand.New(rand.NewPCG(1, 2))
		var values, errors []float64
		for range repeats {
			s := risk.Sample{Values: make([]float64, size)}
			for i := range s.Values {
				s.Values[i] = random.NormFloat64()
			}
			e := f.measure(s)
			values, errors = append(values, e.Value), append(errors, e.StandardError)
		}
		mean, scatter := stat.MeanStdDev(values, nil)
		if math.Abs(mean-f.want) > 4*scatter/math.Sqrt(repeats) || math.Abs(stat.Mean(errors, nil)/scatter-1) > 0.15 {
			t.Errorf("%s: %v, want %v; standard error %v, scatter %v", f.name, mean, f.want, stat.Mean(errors, nil), scatter)
		}
	}
}

func TestAntitheticPairsCancel(t *testing.T) {
	s := risk.Sample{Values: []float64{3, -1, 6, -4, 1.5, 0.5}, Paired: true}
	if got := s.Mean(); got.Value != 1 || got.StandardError != 0 {
		t.Errorf("mean = %+v, want exactly 1", got)
	}
}

// A weight of k must count as k equal outcomes, and CVaR must be the mean of the worst of those.
func TestWeightsAreRepeats(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		var s risk.Sample
		var repeated []float64
		for len(repeated) < 2 || len(s.Values) < 12 {
			value, weight := float64(rapid.IntRange(-5, 5).Draw(t, "value")), rapid.IntRange(0, 3).Draw(t, "weight")
			if len(s.Values) < 2 {
				weight++
			}
			s.Values, s.Weights = append(s.Values, value), append(s.Weights, float64(weight)/7)
			repeated = append(repeated, slices.Repeat([]float64{value}, weight)...)
		}
		slices.Sort(repeated)
		k := rapid.IntRange(1, len(repeated)-1).Draw(t, "k")
		level := float64(k) / float64(len(repeated))
		if got := s.VaR(level).Value; got != repeated[k-1] {
			t.Fatalf("VaR = %v, want %v", got, repeated[k-1])
		}
		if got, want := s.CVaR(level).Value, stat.Mean(repeated[k:], nil); math.Abs(got-want) > 1e-12 {
			t.Fatalf("CVaR = %v, want %v", got, want)
		}
		if valueAtRisk, cvar := s.Tail(level); valueAtRisk != s.VaR(level) || cvar != s.CVaR(level) {
			t.Fatalf("Tail = %v and %v, want %v and %v", valueAtRisk, cvar, s.VaR(level), s.CVaR(level))
		}
		if ends := s.Quantiles(0, 1); ends[0] != repeated[0] || ends[1] != repeated[len(repeated)-1] {
			t.Fatalf("ends = %v of %v", ends, repeated)
		}
	})
}
