package report

import (
	"github.com/recourse-alm/recourse/analysis/frontier"
	"github.com/recourse-alm/recourse/report/internal/plan"
	"github.com/recourse-alm/recourse/report/internal/tradeoff"
)

// Frontier reports expected wealth against a CVaR limit.
func Frontier(r *frontier.Result) *Report {
	if r.Empty {
		return &Report{plan.Unsolved(&r.Outcome)}
	}
	return &Report{tradeoff.View{Result: r}}
}
