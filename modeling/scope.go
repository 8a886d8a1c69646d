package modeling

import "math"

// cancelled is the share of a term that rounding alone may leave of it when it is added to its opposite.
const cancelled = 1e-15

// Scope adds variables and constraints to a model, under one node tag and one
// label. The variable "hold" of node 12 with label "AAA" is named hold(n12,AAA).
type Scope struct {
	model *Model
	node  int32
	label string
}

// For returns the scope with a further label, such as an asset or a date.
func (s Scope) For(label string) Scope {
	if s.label != "" {
		label = s.label + "," + label
	}
	s.label = label
	return s
}

// Var adds a variable.
func (s Scope) Var(name string, domain Domain) Var {
	m, p := s.model, &s.model.problem
	p.Cost, p.Integer = append(p.Cost, 0), append(p.Integer, domain.integer)
	p.ColLower, p.ColUpper = append(p.ColLower, domain.lower), append(p.ColUpper, domain.upper)
	m.tags.ColNode = append(m.tags.ColNode, s.node)
	m.names.cols = append(m.names.cols, m.names.intern(name, s.label))
	m.slot = append(m.slot, 0)
	return Var(len(p.Cost) - 1)
}

// Vars adds one variable for each label.
func (s Scope) Vars(name string, labels []string, domain Domain) []Var {
	vars := make([]Var, len(labels))
	for i, label := range labels {
		vars[i] = s.For(label).Var(name, domain)
	}
	return vars
}

// Constrain adds a constraint. It copies the relation's expression, adding up
// the terms of each variable and dropping those that come to 0 but for rounding.
func (s Scope) Constrain(name string, r Relation) Row {
	m, p := s.model, &s.model.problem
	if r.expr == nil {
		m.fail("the row %s has no relation", name)
		r.expr = new(Expr)
	}
	m.appendEntries(name, r.expr)
	p.RowLower, p.RowUpper = append(p.RowLower, r.lower-r.expr.constant), append(p.RowUpper, r.upper-r.expr.constant)
	m.tags.RowNode = append(m.tags.RowNode, s.node)
	m.names.rows = append(m.names.rows, m.names.intern(name, s.label))
	return Row(len(p.RowLower) - 1)
}

func (m *Model) appendEntries(name string, e *Expr) {
	a := &m.problem.Matrix
	index, value := a.Index, a.Value
	first, merged := len(index), false
	for i, v := range e.vars {
		c := e.coefs[i]
		switch {
		case c == 0 || !m.owns(v, name):
		case m.slot[v] > first:
			sum := &value[m.slot[v]-1]
			if *sum += c; math.Abs(*sum) < cancelled*math.Abs(c) {
				*sum = 0
			}
			merged = true
		default:
			index, value = append(index, int32(v)), append(value, c)
			m.slot[v] = len(index)
		}
	}
	if merged {
		end := first
		for k := first; k < len(index); k++ {
			m.slot[index[k]] = 0
			if value[k] != 0 {
				index[end], value[end] = index[k], value[k]
				end++
			}
		}
		index, value = index[:end], value[:end]
	}
	a.Index, a.Value, a.Start = index, value, append(a.Start, len(index))
}
