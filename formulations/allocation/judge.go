package allocation

import (
	"context"
	"math"

	"github.com/recourse-alm/recourse/formulations/risk"
)

// closeCall is the distance from a bound, in standard errors, within which a
// sample cannot say with 95% confidence on which side the truth lies.
const closeCall = 1.96

// Verdict is how a portfolio stands against the limits.
type Verdict struct {
	Portfolio
	// Objective is its expected return at the horizon, in the normal scenarios.
	Objective float64
	// Tests has each limit at each of its dates, in that order.
	Tests  []Test
	Passes bool
}

// Test is one limit at one date.
type Test struct {
	// Limit is its place in [Settings.Limits].
	Limit, Stage int
	risk.Estimate
	// Room is how far the figure is within its bound, and negative beyond it.
	Room   float64
	Passes bool
	// Marginal says that the figure is within sampling error of its bound, so that
	// another sample could reverse the result.
	Marginal bool
}

// Judge tests a portfolio against every limit.
func (p *Program) Judge(ctx context.Context, portfolio Portfolio) (Verdict, error) {
	outcomes, err := p.Follow(portfolio)
	if err != nil {
		return Verdict{}, err
	}
	aim := p.objective()
	objective, err := outcomes.Estimate(aim.Figure, aim.Scenarios, aim.stage)
	if err != nil {
		return Verdict{}, err
	}
	v := Verdict{Portfolio: portfolio, Objective: objective.Value, Passes: true}
	for _, r := range p.requirements {
		estimate, err := outcomes.Estimate(r.Figure, r.Scenarios, r.stage)
		if err != nil {
			return Verdict{}, err
		}
		room := r.sign() * (r.Bound - estimate.Value)
		test := Test{
			Limit: r.number, Stage: r.stage, Estimate: estimate, Room: room,
			Passes: room >= -r.tolerance(), Marginal: math.Abs(room) < closeCall*p.noise(r, estimate),
		}
		v.Tests, v.Passes = append(v.Tests, test), v.Passes && test.Passes
		if err := ctx.Err(); err != nil {
			return Verdict{}, err
		}
	}
	return v, nil
}

// sign is 1 for a figure that is bounded from above, and -1 from below.
func (f Figure) sign() float64 {
	if f.Measure == ExpectedReturn {
		return -1
	}
	return 1
}

// tolerance returns by how much a figure may pass its bound through rounding.
func (l Limit) tolerance() float64 {
	switch l.Measure {
	case ShortfallProbability:
		return sumTolerance
	case Semivariance:
		return returnTolerance * (2*math.Sqrt(l.Bound) + returnTolerance)
	}
	return returnTolerance
}

// noise returns the standard error by which to judge a figure against its bound.
// For a probability it is that of a portfolio just at the bound, since the
// sample's own is too small when it happens to hold few shortfalls.
func (p *Program) noise(r requirement, estimate risk.Estimate) float64 {
	if r.Measure == ShortfallProbability && p.scenarios.Paths > 0 {
		return math.Sqrt(r.Bound * (1 - r.Bound) / float64(p.scenarios.Paths))
	}
	return estimate.StandardError
}
