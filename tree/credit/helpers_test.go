package credit

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/internal/testsupport/creditdata"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
)

var agencyRatings = creditdata.Ratings

// agencyMatrix is Standard & Poor's, as printed in the CreditMetrics Technical Document (1997).
func agencyMatrix() [][]float64 {
	return [][]float64{
		{90.81, 8.33, 0.68, 0.06, 0.12, 0, 0, 0},
		{0.70, 90.65, 7.79, 0.64, 0.06, 0.14, 0.02, 0},
		{0.09, 2.27, 91.05, 5.52, 0.74, 0.26, 0.01, 0.06},
		{0.02, 0.33, 5.95, 86.93, 5.30, 1.17, 0.12, 0.18},
		{0.03, 0.14, 0.67, 7.73, 80.53, 8.84, 1.00, 1.06},
		{0, 0.11, 0.24, 0.43, 6.48, 83.46, 4.07, 5.20},
		{0.22, 0, 0.22, 1.30, 2.38, 11.24, 64.86, 19.79},
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func slopedCurve(short, long float64) *curve.Curve {
	return must(curve.FromZeros([]float64{0.5, 10}, []float64{short, long}, curve.Continuous))
}

// agencyMarket has every risk switched on, and no bonds.
func agencyMarket() Config {
	c := Config{
		Curve: slopedCurve(0.036, 0.055), Rate: Dynamics{0.1, 0.01, -0.2},
		Correlation: correlation.Uniform(8, 0.7),
		Migration:   Migration{Matrix: agencyMatrix(), Correlation: 0.2},
		Recovery:    Recovery{Mean: 0.5},
	}
	for k, spread := range []float64{0.004, 0.006, 0.01, 0.016, 0.035, 0.06, 0.15} {
		c.Ratings = append(c.Ratings, Rating{agencyRatings[k], slopedCurve(spread, 1.3*spread), Dynamics{0.3, spread / 3, -0.1}})
		c.Correlation[0][k+1], c.Correlation[k+1][0] = -0.3, -0.3
	}
	return c
}

// sixteenBonds has the bonds of Jobst, Mitra and Zenios's Table 1.
func sixteenBonds() Config {
	c := agencyMarket()
	for k, rating := range agencyRatings[:4] {
		for _, term := range []float64{1, 1.5, 3, 5.5} {
			c.Bonds = append(c.Bonds, Bond{Name: fmt.Sprint(rating, term), Rating: rating, Term: term, Coupon: 0.05 + 0.01*float64(k), Frequency: 1})
		}
	}
	return c
}

// awkwardBonds pay and mature between tree dates, trade off their curves, and default often.
func awkwardBonds() Config {
	c := agencyMarket()
	c.Rate.Volatility = 0.03
	c.Bonds = []Bond{
		{Name: "gilt", Term: 7.3, Coupon: 0.04, Frequency: 2, Price: 95},
		{Name: "bill", Term: 0.4},
		{Name: "short", Issuer: "weak", Rating: "CCC", Term: 0.7, Coupon: 0.12, Frequency: 4},
		{Name: "long", Issuer: "weak", Rating: "CCC", Term: 6.1, Coupon: 0.12, Frequency: 2, Price: 65, Face: 1000},
		{Name: "fair", Rating: "BB", Term: 4, Coupon: 0.07, Frequency: 1, Price: 90},
	}
	return c
}

func generate(t testing.TB, g tree.Generator) *tree.Tree {
	t.Helper()
	tr, err := g.Generate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return tr
}

func oneStep(t testing.TB, p tree.Process, economic, credit int, seed uint64) *tree.Tree {
	return generate(t, tree.Generator{Process: p, Dates: []float64{0.25}, Branching: []tree.Branching{{Economic: economic, Credit: credit}}, Seed: seed})
}

// atStage returns a figure at each node of a stage.
func atStage(tr *tree.Tree, stage int, figure func(node int) float64) []float64 {
	var values []float64
	for node, end := tr.Stage(stage); node < end; node++ {
		values = append(values, figure(node))
	}
	return values
}

func chance(tr *tree.Tree, stage int, happens func(node int) bool) float64 {
	p := 0.0
	for node, end := tr.Stage(stage); node < end; node++ {
		if happens(node) {
			p += tr.Probability(node)
		}
	}
	return p
}

// classes returns the class of a bond at each node of a stage, read from its
// price. The market must be frozen, and the bond have no spread of its own.
func classes(p *Process, tr *tree.Tree, stage, bond int) []int {
	v := p.newValuer(stepKey{from: tr.Times()[stage-1], to: tr.Times()[stage]})
	prices := make([]float64, p.market.Classes()+1)
	prices[government] = math.NaN()
	for class := 1; class < p.market.Classes(); class++ {
		prices[class] = v.price(bond, class)
	}
	var found []int
	for node, end := tr.Stage(stage); node < end; node++ {
		found = append(found, slices.IndexFunc(prices, func(price float64) bool { return math.Abs(price-tr.Prices(node)[bond]) < 0.01 }))
	}
	return found
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g within %.2g", what, got, want, tolerance)
	}
}

// meanNear allows four standard errors.
func meanNear(t *testing.T, what string, sample []float64, want float64) {
	t.Helper()
	mean, deviation := stat.MeanStdDev(sample, nil)
	near(t, what, mean, want, 4*deviation/math.Sqrt(float64(len(sample)))+1e-9)
}
