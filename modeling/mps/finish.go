package mps

import (
	"math"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
)

// nameLists holds the names as the file spells them.
type nameLists struct{ rows, cols []string }

func (n *nameLists) Row(i int) string { return n.rows[i] }
func (n *nameLists) Col(j int) string { return n.cols[j] }

// finish turns what was read into a problem.
func (r *reader) finish() *modeling.Problem {
	p, names := r.problem, &nameLists{}
	p.Names = names
	if !r.hasObjective {
		r.warnings.add(fault.Place{File: r.file}, "there is no N row, so the objective is 0")
	}
	constraint := make([]int32, len(r.rows)) // each row's number once the N rows are gone
	for i, row := range r.rows {
		if row.kind == objectiveRow {
			p.Offset -= row.rhs
		} else if row.kind != freeRow {
			constraint[i] = int32(p.Rows())
			lower, upper := row.bounds()
			p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
			names.rows = append(names.rows, row.name)
		}
	}
	for _, c := range r.columns {
		lower, upper := r.columnBounds(c)
		p.ColLower, p.ColUpper = append(p.ColLower, lower), append(p.ColUpper, upper)
		p.Cost, p.Integer = append(p.Cost, c.cost), append(p.Integer, c.integer)
		names.cols = append(names.cols, c.name)
	}
	if !p.IsMIP() {
		p.Integer = nil
	}
	for k, i := range r.entries.Index {
		r.entries.Index[k] = constraint[i]
	}
	r.entries.Start = append(r.entries.Start, len(r.entries.Value))
	p.Matrix = r.entries.Transpose(p.Rows())
	return &p
}

// columnBounds settles the two cases on which solvers differ.
func (r *reader) columnBounds(c column) (lower, upper float64) {
	switch file := (fault.Place{File: r.file}); {
	case c.integer && !c.hasLower && !c.hasUpper:
		r.warnings.add(file, "the integer column %q has no bounds and is taken as binary; give it a PL bound if it has no upper limit", c.name)
		return 0, 1
	case c.upper < 0 && !c.hasLower:
		r.warnings.add(file, "the column %q has a negative upper bound and no lower bound, which is taken as minus infinity", c.name)
		return math.Inf(-1), c.upper
	}
	return c.lower, c.upper
}
