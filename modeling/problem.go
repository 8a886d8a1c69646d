package modeling

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Linking tags a row or column that belongs to no single node of the tree.
const Linking = -1

// Problem is a linear or mixed-integer program in sparse form:
//
//	minimise (or maximise)  Cost·x + Offset
//	subject to              RowLower <= Matrix x <= RowUpper
//	                        ColLower <=        x <= ColUpper
//
// An absent bound is an infinity. Solvers and writers never change a Problem.
type Problem struct {
	Name     string
	Maximize bool
	Cost     []float64
	Offset   float64

	ColLower, ColUpper []float64
	// Integer marks the integer columns. It is nil when there are none.
	Integer []bool

	RowLower, RowUpper []float64
	// Matrix holds the constraints, one row to a line.
	Matrix Sparse

	// Structure is nil unless the problem was built on a tree.
	Structure *Structure
	// Names is nil when rows and columns are known by number only.
	Names Names
}

// Structure says which node of a scenario tree owns each row and column. A row
// of a node refers only to columns of that node, of its ancestors and linking
// columns, unless it sums over the node's descendants, as a CVaR limit does.
// It is a hint: it changes how fast a problem is solved, never its answer.
type Structure struct {
	// RowNode and ColNode hold a node number, or Linking.
	RowNode, ColNode []int32
	// Parent is each node's parent, which has a smaller number; -1 at the root.
	Parent []int32
	// Probability is each node's unconditional probability.
	Probability []float64
}

// Names gives the names of a problem's rows and columns. They are free text:
// a file writer makes them legal and unique in its own format.
type Names interface {
	Row(i int) string
	Col(j int) string
}

// Rows returns the number of constraints.
func (p *Problem) Rows() int { return len(p.RowLower) }

// Cols returns the number of variables.
func (p *Problem) Cols() int { return len(p.Cost) }

// Nonzeros returns the number of entries in the constraint matrix.
func (p *Problem) Nonzeros() int { return len(p.Matrix.Value) }

// IsMIP reports whether any column is integer.
func (p *Problem) IsMIP() bool { return slices.Contains(p.Integer, true) }

// RowName returns the name of row i, or R and its number from 1 if Names has none for it.
func (p *Problem) RowName(i int) string { return p.name(Names.Row, "R", i) }

// ColName returns the name of column j, or C and its number from 1 if Names has none for it.
func (p *Problem) ColName(j int) string { return p.name(Names.Col, "C", j) }

// name bears with Names that end before a row or column that was appended to the problem's
// slices. The interface has no length, so only its panic tells of that.
func (p *Problem) name(of func(Names, int) string, letter string, i int) (name string) {
	if p.Names == nil {
		return letter + strconv.Itoa(i+1)
	}
	defer func() {
		if recover() != nil {
			name = letter + strconv.Itoa(i+1)
		}
	}()
	return of(p.Names, i)
}

// Objective returns the objective's value at x.
func (p *Problem) Objective(x []float64) float64 {
	sum := p.Offset
	for j, c := range p.Cost {
		sum += c * x[j]
	}
	return sum
}

// Validate reports the first thing that makes p malformed: lengths that
// disagree, an index out of range or repeated, or a number that is not finite
// where it must be. Bounds that cross are well formed: p is then infeasible.
func (p *Problem) Validate() error {
	if p == nil {
		return errors.New("the problem is nil")
	}
	if err := p.validateLengths(); err != nil {
		return err
	}
	if !finite(p.Offset) {
		return fmt.Errorf("the objective's constant is %v", p.Offset)
	}
	for j, c := range p.Cost {
		if !finite(c) || !wellBounded(p.ColLower[j], p.ColUpper[j]) {
			return fmt.Errorf("column %s has cost %v and bounds [%v, %v]", p.ColName(j), c, p.ColLower[j], p.ColUpper[j])
		}
	}
	lastRow := make([]int32, p.Cols()) // one more than the last row seen to use each column
	for i := range p.RowLower {
		if !wellBounded(p.RowLower[i], p.RowUpper[i]) {
			return fmt.Errorf("row %s has bounds [%v, %v]", p.RowName(i), p.RowLower[i], p.RowUpper[i])
		}
		index, value := p.Matrix.Line(i)
		for k, j := range index {
			if j < 0 || int(j) >= p.Cols() || lastRow[j] == int32(i+1) {
				return fmt.Errorf("row %s repeats column number %d, or there is no such column", p.RowName(i), j)
			}
			lastRow[j] = int32(i + 1)
			if !finite(value[k]) {
				return fmt.Errorf("row %s has coefficient %v on %s", p.RowName(i), value[k], p.ColName(int(j)))
			}
		}
	}
	return nil
}

func (p *Problem) validateLengths() error {
	m, n, a, s := p.Rows(), p.Cols(), p.Matrix, p.Structure
	switch {
	case len(p.ColLower) != n || len(p.ColUpper) != n || p.Integer != nil && len(p.Integer) != n:
		return errors.New("the column arrays differ in length")
	case len(p.RowUpper) != m || a.Lines() != m:
		return errors.New("the row arrays differ in length")
	case len(a.Index) != len(a.Value) || !slices.IsSorted(a.Start) || m == 0 && len(a.Value) > 0 ||
		len(a.Start) > 0 && (a.Start[0] != 0 || a.Start[m] != len(a.Value)):
		return errors.New("the matrix's row starts do not fit its entries")
	case s != nil && (len(s.RowNode) != m || len(s.ColNode) != n || len(s.Probability) != len(s.Parent)):
		return errors.New("the node tags do not fit the rows and columns")
	}
	return nil
}

func finite(x float64) bool { return x-x == 0 }

func wellBounded(lower, upper float64) bool {
	return lower < math.Inf(1) && upper > math.Inf(-1)
}
