package tree

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/recourse-alm/recourse/internal/input/table"
	"github.com/recourse-alm/recourse/internal/input/units"
)

const noParent = -1

// mayBeRoot reports whether a row's parent is empty, or what programs write in place of that.
func mayBeRoot(row *fileRow) bool {
	return string(row.parent) == "-1" || table.IsMissing(string(row.parent)) || bytes.Equal(row.parent, row.id)
}

// orderNodes links each row to its parent, and puts the rows in stage order.
func (r *fileReader) orderNodes() error {
	parent, err := r.findParents()
	if err != nil {
		return err
	}
	order := stageOrder(parent, r.root)
	node := slices.Repeat([]int32{noParent}, len(r.rows))
	r.data.Parent = make([]int32, len(order))
	for i, row := range order {
		if node[row], r.data.Parent[i] = int32(i), noParent; i > 0 {
			r.data.Parent[i] = node[parent[row]]
		}
	}
	for row := range r.rows {
		if node[row] == noParent && r.rows[row].line > 0 {
			return r.cycleFault(parent, row)
		}
	}
	return r.rearrange(order)
}

// findParents returns the row of each row's parent, and finds the root.
func (r *fileReader) findParents() ([]int32, error) {
	var faults fileFaults
	find := r.indexRows(&faults)
	parent := slices.Repeat([]int32{noParent}, len(r.rows))
	r.root = noParent
	for i := range r.rows {
		row := &r.rows[i]
		if row.line == 0 {
			continue
		}
		switch at, found := find(row.parent); {
		case found && at != i:
			parent[i] = int32(at)
		case !mayBeRoot(row):
			faults.add(r.faultAt(i, r.fixed[roleParent], "there is no node %s; name a node of the file, or leave the root's parent empty", quote(row.parent)))
		case r.root == noParent:
			r.root = i
		case found:
			faults.add(r.faultAt(i, r.fixed[roleParent], "node %s is its own parent, which makes a cycle; name the node before it", quote(row.id)))
		default:
			faults.add(r.faultAt(i, r.fixed[roleParent], "node %s has no parent, and nor has node %s at %s; a tree has one root",
				quote(row.id), quote(r.rows[r.root].id), r.RowPlace(r.rows[r.root].line).Spot))
		}
	}
	if r.root == noParent && len(faults) == 0 {
		faults.add(r.RowPlace(r.header.Line).Errorf("the tree has no root; give it a row for today, with an empty parent"))
	}
	return parent, r.report(faults)
}

// indexRows returns a function that finds the row of a node.
func (r *fileReader) indexRows(faults *fileFaults) func(id []byte) (row int, found bool) {
	find := r.numberedRows()
	if find == nil {
		find = r.namedRows(faults)
	}
	return func(id []byte) (int, bool) {
		row, found := find(id)
		if !found && len(id) > 2 && id[len(id)-1] == '0' && (id[len(id)-2] == '.' || id[len(id)-2] == ',') {
			return find(id[:len(id)-2]) // a data frame writes 7.0 in a column that has an empty cell
		}
		return row, found
	}
}

// numberedRows needs no index if the rows are numbered 0, 1, 2, ..., and otherwise returns nil.
func (r *fileReader) numberedRows() func([]byte) (int, bool) {
	var number []byte
	for i, row := range r.rows {
		if number = strconv.AppendInt(number[:0], int64(i), 10); !bytes.Equal(number, row.id) {
			return nil
		}
	}
	return func(id []byte) (int, bool) {
		i, err := strconv.Atoi(string(id))
		return i, err == nil && i >= 0 && i < len(r.rows) && bytes.Equal(r.rows[i].id, id)
	}
}

func (r *fileReader) namedRows(faults *fileFaults) func([]byte) (int, bool) {
	index := make(map[string]int32, len(r.rows))
	for i, row := range r.rows {
		switch first, repeated := index[string(row.id)]; {
		case row.line == 0:
		case len(row.id) == 0:
			faults.add(r.faultAt(i, r.fixed[roleNode], "is empty; give each node a name or a number"))
		case repeated:
			faults.add(r.faultAt(i, r.fixed[roleNode], "node %s is given twice, first at %s; give each node a name of its own",
				quote(row.id), r.RowPlace(r.rows[first].line).Spot))
		default:
			index[string(row.id)] = int32(i)
		}
	}
	return func(id []byte) (int, bool) {
		i, found := index[string(id)]
		return int(i), found
	}
}

// stageOrder lists the rows that descend from the root breadth first, with siblings in file order.
func stageOrder(parent []int32, root int) []int32 {
	eldest, next := slices.Repeat([]int32{noParent}, len(parent)), make([]int32, len(parent))
	for row, p := range slices.Backward(parent) {
		if p != noParent {
			next[row], eldest[p] = eldest[p], int32(row)
		}
	}
	order := append(make([]int32, 0, len(parent)), int32(root))
	for i := 0; i < len(order); i++ {
		for child := eldest[order[i]]; child != noParent; child = next[child] {
			order = append(order, child)
		}
	}
	return order
}

// cycleFault reports the cycle above a row that does not descend from the root.
func (r *fileReader) cycleFault(parent []int32, row int) error {
	for range parent {
		row = int(parent[row])
	}
	return r.faultAt(row, r.fixed[roleParent], "node %s is its own ancestor, through its parent %s; break the cycle so that it descends from the root",
		quote(r.rows[row].id), quote(r.rows[row].parent))
}

// rearrange puts the rows in the given order, which costs nothing if they are in it already.
func (r *fileReader) rearrange(order []int32) error {
	d := &r.data
	inPlace := order[0] == 0 && slices.IsSorted(order)
	if !inPlace {
		if err := r.requireRoom(len(order), 2); err != nil {
			return err
		}
	}
	r.rows, r.root = gather(r.rows, 1, order, inPlace), 0
	d.Probability, d.CashGrowth = gather(d.Probability, 1, order, inPlace), gather(d.CashGrowth, 1, order, inPlace)
	d.Price = gather(d.Price, len(d.Assets), order, inPlace)
	d.Flow = gather(d.Flow, len(d.Assets), order, inPlace)
	d.Factor = gather(d.Factor, len(d.Factors), order, inPlace)
	return nil
}

// gather returns the rows of a flat array in the given order. An increasing order only closes gaps, so it needs no copy.
func gather[T any](flat []T, width int, order []int32, inPlace bool) []T {
	to := flat[:len(order)*width]
	if !inPlace {
		to = make([]T, len(to))
	}
	for i, row := range order {
		if !inPlace || i != int(row) {
			copy(to[i*width:(i+1)*width], flat[int(row)*width:])
		}
	}
	return to
}

func quote(id []byte) string { return units.Quote(string(id)) }
