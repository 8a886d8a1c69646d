package mip

import (
	"math"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/cuts"
	"github.com/recourse-alm/recourse/solvers/internal/revised"
)

const (
	mostCutRounds   = 50
	nestedCutRounds = 5
	// Cutting stops after mostStalledRounds in a row that each add less than stallShare to the bound's gain.
	mostStalledRounds = 3
	stallShare        = 0.005
)

// relaxation is the LP of the node in hand.
type relaxation struct {
	withCuts *modeling.Problem
	engine   *revised.Engine
	// x and value are its latest optimum.
	x     []float64
	value float64
	// otherIterations counts those of engines that are no longer in use.
	otherIterations int
}

func (r *relaxation) iterations() int {
	if r.engine == nil {
		return 0
	}
	return r.otherIterations + r.engine.Iterations
}

// load replaces the rows of the LP, and starts it from a basis unless that is nil.
func (r *relaxation) load(p *modeling.Problem, basis []revised.Status) {
	r.otherIterations = r.iterations()
	r.withCuts, r.engine = p, r.engine.WithRows(p)
	if basis != nil {
		r.engine.SetBasis(basis)
	}
}

// solveRelaxation solves the LP within the domain's bounds on the integers.
func (s *search) solveRelaxation(iterations int) revised.Outcome {
	for _, j := range s.integers {
		s.engine.SetBounds(int(j), s.domain.lower[j], s.domain.upper[j])
	}
	outcome := s.engine.Solve(s.ctx, revised.Limits{Iterations: iterations, Cutoff: s.cutoff})
	if s.value = s.engine.Objective(); outcome == revised.Optimal {
		s.engine.Values(s.x)
	}
	return outcome
}

// solveRoot strengthens, solves and cuts the relaxation of the whole problem. It
// reports whether there is anything left to search.
func (s *search) solveRoot() bool {
	if s.domain = strengthen(s.p); s.domain == nil {
		s.current = nil
		return false
	}
	s.x = make([]float64, s.p.Cols())
	s.withCuts, s.engine = s.p, revised.New(s.p, revised.Scaled)
	s.leastGap = s.smallestGap()
	outcome := s.solveAndProve()
	if s.current.bound = s.proven; s.prunes(s.proven) {
		s.current = nil
		return false
	}
	switch outcome {
	case revised.Unbounded:
		s.unbounded = true
		return false
	case revised.Optimal:
		s.current.value = s.value
		s.report("relaxation")
		s.roundAtRoot()
		s.addCuts()
		s.report("cuts")
	}
	return true
}

// addCuts adds rounds of cuts for as long as they raise the bound, and keeps those that bind.
func (s *search) addCuts() {
	root := s.current
	start, idle := root.value, 0
	rounds := mostCutRounds
	if s.heuristics.nested {
		rounds = nestedCutRounds
	}
	for range rounds {
		if s.solveRelaxation(math.MaxInt) != revised.Optimal {
			return
		}
		if idle++; s.value-root.value > max(stallShare*(s.value-start), relativeGap*math.Abs(start)) {
			idle = 0
		}
		s.prove(revised.Optimal)
		root.value, root.bound = max(root.value, s.value), max(root.bound, s.proven)
		var found []cuts.Cut
		if idle < mostStalledRounds && len(s.fractional()) > 0 {
			found = cuts.Separate(s.ctx, s.withCuts, s.p.Rows(), s.engine)
		}
		if s.replaceSlackCuts(found); len(found) == 0 {
			return
		}
	}
}

// replaceSlackCuts drops the cuts that do not bind and adds new ones.
func (s *search) replaceSlackCuts(found []cuts.Cut) {
	old, status, n := s.withCuts, s.engine.Basis(), s.p.Cols()
	p := *s.p
	a := &p.Matrix
	// Clipped slices are copied by the first append, which leaves s.p as it is.
	p.RowLower, p.RowUpper = slices.Clip(p.RowLower), slices.Clip(p.RowUpper)
	a.Start, a.Index, a.Value = slices.Clip(a.Start), slices.Clip(a.Index), slices.Clip(a.Value)
	basis := slices.Clone(status[:n+p.Rows()])
	add := func(index []int32, value []float64, upper float64, status revised.Status) {
		p.RowLower, p.RowUpper, basis = append(p.RowLower, math.Inf(-1)), append(p.RowUpper, upper), append(basis, status)
		a.Index, a.Value = append(a.Index, index...), append(a.Value, value...)
		a.Start = append(a.Start, len(a.Index))
	}
	for i := s.p.Rows(); i < old.Rows(); i++ {
		if status[n+i] != revised.Basic {
			index, value := old.Matrix.Line(i)
			add(index, value, old.RowUpper[i], status[n+i])
		}
	}
	for _, cut := range found {
		add(cut.Index, cut.Value, cut.Upper, revised.Basic)
	}
	if len(found) > 0 || p.Rows() < old.Rows() {
		s.load(&p, basis)
	}
}
