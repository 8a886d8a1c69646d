package credit

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/testsupport/creditdata"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
)

// creditMetrics is the frozen market of the Technical Document, whose curves are one year forward.
func creditMetrics(t *testing.T, bonds ...Bond) Config {
	c := Config{Curve: slopedCurve(0, 0), Bonds: bonds, Recovery: Recovery{Mean: 0.5113}, Migration: Migration{Matrix: agencyMatrix(), Correlation: 0.3}}
	for k, forward := range creditdata.Read(t, "creditmetrics/forward-curves.csv", 1, 1) {
		discounts := []float64{1}
		for year, percent := range forward {
			discounts = append(discounts, math.Pow(1+percent/100, -float64(year+1)))
		}
		c.Ratings = append(c.Ratings, Rating{Name: agencyRatings[k], Spread: must(curve.FromDiscounts([]float64{1, 2, 3, 4, 5}, discounts))})
	}
	return c
}

var (
	bondBBB = Bond{Name: "BBB", Rating: "BBB", Term: 5, Coupon: 0.06, Frequency: 1}
	bondA   = Bond{Name: "A", Rating: "A", Term: 3, Coupon: 0.05, Frequency: 1}
)

func oneYear(t *testing.T, p *Process, plain bool) *tree.Tree {
	return generate(t, tree.Generator{Process: p, Dates: []float64{1}, Branching: []tree.Branching{{Economic: 1, Credit: 200_000}}, Plain: plain, Seed: 4})
}

func TestCreditMetricsBondValue(t *testing.T) {
	// The document's own revaluations are up to 0.019 above what its curves give.
	const printing = 0.025
	for recoveryDeviation, want := range map[float64]float64{0: 2.99, 0.2545: 3.18} {
		c := creditMetrics(t, bondBBB)
		c.Recovery.StandardDeviation = recoveryDeviation
		tr := oneYear(t, must(New(c)), false)
		values := atStage(tr, 1, func(node int) float64 { return tr.Prices(node)[0] + tr.Flows(node)[0] })
		mean, deviation := stat.PopMeanStdDev(values, tr.Probabilities(1))
		near(t, "the mean", mean, 107.09, printing)
		near(t, "the standard deviation", deviation, want, 0.015)
	}
}

func TestCreditMetricsJointTables(t *testing.T) {
	for _, c := range []struct {
		file, rating string
		correlation  float64
	}{{"joint-BBB-A-rho030.csv", "BBB", 0.3}, {"joint-BB-A-rho020.csv", "BB", 0.2}} {
		for _, plain := range []bool{true, false} {
			config := creditMetrics(t, bondBBB, bondA)
			config.Bonds[0].Rating, config.Migration.Correlation = c.rating, c.correlation
			p := must(New(config))
			tr := oneYear(t, p, plain)
			joint, second := mat.NewDense(8, 8, nil), classes(p, tr, 1, 1)
			for i, first := range classes(p, tr, 1, 0) {
				joint.Set(first-1, second[i]-1, joint.At(first-1, second[i]-1)+tr.Probabilities(1)[i])
			}
			for i, row := range creditdata.Read(t, "creditmetrics/"+c.file, 1, 1) {
				for j, percent := range row {
					const printing = 1e-4
					want := percent / 100
					near(t, fmt.Sprintf("%s, plain %t, cell %d,%d", c.file, plain, i, j), joint.At(i, j), want, printing+4*math.Sqrt(want*(1-want)/200_000))
				}
			}
		}
	}
}

func TestFrequenciesMatchThePowersOfTheMatrix(t *testing.T) {
	const paths = 40_000
	dates := []float64{0.25, 1, 1.1, 3}
	yearly := mat.NewDense(8, 8, slices.Concat(append(agencyMatrix(), []float64{0, 0, 0, 0, 0, 0, 0, 1})...))
	for i := range 8 {
		floats.Scale(1/floats.Sum(yearly.RawRowView(i)), yearly.RawRowView(i))
	}
	for _, diffusion := range []bool{false, true} {
		c := agencyMarket()
		c.FreezeRate, c.FreezeSpreads, c.Migration.Diffusion, c.Migration.Dates = true, true, diffusion, dates
		for _, rating := range agencyRatings {
			c.Bonds = append(c.Bonds, Bond{Name: rating, Rating: rating, Term: 10})
		}
		p := must(New(c))
		tr := generate(t, tree.Generator{Process: p, Dates: dates, Paths: paths, Seed: 5})
		for stage, years := range map[int]int{2: 1, 4: 3} {
			var want mat.Dense
			want.Pow(yearly, years)
			for from := range agencyRatings {
				frequency := make([]float64, 8)
				for _, class := range classes(p, tr, stage, from) {
					frequency[class-1] += 1.0 / paths
				}
				for to, got := range frequency {
					const regularisation = 6e-4
					q := want.At(from, to)
					near(t, fmt.Sprintf("diffusion %t, year %d, %d to %d", diffusion, years, from, to), got, q, regularisation+4*math.Sqrt(q*(1-q)/paths))
				}
			}
		}
	}
}
