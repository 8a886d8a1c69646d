package run

import (
	"context"
	"fmt"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/analysis/internal/rules"
	"github.com/recourse-alm/recourse/formulations/policy"
	"github.com/recourse-alm/recourse/formulations/portfolio"
)

// checkHeld tries a plan that never rebalances on fresh paths. A check that fails costs the user only a warning.
func checkHeld(ctx context.Context, j *job.Job, r *Result) error {
	program := r.Plan.Program
	if j.Case.Generator == nil || len(program.RebalanceStages()) > 0 {
		return nil
	}
	defer job.Clock(&r.Seconds.Scenarios)()
	j.Progressf("Trying the plan on fresh paths")
	s, err := j.Case.PolicySettings(ctx)
	var record *policy.Record
	if err == nil {
		s.FreshPaths, s.TimeLimit = freshPaths(program), j.TimeLimit
		if r.Status == analysis.Feasible { // the figures of a search are those of as many paths as a policy has
			s.FreshPaths = 0
		}
		record, err = policy.MeasureHeld(ctx, s, r.Plan.Plan)
	}
	if err != nil {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The plan could not be tried on fresh paths: %v.", err))
		return ctx.Err()
	}
	if r.OutOfSample = rules.PromiseOf(r.Plan).Check(program, record); job.TraderView(j.Case) {
		rules.SpareTraderLimits(r.OutOfSample.Risks)
	}
	return nil
}

// freshPaths returns twice as many paths as the tree has scenarios, within bounds. Where paths have many dates
// and assets it is fewer, so that they cost little more than the tree itself.
func freshPaths(p *portfolio.Program) int {
	const fewest, usual, most, cheapPrices = 1000, 10_000, 100_000, 2_000_000
	t := p.Tree()
	affordable := max(cheapPrices/len(t.Assets()), 2*t.Len()) / t.Horizon()
	return max(min(max(2*t.Scenarios(), usual), most, affordable), fewest)
}
