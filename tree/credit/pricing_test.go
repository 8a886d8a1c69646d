package credit

import (
	"fmt"
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/recourse-alm/recourse/tree"
)

var unevenDates = []float64{0.1, 1, 1.25, 4.5}

// gains returns a bond's discounted price and cash flows along each path up to a stage.
func gains(tr *tree.Tree, stage, bond int) []float64 {
	return atStage(tr, stage, func(node int) float64 {
		value := tr.Prices(node)[bond]
		for ; node > 0; node = tr.Parent(node) {
			value = (value + tr.Flows(node)[bond]) / tr.CashGrowth(node)
		}
		return value
	})
}

func TestBondsAreMartingalesUnderTheRiskNeutralMeasure(t *testing.T) {
	tr := generate(t, tree.Generator{Process: must(New(awkwardBonds())).RiskNeutral(), Dates: unevenDates, Paths: 40_000, Seed: 1})
	for i, a := range tr.Assets() {
		for stage := 1; stage <= tr.Horizon(); stage++ {
			meanNear(t, fmt.Sprint(a.Name, " at stage ", stage), gains(tr, stage, i), tr.Prices(0)[i])
		}
	}
}

func TestGovernmentBondsAreMartingalesOnlyWithoutAPriceOfRisk(t *testing.T) {
	c := Config{Curve: slopedCurve(-0.005, 0.02), Rate: Dynamics{Volatility: 0.02}, Bonds: []Bond{{Name: "gilt", Term: 9.4, Coupon: 0.03, Frequency: 2}}}
	tr := generate(t, tree.Generator{Process: must(New(c)), Dates: unevenDates, Paths: 20_000, Seed: 2})
	meanNear(t, "the gain", gains(tr, 4, 0), tr.Prices(0)[0])

	c.Rate.PriceOfRisk = -0.2
	tr = generate(t, tree.Generator{Process: must(New(c)), Dates: unevenDates, Paths: 20_000, Seed: 2})
	if gain := stat.Mean(gains(tr, 4, 0), nil); gain < 1.05*tr.Prices(0)[0] {
		t.Errorf("with a price of risk the bond grows from %g to only %g", tr.Prices(0)[0], gain)
	}
}

func TestExpectIsTheMeanOfAPlainSample(t *testing.T) {
	for name, change := range map[string]func(*Config){
		"constant recovery": func(*Config) {},
		"beta recovery":     func(c *Config) { c.Recovery.StandardDeviation = 0.25 },
		"market value":      func(c *Config) { c.Recovery.OfMarketValue = true },
		"diffusion":         func(c *Config) { c.Migration.Diffusion, c.Migration.Dates = true, []float64{0.3, 1.5} },
	} {
		t.Run(name, func(t *testing.T) {
			c := awkwardBonds()
			change(&c)
			g := tree.Generator{Process: must(New(c)), Dates: []float64{0.3}, Paths: 1, KeepStates: true, Seed: 3}
			start := generate(t, g)
			g.Dates, g.Paths = []float64{1.5}, 60_000
			sample := must(g.Continue(t.Context(), start, 1))
			g.Paths, g.Branching = 0, []tree.Branching{{Economic: 1, Credit: 1}}
			mean := must(g.Continue(t.Context(), start, 1))

			meanNear(t, "cash growth", atStage(sample, 2, sample.CashGrowth), mean.CashGrowth(2))
			for i, a := range mean.Assets() {
				meanNear(t, "the price of "+a.Name, atStage(sample, 2, func(n int) float64 { return sample.Prices(n)[i] }), mean.Prices(2)[i])
				meanNear(t, "the flow of "+a.Name, atStage(sample, 2, func(n int) float64 { return sample.Flows(n)[i] }), mean.Flows(2)[i])
			}
		})
	}
}

// The textbook's Hull-White price, in terms of the short rate, is written independently of ours.
func TestZeroPricesFollowTheTextbook(t *testing.T) {
	const a, sigma, now, maturity = 0.15, 0.012, 2.0, 7.0
	today := slopedCurve(0.03, 0.05)
	c := Config{Curve: today, Rate: Dynamics{a, sigma, -0.3}, Bonds: []Bond{{Name: "zero", Term: maturity, Face: 1}}}
	tr := generate(t, tree.Generator{Process: must(New(c)), Dates: []float64{now}, Paths: 5})
	b := (1 - math.Exp(-a*(maturity-now))) / a
	for node := 1; node < tr.Len(); node++ {
		exponent := b*(today.Forward(now, now, 0)-tr.FactorValues(node)[0]) - sigma*sigma/(4*a)*(1-math.Exp(-2*a*now))*b*b
		near(t, "the price", tr.Prices(node)[0], today.Discount(maturity)/today.Discount(now)*math.Exp(exponent), 1e-13)
	}
}

func TestAccruedInterest(t *testing.T) {
	day := func(text string) time.Time { return must(time.Parse(time.DateOnly, text)) }
	for _, c := range []struct {
		count           DayCount
		today, maturity string
		want            float64
	}{
		{ActualActual, "2024-03-31", "2030-08-15", 3 * 45.0 / 182},
		{Actual365, "2024-03-31", "2030-08-15", 6 * 45.0 / 365},
		{Actual360, "2024-03-31", "2030-08-15", 6 * 45.0 / 360},
		{Thirty360, "2024-03-31", "2030-08-15", 6 * 46.0 / 360},
		{ThirtyE360, "2024-03-31", "2030-08-15", 6 * 45.0 / 360},
		{ActualActual, "2024-08-15", "2030-08-15", 0},
		{ActualActual, "2024-09-01", "2030-02-28", 3 * 1.0 / 181}, // month ends stay month ends
	} {
		config := Config{Today: day(c.today), Curve: slopedCurve(0.04, 0.05), Bonds: []Bond{
			{Name: "clean", Maturity: day(c.maturity), Coupon: 0.06, Frequency: 2, DayCount: c.count, Price: 104},
			{Name: "dirty", Maturity: day(c.maturity), Coupon: 0.06, Frequency: 2, DayCount: c.count, Price: 104, Dirty: true, Face: 1000},
		}}
		prices := oneStep(t, must(New(config)), 1, 1, 0).Prices(0)
		near(t, fmt.Sprint(c.count, " on ", c.today), prices[0], 104+c.want, 1e-9)
		near(t, "the dirty price", prices[1], 1040, 1e-8)
	}
}

func TestWithEveryRiskOffBondsEarnTheirForwardRates(t *testing.T) {
	c := sixteenBonds()
	c.FreezeRate, c.FreezeSpreads, c.FreezeRatings, c.Migration = true, true, true, Migration{}
	c.Bonds = []Bond{{Name: "zero", Rating: "BBB", Term: 5}}
	tr := oneStep(t, must(New(c)), 3, 2, 0)
	for node := 1; node < tr.Len(); node++ {
		near(t, "cash", tr.CashGrowth(node), 1/c.Curve.Discount(0.25), 1e-14)
		near(t, "the bond", tr.Prices(node)[0], tr.Prices(0)[0]*tr.CashGrowth(node)/c.Ratings[3].Spread.Discount(0.25), 1e-11)
	}
}
