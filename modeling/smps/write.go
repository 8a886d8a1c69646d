package smps

import (
	"cmp"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/internal/modelfile"
	"github.com/recourse-alm/recourse/modeling/internal/mpsfile"
	"github.com/recourse-alm/recourse/modeling/mps"
)

// Options are the choices in writing a program.
type Options struct {
	// KeepSense writes a maximisation with OBJSENSE, which few readers of SMPS know.
	// Otherwise it becomes the minimisation of its negative.
	KeepSense bool
	// Fixed keeps to the card columns of fixed MPS in all three files. Rows and columns are
	// then numbered, as [WriteNameMap] lists them, and numbers are rounded to twelve characters.
	Fixed bool
}

// Write writes a problem that was built on a tree, with implicit periods and discrete scenarios, or
// refuses it before anything is written. The core holds the first scenario. Only
// entries, costs and right-hand sides are random, and the core lists each random entry, if need be as 0.
//
// A date at which no node branches joins the period before it, unless that is the first.
// A linking column is decided in the first period. A row that sums over several scenarios,
// such as a CVaR limit, becomes a budget that each node splits among its children.
func Write(core, time, stoch io.Writer, p *modeling.Problem, options Options) error {
	w, err := newWriter(p)
	if err != nil {
		return err
	}
	stated := w.core(p)
	w.model, w.fixed = modelfile.Restate(stated, modelfile.Format{Maximize: options.KeepSense}), options.Fixed
	if options.Fixed {
		if err := w.model.UseFixedNames(); err != nil {
			return err
		}
	}
	if err := mps.Write(core, stated, mps.Options{KeepSense: options.KeepSense, Fixed: options.Fixed}); err != nil {
		return err
	}
	return cmp.Or(w.writeTime(modelfile.NewText(time)), w.writeStoch(modelfile.NewText(stoch)))
}

// WriteNameMap writes a CSV table that gives, for each row and column of the core
// that is written with [Options.Fixed], the name that it has without.
func WriteNameMap(to io.Writer, p *modeling.Problem) error {
	w, err := newWriter(p)
	if err != nil {
		return err
	}
	return mps.WriteNameMap(to, w.core(p))
}

type writer struct {
	*folded
	// first is the path of the scenario that the core holds.
	first []int32
	// rowAt and colAt give each slot's place in the core, and model is the core with its names as written.
	rowAt, colAt []int32
	model        *modelfile.Model
	fixed        bool
	scenarios    int
}

func newWriter(p *modeling.Problem) (*writer, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	f, err := fold(p)
	if err != nil {
		return nil, err
	}
	return &writer{folded: f, first: f.firstPath(0), rowAt: inOrder(f.rows.all), colAt: inOrder(f.cols.all)}, nil
}

// firstPath returns a node and its first descendant in each later period.
func (t *skeleton) firstPath(n int32) []int32 {
	path := []int32{n}
	for t.children[n] != nil {
		n = t.children[n][0]
		path = append(path, n)
	}
	return path
}

// inOrder returns each slot's place when they are put in the order of their periods.
func inOrder(all []slot) []int32 {
	order, places := make([]int32, len(all)), make([]int32, len(all))
	for k := range order {
		order[k] = int32(k)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return all[a].period - all[b].period })
	for place, k := range order {
		places[k] = int32(place)
	}
	return places
}

func (w *writer) core(of *modeling.Problem) *modeling.Problem {
	rows, cols := len(w.rowAt), len(w.colAt)
	names := &modelfile.NameLists{Rows: make([]string, rows), Cols: make([]string, cols)}
	p := &modeling.Problem{
		Name: of.Name, Maximize: of.Maximize, Names: names, Matrix: modeling.Sparse{Start: []int{0}},
		Cost: make([]float64, cols), ColLower: make([]float64, cols), ColUpper: make([]float64, cols), Integer: make([]bool, cols),
		RowLower: make([]float64, rows), RowUpper: make([]float64, rows),
	}
	for k, s := range w.cols.all {
		j := w.colAt[k]
		names.Cols[j], p.ColLower[j], p.ColUpper[j], p.Integer[j] = s.name, s.lower, s.upper, s.kind == 'I'
	}
	entries := make([]map[int32]float64, rows)
	for k, s := range w.rows.all {
		names.Rows[w.rowAt[k]], entries[w.rowAt[k]] = s.name, map[int32]float64{}
	}
	for n, cells := range w.cells {
		inCore := w.first[w.period[n]] == int32(n)
		for _, c := range cells {
			if !inCore {
				c.value = 0
			}
			switch {
			case c.row == costRow:
				p.Cost[w.colAt[c.col]] += c.value
			case c.col == rhsCol:
				p.RowLower[w.rowAt[c.row]] += c.value
			default:
				entries[w.rowAt[c.row]][w.colAt[c.col]] += c.value
			}
		}
	}
	copy(p.RowUpper, p.RowLower)
	for k, s := range w.rows.all {
		switch s.kind {
		case 'L':
			p.RowLower[w.rowAt[k]] = math.Inf(-1)
		case 'G':
			p.RowUpper[w.rowAt[k]] = math.Inf(1)
		}
	}
	for _, row := range entries {
		for _, j := range slices.Sorted(maps.Keys(row)) {
			p.Matrix.Index, p.Matrix.Value = append(p.Matrix.Index, j), append(p.Matrix.Value, row[j])
		}
		p.Matrix.Start = append(p.Matrix.Start, len(p.Matrix.Index))
	}
	return p
}

