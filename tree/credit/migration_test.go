package credit

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
)

// published reads the numbers of a file of public credit data, after its title rows and label columns.
func published(t *testing.T, name string, titles, labels int) (rows [][]float64) {
	text := must(os.Open(testenv.Shared(t, "data", "credit", name)))
	defer func() { _ = text.Close() }()
	reader := csv.NewReader(text)
	reader.FieldsPerRecord = -1
	for _, record := range must(reader.ReadAll())[titles:] {
		var row []float64
		for _, cell := range record[labels:] {
			if cell != "" {
				row = append(row, must(strconv.ParseFloat(cell, 64)))
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// creditMetrics is the frozen market of the Technical Document, whose curves are one year forward.
func creditMetrics(t *testing.T, bonds ...Bond) Config {
	c := Config{Curve: slopedCurve(0, 0), Bonds: bonds, Recovery: Recovery{Mean: 0.5113}, Migration: Migration{Matrix: agencyMatrix(), Correlation: 0.3}}
	for k, forward := range published(t, "creditmetrics/forward-curves.csv", 1, 1) {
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
			for i, row := range published(t, "creditmetrics/"+c.file, 1, 1) {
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
	yearly := must(Migration{Matrix: agencyMatrix()}.yearlyMatrix(agencyRatings))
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

func TestSectorsAndMatricesGiveTheirCorrelations(t *testing.T) {
	issuers := []issuer{{name: "a", sector: "oil"}, {name: "b", sector: "oil"}, {name: "c", sector: "banks"}}
	for name, m := range map[string]Migration{
		"two numbers": {Correlation: 0.1, SectorCorrelation: 0.5},
		"by sector":   {Groups: []string{"banks", "oil"}, GroupCorrelation: [][]float64{{0.3, 0.1}, {0.1, 0.5}}},
		"by issuer":   {Groups: []string{"c", "b", "a"}, GroupCorrelation: [][]float64{{1, 0.1, 0.1}, {0.1, 1, 0.5}, {0.1, 0.5, 1}}},
	} {
		c, _, err := newCopula(&Config{Migration: m}, issuers)
		if err != nil {
			t.Fatal(err)
		}
		loadings := mat.NewDense(c.shocks(), 3, nil)
		for j := range c.shocks() {
			c.correlate(loadings.RawRowView(j), identity(c.shocks()).RawRowView(j))
		}
		var got mat.Dense
		got.Mul(loadings.T(), loadings)
		if !mat.EqualApprox(&got, mat.NewDense(3, 3, []float64{1, 0.5, 0.1, 0.5, 1, 0.1, 0.1, 0.1, 1}), 1e-12) {
			t.Errorf("%s gives\n%v", name, mat.Formatted(&got))
		}
	}
}

func TestPublishedMatricesGetValidGeneratorsNearThem(t *testing.T) {
	withdrawals := published(t, "transition/sp_1981-2016.csv", 2, 0)[:7]
	for name, m := range map[string]Migration{
		"Jarrow, Lando and Turnbull": {Matrix: published(t, "transition/JLT.csv", 1, 0)},
		"CreditMetrics":              {Matrix: published(t, "transition/creditmetrics-1997-sp.csv", 1, 1)},
		"S&P, proportional":          {Matrix: withdrawals, NotRated: Proportional},
		"S&P, unchanged":             {Matrix: withdrawals, NotRated: Unchanged},
	} {
		c, note, err := newChain(m, agencyRatings)
		if err != nil || note == "" {
			t.Fatalf("%s: note %q, error %v", name, note, err)
		}
		if !mat.EqualApprox(c.over(1), must(m.yearlyMatrix(agencyRatings)), 2e-3) {
			t.Errorf("%s moved too far: %s", name, note)
		}
		for i := range 8 {
			near(t, name+": the sum of a day's row", floats.Sum(c.over(1.0/365).RawRowView(i)), 1, 1e-13)
		}
	}
}

func TestPoliciesForWithdrawnRatings(t *testing.T) {
	for policy, want := range map[NotRated][]float64{
		Proportional: {0.875, 0.1, 0.025}, Unchanged: {0.9, 0.08, 0.02}, Downgraded: {0.7, 0.24, 0.06},
	} {
		m := Migration{Matrix: [][]float64{{70, 8, 2, 20}, {10, 60, 20, 10}}, NotRated: policy}
		if got := must(m.yearlyMatrix([]string{"high", "low"})).RawRowView(0); !floats.EqualApprox(got, want, 1e-15) {
			t.Errorf("%s gives %v, want %v", policy, got, want)
		}
	}
}
