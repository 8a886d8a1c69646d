package report

import (
	"github.com/recourse-alm/recourse/analysis/validate"
	"github.com/recourse-alm/recourse/report/internal/plan"
	"github.com/recourse-alm/recourse/report/internal/validation"
)

// Validation reports how a plan, or a rule, fared on scenarios that it had not seen.
func Validation(r *validate.Result) *Report {
	if r.Empty {
		return &Report{plan.Unsolved(&r.Outcome)}
	}
	if r.Policy != nil {
		return &Report{validation.NewPolicy(r)}
	}
	return &Report{validation.New(r)}
}
