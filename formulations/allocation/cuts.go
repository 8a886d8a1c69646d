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
	maxRounds   = 1000
	maxRestarts = 5
	// leastGain is the gain in expected return for which a restart is kept.
	leastGain = 1e-5
	// cutTolerance is the violation, in units of return, that needs no further cut. It is
	// above a solver's tolerance, and below returnTolerance.
	cutTolerance = 2e-7
	// smallestValue is the value below which a nonlinear return is continued by its
	// tangent, so that a trial portfolio which loses everything still has a return.
	smallestValue = 1e-3
	// quantileBand is the share of its tail, on either side of a quantile, over
	// which the quantile's gradient is averaged.
	quantileBand = 0.25
)

// A search is one run of the cutting-plane method.
type search struct {
	problem *modeling.Problem
	weights []float64 // those of the last round
	// objective is -Inf unless the weights meet every requirement.
	objective float64
	// proven says that it ran to its end, and that every plane was of a convex limit.
	proven bool
}

// cut states the model by tangent planes. It searches under the convex limits
// alone, and then under all, from that answer. A plane of a limit that is not
// convex may cut off good weights far from where it touches, so a search that
// needed one is restarted from its own answer for as long as the objective improves.
func (m *Model) cut(ctx context.Context, g growth, requirements []requirement, solve SolveFunc) error {
	equal := slices.Repeat([]float64{1 / float64(len(g))}, len(g))
	convex := slices.DeleteFunc(slices.Clone(requirements), func(r requirement) bool { return !r.convex() })
	best, err := m.search(ctx, g, convex, equal, false, solve)
	violated := func(r requirement) bool {
		slack, _ := m.tangent(g, r, best.weights)
		return slack < -cutTolerance
	}
	if err == nil && !math.IsInf(best.objective, -1) && slices.ContainsFunc(requirements, violated) {
		best, err = m.search(ctx, g, requirements, best.weights, false, solve)
	}
	for restart := 0; err == nil && !best.proven && restart < maxRestarts; restart++ {
		var next search
		if next, err = m.search(ctx, g, requirements, best.weights, true, solve); !(next.objective > best.objective+leastGain) {
			break
		}
		best = next
	}
	m.Problem, m.Proven = best.problem, best.proven
	return err
}

// search is Kelley's method. It adds the tangent plane of each limit that the
// weights break, and of the objective if that is overstated, solves for new
// weights under all the planes so far, and repeats until there is none to add.
// A warm start is near the answer, so every limit gets a plane at the first weights.
func (m *Model) search(ctx context.Context, g growth, requirements []requirement, weights []float64, warm bool, solve SolveFunc) (search, error) {
	lp, s := m.invest(), search{weights: weights, objective: math.Inf(-1), proven: true}
	objectiveVar, upperBound := lp.Var("expected_return", modeling.Free), math.Inf(1)
	lp.Maximize(objectiveVar)
	for round := 1; round <= maxRounds; round++ {
		scope, converged := lp.For("round"+strconv.Itoa(round)), true
		objective, plane := m.tangent(g, m.program.objective(), s.weights)
		if upperBound > objective+cutTolerance {
			scope.Constrain("objective", plane.Add(-1, objectiveVar).AtLeast(0))
			converged = false
		}
		for _, r := range requirements {
			if slack, plane := m.tangent(g, r, s.weights); round == 1 && warm || round > 1 && slack < -cutTolerance {
				r.label(scope).Constrain(string(r.Measure), plane.AtLeast(0))
				converged, s.proven = false, s.proven && r.convex()
			}
			if err := ctx.Err(); err != nil {
				return s, err
			}
		}
		if converged {
			s.objective = objective
			return s, nil
		}
		var err error
		if s.problem, err = lp.Compile(); err != nil {
			return s, err
		}
		x, err := solve(s.problem)
		if x == nil {
			return s, err
		}
		s.weights, upperBound = x[:len(g)], x[objectiveVar]
	}
	s.proven = false
	return s, nil
}

// convex reports whether the weights that meet a requirement are a convex set,
// so that no tangent plane cuts any of them off.
func (r requirement) convex() bool {
	return !r.isChanceConstraint() && r.Return.concave(r.time) && (r.Measure != StandardDeviation || r.Return.linear())
}

// tangent returns the slack, in return, that some weights leave under a
// requirement, and the plane that touches that function of the weights there.
func (m *Model) tangent(g growth, r requirement, weights []float64) (slack float64, plane *modeling.Expr) {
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
	slack, sensitivity := r.slack(returns)
	for s, rate := range returns.Values {
		slopes[s] *= probabilities[s] * sensitivity(rate)
	}
	gradient := make([]float64, len(weights))
	for k := range gradient {
		gradient[k] = floats.Dot(slopes, values[k])
	}
	return slack, modeling.Dot(gradient, m.columns).AddConstant(slack - floats.Dot(gradient, weights))
}

// slack returns how far a sample of returns is within a limit, in units of
// return, and the derivative of that by a scenario's return for each unit of
// the scenario's probability.
func (l Limit) slack(returns risk.Sample) (float64, func(rate float64) float64) {
	if l.isChanceConstraint() {
		return l.quantileSlack(returns)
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
		// The scenarios at the quantile count only for the probability that the tail still lacks.
		tail := 1 - l.Confidence
		quantile := returns.Quantiles(tail)[0]
		part := (tail - returns.LowerPartialMoment(0, quantile).Value) / within(returns, quantile, quantile)
		return l.Bound - figure, func(rate float64) float64 {
			return (indicator(rate < quantile) + part*indicator(rate == quantile)) / tail
		}
	}
	return figure - l.Bound, func(float64) float64 { return 1 }
}

// quantileSlack states P(R < below) <= probability as: that quantile of R is at
// least below. A sample quantile jumps from one scenario to another as the
// weights change, so its gradient is smoothed: it is the mean over the scenarios
// near the quantile.
func (l Limit) quantileSlack(returns risk.Sample) (float64, func(rate float64) float64) {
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
