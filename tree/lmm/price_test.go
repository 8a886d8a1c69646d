package lmm_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/recourse-alm/recourse/internal/numeric/black"
	"github.com/recourse-alm/recourse/tree"
	"github.com/recourse-alm/recourse/tree/curve"
	"github.com/recourse-alm/recourse/tree/lmm"
)

// standardErrors is how many a simulated figure may lie from the truth.
const standardErrors = 4

func TestPutIsBlackScholesWhenRatesAreFixed(t *testing.T) {
	const blackScholes = 5.6588
	c := thesis(t, lmm.Instrument{Name: "put", Kind: lmm.Put, Expiry: 12, Strike: new(100.0)})
	c.Loadings, c.Equity.Volatility = []lmm.Loading{{Reset: 1, Factors: make([]float64, 3)}}, 0.2
	near(t, "formula", newModel(t, c).Prices()[0].Model, blackScholes, 5e-5)
	p := simulate(t, c, 40_000).Prices()[0]
	near(t, "simulated", p.Model, blackScholes, standardErrors*p.StandardError)
}

// A swaption on one period is a caplet, for which Black's formula is exact in this model.
func TestCapletsAreBlack(t *testing.T) {
	const volatility, expiry = 0.25, 5
	for name, c := range map[string]lmm.Config{"yearly": thesis(t), "displaced": negativeRates(t)} {
		tenor := max(c.Tenor, 1-c.Tenor)
		forward := c.Curve.Forward(expiry, expiry+tenor, curve.Simple)
		strike := forward + 0.005
		c.Loadings = []lmm.Loading{{Reset: 1, Factors: []float64{0.6 * volatility, 0.8 * volatility, 0}}}
		c.Instruments = []lmm.Instrument{{Name: "caplet", Kind: lmm.PayerSwaption, Expiry: expiry, Term: tenor, Strike: &strike}}
		want := 100 * tenor * c.Curve.Discount(expiry+tenor) *
			black.Value(black.Call, forward+c.Displacement, strike+c.Displacement, volatility*math.Sqrt(expiry))
		near(t, name+" formula", newModel(t, c).Prices()[0].Model, want, 1e-12)
		p := simulate(t, c, 40_000).Prices()[0]
		near(t, name+" simulated", p.Model, want, standardErrors*p.StandardError)
	}
}

func TestPutCallParity(t *testing.T) {
	const strike, rate = 150.0, 0.055
	c := thesis(t,
		lmm.Instrument{Name: "call", Kind: lmm.Call, Expiry: 10, Strike: new(strike)},
		lmm.Instrument{Name: "put", Kind: lmm.Put, Expiry: 10, Strike: new(strike)},
		lmm.Instrument{Name: "payer", Kind: lmm.PayerSwaption, Expiry: 4, Term: 8, Strike: new(rate)},
		lmm.Instrument{Name: "receiver", Kind: lmm.ReceiverSwaption, Expiry: 4, Term: 8, Strike: new(rate)})
	for _, m := range []*lmm.Process{newModel(t, c), simulate(t, c, 40_000)} {
		p := m.Prices()
		near(t, "call less put", p[0].Model-p[1].Model, 100-strike*c.Curve.Discount(10),
			1e-10+standardErrors*(p[0].StandardError+p[1].StandardError))
		near(t, "payer less receiver", p[2].Model-p[3].Model, 100*c.Curve.Annuity(4, 12, 1)*(c.Curve.Par(4, 12, 1)-rate),
			1e-10+standardErrors*(p[2].StandardError+p[3].StandardError))
	}
}

