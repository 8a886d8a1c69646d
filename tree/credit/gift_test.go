package credit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/recourse-alm/recourse/internal/numeric/correlation"
	"github.com/recourse-alm/recourse/internal/testsupport/testenv"
	"github.com/recourse-alm/recourse/tree"
)

// anyMarket has spreads that cross, today and later, bonds far off their curves, and any kind of recovery.
func anyMarket(r *rapid.T) Config {
	between := func(low, high float64) float64 { return rapid.Float64Range(low, high).Draw(r, "number") }
	c := agencyMarket()
	c.Correlation = correlation.Uniform(8, between(0, 0.9))
	for k := range c.Ratings {
		c.Ratings[k].Spread, c.Ratings[k].Volatility = slopedCurve(between(0, 0.15), between(0, 0.15)), between(0, 0.03)
	}
	c.Recovery = Recovery{Mean: between(0.1, 0.9), StandardDeviation: rapid.SampledFrom([]float64{0, 0.25}).Draw(r, "deviation"), OfMarketValue: rapid.Bool().Draw(r, "of")}
	for i, rating := range rapid.SliceOfN(rapid.SampledFrom(agencyRatings), 1, 4).Draw(r, "ratings") {
		c.Bonds = append(c.Bonds, Bond{Name: fmt.Sprint(i), Rating: rating, Term: between(1, 30), Coupon: between(0, 0.1), Frequency: 2})
		if rapid.Bool().Draw(r, "priced") {
			c.Bonds[i].Price = between(50, 130)
		}
	}
	return c
}

func TestNoDowngradeOrDefaultIsAGain(t *testing.T) {
	testenv.Property(t, func(r *rapid.T) {
		c := anyMarket(r)
		p := must(New(c))
		v := p.newValuer(stepKey{from: 0.5, to: rapid.Float64Range(0.6, 4).Draw(r, "to")})
		state := rapid.SliceOfN(rapid.Float64Range(-0.03, 0.03), 8, 8).Draw(r, "state")
		v.outcome.Realise(state, rapid.SliceOfN(rapid.Float64Range(-4, 4), v.step.Rank(), v.step.Rank()).Draw(r, "normals"))
		before, timing, share := rapid.Float64Range(1, 120).Draw(r, "before"), rapid.Float64Range(0, 1).Draw(r, "timing"), rapid.Float64Range(0, 1).Draw(r, "share")
		const rounding = 1 + 1e-13
		for i := range p.bonds {
			for class := 1; class < p.market.Classes(); class++ {
				if class > 1 && v.price(i, class) > rounding*v.price(i, class-1) {
					r.Fatalf("bond %d rises from %g to %g on a fall to class %d", i, v.price(i, class-1), v.price(i, class), class)
				}
				if paid, alive := v.paidInDefault(i, class, before, timing, share), v.price(i, class)+v.promised(i); paid > rounding*alive {
					r.Fatalf("bond %d pays %g in default from class %d, and is worth %g alive", i, paid, class, alive)
				}
				if recovered := v.paidInDefault(i, class, before, 0, share); !c.Recovery.OfMarketValue && recovered > before {
					r.Fatalf("bond %d recovers %g, and cost %g", i, recovered, before)
				}
			}
		}
	})
}

// Spreads that are level with each other cross as often as they can, which is the hardest case for the mean of a ranked price.
func TestExpectHoldsWhereSpreadsCrossAndRecoveryIsCut(t *testing.T) {
	for _, recovery := range []Recovery{{Mean: 0.5}, {Mean: 0.5, StandardDeviation: 0.25}, {Mean: 0.5, OfMarketValue: true}} {
		c := agencyMarket()
		for k := range c.Ratings {
			c.Ratings[k].Spread, c.Ratings[k].Volatility = slopedCurve(0.03, 0.03), 0.01+0.002*float64(k)
		}
		c.Recovery, c.Bonds = recovery, []Bond{
			{Name: "zero", Rating: "CCC", Term: 9},
			{Name: "cheap", Rating: "B", Term: 12, Coupon: 0.04, Frequency: 2, Price: 48},
			{Name: "dear", Rating: "BB", Term: 6, Coupon: 0.08, Frequency: 1, Price: 104},
		}
		g := tree.Generator{Process: must(New(c)), Dates: []float64{2}, Branching: []tree.Branching{{Economic: 1, Credit: 1}}}
		mean := generate(t, g)
		g.Branching, g.Paths = nil, 60_000
		sample := generate(t, g)
		for i, a := range mean.Assets() {
			meanNear(t, fmt.Sprint(recovery, " the price of ", a.Name), atStage(sample, 1, func(n int) float64 { return sample.Prices(n)[i] }), mean.Prices(1)[i])
			meanNear(t, fmt.Sprint(recovery, " the flow of ", a.Name), atStage(sample, 1, func(n int) float64 { return sample.Flows(n)[i] }), mean.Flows(1)[i])
		}
	}
}

