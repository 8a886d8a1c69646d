package gaussian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/tree/instrument"
)

// condensedDates is how many dates stand for a long stream.
const condensedDates = 32

// Condense returns payments on a few dates that are worth, in any likely state at the end of the step,
// what some later payments of a class are. A few payments are returned as they are.
//
// What the factors do to a price is smooth in the logarithm of 1 plus its term,
// and so is interpolated between Chebyshev's points, by the barycentric formula.
func (s *Step) Condense(class int, flows instrument.CashFlows) instrument.CashFlows {
	if len(flows) <= 2*condensedDates {
		return flows
	}
	place := func(t float64) float64 { return math.Log1p(t - s.To) }
	first, last := place(flows[0].Time), place(flows[len(flows)-1].Time)
	points, signs := make([]float64, condensedDates), make([]float64, condensedDates)
	for k := range points {
		points[k], signs[k] = first+(last-first)*(1-math.Cos(math.Pi*float64(k)/(condensedDates-1)))/2, float64(1-2*(k%2))
	}
	signs[0], signs[condensedDates-1] = signs[0]/2, signs[condensedDates-1]/2
	values, shares := make([]float64, condensedDates), make([]float64, condensedDates)
	for _, flow := range flows {
		value, u := flow.Amount*math.Exp(s.model.level(class, s.To, flow.Time)), place(flow.Time)
		if k := slices.Index(points, u); k >= 0 {
			values[k] += value
			continue
		}
		for k, point := range points {
			shares[k] = signs[k] / (u - point)
		}
		floats.AddScaled(values, value/floats.Sum(shares), shares)
	}
	few := make(instrument.CashFlows, condensedDates)
	for k, point := range points {
		t := s.To + math.Expm1(point)
		few[k] = instrument.CashFlow{Time: t, Amount: values[k] * math.Exp(-s.model.level(class, s.To, t))}
	}
	return few
}
