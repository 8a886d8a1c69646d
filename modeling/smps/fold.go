package smps

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
)

// folded is a problem whose nodes are laid over one another, period by period. Rows or
// columns of the same name share a slot. A node that has none for a slot has only zeros
// there, which make a row that always holds or a column that does nothing.
type folded struct {
	*skeleton
	rows, cols slots
	// cells holds each node's numbers other than zero, in order.
	cells [][]cell
}

// cell is a number of a node, by the slots of its column and row.
type cell struct {
	col, row int32
	value    float64
}

// These stand for the row of a cost and the column of a right-hand side.
const costRow, rhsCol = -1, math.MaxInt32

func byPlace(a, b cell) int { return cmp.Or(cmp.Compare(a.col, b.col), cmp.Compare(a.row, b.row)) }

// pattern is what the rows or columns of one slot have in common.
type pattern struct {
	period int
	name   string
	// kind is L, G or E for a row, and C or I for a continuous or an integer column.
	kind byte
}

// slot is a row or column of the core. A column's bounds are the widest of any node.
type slot struct {
	pattern
	lower, upper float64
}

type slots struct {
	all []slot
	// like lists the slots of each pattern, and used counts those that a node has taken, by the node and the first of them.
	like map[pattern][]int32
	used map[[2]int32]int
}

// take returns a slot of the pattern that the node has not used yet.
func (s *slots) take(n int32, p pattern) int32 {
	if s.like == nil {
		s.like, s.used = map[pattern][]int32{}, map[[2]int32]int{}
	}
	like, used := s.like[p], 0
	if like != nil {
		used = s.used[[2]int32{n, like[0]}]
	}
	if used == len(like) {
		like, s.all = append(like, int32(len(s.all))), append(s.all, slot{p, math.Inf(1), math.Inf(-1)})
		s.like[p] = like
	}
	s.used[[2]int32{n, like[0]}]++
	return like[used]
}

// term is a coefficient of a column, which is given by its slot and its node.
type term struct {
	col, node int32
	value     float64
}

func fold(p *modeling.Problem) (*folded, error) {
	dated, err := newSkeleton(p.Structure)
	if err != nil {
		return nil, err
	}
	t, into := dated.merged()
	f, m := &folded{skeleton: t, cells: make([][]cell, len(t.parent))}, modelfile.Restate(p, modelfile.Format{Maximize: true})
	columns := make([]term, len(m.Cost))
	for j, cost := range m.Cost {
		n, name := int32(0), modelfile.Constant+"(t0)"
		if j < p.Cols() {
			own := max(p.Structure.ColNode[j], 0) // a linking column is decided at the root
			n, name = into[own], dated.nameAtDate(p, p.ColName(j), own)
		}
		columns[j] = term{f.addColumn(n, name, m.Integer[j], m.ColLower[j], m.ColUpper[j]), n, 1}
		if cost != 0 && math.IsInf(cost/t.probability[n], 0) {
			return nil, cannotState("the column %s has a cost at a node of no probability", p.ColName(j))
		} else if cost != 0 {
			f.cells[n] = append(f.cells[n], cell{columns[j].col, costRow, cost / t.probability[n]})
		}
	}
	for _, row := range m.Rows {
		if row.Source >= 0 {
			n := max(p.Structure.RowNode[row.Source], 0)
			index, value := m.Entries(row)
			terms := make([]term, len(index))
			for k, j := range index {
				terms[k] = term{columns[j].col, columns[j].node, value[k]}
			}
			f.stateRow(into[n], dated.nameAtDate(p, p.RowName(row.Source), n), row, terms)
		}
	}
	for j, column := range columns {
		f.narrow(column, m.ColLower[j], m.ColUpper[j])
	}
	f.fillEmptyPeriods()
	for _, cells := range f.cells {
		slices.SortFunc(cells, byPlace)
	}
	return f, nil
}

// nameAtDate puts the number of the date in place of the node, so that hold(n12,AAA) becomes hold(t2,AAA).
func (t *skeleton) nameAtDate(p *modeling.Problem, name string, n int32) string {
	node, date := "(n"+strconv.Itoa(int(n)), "(t"+strconv.Itoa(t.period[n])
	if p.Names == nil { // the numbers differ from node to node, so slots go by order
		return name[:1] + date + ")"
	}
	return strings.Replace(strings.Replace(name, node+",", date+",", 1), node+")", date+")", 1)
}

