package gaussian

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Outcome is what the factors do over a step, with the prices that follow. It serves one goroutine.
type Outcome struct {
	step *Step
	// End is the state after the step, and CashGrowth what 1 of cash has become.
	End        []float64
	CashGrowth float64
	// Expected tells that prices and growth are their expectations, and the shocks 0.
	Expected bool

	start, shock []float64
	// cashAccrued is the integral of the short rate.
	cashAccrued float64
	// ranked and covariance are scratch space, by class.
	ranked, covariance []float64
}

// NewOutcome returns the space for one outcome of the step after another.
func (s *Step) NewOutcome() Outcome {
	return Outcome{
		step: s, End: make([]float64, len(s.decay)), shock: make([]float64, len(s.covariance)),
		ranked: make([]float64, s.model.Classes()), covariance: make([]float64, s.model.Classes()),
	}
}

// Realise steps from a state, driven by [Step.Rank] standard normals or fewer.
func (o *Outcome) Realise(start, normals []float64) {
	for j, row := range o.step.loadings[len(normals)] {
		o.shock[j] = floats.Dot(row, normals)
	}
	o.advance(start, false)
}

// Expect makes the outcome stand for the mean over all outcomes.
func (o *Outcome) Expect(start []float64) {
	clear(o.shock)
	o.advance(start, true)
}

func (o *Outcome) advance(start []float64, expected bool) {
	s := o.step
	o.start, o.Expected = start, expected
	for i, x := range start {
		o.End[i] = s.decay[i]*x + s.drift[i] + o.shock[i]
	}
	o.cashAccrued = o.Accrued(Government)
	log := o.cashAccrued
	if expected {
		log += s.accrualVariance[Government] / 2
	}
	o.CashGrowth = math.Exp(log)
}

// Rates fills in the short rate and each spread at the end of the step.
func (o *Outcome) Rates(rates []float64) {
	for k, factors := range o.step.model.ofRate {
		rate := o.step.centre[k]
		for _, i := range factors {
			rate += o.End[i]
		}
		rates[k] = rate
	}
}

// Accrued returns the integral of a class's discount rate over the step.
// Only a risk-neutral step has it for classes other than government.
func (o *Outcome) Accrued(class int) float64 {
	integral := o.step.accrual[class]
	for _, i := range o.step.model.ofClass[class] {
		integral += o.step.duration[i] * o.start[i]
	}
	return integral + o.surprise(class)
}

// surprise returns how far that integral is above its risk-neutral expectation.
func (o *Outcome) surprise(class int) float64 {
	drift, integrals := o.step.integralDrift, o.shock[len(o.End):]
	surprise := drift[Government] + integrals[Government]
	if class != Government {
		surprise += drift[class] + integrals[class]
	}
	return surprise
}

// Carried returns what 1 due within the step has become by its end, at the cash
// rate. For a class other than government, the spread up to then is lost first.
//
// Cash is drawn over the whole step only, so the part before the payment takes
// its share of the surprise. That is exact at both ends of the step, and between
// them it still gives the payment exactly its price.
func (o *Outcome) Carried(class int, d *DueDate) float64 {
	if d.Elapsed == 1 && class == Government {
		return 1
	}
	u, variance := d.Elapsed, o.step.accrualVariance[class]
	log := o.cashAccrued + o.step.model.logPrice(&d.atStart, class, o.start) - u*o.surprise(class) - u*u*variance/2
	if o.Expected {
		log += (1 - u) * (1 - u) * variance / 2
	}
	return math.Exp(log)
}

// Discount returns the price, at the end of the step, of 1 that a class promises for a later date.
func (o *Outcome) Discount(class int, d *LaterDate) float64 {
	log := o.step.model.logPrice(&d.atEnd, class, o.End)
	if o.Expected {
		log += d.convexity[class]
	}
	return math.Exp(log)
}
