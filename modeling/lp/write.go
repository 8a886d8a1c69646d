package lp

import (
	"io"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
)

// wrapAfter is the width past which a sum goes on to the next line.
const wrapAfter = 80

// Options are the choices in writing a file.
type Options struct {
	// KeepSense writes a maximisation as one. Otherwise it becomes the
	// minimisation of its negative, as it does in MPS.
	KeepSense bool
}

// Write writes p. Names are made legal and unique, the objective's constant goes
// on a last column fixed at 1, and rows with no bound are left out. A row with two
// bounds becomes two rows, the second with "~upper" after its name.
func Write(w io.Writer, p *modeling.Problem, options Options) error {
	if err := p.Validate(); err != nil {
		return err
	}
	out := writer{modelfile.NewText(w), modelfile.Restate(p, modelfile.Format{Maximize: options.KeepSense})}
	out.Line(`\ `, out.model.Name)
	for _, remark := range out.model.Remarks() {
		out.Line(`\ `, remark)
	}
	out.objective()
	out.constraints()
	out.bounds()
	out.integers()
	out.Line("End")
	return out.Finish()
}

type writer struct {
	*modelfile.Text
	model *modelfile.Model
}

// objective lists every column, since a reader numbers them as it meets them.
func (w writer) objective() {
	if w.model.Maximize {
		w.Line("Maximize")
	} else {
		w.Line("Minimize")
	}
	w.Add(" ", modelfile.Objective, ":")
	for j, cost := range w.model.Cost {
		w.term(cost, j)
	}
	w.Line()
}

func (w writer) term(coefficient float64, column int) {
	if w.Width() > wrapAfter {
		w.Line()
		w.Add("  ")
	}
	if coefficient < 0 {
		w.Add(" - ")
	} else {
		w.Add(" + ")
	}
	if size := math.Abs(coefficient); size != 1 {
		w.Number(size)
		w.Add(" ")
	}
	w.Add(w.model.ColNames[column])
}

func (w writer) constraints() {
	w.Line("Subject To")
	for _, row := range w.model.Rows {
		if w.Failed() {
			return
		}
		w.Add(" ", row.Name, ":")
		index, value := w.model.Entries(row)
		for k, j := range index {
			w.term(value[k], int(j))
		}
		if len(index) == 0 {
			w.term(0, 0)
		}
		w.relation(row.Lower, row.Upper)
	}
}

// relation ends a line with bounds that are equal, or of which only one is finite.
func (w writer) relation(lower, upper float64) {
	switch {
	case lower == upper:
		w.Add(" = ")
		w.Number(lower)
	case math.IsInf(upper, 1):
		w.Add(" >= ")
		w.Number(lower)
	default:
		w.Add(" <= ")
		w.Number(upper)
	}
	w.Line()
}

func (w writer) bounds() {
	w.Line("Bounds")
	for j, name := range w.model.ColNames {
		lower, upper := w.model.ColLower[j], w.model.ColUpper[j]
		switch noLower, noUpper := math.IsInf(lower, -1), math.IsInf(upper, 1); {
		case lower == 0 && noUpper:
		case noLower && noUpper:
			w.Line(" ", name, " free")
		case lower == upper || noUpper:
			w.Add(" ", name)
			w.relation(lower, upper)
		case noLower:
			w.Add(" -inf <= ", name)
			w.relation(lower, upper)
		default:
			w.Add(" ")
			w.Number(lower)
			w.Add(" <= ", name)
			w.relation(math.Inf(-1), upper)
		}
	}
}

func (w writer) integers() {
	if !slices.Contains(w.model.Integer, true) {
		return
	}
	w.Line("Generals")
	for j, name := range w.model.ColNames {
		if w.model.Integer[j] {
			w.Line(" ", name)
		}
	}
}
