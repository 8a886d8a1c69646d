package portfolio

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// relaxed returns a copy of the problem without the dropped limits, and in
// which the soft ones may be exceeded. It minimises the sum of the excesses,
// which are its last columns: one for each setting, as a share of its typical size.
func (m *Model) relaxed(soft, dropped []*limit) *modeling.Problem {
	from := m.Problem
	p := &modeling.Problem{
		Name: from.Name, Cost: make([]float64, from.Cols()), Integer: slices.Clone(from.Integer),
		ColLower: slices.Clone(from.ColLower), ColUpper: slices.Clone(from.ColUpper),
		RowLower: slices.Clone(from.RowLower), RowUpper: slices.Clone(from.RowUpper),
		Structure: &modeling.Structure{
			RowNode: slices.Clone(from.Structure.RowNode), ColNode: slices.Clone(from.Structure.ColNode),
			Parent: from.Structure.Parent, Probability: from.Structure.Probability,
		},
	}
	for _, l := range dropped {
		for _, row := range l.rows {
			p.RowUpper[row] = math.Inf(1)
		}
	}
	excesses := map[string]excess{}
	ofRow := map[modeling.Row]excess{}
	for _, l := range soft {
		if _, ok := excesses[l.Key]; !ok {
			excesses[l.Key] = excess{addExcessColumn(p), m.program.typicalSize(l.Unit) / m.perRow(l.Unit)}
		}
		for _, row := range l.rows {
			ofRow[row] = excesses[l.Key]
		}
	}
	p.Matrix = withExcesses(from.Matrix, ofRow)
	for k, l := range slices.Concat(soft, dropped) {
		for _, v := range l.floors {
			if k < len(soft) {
				addFloorRow(p, v, excesses[l.Key])
			}
			p.ColLower[v] = math.Inf(-1)
		}
	}
	return p
}

// excess is a column by which a limit may be exceeded, and its size in the limit's rows.
type excess struct {
	column int32
	size   float64
}

func addExcessColumn(p *modeling.Problem) int32 {
	p.Cost, p.ColLower, p.ColUpper = append(p.Cost, 1), append(p.ColLower, 0), append(p.ColUpper, math.Inf(1))
	p.Structure.ColNode = append(p.Structure.ColNode, modeling.Linking)
	if p.Integer != nil {
		p.Integer = append(p.Integer, false)
	}
	return int32(p.Cols() - 1)
}

func withExcesses(from modeling.Sparse, ofRow map[modeling.Row]excess) modeling.Sparse {
	entries := len(from.Value) + len(ofRow)
	a := modeling.Sparse{Start: make([]int, 1, len(from.Start)), Index: make([]int32, 0, entries), Value: make([]float64, 0, entries)}
	for i := range from.Lines() {
		index, value := from.Line(i)
		a.Index, a.Value = append(a.Index, index...), append(a.Value, value...)
		if e, ok := ofRow[modeling.Row(i)]; ok {
			a.Index, a.Value = append(a.Index, e.column), append(a.Value, -e.size)
		}
		a.Start = append(a.Start, len(a.Index))
	}
	return a
}

// addFloorRow restates a column's lower bound as v + excess >= bound.
func addFloorRow(p *modeling.Problem, v modeling.Var, e excess) {
	a := &p.Matrix
	a.Index, a.Value = append(a.Index, int32(v), e.column), append(a.Value, 1, e.size)
	a.Start = append(a.Start, len(a.Index))
	p.RowLower, p.RowUpper = append(p.RowLower, p.ColLower[v]), append(p.RowUpper, math.Inf(1))
	p.Structure.RowNode = append(p.Structure.RowNode, p.Structure.ColNode[v])
}
