package allocation

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/modeling"
)

const (
	maxRounds = 1000
	// cutTolerance is the breach, in return, that needs no further cut. It is
	// above a solver's tolerance, and below returnTolerance.
	cutTolerance = 2e-7
	// smallestValue is where a return that curves is continued by its tangent, so
	// that a trial portfolio which loses everything still has one.
	smallestValue = 1e-3
	// quantileBand is the share of its tail, on either side of a quantile, over
	// which the quantile's gradient is averaged.
	quantileBand = 0.25
)

// cut is Kelley's cutting-plane method. It solves for the weights under the
// planes so far, adds the tangent plane of each limit that they break, and of the
// objective if that is overstated, and repeats until there is none to add.
func (m *Model) cut(ctx context.Context, g growth, requirements []requirement, solve SolveFunc) error {
	lp, aim := m.invest(), m.program.objective()
	promised := lp.Var("expected_return", modeling.Free)
	lp.Maximize(promised)
	weights := slices.Repeat([]float64{1 / float64(len(g))}, len(g))
	promise, convex := math.Inf(1), true
	for round := 1; ; round++ {
		scope, settled := lp.For("round"+strconv.Itoa(round)), true
		if room, plane := m.tangent(g, aim, weights); promise > room+cutTolerance {
			scope.Constrain("objective", plane.Add(-1, promised).AtLeast(0))
			settled = false
		}
		for _, r := range requirements {
			if room, plane := m.tangent(g, r, weights); round > 1 && room < -cutTolerance {
				r.label(scope).Constrain(string(r.Measure), plane.AtLeast(0))
				settled, convex = false, convex && r.convex()
			}
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		var err error
		if m.Problem, err = lp.Compile(); err != nil || settled || round == maxRounds {
			m.Proven = settled && convex
			return err
		}
		x, err := solve(m.Problem)
		if x == nil {
			m.Proven = convex
			return err
		}
		weights, promise = x[:len(g)], x[promised]
	}
}

// convex reports whether the weights that meet a requirement are a convex set,
// so that no tangent plane cuts any of them off.
func (r requirement) convex() bool {
	return !r.counting() && r.Return.concave(r.time) && (r.Measure != StandardDeviation || r.Return.linear())
}

// tangent returns the room, in return, that some weights leave under a
// requirement, and the plane that touches that function of the weights there.
func (m *Model) tangent(g growth, r requirement, weights []float64) (room float64, plane *modeling.Expr) {
	values, probabilities := g.at(r)
	returns, slopes := risk.Sample{Values: make([]float64, len(probabilities)), Weights: probabilities}, make([]float64, len(probabilities))
	for k, weight := range weights {
		floats.AddScaled(returns.Values, weight, values[k])
	}
	for s, v := range returns.Values {
		at := max(v, smallestValue)
		slopes[s] = r.Return.slope(at, r.time)
		returns.Values[s] = r.Return.of(at, r.time) + slopes[s]*(v-at)
	}
	room, sensitivity := r.room(returns)
	for s, rate := range returns.Values {
		slopes[s] *= probabilities[s] * sensitivity(rate)
	}
	gradient := make([]float64, len(weights))
	for k := range gradient {
		gradient[k] = floats.Dot(slopes, values[k])
	}
	return room, modeling.Dot(gradient, m.columns).AddConstant(room - floats.Dot(gradient, weights))
}

// room returns how far a sample of returns is within a limit, in units of
// return, and the derivative of that by a scenario's return for each unit of
// the scenario's probability.
func (l Limit) room(returns risk.Sample) (float64, func(rate float64) float64) {
	if l.counting() {
		return l.quantileRoom(returns)
	}
	figure := l.estimate(returns).Value
	switch l.Measure {
	case StandardDeviation:
		mean := returns.Mean().Value
		return l.Bound - figure, func(rate float64) float64 { return (mean - rate) / cmp.Or(figure, 1) }
	case MeanShortfall:
		return l.Bound - figure, func(rate float64) float64 { return indicator(rate < l.Below) }
	case Semivariance:
		root := math.Sqrt(figure)
		return math.Sqrt(l.Bound) - root, func(rate float64) float64 { return max(l.Below-rate, 0) / cmp.Or(root, 1) }
	case CVaR:
		// The scenarios at the edge count for as much as fills the tail.
		tail := 1 - l.Confidence
		edge := returns.Quantiles(tail)[0]
		part := (tail - returns.LowerPartialMoment(0, edge).Value) / within(returns, edge, edge)
		return l.Bound - figure, func(rate float64) float64 { return (indicator(rate < edge) + part*indicator(rate == edge)) / tail }
	}
	return figure - l.Bound, func(float64) float64 { return 1 }
}

// quantileRoom states P(R < below) <= probability as: that quantile of R is at
// least below. A sample quantile follows one scenario and then another, so the
// gradient taken is that of the smooth quantile beneath it, the mean over the
// scenarios near by.
func (l Limit) quantileRoom(returns risk.Sample) (float64, func(rate float64) float64) {
	below, probability := l.chance()
	band := quantileBand * min(probability, 1-probability)
	q := returns.Quantiles(probability-band, probability+sumTolerance/2, probability+band+sumTolerance)
	mass := within(returns, q[0], q[2])
	return q[1] - below, func(rate float64) float64 { return indicator(rate >= q[0] && rate <= q[2]) / mass }
}

// within returns the probability of a return from low to high.
func within(returns risk.Sample, low, high float64) float64 {
	sum := 0.0
	for s, rate := range returns.Values {
		sum += returns.Weights[s] * indicator(rate >= low && rate <= high)
	}
	return sum
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