func (f *folded) addColumn(n int32, name string, integer bool, lower, upper float64) int32 {
	p := pattern{f.period[n], name, 'C'}
	if integer {
		p.kind = 'I'
	}
	j := f.cols.take(n, p)
	s := &f.cols.all[j]
	s.lower, s.upper = min(s.lower, lower), max(s.upper, upper)
	return j
}

func (f *folded) addRow(n int32, name string, kind byte, rhs float64, terms ...term) {
	i := f.rows.take(n, pattern{f.period[n], name, kind})
	for _, t := range append(terms, term{col: rhsCol, value: rhs}) {
		if t.value != 0 {
			f.cells[n] = append(f.cells[n], cell{t.col, i, t.value})
		}
	}
}

// narrow states as rows the bounds of a column that are tighter than its slot's, since not every reader takes random bounds.
func (f *folded) narrow(column term, lower, upper float64) {
	s := f.cols.all[column.col]
	if lower > s.lower {
		f.addRow(column.node, s.name+".lower", 'G', lower, column)
	}
	if upper < s.upper {
		f.addRow(column.node, s.name+".upper", 'L', upper, column)
	}
}

func (f *folded) stateRow(own int32, name string, row modelfile.Row, terms []term) {
	kind, rhs := byte('G'), row.Lower
	if row.Lower == row.Upper {
		kind = 'E'
	} else if math.IsInf(row.Lower, -1) {
		kind, rhs = 'L', row.Upper
	}
	nodes := make([]int32, len(terms))
	for k, t := range terms {
		nodes[k] = t.node
	}
	if home, parts := f.home(own, nodes); parts {
		f.handDown(home, name, kind, rhs, terms)
	} else {
		f.addRow(home, name, kind, rhs, terms...)
	}
}

// handDown states a row that sums over several scenarios, such as a CVaR limit, as a budget. Each node
// from the top down chooses a share for each child, and its own terms and the weighted shares must keep within
// its own share. Which of its parent's shares is a node's own is a random entry. Summing the rows gives the original.
func (f *folded) handDown(top int32, name string, kind byte, rhs float64, terms []term) {
	own := map[int32][]term{top: nil}
	for _, t := range terms {
		n := max(t.node, top) // the top's ancestors have smaller numbers
		own[n] = append(own[n], t)
		for n != top {
			n = f.parent[n]
			if _, known := own[n]; known {
				break
			}
			own[n] = nil
		}
	}
	type budget struct {
		share  int32
		weight float64
	}
	budgets := map[int32]budget{top: {weight: 1}}
	for _, n := range slices.Sorted(maps.Keys(own)) {
		row, b, stem := own[n], budgets[n], name+".t"+strconv.Itoa(f.period[n])
		for k := range row {
			row[k].value /= b.weight
		}
		for k, child := range f.children[n] {
			if _, sums := own[child]; sums {
				share := f.addColumn(n, stem+".share"+strconv.Itoa(k+1), false, math.Inf(-1), math.Inf(1))
				row, budgets[child] = append(row, term{share, n, f.given(child)}), budget{share, b.weight * f.given(child)}
			}
		}
		if n == top {
			f.addRow(n, name, kind, rhs, row...)
		} else {
			f.addRow(n, stem, kind, 0, append(row, term{b.share, f.parent[n], -1})...)
		}
	}
}

// fillEmptyPeriods gives each period a row and a column by which the time file can mark its start.
func (f *folded) fillEmptyPeriods() {
	for t := range f.periods {
		inPeriod := func(s slot) bool { return s.period == t }
		if slices.ContainsFunc(f.rows.all, inPeriod) && slices.ContainsFunc(f.cols.all, inPeriod) {
			continue
		}
		name := "idle(t" + strconv.Itoa(t) + ")"
		for n, period := range f.period {
			if n := int32(n); period == t {
				f.addRow(n, name, 'E', 0, term{f.addColumn(n, name, false, 0, math.Inf(1)), n, 1})
			}
		}
	}
}
