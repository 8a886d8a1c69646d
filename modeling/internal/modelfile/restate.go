// Package modelfile restates a problem in the part of the MPS and LP formats that
// every solver reads alike. The file writers share it with the reader of other
// solvers' solutions, which maps them back to the problem.
package modelfile

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
)

// Objective and Constant name the objective row, and the column that carries its constant.
const (
	Objective = "objective"
	Constant  = "constant"
)

// integerTolerance is how far an integer's bound may miss a whole number by rounding alone.
const integerTolerance = 1e-9

// Format is what a file can express.
type Format struct {
	// Maximize keeps a maximisation, which is otherwise negated.
	Maximize bool
	// Ranges keeps a row with two different bounds in one piece.
	Ranges bool
}

// Model is a problem as a file states it. It has no free row, no row whose
// bounds cross, no offset, and at least one row and one column. Its first
// columns are those of the original, and its names are legal and unique.
type Model struct {
	Name, Objective    string
	Maximize, Negated  bool
	Cost               []float64
	ColLower, ColUpper []float64
	Integer            []bool
	ColNames           []string
	Rows               []Row
	// Matrix is the original's, with a line for each Source.
	Matrix modeling.Sparse
}

// Row is a row of the original, or one side of it.
type Row struct {
	Name         string
	Lower, Upper float64
	// Source is the row's number in the original, or -1 for the empty row that
	// stands in when there is no other.
	Source int
}

// Restate returns the valid problem p as a file of the given format states it.
func Restate(p *modeling.Problem, format Format) *Model {
	m := &Model{Name: legal(p.Name), Objective: Objective, Maximize: p.Maximize && format.Maximize, Negated: p.Maximize && !format.Maximize, Matrix: p.Matrix}
	if p.Name == "" {
		m.Name = "model"
	}
	m.addColumns(p)
	m.addRows(p, format)
	return m
}

func (m *Model) addColumns(p *modeling.Problem) {
	m.Cost = slices.Clone(p.Cost)
	m.ColLower, m.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	for j, integer := range p.Integer {
		if integer { // GLPK refuses a fractional bound on an integer.
			m.ColLower[j], m.ColUpper[j] = math.Ceil(p.ColLower[j]-integerTolerance), math.Floor(p.ColUpper[j]+integerTolerance)
		}
	}
	m.ColNames = uniqueNames(p.Cols(), p.ColName, Constant)
	if p.Offset != 0 || p.Cols() == 0 {
		m.Cost, m.ColLower, m.ColUpper = append(m.Cost, p.Offset), append(m.ColLower, 1), append(m.ColUpper, 1)
		m.ColNames = append(m.ColNames, Constant)
	}
	m.Integer = make([]bool, len(m.Cost))
	copy(m.Integer, p.Integer)
	if m.Negated {
		for j := range m.Cost {
			m.Cost[j] = -m.Cost[j]
		}
	}
}

func (m *Model) addRows(p *modeling.Problem, format Format) {
	infinity := math.Inf(1)
	m.Rows = make([]Row, 0, p.Rows())
	for i, name := range uniqueNames(p.Rows(), p.RowName, Objective) {
		lower, upper := p.RowLower[i], p.RowUpper[i]
		ranged := lower > -infinity && upper < infinity && lower != upper
		switch {
		case lower == -infinity && upper == infinity:
		case ranged && (!format.Ranges || lower > upper):
			m.Rows = append(m.Rows, Row{name, lower, infinity, i}, Row{name + "~upper", -infinity, upper, i})
		default:
			m.Rows = append(m.Rows, Row{name, lower, upper, i})
		}
	}
	if len(m.Rows) == 0 {
		m.Rows = append(m.Rows, Row{"nothing", 0, infinity, -1})
	}
}

// Entries returns the columns and coefficients of a row.
func (m *Model) Entries(row Row) (index []int32, value []float64) {
	if row.Source < 0 {
		return nil, nil
	}
	return m.Matrix.Line(row.Source)
}

// Remarks returns what a file should tell its reader in comments.
func (m *Model) Remarks() []string {
	var remarks []string
	if m.Negated {
		remarks = append(remarks, "The model is a maximisation, written as the minimisation of its negative.")
	}
	if m.ColNames[len(m.ColNames)-1] == Constant {
		remarks = append(remarks, "The last column is fixed at 1 and carries the objective's constant.")
	}
	return remarks
}