// Sun's example 7 prints 4.8054 and 4.2166, which its stated inputs do not give. Their ratio is 0.877.
func TestHybridPutIsCheaperThanThePutAsInTheThesis(t *testing.T) {
	c := thesis(t,
		lmm.Instrument{Name: "put", Kind: lmm.Put, Expiry: 12, Strike: new(100.0)},
		lmm.Instrument{Name: "hybrid", Kind: lmm.HybridPut, Expiry: 12, Strike: new(100.0), FullBelow: 0.04, NoneAbove: 0.08})
	c.Equity.Volatility = 0.2
	p := simulate(t, c, 40_000).Prices()
	near(t, "ratio", p[1].Model/p[0].Model, 0.87, 0.03)
}

func TestFormulasAgreeWithSimulation(t *testing.T) {
	const approximation = 0.005 // of the price
	c := thesis(t, everyKind()...)
	formula := newModel(t, c).Prices()
	for i, p := range simulate(t, c, 100_000).Prices() {
		near(t, p.Name, formula[i].Model, p.Model, approximation*p.Model+standardErrors*p.StandardError)
	}
}

func TestDiscountedGainsAreMartingales(t *testing.T) {
	for name, c := range map[string]lmm.Config{"yearly": thesis(t, everyKind()...), "displaced": negativeRates(t, everyKind()...)} {
		m := newModel(t, c)
		scenarios := generate(t, tree.Generator{Process: m.RiskNeutral(), Dates: []float64{1, 5, 12}, Paths: 20_000, Antithetic: true, Seed: 3})
		for stage := 1; stage <= scenarios.Horizon(); stage++ {
			for asset, p := range m.Prices() {
				gain := discountedGain(scenarios, stage, asset)
				// Antithetic pairs leave a bond so little noise that the step's own bias can show.
				const stepBias = 1e-6
				near(t, fmt.Sprint(name, " ", p.Name, " at stage ", stage), gain.Value, p.Model, standardErrors*gain.StandardError+stepBias*p.Model)
			}
		}
	}
}

func TestBondsArePricedOnTodaysCurve(t *testing.T) {
	c := negativeRates(t,
		lmm.Instrument{Name: "short first coupon", Kind: lmm.Bond, Term: 7.5, Coupon: new(0.03)},
		lmm.Instrument{Name: "par", Kind: lmm.Bond, Term: 9, Frequency: 2},
		lmm.Instrument{Name: "bills", Kind: lmm.RolledBond, Term: 0.5})
	p := newModel(t, c).Prices()
	near(t, p[0].Name, p[0].Model, 3*c.Curve.Annuity(0, 7.5, 1)+100*c.Curve.Discount(7.5), 1e-11)
	near(t, p[1].Name, p[1].Model, 100, 1e-11)
	near(t, p[2].Name, p[2].Model, 100, 1e-11)
}

func TestAGivenPriceSetsTheVolatilityOfLaterPrices(t *testing.T) {
	c := thesis(t,
		lmm.Instrument{Name: "fair", Kind: lmm.Put, Expiry: 12},
		lmm.Instrument{Name: "dear", Kind: lmm.Put, Expiry: 12, Price: new(30.0)},
		lmm.Instrument{Name: "absurd", Kind: lmm.Put, Expiry: 12, Price: new(300.0)})
	m := newModel(t, c)
	scenarios := generate(t, tree.Generator{Process: m, Dates: []float64{1}, Branching: []tree.Branching{{Economic: 50, Credit: 1}}})
	fair := m.Prices()[0].Model
	near(t, "today", scenarios.Prices(0)[1], 30, 0)
	near(t, "premium a year on", discountedGain(scenarios, 1, 1).Value-discountedGain(scenarios, 1, 0).Value, (30-fair)*math.Sqrt(11.0/12), 0.3)
	if notes := m.Notes(); len(notes) != 1 || !strings.Contains(notes[0], "absurd") {
		t.Errorf("notes %q, want one on the price that no volatility gives", notes)
	}
	neutral := generate(t, tree.Generator{Process: m.RiskNeutral(), Dates: []float64{1}, Paths: 1})
	near(t, "risk-neutral today", neutral.Prices(0)[1], fair, 0)
}
