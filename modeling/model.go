package modeling

import (
	"fmt"
	"slices"

	"github.com/recourse-alm/recourse/internal/system/memory"
)

// Model collects variables, constraints and an objective. Its own methods add
// linking variables and constraints; [Model.At] adds those of a tree node.
// A Model is not safe for concurrent use.
type Model struct {
	Scope
	problem Problem
	tags    Structure
	names   nameTable
	// slot[j] is one more than the place of column j's latest entry in the
	// matrix, by which a row finds a variable that it has already met.
	slot    []int
	scratch Expr
	err     error
}

// New returns an empty model, which minimises 0.
func New(name string) *Model {
	m := &Model{problem: Problem{Name: name, Matrix: Sparse{Start: []int{0}}}}
	m.Scope = Scope{model: m, node: Linking}
	return m
}

// SetTree describes the scenario tree whose nodes [Model.At] refers to: each
// node's parent (-1 at the root, otherwise a smaller number) and unconditional
// probability. The slices are kept, not copied.
func (m *Model) SetTree(parent []int32, probability []float64) {
	m.tags.Parent, m.tags.Probability = parent, probability
}

// At returns the scope of a tree node.
func (m *Model) At(node int) Scope { return Scope{model: m, node: int32(node)} }

// Reserve makes room for that many more rows, columns and nonzeros. It is never
// needed, but saves time and memory on a big model.
func (m *Model) Reserve(rows, cols, nonzeros int) {
	p := &m.problem
	p.RowLower, p.RowUpper = grow(p.RowLower, rows), grow(p.RowUpper, rows)
	p.Matrix.Start = grow(p.Matrix.Start, rows)
	m.tags.RowNode, m.names.rows = grow(m.tags.RowNode, rows), grow(m.names.rows, rows)
	p.Cost, p.Integer = grow(p.Cost, cols), grow(p.Integer, cols)
	p.ColLower, p.ColUpper = grow(p.ColLower, cols), grow(p.ColUpper, cols)
	m.tags.ColNode, m.names.cols = grow(m.tags.ColNode, cols), grow(m.names.cols, cols)
	m.slot = grow(m.slot, cols)
	p.Matrix.Index, p.Matrix.Value = grow(p.Matrix.Index, nonzeros), grow(p.Matrix.Value, nonzeros)
}

// grow is slices.Grow without the clearing, so that room that is never used takes no memory.
func grow[T any](s []T, more int) []T {
	if cap(s)-len(s) >= more {
		return s
	}
	return append(memory.Make[T](len(s) + more)[:0], s...)
}

// Minimize makes the least value of objective the model's aim, in place of any earlier one.
func (m *Model) Minimize(objective Linear) { m.setObjective(objective, false) }

// Maximize makes the greatest value of objective the model's aim, in place of any earlier one.
func (m *Model) Maximize(objective Linear) { m.setObjective(objective, true) }

func (m *Model) setObjective(objective Linear, maximize bool) {
	p := &m.problem
	p.Maximize, p.Offset = maximize, 0
	clear(p.Cost)
	m.AddToObjective(1, objective)
}

// AddToObjective adds k times term to the objective. A sum over a million
// scenarios is then never held as one expression.
func (m *Model) AddToObjective(k float64, term Linear) {
	e := m.scratch.Reset().Add(k, term)
	m.problem.Offset += e.constant
	for i, v := range e.vars {
		if m.owns(v, "the objective") {
			m.problem.Cost[v] += e.coefs[i]
		}
	}
}

func (m *Model) owns(v Var, user string) bool {
	if uint(v) < uint(len(m.slot)) {
		return true
	}
	m.fail("%s uses a variable of another model", user)
	return false
}

func (m *Model) fail(format string, args ...any) {
	if m.err == nil {
		m.err = fmt.Errorf(format, args...)
	}
}

// Compile returns the model in sparse form, or the first mistake made in
// building it. The model may be extended and compiled again; problems already
// compiled do not change.
func (m *Model) Compile() (*Problem, error) {
	p, tags, names := m.problem, m.tags, m.names
	p.Cost = slices.Clone(p.Cost)
	names.rowNode, names.colNode = tags.RowNode, tags.ColNode
	p.Names = &names
	if !p.IsMIP() {
		p.Integer = nil
	}
	if tags.Parent != nil {
		p.Structure = &tags
	}
	err := m.err
	if err == nil {
		err = p.Validate()
	}
	if err != nil {
		return nil, fmt.Errorf("model %s: %w", p.Name, err)
	}
	return &p, nil
}
