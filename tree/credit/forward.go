package credit

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/tree/internal/gaussian"
)

// forwards values bonds as if today's forward curves came true. It serves one goroutine.
type forwards struct {
	market *gaussian.Model
	known  map[float64][]float64
}

func (p *Process) newForwards() forwards { return forwards{p.market, map[float64][]float64{}} }

// discounts returns today's discount factor of each class.
func (f forwards) discounts(t float64) []float64 {
	if f.known[t] == nil {
		for class := range f.market.Classes() {
			f.known[t] = append(f.known[t], math.Exp(f.market.LogDiscount(class, t)))
		}
	}
	return f.known[t]
}

// values returns, by class, what a rated bond's payments after a time are worth
// then at a spread. The curves are ranked as [gaussian.Outcome.Ranked] ranks them.
func (f forwards) values(b *bond, t, spread float64) []float64 {
	values, start := make([]float64, f.market.Classes()), f.discounts(t)
	_, later := b.flows.Split(t)
	for _, flow := range later {
		end, amount := f.discounts(flow.Time), flow.Amount*math.Exp(-spread*(flow.Time-t))
		least, most := math.Inf(1), end[b.class]/start[b.class]
		for class := b.class; class < len(values); class++ {
			least = min(least, end[class]/start[class])
			values[class] += amount * least
		}
		for class := b.class - 1; class > government; class-- {
			most = max(most, end[class]/start[class])
			values[class] += amount * most
		}
	}
	return values
}

// anticipated returns the share of an upgrade's gain that a bond dearer than its curve has in its price.
// With all of its own spread, the best rating would make it dearer than that rating's bonds, or than government's.
func (f forwards) anticipated(b *bond) float64 {
	const best = government + 1
	if b.ownSpread >= 0 {
		return 0
	}
	own, fair := f.values(b, 0, b.ownSpread), f.values(b, 0, 0)
	if gain := own[best] - own[b.class]; gain > 0 {
		return min((own[best]-fair[best])/gain, 1)
	}
	return 0
}

// ratingStep is a step in which ratings move by one matrix, while a tree draws another and matches the mean price.
type ratingStep struct {
	to            float64
	actual, drawn [][]float64
}

// expectedValue returns about the mean of all that a rated bond brings over some steps, discounted to today free of default.
func (f forwards) expectedValue(b *bond, recovery Recovery, steps []ratingStep) (value float64) {
	defaulted, from := f.market.Classes(), 0.0
	units, price := make([]float64, defaulted), make([]float64, defaulted)
	units[b.class] = 1
	for _, step := range steps {
		price = f.values(b, step.to, b.ownSpread)
		for class := range b.class {
			price[class] -= b.anticipated * (price[class] - price[b.class])
		}
		floats.Scale(f.discounts(step.to)[government], price)
		_, left := b.flows.Split(from)
		due, _ := left.Split(step.to)
		promised := due.PresentValue(func(t float64) float64 { return f.discounts(t)[government] })
		next := make([]float64, defaulted)
		for class := government + 1; class < defaulted; class++ {
			actual, drawn, lost := step.actual[class], step.drawn[class][:defaulted], promised+price[class]
			recovered := recovery.Mean * lost
			if !b.recoversValue {
				recovered = min(recovery.Mean*b.face*f.discounts(step.to)[government], lost)
			}
			value += units[class] * (promised + actual[defaulted]*(recovered-promised))
			if mean := floats.Dot(drawn, price); mean > 0 {
				floats.AddScaled(next, units[class]*floats.Dot(actual[:defaulted], price)/mean, drawn)
			}
		}
		units, from = next, step.to
	}
	return value + floats.Dot(units, price)
}
