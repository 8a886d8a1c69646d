package allocation

import (
	"math"

	"github.com/recourse-alm/recourse/formulations/risk"
)

// Return defines the return R of a portfolio that grows from 1 today to V in t years.
type Return string

// The definitions. All but the last are rates a year.
const (
	Log      Return = "log"      // ln(V) / t, which reproduces Zagst's tables
	Compound Return = "compound" // V^(1/t) - 1
	Simple   Return = "simple"   // (V - 1) / t
	Total    Return = "total"    // V - 1
)

func (r Return) of(v, t float64) float64 {
	switch r {
	case Log:
		return math.Log(v) / t
	case Compound:
		return math.Expm1(math.Log(v) / t)
	}
	return (v - 1) * r.slope(v, t)
}

// slope returns the derivative of the return by the value.
func (r Return) slope(v, t float64) float64 {
	switch r {
	case Log:
		return 1 / (v * t)
	case Compound:
		return math.Pow(v, 1/t-1) / t
	case Simple:
		return 1 / t
	}
	return 1
}

// value returns the least V whose return is rate.
func (r Return) value(rate, t float64) float64 {
	switch r {
	case Log:
		return math.Exp(rate * t)
	case Compound:
		return math.Pow(max(1+rate, 0), t)
	}
	return 1 + rate/r.slope(1, t)
}

func (r Return) linear() bool { return r == Simple || r == Total }

func (r Return) concave(t float64) bool { return r != Compound || t >= 1 }

// Measure is a statistic of the distribution of a return R.
type Measure string

// The measures. The three that use Below are Zagst's lower partial moments.
const (
	ExpectedReturn       Measure = "expected_return"
	StandardDeviation    Measure = "standard_deviation"
	ShortfallProbability Measure = "shortfall_probability" // P(R < Below)
	MeanShortfall        Measure = "mean_shortfall"        // E[max(Below - R, 0)]
	Semivariance         Measure = "semivariance"          // E[max(Below - R, 0)^2]
	VaR                  Measure = "var"                   // the loss -R that is not exceeded with the Confidence
	CVaR                 Measure = "cvar"                  // the mean loss in the worst 1 - Confidence
)

// Figure is a measure of a return.
type Figure struct {
	Measure           Measure
	Return            Return
	Below, Confidence float64
}

// returnTolerance is by how much a return may miss its target, or a figure its
// bound, through the rounding of a solver alone. It is a hundredth of a basis point.
const returnTolerance = 1e-6

// estimate measures a sample of returns.
func (f Figure) estimate(returns risk.Sample) risk.Estimate {
	switch f.Measure {
	case StandardDeviation:
		return returns.StandardDeviation()
	case ShortfallProbability:
		return returns.LowerPartialMoment(0, f.Below-returnTolerance)
	case MeanShortfall:
		return returns.LowerPartialMoment(1, f.Below)
	case Semivariance:
		return returns.LowerPartialMoment(2, f.Below)
	case VaR:
		return transformed(returns, negative).VaR(f.Confidence)
	case CVaR:
		return transformed(returns, negative).CVaR(f.Confidence)
	}
	return returns.Mean()
}

// influence returns, to first order, what a scenario's return adds to the
// figure, which is value, for each unit of its probability.
func (f Figure) influence(returns risk.Sample, value float64) func(r float64) float64 {
	switch f.Measure {
	case StandardDeviation:
		mean := returns.Mean().Value
		return func(r float64) float64 { return (r - mean) * (r - mean) / (2 * max(value, returnTolerance)) }
	case CVaR:
		quantile := returns.Quantiles(1 - f.Confidence)[0]
		return func(r float64) float64 { return max(quantile-r, 0) / (1 - f.Confidence) }
	}
	return func(r float64) float64 { return f.estimate(risk.Sample{Values: []float64{r}}).Value }
}

func negative(x float64) float64 { return -x }

func transformed(s risk.Sample, f func(float64) float64) risk.Sample {
	values := make([]float64, len(s.Values))
	for i, x := range s.Values {
		values[i] = f(x)
	}
	s.Values = values
	return s
}
