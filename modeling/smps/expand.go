package smps

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/recourse-alm/recourse/modeling"
)

// equivalent is the deterministic equivalent while it is being built.
type equivalent struct {
	*core
	p     *modeling.Problem
	names *copiedNames
	// place is each core column's place in its period, and firstCol each node's first column.
	place, firstCol []int32
	// path holds the present node's ancestor in each period.
	path []int32
	// undo holds the values that the present node has replaced in the core.
	undo []change
}

// expand returns a copy of each node's period, with its values and with costs weighted by its probability.
func (c *core) expand(ctx context.Context, nodes []node) (*modeling.Problem, error) {
	from, tags := c.Problem, new(modeling.Structure)
	e := &equivalent{core: c, names: &copiedNames{core: from.Names, tags: tags}, place: make([]int32, from.Cols()), path: make([]int32, len(c.periods))}
	e.p = &modeling.Problem{Name: from.Name, Maximize: from.Maximize, Matrix: modeling.Sparse{Start: []int{0}}, Structure: tags, Names: e.names}
	for _, p := range c.periods {
		for k, j := range p.cols {
			e.place[j] = int32(k)
		}
	}
	for n, at := range nodes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		tags.Parent, tags.Probability = append(tags.Parent, at.parent), append(tags.Probability, at.probability)
		e.firstCol = append(e.firstCol, int32(e.p.Cols()))
		for a := int32(n); a >= 0; a = nodes[a].parent {
			e.path[nodes[a].period] = a
		}
		for t, a := range e.path[:at.period+1] {
			e.apply(nodes[a], at.period, t == at.period)
		}
		if n == 0 {
			e.p.Offset = from.Offset
		}
		e.copyPeriod(int32(n), at)
		for _, old := range slices.Backward(e.undo) {
			*c.value(old.element) = old.value
		}
		e.undo = e.undo[:0]
	}
	return e.p, nil
}

// apply puts in the core the values that became known at a node and belong to a period. At the node itself
// there may also be costs of earlier periods, which correct the objective in proportion to its probability.
func (e *equivalent) apply(at node, period int, itself bool) {
	for _, o := range slices.Backward(at.outcomes) {
		for _, c := range o.changes {
			element := e.elements[c.element]
			if element.period > period || element.period < period && !element.inObjective() {
				continue
			}
			value := e.value(c.element)
			switch correction := at.probability * (c.value - *value); {
			case element.period == period || !itself:
			case element.part == cost:
				e.p.Cost[e.column(element.col)] += correction
			default:
				e.p.Offset += correction
			}
			e.undo, *value = append(e.undo, change{c.element, *value}), c.value
		}
	}
}

// column returns the copy of a core column that the present node sees.
func (e *equivalent) column(j int32) int32 { return e.firstCol[e.path[e.colPeriod[j]]] + e.place[j] }

func (e *equivalent) copyPeriod(n int32, at node) {
	from, p, period := e.Problem, e.p, e.periods[at.period]
	for _, j := range period.cols {
		p.Cost = append(p.Cost, at.probability*from.Cost[j])
		p.ColLower, p.ColUpper = append(p.ColLower, from.ColLower[j]), append(p.ColUpper, from.ColUpper[j])
		p.Structure.ColNode = append(p.Structure.ColNode, n)
		if from.Integer != nil {
			p.Integer = append(p.Integer, from.Integer[j])
		}
	}
	added := e.addedEntries()
	for _, i := range period.rows {
		for k, value := range e.lines[i].value {
			e.addEntry(e.lines[i].index[k], value)
		}
		for ; len(added) > 0 && added[0].row == i; added = added[1:] {
			e.addEntry(added[0].col, added[0].value)
		}
		lower, upper := e.Sides[i].Bounds()
		p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
		p.Matrix.Start, p.Structure.RowNode = append(p.Matrix.Start, len(p.Matrix.Value)), append(p.Structure.RowNode, n)
	}
	e.names.rows, e.names.cols = append(e.names.rows, period.rows...), append(e.names.cols, period.cols...)
}

// addedEntries returns the entries that the present node has and the core lacks, by rows.
func (e *equivalent) addedEntries() (added []element) {
	for _, c := range e.undo {
		if changed := e.elements[c.element]; changed.place == absent {
			added = append(added, changed)
		}
	}
	slices.SortFunc(added, func(a, b element) int { return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.col, b.col)) })
	return slices.Compact(added)
}

func (e *equivalent) addEntry(j int32, value float64) {
	if a := &e.p.Matrix; value != 0 {
		a.Index, a.Value = append(a.Index, e.column(j)), append(a.Value, value)
	}
}

// copiedNames names each copy by its original in the core and its node.
type copiedNames struct {
	core       modeling.Names
	tags       *modeling.Structure
	rows, cols []int32
}

func (c *copiedNames) Row(i int) string { return atNode(c.core.Row(int(c.rows[i])), c.tags.RowNode[i]) }
func (c *copiedNames) Col(j int) string { return atNode(c.core.Col(int(c.cols[j])), c.tags.ColNode[j]) }

func atNode(name string, n int32) string {
	if n == 0 {
		return name
	}
	return name + "(n" + strconv.Itoa(int(n)) + ")"
}
