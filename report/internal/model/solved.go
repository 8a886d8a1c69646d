package model

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/analysis/run"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
	"github.com/recourse-alm/recourse/solvers"
)

// Solved shows the solution of a model.
type Solved struct{ *run.Solved }

// JSON implements [view.View].
func (v Solved) JSON() ([]byte, error) {
	return view.Marshal(struct {
		view.OutcomeJSON
		*stochastic
	}{view.OutcomeOf(&v.Outcome), v.stochastic()})
}

// Document implements [view.View].
func (v Solved) Document(_ context.Context, options view.Options) (*document.Report, error) {
	files := []string{v.File}
	if v.Case != nil {
		files = v.Case.Files()
	}
	facts, decision := v.facts(), []document.Block{}
	if s := v.stochastic(); s != nil {
		files = append(files, v.SMPS.Time, v.SMPS.Stoch)
		facts.Add("Tree", document.Cell{}, wording.Plural(s.Stages, "stage")+" and "+wording.Plural(s.Scenarios, "scenario"))
		if !v.Empty {
			decision = s.decision()
		}
	}
	r := &document.Report{
		Title: "Solution", Subtitle: filepath.Base(files[0]), Verdict: v.verdict(),
		Warnings: v.Warnings, Summary: append([]document.Block{facts}, decision...),
	}
	if options.Workbook && !v.Empty {
		r.AddSheet("Solution", "Each column, and then each row", solutionSheet(v.Listing()))
		r.AddSheet("Inputs", "Inputs", view.RunFacts(&v.Outcome, options), view.FilesRead(files...))
	}
	return r, nil
}

func (v Solved) verdict() string {
	switch solution := v.Solution; {
	case solution.Status == solvers.Optimal && v.Problem.Maximize:
		return "The maximum is " + tenDigits(solution.Objective) + "."
	case solution.Status == solvers.Optimal:
		return "The minimum is " + tenDigits(solution.Objective) + "."
	case solution.Status == solvers.Infeasible:
		return "The model is infeasible: no point meets all its constraints."
	case solution.Status == solvers.Unbounded:
		return "The model is unbounded: its objective can improve without limit."
	case !v.Empty:
		return "The solve stopped at a limit. This is the best solution found, not a proven optimum."
	}
	return "The solve stopped at a limit, before it had found a solution."
}

func (v Solved) facts() document.Facts {
	facts, solution := document.Facts{Heading: "The result"}, v.Solution
	facts.Add("Status", document.Mark(solution.Status == solvers.Optimal, string(solution.Status)), "")
	if !v.Empty {
		facts.Add("Objective", document.Str(tenDigits(solution.Objective)), "")
	}
	if v.Bound != nil && !math.IsInf(solution.Bound, 0) {
		facts.Add("Bound", document.Str(tenDigits(solution.Bound)), "A gap of "+document.Percent.Show(v.Bound.Gap))
	}
	work := wording.Plural(solution.Iterations, "iteration")
	if solution.Nodes > 0 {
		work += ", " + wording.Plural(solution.Nodes, "node")
	}
	facts.Add("Solver", document.Str(solution.Solver), fmt.Sprintf("%s, %.2f seconds", work, v.Seconds.Solve))
	facts.Add("Model", document.Cell{}, view.DescribeSize(v.Size))
	return facts
}

func tenDigits(x float64) string { return strconv.FormatFloat(x, 'g', 10, 64) }

// Listing has a line for each column and then each row. A bound that is
// infinite, and a dual that the solution does not have, are left empty.
func (v Solved) Listing() table.Output {
	p, s, none := v.Problem, v.Solution, math.NaN()
	at := func(duals []float64, i int) float64 {
		if duals == nil {
			return none
		}
		return duals[i]
	}
	fill := func(line table.Line, kind, name string, numbers ...float64) {
		line.Text(kind)
		line.Text(name)
		for _, x := range numbers {
			if math.IsNaN(x) || math.IsInf(x, 0) {
				line.Text("")
			} else {
				line.Number(x)
			}
		}
	}
	return table.Output{
		Header: []string{"kind", "name", "value", "lower", "upper", "reduced_cost", "dual"}, Rows: p.Cols() + p.Rows(),
		Fill: func(j int, line table.Line) {
			if i := j - p.Cols(); i >= 0 {
				fill(line, "row", p.RowName(i), p.Matrix.Dot(i, s.X), p.RowLower[i], p.RowUpper[i], none, at(s.RowDual, i))
			} else {
				fill(line, "column", p.ColName(j), s.X[j], p.ColLower[j], p.ColUpper[j], at(s.ReducedCost, j), none)
			}
		},
	}
}

func solutionSheet(listing table.Output) *document.Table {
	sheet := document.NewTable("")
	for _, key := range listing.Header {
		sheet.Columns = append(sheet.Columns, document.Col(wording.Capitalised(strings.ReplaceAll(key, "_", " ")), document.General))
	}
	for row := range listing.Rows {
		var line cellLine
		listing.Fill(row, &line)
		sheet.Add(line...)
	}
	return sheet
}

// cellLine is a [table.Line] that makes a row of a report.
type cellLine []document.Cell

func (l *cellLine) Number(x float64) { *l = append(*l, document.Num(x)) }

func (l *cellLine) Text(text string) {
	var cell document.Cell
	if text != "" {
		cell = document.Str(text)
	}
	*l = append(*l, cell)
}
