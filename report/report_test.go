package report_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"testing"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/internal/testsupport/casetest"
	"github.com/recourse-alm/recourse/report"
)

// Solving the model that a case builds, as a Go program may, gives the optimum of running the case.
func TestABuiltModelIsSolvedAndReported(t *testing.T) {
	c := casetest.Load(t, "testdata/case.yaml")
	direct, errRun := run.Case(t.Context(), c, run.Options{})
	built, errBuild := run.Build(t.Context(), c, analysis.Options{})
	if err := errors.Join(errRun, errBuild); err != nil {
		t.Fatal(err)
	}
	solved, err := run.Solve(t.Context(), built, analysis.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range []*report.Report{report.Run(direct), report.Solution(solved)} {
		var text bytes.Buffer
		var got struct{ Objective float64 }
		err := errors.Join(r.WriteText(io.Discard), r.WriteWorkbook(t.Context(), io.Discard, report.WorkbookOptions{}), r.WriteJSON(&text))
		if err != nil || json.Unmarshal(text.Bytes(), &got) != nil || math.Abs(got.Objective-direct.Objective) > 1e-6 {
			t.Errorf("%v, with the JSON %s; want an objective of %v", err, &text, direct.Objective)
		}
	}
	if report.Check(&solved.Model).WriteText(io.Discard) != nil || report.Check(&run.Model{}).WriteText(io.Discard) == nil {
		t.Error("a model is checked if, and only if, it comes from a case")
	}
}
