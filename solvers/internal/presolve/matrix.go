package presolve

import "github.com/recourse-alm/recourse/modeling"

// matrix is a sparse matrix that can be read by row and by column as it changes.
// An entry is deleted by making it zero, and drops out of a line when that is next read.
type matrix struct {
	entries    []entry
	rows, cols []line
}

type entry struct {
	row, col int32
	value    float64
}

type line struct {
	ids   []int32
	count int32 // of those that are not deleted
}

func newMatrix(p *modeling.Problem) matrix {
	a := matrix{make([]entry, 0, p.Nonzeros()+p.Nonzeros()/8), make([]line, p.Rows()), make([]line, p.Cols())}
	colCount := make([]int, p.Cols())
	for _, j := range p.Matrix.Index {
		colCount[j]++
	}
	pool := make([]int32, 2*p.Nonzeros())
	for j, count := range colCount {
		a.cols[j].ids, pool = pool[:0:count], pool[count:]
	}
	for i := range a.rows {
		index, value := p.Matrix.Line(i)
		a.rows[i].ids, pool = pool[:0:len(index)], pool[len(index):]
		for k, j := range index {
			if value[k] != 0 {
				a.insert(entry{int32(i), j, value[k]})
			}
		}
	}
	return a
}

func (a *matrix) insert(e entry) {
	id := int32(len(a.entries))
	a.entries = append(a.entries, e)
	row, col := &a.rows[e.row], &a.cols[e.col]
	row.ids, row.count = append(row.ids, id), row.count+1
	col.ids, col.count = append(col.ids, id), col.count+1
}

func (a *matrix) delete(id int32) {
	e := &a.entries[id]
	e.value = 0
	a.rows[e.row].count--
	a.cols[e.col].count--
}

func (a *matrix) inRow(i int32) []int32 { return a.live(&a.rows[i]) }
func (a *matrix) inCol(j int32) []int32 { return a.live(&a.cols[j]) }

func (a *matrix) live(l *line) []int32 {
	if len(l.ids) > int(l.count) {
		kept := l.ids[:0]
		for _, id := range l.ids {
			if a.entries[id].value != 0 {
				kept = append(kept, id)
			}
		}
		l.ids = kept
	}
	return l.ids
}

// find returns the entry at row i and column j, or -1.
func (a *matrix) find(i, j int32) int32 {
	ids := a.rows[i].ids
	if len(a.cols[j].ids) < len(ids) {
		ids = a.cols[j].ids
	}
	for _, id := range ids {
		if e := a.entries[id]; e.row == i && e.col == j && e.value != 0 {
			return id
		}
	}
	return -1
}

// subtract subtracts value from the entry at row i and column j.
func (a *matrix) subtract(i, j int32, value float64) {
	if id := a.find(i, j); id < 0 {
		a.insert(entry{i, j, -value})
	} else if left := minus(a.entries[id].value, value); left == 0 {
		a.delete(id)
	} else {
		a.entries[id].value = left
	}
}

// copyOf returns the entries with the given ids, but for one.
func (a *matrix) copyOf(ids []int32, except int32) []entry {
	entries := make([]entry, 0, len(ids))
	for _, id := range ids {
		if id != except {
			entries = append(entries, a.entries[id])
		}
	}
	return entries
}