func periodName(t int) string { return "T" + strconv.Itoa(t) }

func firstSlot(all []slot, period int) int {
	return slices.IndexFunc(all, func(s slot) bool { return s.period == period })
}

func (w *writer) writeTime(out *modelfile.Text) error {
	out.Line("TIME          ", w.model.Name)
	out.Line("PERIODS       IMPLICIT")
	for t := range w.periods {
		writeCard(out, "", w.model.ColNames[w.colAt[firstSlot(w.cols.all, t)]], w.model.Rows[w.rowAt[firstSlot(w.rows.all, t)]].Name, "", periodName(t))
	}
	out.Line("ENDATA")
	return out.Finish()
}

func (w *writer) writeStoch(out *modelfile.Text) error {
	out.Line("STOCH         ", w.model.Name)
	out.Line("SCENARIOS     DISCRETE")
	for _, n := range w.children[0] {
		w.writeScenarios(out, n, "ROOT", w.first[1:])
	}
	out.Line("ENDATA")
	return out.Finish()
}

// writeScenarios writes the scenarios through a node, the first of which branches there from a parent with the given nodes from that period on.
// Each lists what differs from its parent or from the core, so that it does not matter from which of them a reader takes the rest.
func (w *writer) writeScenarios(out *modelfile.Text, from int32, parent string, parentPath []int32) {
	if out.Failed() {
		return
	}
	w.scenarios++
	name, path, listed := "S"+strconv.Itoa(w.scenarios), w.firstPath(from), 0
	writeCard(out, "SC", name, parent, w.number(w.probability[path[len(path)-1]]), periodName(w.period[from]))
	for k, n := range path {
		cells := append(differences(w.cells[w.first[w.period[n]]], w.cells[n]), differences(w.cells[parentPath[k]], w.cells[n])...)
		slices.SortFunc(cells, byPlace)
		for _, c := range slices.Compact(cells) {
			w.writeCell(out, c)
			listed++
		}
	}
	if listed == 0 { // not every reader takes a scenario with no line
		c := cell{col: rhsCol, row: int32(firstSlot(w.rows.all, w.period[from]))}
		if k, found := slices.BinarySearchFunc(w.cells[from], c, byPlace); found {
			c = w.cells[from][k]
		}
		w.writeCell(out, c)
	}
	for k := len(path) - 2; k >= 0; k-- {
		for _, child := range w.children[path[k]][1:] {
			w.writeScenarios(out, child, name, path[k+1:])
		}
	}
}

// differences returns the cells that turn one node's numbers into another's.
func differences(from, to []cell) (changed []cell) {
	for len(from) > 0 || len(to) > 0 {
		switch {
		case len(to) == 0 || len(from) > 0 && byPlace(from[0], to[0]) < 0:
			changed, from = append(changed, cell{from[0].col, from[0].row, 0}), from[1:]
		case len(from) == 0 || byPlace(from[0], to[0]) > 0:
			changed, to = append(changed, to[0]), to[1:]
		default:
			if from[0].value != to[0].value {
				changed = append(changed, to[0])
			}
			from, to = from[1:], to[1:]
		}
	}
	return changed
}

func (w *writer) writeCell(out *modelfile.Text, c cell) {
	col, row := "RHS", w.model.Objective
	if c.col != rhsCol {
		col = w.model.ColNames[w.colAt[c.col]]
	}
	if c.row != costRow {
		row = w.model.Rows[w.rowAt[c.row]].Name
	} else if w.model.Negated {
		c.value = -c.value
	}
	writeCard(out, "", col, row, w.number(c.value))
}

func (w *writer) number(x float64) string {
	if w.fixed || x == 0 {
		return mpsfile.FixedNumber(x)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// writeCard writes a line with each field in its card columns, as far as the lengths allow.
func writeCard(out *modelfile.Text, fields ...string) {
	for k, text := range fields {
		if text != "" {
			mpsfile.AddField(out, k, text)
		}
	}
	out.Line()
}
