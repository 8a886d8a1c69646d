package study

import (
	"encoding/json"
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
)

// Result is what a command has to say, to a person and to a program.
type Result struct {
	Report *report.Report
	JSON   json.RawMessage
	// Status sets the exit code. It is Optimal for a command that solves nothing.
	Status solvers.Status
	// Empty says that there is no answer to put in a file.
	Empty bool
}

// outcome holds the JSON keys that every command that solves shares. A
// command's own JSON embeds it.
type outcome struct {
	Status solvers.Status `json:"status"`
	// Objective is null where there is no solution.
	Objective report.Number `json:"objective"`
	// Bound and Gap are given for a mixed-integer model, or at a limit.
	Bound    *report.Number `json:"bound,omitempty"`
	Gap      *report.Number `json:"gap,omitempty"`
	Solver   string         `json:"solver"`
	Size     size           `json:"size"`
	Seconds  seconds        `json:"seconds"`
	Warnings []string       `json:"warnings"`
	Notes    []string       `json:"notes,omitempty"`
}

type size struct {
	Rows     int `json:"rows"`
	Columns  int `json:"columns"`
	Nonzeros int `json:"nonzeros"`
}

func sizeOf(p *modeling.Problem) size { return size{p.Rows(), p.Cols(), p.Nonzeros()} }

func (z size) String() string {
	return fmt.Sprintf("%s rows, %s columns, %s nonzeros", count(z.Rows), count(z.Columns), count(z.Nonzeros))
}

type seconds struct {
	Scenarios float64 `json:"scenarios"`
	Build     float64 `json:"build"`
	Solve     float64 `json:"solve"`
}

// outcome describes a solve. Call it after the last warning.
func (s *Study) outcome(p *modeling.Problem, solution *solvers.Solution) outcome {
	o := outcome{
		Status: solution.Status, Objective: report.Number(math.NaN()), Solver: solution.Solver,
		Size: sizeOf(p), Seconds: s.seconds, Warnings: s.warningList(), Notes: s.notes,
	}
	if !hasPoint(solution) {
		return o
	}
	o.Objective = report.Number(solution.Objective)
	if p.IsMIP() || solution.Status == solvers.Limit {
		bound, gap := report.Number(solution.Bound), report.Number(relativeGap(solution))
		o.Bound, o.Gap = &bound, &gap
	}
	return o
}

// warningList is never nil, so that JSON shows an empty list.
func (s *Study) warningList() []string { return append([]string{}, s.warnings...) }

// hasPoint reports whether a solve found something that can be acted on.
func hasPoint(s *solvers.Solution) bool {
	return s.X != nil && (s.Status == solvers.Optimal || s.Status == solvers.Limit)
}

// relativeGap returns how far the objective may be from the optimum, as a share of its size.
func relativeGap(s *solvers.Solution) float64 {
	if s.Bound == s.Objective {
		return 0
	}
	return math.Abs(s.Bound-s.Objective) / max(math.Abs(s.Bound), math.Abs(s.Objective))
}

// newResult joins a report and the value that is printed as JSON.
func newResult[T any](status solvers.Status, r *report.Report, value T) (*Result, error) {
	text, err := json.MarshalIndent(value, "", "  ")
	return &Result{Report: r, JSON: text, Status: status}, err
}

func count(n int) string { return report.Int(n).String() }

// plural writes a count with its noun: "1 asset", "3 assets".
func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return count(n) + " " + noun
}
