package analysis

import (
	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
	"github.com/recourse-alm/recourse/solvers"
)

// Feasible is the status of an answer that nothing proves the best: a rule that breaks no limit on
// fresh paths, or a plan whose assets were chosen by a search.
const Feasible solvers.Status = "feasible"

// Policy is the rule that was fitted for a case with a policy.
type Policy struct {
	*policy.Result
	// Today is the rule followed along the outcome's tree, of which only today's trades matter.
	Today *Plan
	// LeastLimits has, for each setting whose limit is broken on fresh paths, the least that the rule meets there.
	// It is empty if the fit was cut short, since a finished one might meet the limit.
	LeastLimits []portfolio.Change
	// Unpaid is the chance that the fund is worth less than nothing at some date, after any contribution.
	Unpaid risk.Estimate
}
