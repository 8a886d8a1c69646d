package mip_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/recourse-alm/recourse/modeling"
)

// A bound that stands for "none" swamps the other terms in the range of its row,
// which must not make the row seem to imply the column's other bound.
func TestHugeBoundHidesNoOtherTerm(t *testing.T) {
	for _, huge := range []float64{1e3, 1e9, 1e12, 1e15, 1e17, 1e19, 1e30} {
		for _, lot := range []float64{1, 1e-3} {
			for _, sign := range []float64{1, -1} {
				t.Run(fmt.Sprint(huge, lot, sign), func(t *testing.T) {
					m := modeling.New("shortfall")
					short := m.Var("short", modeling.Between(min(0, sign*huge), max(0, sign*huge)))
					lots, pairs := m.Var("lots", modeling.Between(0, 3).Integer()), m.Var("pairs", modeling.Between(0, 2).Integer())
					m.Constrain("cover", new(modeling.Expr).Add(sign, short).Add(lot, lots).Add(2*lot, pairs).Between(4.5*lot, 4.5*lot))
					m.Minimize(new(modeling.Expr).Add(3*sign/lot, short).Add(1, lots).Add(1, pairs))
					if got := optimum(t, compile(t, m)); math.Abs(got-3.5) > 1e-6 {
						t.Errorf("the optimum is %v, want 3.5", got)
					}
				})
			}
		}
	}
}

func TestIntegerWithNoWholeValueIsInfeasible(t *testing.T) {
	for _, whole := range []float64{0, 1e6} {
		m := modeling.New("gap")
		x, y := m.Var("x", modeling.Between(whole+0.2, whole+0.8).Integer()), m.Var("y", modeling.NonNegative)
		m.Constrain("room", modeling.Sum(x, y).AtMost(whole+1))
		m.Minimize(modeling.Sum(x, y))
		if got := optimum(t, compile(t, m)); !math.IsInf(got, 1) {
			t.Errorf("with x just above %v the optimum is %v, want none", whole, got)
		}
	}
}
