package gaussian

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/tree/internal/kernel"
)

// Outcome is what the factors do over a step, with the prices that follow. It serves one goroutine.
type Outcome struct {
	step *Step
	// End is the state after the step, and PriceIndex the level of prices then.
	End        []float64
	PriceIndex float64
	// CashGrowth is what 1 of cash has become, and Growth what 1 in each index has.
	CashGrowth float64
	Growth     []float64
	// Expected tells that prices and growth are their expectations, and the shocks their means.
	Expected bool

	start, shock []float64
	// cashAccrued is the integral of the short rate.
	cashAccrued float64
	// figures has Growth, CashGrowth and PriceIndex side by side, to share their exponentials.
	figures []float64
	// This is scratch space, by class and by place in the state.
	ranked, covariance, inputs []float64
}

// NewOutcome returns the space for one outcome of the step after another.
func (s *Step) NewOutcome() Outcome {
	m, figures := s.model, kernel.Space(len(s.indices)+2)
	return Outcome{
		step: s, End: make([]float64, m.StateSize()), shock: kernel.Space(len(s.covariance)), figures: figures, Growth: figures[:len(s.indices)],
		ranked: make([]float64, m.Classes()), covariance: make([]float64, m.Classes()), inputs: make([]float64, m.StateSize()),
	}
}

// Realise steps from a state, driven by [Step.Rank] standard normals or fewer.
func (o *Outcome) Realise(start, normals []float64) { o.advance(start, normals, false) }

// Expect makes the outcome stand for the mean over all outcomes.
func (o *Outcome) Expect(start []float64) { o.advance(start, nil, true) }

func (o *Outcome) advance(start, normals []float64, expected bool) {
	s, m := o.step, o.step.model
	o.start, o.Expected = start, expected
	s.fromNormals[len(normals)].Apply(o.shock, normals)
	for k, gains := range s.gains {
		floats.AddScaled(o.shock, s.lacking(start, k), gains)
	}
	for i, decay := range s.decay {
		o.End[i] = decay*start[i] + o.shock[i]
	}
	for k, news := range o.shock[len(o.shock)-len(m.windows):] {
		o.End[m.firstNews()+k] = start[m.firstNews()+k] + news
	}
	o.cashAccrued = o.Accrued(Government)
	cash, prices := len(s.indices), len(s.indices)+1
	o.figures[cash], o.figures[prices] = o.cashAccrued, 0
	if m.HasInflation() {
		o.End[m.reverting] = start[m.reverting] + o.cashAccrued - o.Accrued(m.Real())
		o.figures[prices] = o.End[m.reverting]
	}
	for i := range s.indices {
		o.figures[i] = s.logGrowth[i] + o.inherited(s.indices[i].class) + o.shock[s.firstIndex+i]
	}
	if expected {
		o.addConvexities()
	}
	kernel.Exp(o.figures)
	o.CashGrowth, o.PriceIndex = o.figures[cash], o.figures[prices]
}

// addConvexities turns the mean logarithms of the figures into the logarithms of their means.
func (o *Outcome) addConvexities() {
	s, n := o.step, len(o.Growth)
	half := func(shock int) float64 { return s.covariance[shock][shock] / 2 }
	for i := range n {
		o.figures[i] += half(s.firstIndex + i)
	}
	if o.figures[n] += half(s.integralShock[Government]); s.model.HasInflation() {
		o.figures[n+1] += half(s.integralShock[s.model.Real()])
	}
}

// lacking returns the news that the k-th given window lacks in a state.
func (s *Step) lacking(state []float64, k int) float64 {
	m := s.model
	return m.windows[m.given[k]].surprise - state[m.firstNews()+m.given[k]]
}

// ClimateMean returns the mean of the climate over the step from a state.
func (s *Step) ClimateMean(start []float64) (mean float64) {
	for k, gains := range s.gains {
		mean += s.lacking(start, k) * gains[s.climateShock()]
	}
	return mean
}

// Climate returns the climate's move over the step, scaled to a variance of 1.
func (o *Outcome) Climate() float64 { return o.shock[o.step.climateShock()] }

// Rates fills in the short rate and each spread at the end of the step.
func (o *Outcome) Rates(rates []float64) {
	for k := range o.step.model.Classes() {
		rates[k] = o.rate(k)
	}
}

// Inflation returns the rate at which the logarithm of the price index is expected to grow, at the end of the step.
func (o *Outcome) Inflation() float64 { return -o.rate(o.step.model.Real()) }

func (o *Outcome) rate(k int) float64 {
	rate := o.step.centre[k]
	for _, i := range o.step.model.ofRate[k] {
		rate += o.End[i]
	}
	return rate
}

// Accrued returns the integral of a class's discount rate over the step.
// Only a risk-neutral step has it for the classes that have a spread.
func (o *Outcome) Accrued(class int) float64 {
	return o.step.accrual[class] + o.inherited(class) + o.surprise(class)
}

// inherited returns what the factors at the start add to that integral.
func (o *Outcome) inherited(class int) (sum float64) {
	for _, i := range o.step.model.ofClass[class] {
		sum += o.step.duration[i] * o.start[i]
	}
	return sum
}

// surprise returns how far that integral is above its risk-neutral expectation.
func (o *Outcome) surprise(class int) float64 {
	surprise := o.shock[o.step.integralShock[Government]]
	if class != Government {
		surprise += o.shock[o.step.integralShock[class]]
	}
	return surprise
}

// Carried returns what 1 due within the step has become by its end, at the cash rate. For a class
// that has a spread, the spread up to then is lost first. For the real class the price index is due.
//
// Cash is drawn over the whole step only, so the part before the payment takes
// its share of the surprise. That is exact at both ends of the step, and between
// them it still gives the payment exactly its price.
func (o *Outcome) Carried(class int, d *DueDate) float64 {
	m, u := o.step.model, d.Elapsed
	switch {
	case u == 1 && class == Government:
		return 1
	case u == 1 && class == m.Real():
		return o.PriceIndex
	}
	log := o.cashAccrued + m.logPrice(&d.atStart, class, o.start) - u*o.surprise(class) - u*u*o.step.accrualVariance[class]/2
	if class == m.Real() {
		log += o.start[m.reverting]
	}
	if o.Expected {
		log += d.convexity[class]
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

// Discounts writes the price in money of each of a strip's payments, at the end of the step, into a slice from [kernel.Space].
func (o *Outcome) Discounts(strip *Strip, prices []float64) {
	for k, place := range strip.places {
		o.inputs[k] = o.End[place]
	}
	if o.Expected {
		strip.expected.Apply(prices, o.inputs)
	} else {
		strip.realised.Apply(prices, o.inputs)
	}
	kernel.Exp(prices)
}
