package mps

import (
	"io"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
)

// WriteNameMap writes a CSV table that gives, for each row and column of p in
// fixed MPS, the name that it has in free MPS.
func WriteNameMap(w io.Writer, p *modeling.Problem) error {
	if err := p.Validate(); err != nil {
		return err
	}
	m, out := modelfile.Restate(p, modelfile.Format{Ranges: true}), modelfile.NewText(w)
	out.Line("kind,fixed_name,name")
	out.Line("row,", modelfile.FixedObjective, `,"`, modelfile.Objective, `"`)
	for i, row := range m.Rows {
		out.Line("row,", modelfile.FixedRow(i), `,"`, row.Name, `"`)
	}
	for j, name := range m.ColNames {
		out.Line("column,", modelfile.FixedCol(j), `,"`, name, `"`)
	}
	return out.Finish()
}
