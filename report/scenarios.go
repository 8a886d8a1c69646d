package report

import (
	"context"

	"github.com/recourse-alm/recourse/analysis/diagnose"
	"github.com/recourse-alm/recourse/report/internal/scenarios"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// Scenarios reports the statistics of a tree.
func Scenarios(s *diagnose.Statistics) *Report { return &Report{&scenarios.View{Statistics: s}} }

// SaveScenarios writes the workbook of [Scenarios] with the tree itself on a sheet, so
// that a case can name the file as its scenarios. If the tree does not fit on a
// sheet, the workbook has the report alone, and a warning is added to s.
func SaveScenarios(ctx context.Context, path string, s *diagnose.Statistics, options WorkbookOptions) error {
	return scenarios.SaveWorkbook(ctx, path, s, view.Options{Workbook: true, Command: options.Command})
}
