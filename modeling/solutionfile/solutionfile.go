// Package solutionfile reads what HiGHS, Clp, Cbc or GLPK found for an exported
// model. It does not check the answer; package solvers/external does.
package solutionfile

import (
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
)

const (
	maxFileSize = 4 << 30
	exportAgain = "export the case again, with the same settings and seed, and solve that file"
)

// File is what a solution file claims, in the rows and columns of the problem that was exported.
type File struct {
	// Solver is "highs", "glpk", or "clp" for both Clp and Cbc.
	Solver  string
	Optimal bool
	X       []float64
	// Objective and RowDual are negated if a maximisation was exported as a
	// minimisation. RowDual is nil unless the file has a dual for each row.
	Objective float64
	RowDual   []float64
}

// Read reads a solution of p, which may have been exported in any format. It
// refuses a file whose columns are not those of p.
func Read(path string, p *modeling.Problem) (*File, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	data, err := table.ReadFile(path, maxFileSize)
	if err != nil {
		return nil, err
	}
	if data, _, err = table.Decode(data, ""); err != nil {
		return nil, fault.Place{File: path}.Errorf("%v", err)
	}
	l, err := parse(path, string(data))
	if err != nil {
		return nil, err
	}
	exported := modelfile.Restate(p, modelfile.Format{Ranges: true})
	x, err := l.point(path, exported.ColNames)
	if err != nil {
		return nil, err
	}
	return &File{Solver: l.solver, Optimal: l.optimal, X: x[:p.Cols()], Objective: l.objective, RowDual: l.duals(p, exported)}, nil
}

func (l *listing) point(path string, names []string) ([]float64, error) {
	if !l.omitsZeros && len(l.columns) != len(names) {
		return nil, fault.Place{File: path}.Errorf("has %d columns, but the model has %d; %s", len(l.columns), len(names), exportAgain)
	}
	x := make([]float64, len(names))
	for _, e := range l.columns {
		if e.index >= len(names) {
			return nil, fault.Line(path, e.line).Errorf("gives column %d, but the model has only %d; %s", e.index+1, len(names), exportAgain)
		}
		if e.name != "" && e.name != names[e.index] && e.name != modelfile.FixedCol(e.index) {
			return nil, fault.Line(path, e.line).Errorf("gives the column %.100q where the model has %q; %s", e.name, names[e.index], exportAgain)
		}
		x[e.index] = e.value
	}
	return x, nil
}

// duals adds up the duals of the rows that stand for each row of p. The LP
// format has two for a row with a range.
func (l *listing) duals(p *modeling.Problem, exported *modelfile.Model) []float64 {
	if len(l.rowDuals) > 0 && len(l.rowDuals) != len(exported.Rows) {
		exported = modelfile.Restate(p, modelfile.Format{})
	}
	if len(l.rowDuals) != len(exported.Rows) {
		return nil
	}
	y := make([]float64, p.Rows())
	for i, row := range exported.Rows {
		if row.Source >= 0 {
			y[row.Source] += l.rowDuals[i]
		}
	}
	return y
}
