package credit

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/instrument"
)

func floater(name, rating string, term float64, frequency int, margin float64) Bond {
	return Bond{Name: name, Rating: rating, Term: term, Coupon: 0.05, Frequency: frequency, Features: &instrument.Features{Floating: true, Margin: margin}}
}

// volatileFloaters reset and pay between tree dates, in a market whose rates and spreads move much, and together.
func volatileFloaters() Config {
	c := agencyMarket()
	c.Rate.Volatility = 0.03
	for k := range c.Ratings {
		c.Correlation[0][k+1], c.Correlation[k+1][0] = 0.8, 0.8
	}
	c.Bonds = []Bond{floater("government", "", 6.1, 4, 0), floater("weak", "CCC", 7.3, 1, 0.1), floater("short", "B", 1.4, 2, 0.03), floater("dear", "BBB", 4.9, 12, 0.01)}
	c.Bonds[3].Price = 103
	return c
}

// From its reset, a government floater without a margin is the zero-coupon bonds that its face value then buys.
func TestAFloaterIsRolledZeroCouponBonds(t *testing.T) {
	c := Config{Curve: slopedCurve(0.036, 0.055), Rate: Dynamics{0.1, 0.02, -0.2}, MoreRates: []Dynamics{{0.9, 0.01, 0}}}
	c.Bonds = []Bond{floater("floater", "", 9.5, 2, 0), {Name: "zero", Term: 1}}
	p := must(must(New(c)).Valuing(nil, true))
	for _, plain := range []bool{true, false} {
		// The last step has resets within it.
		tr := generate(t, tree.Generator{Process: p, Dates: []float64{0.5, 0.7, 0.8, 1, 3}, Branching: slices.Repeat([]tree.Branching{{Economic: 4, Credit: 1}}, 5), Plain: plain, Seed: 3})
		duration := slices.Index(p.Layout().Factors, "duration:floater")
		near(t, "today's price", tr.Prices(0)[0], 102.5*c.Curve.Discount(0.5), 1e-10)
		for stage, toReset := range []float64{0.5, 0.5, 0.3, 0.2, 0.5, 0.5} {
			for node, end := tr.Stage(stage); node < end; node++ {
				what, reset := fmt.Sprint("plain ", plain, ", node ", node), node
				near(t, what+": the duration", tr.FactorValues(node)[duration], toReset, 1e-9)
				for range stage - 1 {
					reset = tr.Parent(reset)
				}
				// Matching scales the floater and the zero alike while they move alike, but at the first reset only the zero.
				switch total := tr.Prices(node)[0] + tr.Flows(node)[0]; {
				case stage == 1 || plain && stage >= 4:
					near(t, what+": the price at a reset", tr.Prices(node)[0], 100, 1e-9)
				case stage == 2 || stage == 3:
					near(t, what+": the price between resets", total, 100*tr.Prices(node)[1]/tr.Prices(reset)[1], map[bool]float64{true: 1e-9, false: 0.01}[plain])
				}
				if plain && stage == 4 {
					near(t, what+": the coupon", tr.Flows(node)[0], 100*(100/tr.Prices(reset)[1]-1), 1e-9)
				}
			}
		}
	}
}

func TestAFloaterStaysAtParInAMatchedTreeOfResets(t *testing.T) {
	c := Config{Curve: slopedCurve(0.036, 0.055), Rate: Dynamics{0.1, 0.02, -0.2}, Bonds: []Bond{floater("floater", "", 9.5, 4, 0)}}
	tr := generate(t, tree.Generator{Process: must(New(c)), Dates: []float64{0.25, 1, 2, 5}, Branching: []tree.Branching{{Economic: 5, Credit: 1}, {Economic: 2, Credit: 1}, {Economic: 1, Credit: 1}, {Economic: 3, Credit: 1}}})
	for node := 1; node < tr.Len(); node++ {
		near(t, fmt.Sprint("the price at node ", node), tr.Prices(node)[0], 100, 1e-9)
	}
}

func TestFloatersAreMartingales(t *testing.T) {
	p, dates := must(New(volatileFloaters())), []float64{0.3, 2, 2.05, 5}
	branching := slices.Repeat([]tree.Branching{{Economic: 1, Credit: 1}}, len(dates))
	branching[0].Economic = 20000
	tr := generate(t, tree.Generator{Process: p.RiskNeutral(), Dates: dates, Branching: branching, Plain: true, Seed: 5})
	for i, b := range p.config.Bonds {
		for stage := 1; stage <= len(dates); stage++ {
			meanNear(t, fmt.Sprint(b.Name, " at stage ", stage), atStage(tr, stage, func(node int) float64 {
				value := tr.Prices(node)[i]
				for ; node > 0; node = tr.Parent(node) {
					value = (value + tr.Flows(node)[i]) / tr.CashGrowth(node)
				}
				return value
			}), tr.Prices(0)[i])
		}
	}
}

func TestAMatchedFloaterHasTheMeansOfAPlainOne(t *testing.T) {
	p := must(New(volatileFloaters()))
	step := func(children int, plain bool) *tree.Tree {
		return generate(t, tree.Generator{Process: p, Dates: []float64{2.2}, Branching: []tree.Branching{{Economic: children, Credit: 1}}, Plain: plain, Seed: 7})
	}
	plain, matched := step(30000, true), step(1, false)
	for i, b := range p.config.Bonds {
		meanNear(t, "the price of "+b.Name, atStage(plain, 1, func(node int) float64 { return plain.Prices(node)[i] }), matched.Prices(1)[i])
		meanNear(t, "the flow of "+b.Name, atStage(plain, 1, func(node int) float64 { return plain.Flows(node)[i] }), matched.Flows(1)[i])
	}
}

func TestRatesMoveAFloaterOnlyUpToItsReset(t *testing.T) {
	p := must(New(volatileFloaters()))
	shocked := p.Revalue(instrument.Shift{Rates: func(float64) float64 { return 0.02 }})
	near(t, "the floater's change", shocked[0]/p.Revalue(instrument.Shift{})[0], math.Exp(-0.02*0.1), 1e-12)
}

func TestListedPaymentsRecoverAShareOfTheirValue(t *testing.T) {
	c := agencyMarket()
	c.Bonds = []Bond{{Name: "loan", Rating: "CCC", Term: 2, Features: &instrument.Features{Payments: []instrument.Payment{{Term: 2, Amount: 1e6}}}}}
	tr := oneStep(t, must(New(c)), 1, 1, 1)
	c.Bonds, c.Recovery.OfMarketValue = []Bond{{Name: "zero", Rating: "CCC", Term: 2, Face: 1e6}}, true
	near(t, "the mean recovery", tr.Flows(1)[0], oneStep(t, must(New(c)), 1, 1, 1).Flows(1)[0], 1e-6)
}
