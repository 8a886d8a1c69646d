package auto

import (
	"io"
	"math"
	"testing"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/lp"
	"github.com/recourse-alm/recourse/modeling/mps"
	"github.com/recourse-alm/recourse/modeling/smps"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/external"
	"github.com/recourse-alm/recourse/solvers/highs"
	"github.com/recourse-alm/recourse/solvers/ipm"
	"github.com/recourse-alm/recourse/solvers/mip"
	"github.com/recourse-alm/recourse/solvers/shadow"
	"github.com/recourse-alm/recourse/solvers/simplex"
)

func smallTree(t *testing.T) *modeling.Problem {
	t.Helper()
	m := modeling.New("small")
	m.SetTree([]int32{-1, 0}, []float64{1, 1})
	x := m.At(0).Var("x", modeling.NonNegative)
	m.At(1).Constrain("least", modeling.Sum(x).AtLeast(1))
	m.Minimize(x)
	p, err := m.Compile()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// writersAndSolvers returns what each of them makes of a problem.
func writersAndSolvers(t *testing.T, p *modeling.Problem) map[string]error {
	t.Helper()
	errs := map[string]error{
		"mps": mps.Write(io.Discard, p, mps.Options{}), "names": mps.WriteNameMap(io.Discard, p), "lp": lp.Write(io.Discard, p, lp.Options{}),
		"smps": smps.Write(io.Discard, io.Discard, io.Discard, p, smps.Options{}),
	}
	all := map[string]solvers.Solver{"simplex": simplex.Solver{}, "mip": mip.Solver{}, "ipm": ipm.Solver{}, "auto": named(t, "auto")}
	if found, err := highs.Find(); err == nil {
		all["highs"] = found
	}
	for name, solver := range all {
		_, errs[name] = solver.Solve(t.Context(), p, solvers.Options{})
	}
	return errs
}

func TestMalformedProblemIsAnErrorEverywhere(t *testing.T) {
	for name, spoil := range map[string]func(*modeling.Problem){
		"nil":          nil,
		"lone bound":   func(p *modeling.Problem) { p.RowLower = append(p.RowLower, 0) },
		"lone cost":    func(p *modeling.Problem) { p.Cost = append(p.Cost, 0) },
		"no column":    func(p *modeling.Problem) { p.Matrix.Index[0] = 7 },
		"late start":   func(p *modeling.Problem) { p.Matrix.Start[1] = 5 },
		"not a number": func(p *modeling.Problem) { p.Matrix.Value[0] = math.NaN() },
		"short tags":   func(p *modeling.Problem) { p.Structure.RowNode = nil },
		"integers":     func(p *modeling.Problem) { p.Integer = []bool{false, true} },
		"entries without rows": func(p *modeling.Problem) {
			p.RowLower, p.RowUpper, p.Matrix.Start, p.Structure.RowNode, p.Matrix.Index[0] = nil, nil, nil, nil, 7
		},
	} {
		var p *modeling.Problem
		if spoil != nil {
			p = smallTree(t)
			spoil(p)
		}
		errs := writersAndSolvers(t, p)
		optimum := &solvers.Solution{Status: solvers.Optimal, X: []float64{1}, Objective: 1, RowDual: []float64{1}, ReducedCost: []float64{0}}
		errs["check"] = solvers.Check(p, optimum)
		_, errs["shadow"] = shadow.Prices(t.Context(), p, optimum, nil, solvers.Options{})
		_, errs["external"] = external.Solution(t.Context(), "malformed_test.go", p, nil)
		for user, err := range errs {
			if err == nil {
				t.Errorf("%s: %s took it", name, user)
			}
		}
	}
}

func TestRowAppendedByHandIsKnownByItsNumber(t *testing.T) {
	p := smallTree(t)
	a := &p.Matrix
	a.Start, a.Index, a.Value = append(a.Start, 2), append(a.Index, 0), append(a.Value, 1)
	p.RowLower, p.RowUpper, p.Structure.RowNode = append(p.RowLower, 2), append(p.RowUpper, 3), append(p.Structure.RowNode, 0)
	for user, err := range writersAndSolvers(t, p) {
		if err != nil || p.RowName(1) != "R2" {
			t.Errorf("%s: %v, with the name %s", user, err, p.RowName(1))
		}
	}
}
