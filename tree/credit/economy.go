package credit

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/tree"
)

// economy is one outcome of the market over a step, with the prices that follow from it.
type economy struct {
	*step
	// start and end are the deviations, and shock is laid out as in [shocks].
	start, end, shock []float64
	cashGrowth        float64
	// expected makes prices and growth their expectations, where the shocks are 0.
	expected bool
	// zeros holds the price of each later date in each class, or 0 until it is needed.
	zeros []float64
	// grown likewise holds what each default-free payment due within the step has become.
	grown []float64
}

func newEconomy(s *step) economy {
	classes := len(s.decay)
	return economy{
		step: s, end: make([]float64, classes), shock: make([]float64, s.shocks.size()),
		zeros: make([]float64, classes*len(s.later)), grown: make([]float64, len(s.due)),
	}
}

// realise steps the market from its deviations, with the shocks that loadings make of normals.
func (e *economy) realise(start []float64, loadings [][]float64, normals []float64) {
	for j := range e.shock {
		e.shock[j] = floats.Dot(loadings[j], normals)
	}
	e.advance(start, false)
}

// expect makes the economy stand for the mean over all outcomes.
func (e *economy) expect(start []float64) {
	clear(e.shock)
	e.advance(start, true)
}

func (e *economy) advance(start []float64, expected bool) {
	e.start, e.expected = start, expected
	for k, x := range start {
		e.end[k] = e.decay[k]*x + e.drift[k] + e.shock[k]
	}
	log := e.accrued(government)
	if expected {
		log += e.accrualVariance[government] / 2
	}
	e.cashGrowth = math.Exp(log)
	clear(e.zeros)
	clear(e.grown)
}

// accrued returns the integral of a class's discount rate over the step.
func (e *economy) accrued(class int) float64 {
	integral := e.accrual[class] + e.duration[government]*e.start[government] + e.surprise(class)
	if class != government {
		integral += e.duration[class] * e.start[class]
	}
	return integral
}

// surprise returns how far that integral is above its risk-neutral expectation.
// Only a risk-neutral step draws it for classes other than government.
func (e *economy) surprise(class int) float64 {
	integrals := e.shock[len(e.end):]
	surprise := e.integralDrift[government] + integrals[government]
	if class != government {
		surprise += e.integralDrift[class] + integrals[class]
	}
	return surprise
}

// carried returns what 1 due within the step has become by its end, at the cash
// rate. For a class other than government, the spread up to then is lost first.
//
// Cash is drawn over the whole step only, so the part before the payment takes
// its share of the surprise. That is exact at both ends of the step, and between
// them it still gives the payment exactly its price.
func (e *economy) carried(class, date int) float64 {
	d := &e.due[date]
	if d.elapsed == 1 && class == government {
		return 1
	}
	u, variance := d.elapsed, e.accrualVariance[class]
	log := e.accrued(government) + d.zero[class].log(e.start, class) - u*e.surprise(class) - u*u*variance/2
	if e.expected {
		log += (1 - u) * (1 - u) * variance / 2
	}
	return math.Exp(log)
}

// price returns the value of a bond's later payments in a class, with or without its own spread.
func (e *economy) price(bond, class int, ownSpread bool) float64 {
	zeros := e.zeros[class*len(e.later):]
	price := 0.0
	for _, pay := range e.bonds[bond].later {
		if zeros[pay.date] == 0 {
			d := &e.later[pay.date]
			log := d.zero[class].log(e.end, class)
			if e.expected {
				log += d.convexity[class]
			}
			zeros[pay.date] = math.Exp(log)
		}
		if ownSpread {
			price += pay.atOwnSpread * zeros[pay.date]
		} else {
			price += pay.amount * zeros[pay.date]
		}
	}
	return price
}

// record writes the deviations, factors and cash growth into a child.
func (e *economy) record(child *tree.Node) {
	copy(child.State, e.end)
	floats.AddTo(child.Factor[:len(e.end)], e.centre, e.end)
	child.CashGrowth = e.cashGrowth
}
