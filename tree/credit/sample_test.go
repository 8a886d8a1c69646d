package credit

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/tree"
)

// Two issuers that each default once in 1,000 years do so together as the Gaussian copula says,
// and a sample shows both chances far better than as many plain paths would.
func TestSampleWeighsRareDefaultsTruly(t *testing.T) {
	const paths, chance, correlation = 20_000, 0.001, 0.4
	flat := slopedCurve(0.03, 0.03)
	bond := Bond{Name: "a", Rating: "A", Term: 5, Coupon: 0.04, Frequency: 1}
	other := bond
	other.Name = "b"
	process := must(New(Config{
		Curve: flat, Ratings: []Rating{{Name: "A", Spread: flat}}, Recovery: Recovery{Mean: 0.4}, Bonds: []Bond{bond, other},
		Migration: Migration{Matrix: [][]float64{{100 * (1 - chance), 100 * chance}}, Correlation: correlation},
	}))
	both := 0.0
	for z, step := -8.0, 0.01; z < 8; z += step {
		given := distuv.UnitNormal.CDF((distuv.UnitNormal.Quantile(chance) - math.Sqrt(correlation)*z) / math.Sqrt(1-correlation))
		both += step * distuv.UnitNormal.Prob(z) * given * given
	}
	sample := must(tree.Generator{Process: process, Dates: []float64{1, 2, 3}}.Sample(t.Context(), paths, 0))
	for name, c := range map[string]struct {
		stage, issuers int
		want           float64
	}{"one in a year": {1, 1, chance}, "one in three years": {3, 1, 1 - (1-chance)*(1-chance)*(1-chance)}, "both in a year": {1, 2, both}} {
		defaulted := risk.AtStage(sample, c.stage, func(node int) float64 {
			if prices := sample.Prices(node); prices[0] == 0 && (c.issuers == 1 || prices[1] == 0) {
				return 1
			}
			return 0
		})
		defaulted.Paired = true
		if got := defaulted.Mean(); math.Abs(got.Value-c.want) > 4*got.StandardError || got.StandardError > math.Sqrt(c.want/paths)/4 {
			t.Errorf("%s: %v, want %g", name, got, c.want)
		}
	}
}
