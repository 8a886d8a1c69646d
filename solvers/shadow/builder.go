package shadow

import (
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// builder makes a problem out of the active part of a cone, keeping its tree.
type builder struct {
	*cone
	p *modeling.Problem
	// place is the number in p of each of the cone's constraints that has a column there, and otherwise -1.
	place []int32
}

func newBuilder(c *cone) *builder {
	b := &builder{c, &modeling.Problem{Matrix: modeling.Sparse{Start: []int{0}}}, slices.Repeat([]int32{-1}, len(c.constraints))}
	if tree := c.p.Structure; tree != nil {
		b.p.Structure = &modeling.Structure{Parent: tree.Parent, Probability: tree.Probability}
	}
	return b
}

// node returns the owner of constraint k.
func (b *builder) node(k int) int32 {
	tree := b.cone.p.Structure
	if k < len(tree.ColNode) {
		return tree.ColNode[k]
	}
	return tree.RowNode[k-len(tree.ColNode)]
}

// addColumn adds a column for the change in constraint k, and returns its number.
func (b *builder) addColumn(k int, cost, lower, upper float64) int32 {
	p := b.p
	b.place[k] = int32(p.Cols())
	p.Cost, p.ColLower, p.ColUpper = append(p.Cost, cost), append(p.ColLower, lower), append(p.ColUpper, upper)
	if p.Structure != nil {
		p.Structure.ColNode = append(p.Structure.ColNode, b.node(k))
	}
	return b.place[k]
}

// addEntry adds an entry to the row that is added next.
func (b *builder) addEntry(column int32, value float64) {
	a := &b.p.Matrix
	a.Index, a.Value = append(a.Index, column), append(a.Value, value)
}

// addRow adds a row for the change in constraint k, over the columns that have been added.
func (b *builder) addRow(k int, lower, upper float64) {
	p, n := b.p, b.cone.p.Cols()
	if k < n {
		b.addEntry(b.place[k], 1)
	} else {
		index, value := b.cone.p.Matrix.Line(k - n)
		for t, j := range index {
			if b.place[j] >= 0 {
				b.addEntry(b.place[j], value[t])
			}
		}
	}
	p.Matrix.Start, p.RowLower, p.RowUpper = append(p.Matrix.Start, len(p.Matrix.Index)), append(p.RowLower, lower), append(p.RowUpper, upper)
	if p.Structure != nil {
		p.Structure.RowNode = append(p.Structure.RowNode, b.node(k))
	}
}
