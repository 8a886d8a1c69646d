// Package cuts finds inequalities that every integer solution satisfies and the
// optimum of the relaxation does not.
//
// All are mixed-integer roundings (Marchand and Wolsey, 2001) of an equation over
// the columns and the rows' activities. The equation is one row, a short sum of
// rows, or a row of the simplex tableau, which gives Gomory's cut.
package cuts

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/revised"
)

const (
	// mostCuts limits the cuts of one round, and mostTableauRows the rows of the tableau tried.
	mostCuts        = 200
	mostTableauRows = 200
	// longestEquation limits the terms in an equation that is worth rounding.
	longestEquation = 1000
	// mostParallel is the cosine above which a cut adds too little to a deeper one.
	mostParallel = 0.9
	// interior is the distance from a bound, in typical sizes, beyond which a variable is not on it.
	interior = 1e-6
)

// Cut is the inequality: the sum of Value times the columns in Index is at most Upper.
type Cut struct {
	Index []int32
	Value []float64
	Upper float64

	norm, efficacy float64 // with each column measured in its typical size
}

// variable is a column, or the activity of a row.
type variable struct {
	value, lower, upper, size float64
	integer                   bool
	// below and above are the variable bounds nearest to its value.
	below, above bound
}

type separator struct {
	p             *modeling.Problem
	tightRows     [][]link   // by column
	vars          []variable // columns, then rows
	equation, sum *combination
	rounding      rounding
	found         []Cut
}

// Separate returns cuts for p, whose relaxation the engine has just solved. The
// rows from modelRows on are earlier cuts.
func Separate(ctx context.Context, p *modeling.Problem, modelRows int, engine *revised.Engine) []Cut {
	s := newSeparator(p, engine)
	s.findVariableBounds(modelRows)
	s.findTightRows(modelRows)
	for i := 0; i < modelRows && ctx.Err() == nil; i++ {
		s.roundSumsFrom(i)
	}
	for _, j := range s.mostFractional() {
		if ctx.Err() != nil {
			break
		}
		if s.setTableauRow(engine, j) {
			s.round()
		}
	}
	return s.selectCuts()
}

// setTableauRow makes the equation the row of the tableau in which column j is
// basic, and reports whether it is short enough. Only the multipliers are taken from
// the engine. The rows are then added up afresh, so that the equation holds however
// inaccurate the factors are.
func (s *separator) setTableauRow(engine *revised.Engine, j int) bool {
	s.equation.Clear()
	terms := 0
	engine.TableauRow(j, func(k int, a float64) {
		if math.Abs(a)*s.vars[k].size <= cancelled {
			return
		}
		if terms++; k >= s.p.Cols() {
			s.addRow(s.equation, k-s.p.Cols(), -a)
			s.equation.add(int32(k), a)
		}
	})
	return terms <= longestEquation
}

func newSeparator(p *modeling.Problem, engine *revised.Engine) *separator {
	n, count := p.Cols(), p.Cols()+p.Rows()
	s := &separator{p: p, vars: make([]variable, count), equation: newCombination(count), sum: newCombination(count)}
	x := make([]float64, count)
	engine.Values(x)
	for k := range s.vars {
		v := &s.vars[k]
		if k < n {
			v.lower, v.upper, v.integer = p.ColLower[k], p.ColUpper[k], p.Integer[k]
		} else {
			v.lower, v.upper, v.integer = p.RowLower[k-n], p.RowUpper[k-n], hasWholeActivity(p, k-n)
		}
		v.value, v.size = x[k], engine.TypicalSize(k)
		if v.integer {
			v.size = 1
		}
		v.below, v.above = bound{constant: v.lower}, bound{constant: v.upper}
	}
	return s
}

func hasWholeActivity(p *modeling.Problem, i int) bool {
	index, value := p.Matrix.Line(i)
	for k, j := range index {
		if !p.Integer[j] || value[k] != math.Floor(value[k]) {
			return false
		}
	}
	return p.RowLower[i] == math.Floor(p.RowLower[i]) && p.RowUpper[i] == math.Floor(p.RowUpper[i])
}

// mostFractional returns the integer columns that are furthest from whole.
func (s *separator) mostFractional() []int {
	distance := func(j int) float64 { return math.Abs(s.vars[j].value - math.Round(s.vars[j].value)) }
	var columns []int
	for j, integer := range s.p.Integer {
		if integer && distance(j) > leastFraction {
			columns = append(columns, j)
		}
	}
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(distance(b), distance(a)) })
	return columns[:min(len(columns), mostTableauRows)]
}

// selectCuts returns the deepest cuts, passing over any that is nearly parallel to one taken.
func (s *separator) selectCuts() []Cut {
	slices.SortStableFunc(s.found, func(a, b Cut) int { return cmp.Compare(b.efficacy, a.efficacy) })
	var taken []Cut
	for _, cut := range s.found {
		s.sum.Clear()
		for k, j := range cut.Index {
			s.sum.Set(int(j), cut.Value[k]*s.vars[j].size*s.vars[j].size/cut.norm)
		}
		alike := func(other Cut) bool {
			product := 0.0
			for k, j := range other.Index {
				product += other.Value[k] * s.sum.Value[j]
			}
			return product > mostParallel*other.norm
		}
		if !slices.ContainsFunc(taken, alike) {
			if taken = append(taken, cut); len(taken) == mostCuts {
				break
			}
		}
	}
	return taken
}
