package mpsfile

import (
	"math"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
)

// finish turns what was read into a file.
func (r *reader) finish() *File {
	p, names := r.problem, &modelfile.NameLists{}
	p.Names = names
	f := &File{Problem: &p, Objective: r.objectiveName, RHS: r.firstSet[rhs], Ranges: r.firstSet[ranges], Columns: r.columnNumbers, reader: r}
	if !r.hasObjective {
		r.warnings.Add(fault.Place{File: r.file}, "there is no N row, so the objective is 0")
	}
	f.constraint = make([]int32, len(r.rows))
	for i, row := range r.rows {
		f.constraint[i] = int32(p.Rows())
		if row.Kind == objectiveRow {
			p.Offset -= row.RHS
		} else if row.Kind != freeRow {
			f.Sides = append(f.Sides, row.Sides)
			lower, upper := row.Bounds()
			p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
			names.Rows = append(names.Rows, row.name)
		}
	}
	for _, c := range r.columns {
		lower, upper := r.columnBounds(c)
		p.ColLower, p.ColUpper = append(p.ColLower, lower), append(p.ColUpper, upper)
		p.Cost, p.Integer = append(p.Cost, c.cost), append(p.Integer, c.integer)
		names.Cols = append(names.Cols, c.name)
	}
	if !p.IsMIP() {
		p.Integer = nil
	}
	for k, i := range r.entries.Index {
		r.entries.Index[k] = f.constraint[i]
	}
	r.entries.Start = append(r.entries.Start, len(r.entries.Value))
	p.Matrix = r.entries.Transpose(p.Rows())
	return f
}

// columnBounds settles the two cases on which solvers differ.
func (r *reader) columnBounds(c column) (lower, upper float64) {
	switch file := (fault.Place{File: r.file}); {
	case c.integer && !c.hasLower && !c.hasUpper:
		r.warnings.Add(file, "the integer column %q has no bounds and is taken as binary; give it a PL bound if it has no upper limit", c.name)
		return 0, 1
	case c.upper < 0 && !c.hasLower:
		r.warnings.Add(file, "the column %q has a negative upper bound and no lower bound, which is taken as minus infinity", c.name)
		return math.Inf(-1), c.upper
	}
	return c.lower, c.upper
}
