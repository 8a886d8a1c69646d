package study

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/mps"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/external"
)

// solveOrImport solves p, or reads its solution from the SolutionFile.
func (s *Study) solveOrImport(ctx context.Context, p *modeling.Problem) (*solvers.Solution, error) {
	if s.SolutionFile == "" {
		return s.solve(ctx, p)
	}
	s.progress("Checking %s", s.SolutionFile)
	return external.Solution(ctx, s.SolutionFile, p, s.solve)
}

// SolveFile solves the model in an MPS file. The table lists its solution, as a sheet of the report does.
func SolveFile(ctx context.Context, path string, options Options) (*Result, table.Output, error) {
	s := &Study{Options: options}
	p, err := s.readModel(path)
	if err != nil {
		return nil, table.Output{}, err
	}
	solution, err := s.solveMain(ctx, p)
	if err != nil {
		return nil, table.Output{}, err
	}
	o := s.outcome(p, solution)
	r := &report.Report{
		Title: "Solution", Subtitle: filepath.Base(path), Verdict: solveVerdict(p, solution),
		Warnings: s.warnings, Summary: []report.Block{solveFacts(solution, o)},
	}
	listing := solutionTable(p, solution)
	if s.Workbook && hasPoint(solution) {
		r.AddSheet("Solution", "Each column, and then each row", solutionSheet(listing))
		r.AddSheet("Inputs", "Inputs", s.runFacts(&o), filesRead(path))
	}
	result, err := newResult(solution.Status, r, o)
	result.Empty = !hasPoint(solution)
	return result, listing, err
}

func (s *Study) readModel(path string) (*modeling.Problem, error) {
	const headingRows = 10 // more than a sheet has above its table
	defer clock(&s.seconds.Build)()
	s.progress("Reading %s", path)
	p, warnings, err := mps.ReadFile(path)
	if err != nil {
		return nil, err
	}
	s.warn(warnings...)
	if lines := p.Rows() + p.Cols(); s.Workbook && lines > excelize.TotalRows-headingRows {
		return nil, fault.Place{File: path}.Errorf("its %s rows and columns would not fit on a sheet; write the solution to a .csv file", count(lines))
	}
	return p, nil
}

func solveVerdict(p *modeling.Problem, solution *solvers.Solution) string {
	switch {
	case solution.Status == solvers.Optimal && p.Maximize:
		return "The maximum is " + tenDigits(solution.Objective) + "."
	case solution.Status == solvers.Optimal:
		return "The minimum is " + tenDigits(solution.Objective) + "."
	case solution.Status == solvers.Infeasible:
		return "The model is infeasible: no point meets all its constraints."
	case solution.Status == solvers.Unbounded:
		return "The model is unbounded: its objective can improve without limit."
	case hasPoint(solution):
		return "The solve stopped at a limit. This is the best solution found, not a proven optimum."
	}
	return "The solve stopped at a limit, before it had found a solution."
}

func solveFacts(solution *solvers.Solution, o outcome) report.Facts {
	facts := report.Facts{Heading: "The result"}
	facts.Add("Status", report.Mark(solution.Status == solvers.Optimal, string(solution.Status)), "")
	if hasPoint(solution) {
		facts.Add("Objective", report.Str(tenDigits(solution.Objective)), "")
	}
	if o.Bound != nil && !math.IsInf(solution.Bound, 0) {
		facts.Add("Bound", report.Str(tenDigits(solution.Bound)), "A gap of "+report.Percent.Show(relativeGap(solution)))
	}
	work := plural(solution.Iterations, "iteration")
	if solution.Nodes > 0 {
		work += ", " + plural(solution.Nodes, "node")
	}
	facts.Add("Solver", report.Str(solution.Solver), fmt.Sprintf("%s, %.2f seconds", work, o.Seconds.Solve))
	facts.Add("Model", report.Cell{}, o.Size.String())
	return facts
}

func tenDigits(x float64) string { return strconv.FormatFloat(x, 'g', 10, 64) }

// solutionTable has a line for each column and then each row. A bound that is
// infinite, and a dual that the solution does not have, are left empty.
func solutionTable(p *modeling.Problem, s *solvers.Solution) table.Output {
	none := math.NaN()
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

func solutionSheet(listing table.Output) *report.Table {
	sheet := report.NewTable("")
	for _, key := range listing.Header {
		sheet.Columns = append(sheet.Columns, report.Col(capitalised(strings.ReplaceAll(key, "_", " ")), report.General))
	}
	for row := range listing.Rows {
		var line cellLine
		listing.Fill(row, &line)
		sheet.Add(line...)
	}
	return sheet
}

// cellLine is a [table.Line] that makes a row of a report.
type cellLine []report.Cell

func (l *cellLine) Number(x float64) { *l = append(*l, report.Num(x)) }

func (l *cellLine) Text(text string) {
	var cell report.Cell
	if text != "" {
		cell = report.Str(text)
	}
	*l = append(*l, cell)
}
