package credit

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/numeric/reversion"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree"
)

func TestEveryIssuerDefaultsAsOftenAsItShould(t *testing.T) {
	p := must(New(sixteenBonds()))
	quarter := p.migration.DefaultProbabilities(0.25)
	for _, b := range [][2]int{{2, 5}, {1, 10}, {20, 1}, {6, 10}, {10, 20}, {1000, 2}, {500, 1}} {
		for seed := range uint64(5) {
			tr := oneStep(t, p, b[0], b[1], seed)
			for i, a := range tr.Assets() {
				want := quarter[1+i/4]
				got := chance(tr, 1, func(node int) bool { return tr.Prices(node)[i] == 0 })
				near(t, fmt.Sprintf("%v, seed %d: the default of %s", b, seed, a.Name), got, want, 0.02*want)
			}
		}
	}
}

func TestEveryIssuerIsDowngradedAboutAsOftenAsItShould(t *testing.T) {
	c := sixteenBonds()
	c.FreezeRate, c.FreezeSpreads = true, true
	p := must(New(c))
	tails := must(p.migration.Family(0, 0.25)).Tails(p.migration.Start())
	for _, b := range [][2]int{{2, 5}, {6, 10}, {10, 20}} {
		tr := oneStep(t, p, b[0], b[1], 1)
		for i, a := range tr.Assets() {
			want := tails[i][i/4+2] - tails[i][8]
			standing := tr.Prices(1 + floats.MaxIdx(tr.Probabilities(1)))[i]
			got := chance(tr, 1, func(node int) bool { return tr.Prices(node)[i] > 0 && tr.Prices(node)[i] < standing })
			near(t, fmt.Sprintf("%v: the downgrade of %s", b, a.Name), got, want, 0.3*want)
		}
	}
}

func TestJointDefaultsTendToTheTruth(t *testing.T) {
	c := agencyMarket()
	for i := range 8 {
		c.Bonds = append(c.Bonds, Bond{Name: fmt.Sprint(i), Rating: "BB", Term: 5})
	}
	p := must(New(c))
	barrier, rho := distuv.UnitNormal.Quantile(p.migration.DefaultProbabilities(0.25)[5]), c.Migration.Correlation
	want := quad.Fixed(func(common float64) float64 {
		given := distuv.UnitNormal.CDF((barrier - math.Sqrt(rho)*common) / math.Sqrt(1-rho))
		return distuv.UnitNormal.Prob(common) * distuv.Binomial{N: 8, P: given}.Survival(1)
	}, -8, 8, 100, nil, 0)
	tr := oneStep(t, p, 10, 4000, 1)
	near(t, "the chance of two defaults or more", chance(tr, 1, func(node int) bool { return tr.FactorValues(node)[8] >= 2 }), want, 0.1*want)
}

// endCovariance returns that of two perfectly correlated Hull-White processes after a span.
func endCovariance(x, y Dynamics, span float64) float64 {
	return x.Volatility * y.Volatility * reversion.Duration(x.MeanReversion+y.MeanReversion, span)
}

func TestMatchedFactorsHaveTheirMoments(t *testing.T) {
	c := sixteenBonds()
	p := must(New(c))
	rateVariance, spreadVariance := endCovariance(c.Rate, c.Rate, 0.25), endCovariance(c.Ratings[3].Dynamics, c.Ratings[3].Dynamics, 0.25)
	for _, b := range [][2]int{{2, 5}, {10, 1}, {12, 20}, {200, 1}} {
		tr := oneStep(t, p, b[0], b[1], 1)
		factor := func(k int) []float64 {
			return atStage(tr, 1, func(node int) float64 { return tr.FactorValues(node)[k] })
		}
		mean, variance := stat.PopMeanVariance(factor(0), tr.Probabilities(1))
		near(t, "the mean rate", mean, p.market.Centre(0, 0.25)-0.2*0.01*reversion.Duration(0.1, 0.25), 1e-14)
		near(t, "the rate's variance", variance, rateVariance, 1e-9*rateVariance)
		if b[0] > 10 {
			near(t, "the spread's variance", stat.PopVariance(factor(4), tr.Probabilities(1)), spreadVariance, 1e-9*spreadVariance)
			near(t, "the correlation", stat.Correlation(factor(0), factor(4), tr.Probabilities(1)), c.Correlation[0][4]*endCovariance(c.Rate, c.Ratings[3].Dynamics, 0.25)/math.Sqrt(rateVariance*spreadVariance), 1e-9)
		}
	}
}

