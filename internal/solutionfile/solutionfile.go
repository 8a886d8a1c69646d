// Package solutionfile reads what HiGHS, Clp, Cbc or GLPK found for an exported
// model, and takes none of it on trust.
package solutionfile

import (
	"math"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/portable"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
)

const (
	maxFileSize = 4 << 30
	// printedTo is the relative error allowed in a printed objective. Clp prints eight digits.
	printedTo = 1e-6

	exportAgain = "export the case again, with the same settings and seed, and solve that file"
)

// File is a feasible solution of a problem, read from a file.
type File struct {
	path    string
	p       *modeling.Problem
	listing *listing
	// solution has the status Limit until it is shown to be optimal.
	solution solvers.Solution
}

// Read reads a solution of p, which may have been exported in any format. It
// refuses one that is infeasible or belongs to another model.
func Read(path string, p *modeling.Problem) (*File, error) {
	data, err := table.ReadFile(path, maxFileSize)
	if err != nil {
		return nil, err
	}
	if data, _, err = table.Decode(data, ""); err != nil {
		return nil, fault.Place{File: path}.Errorf("%v", err)
	}
	f := &File{path: path, p: p}
	if f.listing, err = parse(path, string(data)); err != nil {
		return nil, err
	}
	exported := portable.Restate(p, portable.Format{Ranges: true})
	if err := f.readPoint(exported); err != nil {
		return nil, err
	}
	f.readDuals(exported)
	return f, nil
}

func (f *File) faultf(format string, args ...any) error {
	return fault.Place{File: f.path}.Errorf(format, args...)
}

func (f *File) readPoint(exported *portable.Model) error {
	l, p, names := f.listing, f.p, exported.ColNames
	if !l.omitsZeros && len(l.columns) != len(names) {
		return f.faultf("has %d columns, but the model has %d; %s", len(l.columns), len(names), exportAgain)
	}
	x := make([]float64, len(names))
	for _, e := range l.columns {
		if e.index >= len(names) {
			return fault.Line(f.path, e.line).Errorf("gives column %d, but the model has only %d; %s", e.index+1, len(names), exportAgain)
		}
		if e.name != "" && e.name != names[e.index] && e.name != portable.FixedCol(e.index) {
			return fault.Line(f.path, e.line).Errorf("gives the column %.100q where the model has %q; %s", e.name, names[e.index], exportAgain)
		}
		x[e.index] = e.value
	}
	x = x[:p.Cols()]
	f.solution = solvers.Solution{Status: solvers.Limit, Solver: l.solver, X: x, Objective: p.Objective(x), Bound: math.Inf(-1)}
	if p.Maximize {
		f.solution.Bound = math.Inf(1)
	}
	if err := solvers.Check(p, &f.solution); err != nil {
		return f.faultf("is not a feasible solution of this model: %v; %s", err, exportAgain)
	}
	if got := f.solution.Objective; !f.near(l.objective, printedTo) && !(p.Maximize && f.near(-l.objective, printedTo)) {
		return f.faultf("gives the objective %.9g, but in this model its solution is worth %.9g; %s", l.objective, got, exportAgain)
	}
	return nil
}

// near reports whether the solution's objective is value, to within a share of
// its size. Where the terms cancel, a hundredth of their sum stands for the size.
func (f *File) near(value, share float64) bool {
	terms := math.Abs(f.p.Offset)
	for j, cost := range f.p.Cost {
		terms += math.Abs(cost * f.solution.X[j])
	}
	return math.Abs(value-f.solution.Objective) <= share*max(math.Abs(value), terms/100)
}

// readDuals makes the solution optimal if the file's duals prove it. Which way
// the model was written is not in the file, but only the right one can give a proof.
func (f *File) readDuals(exported *portable.Model) {
	duals := f.listing.rowDuals
	if f.p.IsMIP() || len(duals) == 0 {
		return
	}
	if len(duals) != len(exported.Rows) {
		exported = portable.Restate(f.p, portable.Format{})
	}
	if len(duals) != len(exported.Rows) {
		return
	}
	for _, sign := range []float64{1, -1} {
		y := make([]float64, f.p.Rows())
		for i, row := range exported.Rows {
			if row.Source >= 0 {
				y[row.Source] += sign * duals[i]
			}
		}
		proven := f.solution
		proven.Status, proven.Bound, proven.RowDual, proven.ReducedCost = solvers.Optimal, proven.Objective, y, reducedCosts(f.p, y)
		if solvers.Check(f.p, &proven) == nil {
			f.solution = proven
			return
		}
	}
}

func reducedCosts(p *modeling.Problem, y []float64) []float64 {
	d := append([]float64{}, p.Cost...)
	for i, dual := range y {
		index, value := p.Matrix.Line(i)
		for k, j := range index {
			d[j] -= dual * value[k]
		}
	}
	return d
}