func TestTheMeanOfARankedPriceIsNearItsSample(t *testing.T) {
	c := agencyMarket()
	for k := range c.Ratings {
		c.Ratings[k].Spread, c.Ratings[k].Volatility = slopedCurve(0.03, 0.03), 0.01+0.002*float64(k)
	}
	c.FreezeRate, c.Bonds = true, []Bond{{Name: "zero", Rating: "BBB", Term: 10}}
	v := must(New(c)).newValuer(stepKey{to: 1})
	const draws = 40_000
	random, start, normals, sample := rand.New(rand.NewPCG(1, 1)), make([]float64, 8), make([]float64, v.step.Rank()), make([]float64, 8)
	for range draws {
		for j := range normals {
			normals[j] = random.NormFloat64()
		}
		v.outcome.Realise(start, normals)
		v.refresh()
		for class := 1; class < 8; class++ {
			sample[class] += v.price(0, class) / draws
		}
	}
	v.outcome.Expect(start)
	v.refresh()
	for class := 1; class < 8; class++ {
		near(t, fmt.Sprint("class ", class), v.price(0, class), sample[class], 0.0006*sample[class])
	}
}

func TestOwnSpreadIsKeptThroughMigration(t *testing.T) {
	c := agencyMarket()
	c.FreezeRate, c.FreezeSpreads = true, true
	c.Bonds = []Bond{{Name: "fair", Rating: "BB", Term: 9}, {Name: "cheap", Rating: "BB", Term: 9, Price: 30}, {Name: "dear", Rating: "BB", Term: 9, Price: 50}}
	p := must(New(c))
	v := p.newValuer(stepKey{to: 0.01})
	v.outcome.Expect(make([]float64, 8))
	for class := 1; class < 8; class++ {
		near(t, "the cheap bond over the fair", v.price(1, class)/v.price(0, class), math.Exp(-p.bonds[1].ownSpread*8.99), 1e-12)
	}
	near(t, "the dear bond at the best rating", v.price(2, 1), v.price(0, 1), 0.01)
}

func warns(g tree.Generator, of string) bool {
	return slices.ContainsFunc(g.Process.(*Process).Warnings(g), func(w string) bool { return strings.Contains(w, of) })
}

func TestBondsThatEarnTooMuchAreNamed(t *testing.T) {
	c := sixteenBonds()
	g := tree.Generator{Process: must(New(c)), Dates: []float64{1}, Paths: 10}
	if warnings := must(New(c)).Warnings(g); len(warnings) > 0 {
		t.Errorf("ordinary bonds get %q", warnings)
	}
	c.Bonds = append(c.Bonds, Bond{Name: "deep", Rating: "CCC", Term: 20})
	if g.Process = must(New(c)); !warns(g, "above the price of deep") || !warns(g, "on top of the yield for deep") {
		t.Errorf("got %q", must(New(c)).Warnings(g))
	}
}

func TestShortStepsLoseCorrelationUnlessTheyDiffuse(t *testing.T) {
	c, quarters := pool(20, "B").Config(), []float64{0.25, 0.5, 0.75, 1}
	independent := tree.Generator{Process: must(New(c)), Dates: quarters, Paths: 20_000}
	year, diffused := independent, independent
	c.Migration.Diffusion, c.Migration.Dates = true, quarters
	year.Dates, diffused.Process = []float64{1}, must(New(c))
	if !warns(independent, "periods to diffusion") || warns(year, "correlat") || warns(diffused, "correlat") {
		t.Error("only independent quarters deserve the warning")
	}
	dispersion := func(g tree.Generator) float64 {
		tr := generate(t, g)
		return stat.StdDev(atStage(tr, tr.Horizon(), func(node int) float64 { return tr.FactorValues(node)[8] }), nil)
	}
	want := dispersion(year)
	near(t, "the dispersion under a diffusion", dispersion(diffused)/want, 1, 0.05)
	if lost := 100 * (1 - dispersion(independent)/want); !slices.ContainsFunc([]float64{-2, -1, 0, 1, 2}, func(noise float64) bool {
		return warns(independent, fmt.Sprintf("about %.0f%%", lost+noise))
	}) {
		t.Errorf("%.1f%% is lost, but the warnings are %q", lost, pool(20, "B").Warnings(independent))
	}
}

func TestTheDriftOfANarrowTreesMeansIsTold(t *testing.T) {
	c := agencyMarket()
	c.FreezeRate, c.FreezeSpreads, c.Bonds = true, true, []Bond{{Name: "only", Rating: "A", Term: 10, Coupon: 0.06, Frequency: 1}}
	g := tree.Generator{Process: must(New(c)), Dates: []float64{2, 4, 6, 8}}
	mean := func(b tree.Branching) float64 {
		g.Branching = slices.Repeat([]tree.Branching{b}, 4)
		tr := generate(t, g)
		return stat.Mean(gains(tr, 4, 0), tr.Probabilities(4))
	}
	narrow := mean(tree.Branching{Economic: 2, Credit: 1})
	told := g.Process.(*Process).Warnings(g)
	sample := must(g.Sample(t.Context(), 40_000, 0))
	drift := 100 * math.Abs(narrow/stat.Mean(gains(sample, 4, 0), sample.Probabilities(4))-1)
	if !slices.ContainsFunc([]float64{-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3}, func(noise float64) bool { return warns(g, fmt.Sprintf("by about %.1f%%", drift+noise)) }) {
		t.Errorf("the drift is %.2f%%, but the warnings are %q", drift, told)
	}
	if mean(tree.Branching{Economic: 6, Credit: 1}); warns(g, "drift") {
		t.Error("a tree that draws every change is doubted")
	}
}
