package mps

import (
	"io"
	"math"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
	"github.com/recourse-alm/recourse/modeling/internal/mpsfile"
)

// Options are the choices in writing a file. The zero value gives the file that
// the most solvers read exactly.
type Options struct {
	// Fixed writes fixed MPS. Rows and columns are then numbered, as
	// [WriteNameMap] lists them, and numbers are rounded to twelve characters.
	Fixed bool
	// KeepSense writes a maximisation with OBJSENSE, which some solvers ignore or
	// refuse. Otherwise it becomes the minimisation of its negative.
	KeepSense bool
}

// Write writes p in MPS. Names are made legal and unique, the objective's
// constant goes on a last column fixed at 1, and rows with no bound are left out.
func Write(w io.Writer, p *modeling.Problem, options Options) error {
	if err := p.Validate(); err != nil {
		return err
	}
	m := modelfile.Restate(p, modelfile.Format{Maximize: options.KeepSense, Ranges: true})
	out := writer{Text: modelfile.NewText(w), model: m, fixed: options.Fixed}
	if options.Fixed {
		if err := m.UseFixedNames(); err != nil {
			return err
		}
	}
	out.header()
	out.rows()
	out.columns()
	out.rightHandSides()
	out.ranges()
	out.bounds()
	out.Line("ENDATA")
	return out.Finish()
}

type writer struct {
	*modelfile.Text
	model *modelfile.Model
	fixed bool
}

func (w *writer) header() {
	for _, remark := range w.model.Remarks() {
		w.Line("* ", remark)
	}
	if w.fixed {
		w.Line("NAME          ", w.model.Name)
	} else {
		w.Line("NAME ", w.model.Name, " FREE") // without which Clp takes short lines for fixed MPS
	}
	if w.model.Maximize {
		w.Line("OBJSENSE")
		w.Line("    MAX")
	}
}

// inequality returns a row's type and right-hand side. Of a range, that is the
// bound nearer to zero, as the other then loses the fewest digits.
func inequality(row modelfile.Row) (kind string, rhs float64) {
	switch {
	case row.Lower == row.Upper:
		return "E", row.Lower
	case math.Abs(row.Lower) <= math.Abs(row.Upper):
		return "G", row.Lower
	}
	return "L", row.Upper
}

func (w *writer) rows() {
	w.Line("ROWS")
	w.Line(" N  ", w.model.Objective)
	for _, row := range w.model.Rows {
		kind, _ := inequality(row)
		w.Line(" ", kind, "  ", row.Name)
	}
}

func (w *writer) columns() {
	w.Line("COLUMNS")
	m, byColumn := w.model, w.byColumn()
	for j := 0; j < len(m.Cost) && !w.Failed(); j++ {
		if m.Integer[j] && (j == 0 || !m.Integer[j-1]) {
			w.marker("'INTORG'")
		}
		index, value := byColumn.Line(j)
		if m.Cost[j] != 0 || len(index) == 0 {
			w.entry("", m.ColNames[j], w.model.Objective, m.Cost[j])
		}
		for k, i := range index {
			w.entry("", m.ColNames[j], m.Rows[i].Name, value[k])
		}
		if m.Integer[j] && (j == len(m.Cost)-1 || !m.Integer[j+1]) {
			w.marker("'INTEND'")
		}
	}
}

// byColumn returns the matrix of the file's rows, a column to a line.
func (w *writer) byColumn() modeling.Sparse {
	m := w.model
	sameRows := len(m.Rows) == m.Matrix.Lines()
	for i, row := range m.Rows {
		sameRows = sameRows && row.Source == i
	}
	if sameRows {
		return m.Matrix.Transpose(len(m.Cost))
	}
	byRow := modeling.Sparse{Start: []int{0}}
	for _, row := range m.Rows {
		index, value := m.Entries(row)
		byRow.Index, byRow.Value = append(byRow.Index, index...), append(byRow.Value, value...)
		byRow.Start = append(byRow.Start, len(byRow.Index))
	}
	return byRow.Transpose(len(m.Cost))
}

func (w *writer) marker(kind string) { w.Line("    MARKER    'MARKER'                 ", kind) }

func (w *writer) rightHandSides() {
	w.Line("RHS")
	for _, row := range w.model.Rows {
		if _, rhs := inequality(row); rhs != 0 {
			w.entry("", "RHS", row.Name, rhs)
		}
	}
}

func (w *writer) ranges() {
	started := false
	for _, row := range w.model.Rows {
		if span := row.Upper - row.Lower; span > 0 && !math.IsInf(span, 1) {
			if !started {
				w.Line("RANGES")
				started = true
			}
			w.entry("", "RANGE", row.Name, span)
		}
	}
}

// bounds states both bounds of every column but a continuous one in [0, infinity).
func (w *writer) bounds() {
	w.Line("BOUNDS")
	m := w.model
	for j, name := range m.ColNames {
		lower, upper := m.ColLower[j], m.ColUpper[j]
		switch noLower, noUpper := math.IsInf(lower, -1), math.IsInf(upper, 1); {
		case lower == 0 && noUpper && !m.Integer[j]:
		case lower == upper:
			w.entry("FX", "BOUND", name, lower)
		case noLower && noUpper:
			w.bound("FR", "", name, lower)
		default:
			w.bound("MI", "LO", name, lower)
			w.bound("PL", "UP", name, upper)
		}
	}
}

func (w *writer) bound(ifInfinite, ifFinite, column string, value float64) {
	if math.IsInf(value, 0) {
		w.names(ifInfinite, "BOUND", column)
		w.Line()
	} else {
		w.entry(ifFinite, "BOUND", column, value)
	}
}

// names writes the first three fields of a line.
func (w *writer) names(kind, first, second string) {
	switch {
	case w.fixed:
		mpsfile.AddField(w.Text, 0, kind)
		mpsfile.AddField(w.Text, 1, first)
		mpsfile.AddField(w.Text, 2, second)
	case kind == "":
		w.Add(" ", first, " ", second)
	default:
		w.Add(" ", kind, " ", first, " ", second)
	}
}

func (w *writer) entry(kind, first, second string, value float64) {
	w.names(kind, first, second)
	if w.fixed {
		mpsfile.AddField(w.Text, 3, mpsfile.FixedNumber(value))
	} else {
		w.Add(" ")
		w.Number(value)
	}
	w.Line()
}
