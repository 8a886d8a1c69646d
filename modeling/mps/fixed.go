package mps

import (
	"io"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
	"github.com/recourse-alm/recourse/modeling/internal/mpsfile"
)

const (
	fixedNameWidth   = 8
	fixedNumberWidth = 12
	fixedObjective   = "OBJ"
)

// WriteNameMap writes a CSV table that gives, for each row and column of p in
// fixed MPS, the name that it has in free MPS.
func WriteNameMap(w io.Writer, p *modeling.Problem) error {
	if err := p.Validate(); err != nil {
		return err
	}
	m, out := modelfile.Restate(p, modelfile.Format{Ranges: true}), modelfile.NewText(w)
	out.Line("kind,fixed_name,name")
	out.Line("row,", fixedObjective, `,"`, modelfile.Objective, `"`)
	for i, row := range m.Rows {
		out.Line("row,", modelfile.FixedRow(i), `,"`, row.Name, `"`)
	}
	for j, name := range m.ColNames {
		out.Line("column,", modelfile.FixedCol(j), `,"`, name, `"`)
	}
	return out.Finish()
}

func (w *writer) useFixedNames() error {
	m := w.model
	if max(len(m.Rows), len(m.ColNames)) > modelfile.MaxFixedNames {
		return fault.Errorf("fixed MPS has names for %d rows and as many columns, and the model has %d and %d; write free MPS",
			modelfile.MaxFixedNames, len(m.Rows), len(m.ColNames))
	}
	w.objective = fixedObjective
	for i := range m.Rows {
		m.Rows[i].Name = modelfile.FixedRow(i)
	}
	for j := range m.ColNames {
		m.ColNames[j] = modelfile.FixedCol(j)
	}
	return nil
}

// field writes text in the card columns of the field with the given number.
func (w *writer) field(number int, text string) {
	w.Add(strings.Repeat(" ", mpsfile.FixedFields[number].From-w.Width()), text)
}

// fixedNumber returns x with as many digits as a field can hold.
func fixedNumber(x float64) string {
	if x == 0 {
		return "0"
	}
	text := compact(strconv.FormatFloat(x, 'g', -1, 64))
	for digits := fixedNumberWidth; len(text) > fixedNumberWidth; digits-- {
		text = compact(strconv.FormatFloat(x, 'g', digits, 64))
	}
	return text
}

var shortExponent = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")

// compact drops the characters of a number that say nothing.
func compact(number string) string {
	switch {
	case strings.HasPrefix(number, "0."):
		return number[1:]
	case strings.HasPrefix(number, "-0."):
		return "-" + number[2:]
	case strings.Contains(number, "e"):
		return shortExponent.Replace(number)
	}
	return number
}
