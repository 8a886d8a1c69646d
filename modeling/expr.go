package modeling

import (
	"fmt"
	"math"
	"slices"
)

// Var is a variable of a [Model]. Its value is its column in the compiled
// problem, so that x[v] reads it from a solution.
type Var int32

// Row is a constraint of a [Model]. Its value is its row in the compiled problem.
type Row int32

// Linear is a [Var] or an [*Expr].
type Linear interface{ linear() }

func (Var) linear()   {}
func (*Expr) linear() {}

// Expr is a linear expression with a constant. The zero value is 0.
//
// Like a strings.Builder, an Expr is changed in place and is not copied by
// value; Sum(e) makes a copy. A variable may be added any number of times.
type Expr struct {
	vars     []Var
	coefs    []float64
	constant float64
}

// Sum returns a new expression, the sum of the terms.
func Sum[T Linear](terms ...T) *Expr {
	e := new(Expr)
	for _, t := range terms {
		e.Add(1, t)
	}
	return e
}

// Constant returns a new expression with the value c.
func Constant(c float64) *Expr { return &Expr{constant: c} }

// Dot returns a new expression, the sum of coefs[i] times vars[i].
func Dot(coefs []float64, vars []Var) *Expr { return new(Expr).AddDot(1, coefs, vars) }

// Add adds k times term to e, and returns e.
func (e *Expr) Add(k float64, term Linear) *Expr {
	switch t := term.(type) {
	case Var:
		e.vars, e.coefs = append(e.vars, t), append(e.coefs, k)
	case *Expr:
		e.AddDot(k, t.coefs, t.vars).AddConstant(k * t.constant)
	}
	return e
}

// AddDot adds k times the sum of coefs[i] times vars[i] to e, and returns e.
// It panics if the slices differ in length.
func (e *Expr) AddDot(k float64, coefs []float64, vars []Var) *Expr {
	if len(coefs) != len(vars) {
		panic(fmt.Sprintf("modeling: %d coefficients for %d variables", len(coefs), len(vars)))
	}
	e.vars = append(e.vars, vars...)
	e.coefs = slices.Grow(e.coefs, len(coefs))
	for _, c := range coefs {
		e.coefs = append(e.coefs, k*c)
	}
	return e
}

// AddConstant adds c to e, and returns e.
func (e *Expr) AddConstant(c float64) *Expr {
	e.constant += c
	return e
}

// Scale multiplies e by k, and returns e.
func (e *Expr) Scale(k float64) *Expr {
	for i := range e.coefs {
		e.coefs[i] *= k
	}
	e.constant *= k
	return e
}

// Reset sets e to 0, keeping its storage for reuse in a loop, and returns e.
func (e *Expr) Reset() *Expr {
	e.vars, e.coefs, e.constant = e.vars[:0], e.coefs[:0], 0
	return e
}

// Value returns the value of e at the solution x.
func (e *Expr) Value(x []float64) float64 {
	sum := e.constant
	for i, v := range e.vars {
		sum += e.coefs[i] * x[v]
	}
	return sum
}

// Relation is an expression with bounds, ready for [Scope.Constrain].
type Relation struct {
	expr         *Expr
	lower, upper float64
}

// AtMost is the relation e <= upper.
func (e *Expr) AtMost(upper float64) Relation { return e.Between(math.Inf(-1), upper) }

// AtLeast is the relation e >= lower.
func (e *Expr) AtLeast(lower float64) Relation { return e.Between(lower, math.Inf(1)) }

// Equals is the relation e = value.
func (e *Expr) Equals(value float64) Relation { return e.Between(value, value) }

// Between is the ranged relation lower <= e <= upper.
func (e *Expr) Between(lower, upper float64) Relation { return Relation{e, lower, upper} }
