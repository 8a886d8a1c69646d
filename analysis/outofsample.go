package analysis

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
)

// OutOfSample is the record of a plan, or of a rule, on fresh scenarios.
type OutOfSample struct {
	Objective Figure
	// ExpectedWealth may be estimated with a control variate, and PlainWealth is the same without it.
	ExpectedWealth, PlainWealth Figure
	// Recourse is the gain in the objective over the best plan that never rebalances. It is nil if the case
	// itself never does, or if no such plan meets the limits.
	Recourse *Figure
	Risks    []CheckedRisk
	// FinalWealth is the wealth at the end of each path, with the path's weight.
	FinalWealth risk.Sample

	// Against is the tree file that gave the scenarios, if one did.
	Against string
	// Paths were followed, having been picked by importance from PathsDrawn.
	Paths, PathsDrawn int
	// Resolves counts the times that the plan was made again, and Infeasible those when no plan met the limits.
	Resolves, Infeasible int
	// Carried says that the re-solves carried on today's multipliers, in place of the CVaR limits.
	Carried bool
	// InfeasibleProbability is the chance of meeting an infeasible re-solve on a path.
	InfeasibleProbability float64
}

// Figure is a figure as the tree or the fit promised it, and as fresh scenarios give it.
type Figure struct {
	InSample, Mean float64
	// StandardError is that of the mean, or NaN if the scenarios are not independent paths.
	StandardError float64
}

// Margin returns how far the mean may be from the truth by chance, which is two standard errors, or 0 if that is unknown.
func (f Figure) Margin() float64 {
	const beyondChance = 2
	if math.IsNaN(f.StandardError) {
		return 0
	}
	return beyondChance * f.StandardError
}

// CheckedRisk is one risk at one date, on fresh scenarios.
type CheckedRisk struct {
	Name             string
	Time, Confidence float64
	Unit             portfolio.Unit
	// Limit is that of the CVaR, or +Inf if there is none.
	Limit                      float64
	VaR, CVaR, LossProbability Figure
	Finding                    Finding
}

// Finding is how a CVaR on fresh scenarios stands against its limit.
type Finding string

// The findings. A CVaR within its [Figure.Margin] of the limit is unclear.
const (
	Holds   Finding = "holds"
	Unclear Finding = "unclear"
	Broken  Finding = "broken"
	NoLimit Finding = "no_limit"
	// ByNode is a trader's limit, which holds node by node and says nothing of the CVaR over all paths.
	ByNode Finding = "by_node"
)

// Against judges a CVaR by its limit, which is +Inf if there is none.
func (f Figure) Against(limit float64) Finding {
	switch excess, margin := f.Mean-limit, f.Margin(); {
	case math.IsInf(limit, 1):
		return NoLimit
	case excess > margin:
		return Broken
	case excess > -margin:
		return Unclear
	}
	return Holds
}

// With returns the risks that have any of some findings.
func (o *OutOfSample) With(findings ...Finding) []CheckedRisk {
	return slices.DeleteFunc(slices.Clone(o.Risks), func(r CheckedRisk) bool { return !slices.Contains(findings, r.Finding) })
}