func TestTwoEconomicDrawsKeepEachBondsVolatility(t *testing.T) {
	c := sixteenBonds()
	c.FreezeRatings = true
	p := must(New(c))
	two, many := oneStep(t, p, 2, 1, 1), oneStep(t, p, 200, 1, 1)
	for i, a := range two.Assets() {
		deviation := func(tr *tree.Tree) float64 {
			return stat.PopStdDev(atStage(tr, 1, func(node int) float64 { return tr.Prices(node)[i] }), tr.Probabilities(1))
		}
		near(t, "the volatility of "+a.Name, deviation(two), deviation(many), 0.05*deviation(many))
	}
}

func TestWithoutCreditEventsEveryChildIsAnEconomicDraw(t *testing.T) {
	c := sixteenBonds()
	c.FreezeRatings = true
	tr := oneStep(t, must(New(c)), 2, 5, 1)
	rates := atStage(tr, 1, func(node int) float64 { return tr.FactorValues(node)[0] })
	if slices.Sort(rates); len(slices.Compact(rates)) != 10 {
		t.Errorf("the rates are %v", rates)
	}
}

func TestALoneChildHasNoCreditEvent(t *testing.T) {
	for seed := range uint64(20) {
		tr := oneStep(t, must(New(awkwardBonds())), 1, 1, seed)
		if counts := tr.FactorValues(1)[8:]; counts[0]+counts[1] != 0 {
			t.Fatalf("seed %d has %v defaults and downgrades", seed, counts)
		}
	}
}

// Whatever the shape of a family, it is valid and holds no wild market.
func TestAnyFamilyIsSound(t *testing.T) {
	testenv.Property(t, func(r *rapid.T) {
		c := agencyMarket()
		for i, rating := range rapid.SliceOfN(rapid.SampledFrom(agencyRatings), 1, 40).Draw(r, "ratings") {
			c.Bonds = append(c.Bonds, Bond{Name: fmt.Sprint(i), Rating: rating, Term: 0.3 + float64(i), Coupon: 0.05, Frequency: 2})
		}
		step := rapid.SampledFrom([]float64{1.0 / 365, 0.25, 1, 10}).Draw(r, "step")
		c.Migration.Correlation = rapid.SampledFrom([]float64{0, 0.2, 1}).Draw(r, "correlation")
		c.Migration.Dates, c.Migration.Diffusion = []float64{step, 2 * step}, rapid.IntRange(0, 4).Draw(r, "periods") == 0
		b := tree.Branching{Economic: rapid.IntRange(1, 12).Draw(r, "economic"), Credit: rapid.IntRange(1, 6).Draw(r, "credit")}
		p := must(New(c))
		tr, err := tree.Generator{Process: p, Dates: c.Migration.Dates, Branching: []tree.Branching{b, b}, Seed: rapid.Uint64().Draw(r, "seed")}.Generate(t.Context())
		if err != nil {
			r.Fatal(err)
		}
		for node, end := tr.Stage(1); node < end; node++ {
			if move := (tr.FactorValues(node)[0] - p.market.Centre(0, step)) / math.Sqrt(endCovariance(c.Rate, c.Rate, step)); math.Abs(move) > 8 {
				r.Fatalf("the rate moves by %g standard deviations", move)
			}
		}
	})
}

func BenchmarkMillionNodes(b *testing.B) {
	p := must(New(sixteenBonds()))
	ten := tree.Branching{Economic: 2, Credit: 5}
	dates := []float64{0.25, 0.5, 0.75, 1, 1.25, 1.5}
	for name, g := range map[string]tree.Generator{
		"matched": {Branching: []tree.Branching{ten, ten, ten, ten, ten, ten}},
		"plain":   {Branching: []tree.Branching{ten, ten, ten, ten, ten, ten}, Plain: true},
		"paths":   {Paths: 185_000},
	} {
		g.Process, g.Dates = p, dates
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				generate(b, g)
			}
		})
	}
}
