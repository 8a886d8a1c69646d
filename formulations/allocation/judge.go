package allocation

import (
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/internal/sampling"
	"github.com/recourse-alm/recourse/formulations/risk"
)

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
	// Limit is its index in [Settings.Limits].
	Limit, Stage int
	risk.Estimate
	// Room is the slack: how far the figure is within its bound, and negative beyond it.
	Room   float64
	Passes bool
	// Marginal says that the figure is within sampling error of its bound, so that
	// another sample could reverse the result.
	Marginal bool
}

// OfLimit returns the tests of one limit, by its index in [Settings.Limits].
func (v Verdict) OfLimit(limit int) []Test {
	return v.where(func(t Test) bool { return t.Limit == limit })
}

// Failures returns the tests that the portfolio fails.
func (v Verdict) Failures() []Test { return v.where(func(t Test) bool { return !t.Passes }) }

// Doubtful returns the tests on which another sample could reverse the verdict.
func (v Verdict) Doubtful() []Test {
	if slices.ContainsFunc(v.Tests, func(t Test) bool { return !t.Passes && !t.Marginal }) {
		return nil
	}
	return v.where(func(t Test) bool { return t.Marginal && t.Passes == v.Passes })
}

func (v Verdict) where(keep func(Test) bool) []Test {
	return slices.DeleteFunc(slices.Clone(v.Tests), func(t Test) bool { return !keep(t) })
}

// Judge tests a portfolio against every limit.
func (p *Program) Judge(ctx context.Context, portfolio Portfolio) (Verdict, error) {
	outcomes, err := p.Follow(portfolio)
	if err != nil {
		return Verdict{}, err
	}
	goal := p.objective()
	objective, err := outcomes.Estimate(goal.Figure, goal.Scenarios, goal.stage)
	if err != nil {
		return Verdict{}, err
	}
	v := Verdict{Portfolio: portfolio, Objective: objective.Value, Passes: true}
	for _, r := range p.requirements {
		estimate, err := outcomes.Estimate(r.Figure, r.Scenarios, r.stage)
		if err != nil {
			return Verdict{}, err
		}
		slack := r.sign() * (r.Bound - estimate.Value)
		test := Test{
			Limit: r.number, Stage: r.stage, Estimate: estimate, Room: slack,
			Passes: slack >= -r.tolerance(), Marginal: sampling.Allocation.Covers(slack, p.errorAtBound(r, estimate)),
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

// errorAtBound returns the standard error by which to judge a figure against its bound.
func (p *Program) errorAtBound(r requirement, estimate risk.Estimate) float64 {
	if r.Measure == ShortfallProbability && p.scenarios.Paths > 0 {
		return sampling.ProbabilityError(r.Bound, p.scenarios.Paths)
	}
	return estimate.StandardError
}
