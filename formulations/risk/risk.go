// Package risk measures a weighted sample of outcomes: its moments, quantiles
// and tail, each with a standard error.
//
// A standard error comes from the figure's influence function, and holds for
// outcomes drawn independently (or in independent antithetic pairs). The leaves
// of a branching or matched tree are not such a sample.
package risk

import "math"

// Sample is a set of outcomes. It must not be empty.
type Sample struct {
	Values []float64
	// Weights are the probabilities, scaled here to sum to 1. Nil means equal ones.
	Weights []float64
	// Paired says that outcomes 0 and 1, 2 and 3, and so on are antithetic pairs.
	Paired bool
}

// Estimate is a figure with its standard error.
type Estimate struct {
	Value, StandardError float64
}

// Mean returns the expected value.
func (s Sample) Mean() Estimate { return s.expect(func(x float64) float64 { return x }) }

// StandardDeviation returns the root of the expected squared distance from the mean.
func (s Sample) StandardDeviation() Estimate {
	mean := s.Mean().Value
	variance := s.expect(func(x float64) float64 { return (x - mean) * (x - mean) })
	if variance.Value == 0 {
		return Estimate{}
	}
	sd := math.Sqrt(variance.Value)
	return Estimate{sd, variance.StandardError / (2 * sd)}
}

// LowerPartialMoment returns E[(target - x)^order; x < target]. Order 0 is the
// probability of a shortfall, 1 its expected size and 2 the target semivariance.
func (s Sample) LowerPartialMoment(order int, target float64) Estimate {
	return s.expect(func(x float64) float64 {
		if x >= target {
			return 0
		}
		power := 1.0
		for range order {
			power *= target - x
		}
		return power
	})
}

// VaR takes the values as losses, and returns the least one that is not
// exceeded with the given confidence. Its standard error is half the distance
// between the quantiles that lie one standard error of probability either side.
func (s Sample) VaR(confidence float64) Estimate { return s.valueAtRisk(s.ordering(), confidence) }

// CVaR takes the values as losses, and returns the mean of the worst
// 1 - confidence of them, with the outcome at the VaR counted in part.
func (s Sample) CVaR(confidence float64) Estimate {
	return s.meanBeyond(s.ordering().quantile(confidence), confidence)
}

// Tail returns both [Sample.VaR] and [Sample.CVaR], and orders the sample only once.
func (s Sample) Tail(confidence float64) (valueAtRisk, cvar Estimate) {
	valueAtRisk = s.valueAtRisk(s.ordering(), confidence)
	return valueAtRisk, s.meanBeyond(valueAtRisk.Value, confidence)
}

func (s Sample) valueAtRisk(order ordering, confidence float64) Estimate {
	value := order.quantile(confidence)
	levelError := s.expect(func(x float64) float64 {
		if x > value {
			return 1
		}
		return 0
	}).StandardError
	ends := order.quantiles(confidence-levelError, confidence+levelError)
	return Estimate{value, (ends[1] - ends[0]) / 2}
}

// meanBeyond is Rockafellar and Uryasev's CVaR = VaR + E[max(x - VaR, 0)] / (1 - confidence).
func (s Sample) meanBeyond(valueAtRisk, confidence float64) Estimate {
	excess := s.expect(func(x float64) float64 { return max(x-valueAtRisk, 0) / (1 - confidence) })
	return Estimate{valueAtRisk + excess.Value, excess.StandardError}
}

// Quantiles returns, for each level, the least value that at least that share
// of the probability does not exceed.
func (s Sample) Quantiles(levels ...float64) []float64 {
	return s.ordering().quantiles(levels...)
}

func (s Sample) weight(i int) float64 {
	if s.Weights == nil {
		return 1
	}
	return s.Weights[i]
}

// expect returns the weighted mean of f, with its standard error.
func (s Sample) expect(f func(float64) float64) Estimate {
	var sum, total float64
	for i, x := range s.Values {
		if weight := s.weight(i); weight != 0 { // an outcome that cannot happen may be infinite
			sum, total = sum+weight*f(x), total+weight
		}
	}
	mean := sum / total
	var squares, draw, draws float64
	for i, x := range s.Values {
		if weight := s.weight(i); weight != 0 {
			draw += weight * (f(x) - mean)
		}
		if !s.Paired || i%2 == 1 || i == len(s.Values)-1 {
			squares, draws, draw = squares+draw*draw, draws+1, 0
		}
	}
	return Estimate{mean, math.Sqrt(squares*draws/max(draws-1, 1)) / total}
}
