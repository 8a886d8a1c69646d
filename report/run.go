package report

import (
	"context"
	"fmt"

	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/report/internal/allocation"
	"github.com/recourse-alm/recourse/report/internal/board"
	"github.com/recourse-alm/recourse/report/internal/guarantee"
	"github.com/recourse-alm/recourse/report/internal/model"
	"github.com/recourse-alm/recourse/report/internal/plan"
	"github.com/recourse-alm/recourse/report/internal/rule"
)

// Run reports the answer to a case.
func Run(r *run.Result) *Report {
	switch {
	case r.Allocation != nil:
		return &Report{&allocation.View{Allocation: r.Allocation, Outcome: &r.Outcome}}
	case r.Guarantee != nil:
		return &Report{&guarantee.View{Guarantee: r.Guarantee, Outcome: &r.Outcome}}
	case r.Policy != nil:
		return &Report{board.Around(rule.New(&r.Outcome, r.Policy, r.OutOfSample), &r.Outcome, r.Funding)}
	case r.Plan == nil:
		return &Report{plan.Missing(&r.Outcome)}
	}
	return &Report{board.Around(plan.New(&r.Outcome, r.Plan, r.Trust).Tried(r.OutOfSample), &r.Outcome, r.Funding)}
}

// Check reports that a case is valid, with the sizes of the tree and the model from [run.Build].
func Check(m *run.Model) *Report {
	return &Report{model.Built{Model: m, Title: "Check", Verdict: "The case is valid."}}
}

// Export reports the sizes of a model from [run.Build] that is written for another solver.
func Export(m *run.Model) *Report { return &Report{model.Built{Model: m, Title: "Export"}} }

// Solution reports the solution of a model.
func Solution(s *run.Solved) *Report { return &Report{model.Solved{Solved: s}} }

// SaveSolution writes the value and the dual of each column and row to a .csv or .csv.gz file.
func SaveSolution(ctx context.Context, path string, s *run.Solved) error {
	if s.Empty {
		return fmt.Errorf("there is no solution to write to %s, as the status is %s", path, s.Status)
	}
	return model.Solved{Solved: s}.Listing().Write(ctx, path)
}
