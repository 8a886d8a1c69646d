// Package revised is the engine of the bounded revised simplex method, dual and primal.
//
// Each row of the problem gets a logical variable equal to its activity, so that
// the engine, after scaling, solves
//
//	minimise c·x  subject to  [-A I] x = 0,  lower <= x <= upper.
//
// Variables are numbered columns first and then rows, and the dual of a row is
// the reduced cost of its logical. Integrality is ignored.
package revised

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers/internal/lu"
)

const (
	// defaultTolerance is the scaled violation of a bound, or of a reduced cost's sign, that is let pass.
	defaultTolerance = 1e-7
	// FinestPolish is the least Polish that stays clear of rounding error.
	FinestPolish = 1e-6
	// mostRounds limits how often the dual and the primal method may hand over to each other.
	mostRounds = 30
	// shortRun is the most iterations whose result is confirmed without factorising afresh.
	shortRun = 30
	// reportEvery is the number of iterations between calls of Report.
	reportEvery = 2000
)

// Outcome says how a solve ended.
type Outcome int

// The ways in which a solve can end.
const (
	Optimal Outcome = iota
	Infeasible
	Unbounded
	CutOff  // the optimum is proven to be above Limits.Cutoff
	Stopped // by the context or by Limits.Iterations
	Failed  // rounding error prevented an answer
	running
)

func (o Outcome) String() string {
	return [...]string{"optimal", "infeasible", "unbounded", "cut off", "stopped", "failed", "running"}[o]
}

// Limits end a solve early.
type Limits struct {
	Iterations int
	// Cutoff is a value of Objective above which the optimum is of no interest.
	Cutoff float64
}

// NoLimits lets a solve run to its end.
func NoLimits() Limits { return Limits{math.MaxInt, math.Inf(1)} }

// Engine holds one LP and a basis, from which each solve carries on.
type Engine struct {
	// Iterations counts the iterations of all solves.
	Iterations int
	// Tolerance is the feasibility and optimality tolerance in the scaled problem.
	Tolerance float64
	// Polish is the share of that tolerance that is left to reduced costs. It starts at 1,
	// but a tiny reduced cost can still be worth much along a very long edge.
	Polish float64
	// Report, if set, is called now and then during a long solve.
	Report func()

	m, n  int // rows and columns
	cols  modeling.Sparse
	rows  nonbasicRows
	units units
	// given is the scaled problem. The embedded copy is the one being solved, whose
	// costs and bounds may have been moved to get past degeneracy and rounding error.
	given data
	data
	costsMoved, boundsMoved bool

	status    []Status
	x, d      []float64 // values (of the nonbasic variables) and reduced costs
	objective float64
	basic     []int32   // the variable in each slot
	slots     []slot    // and its state
	weight    []float64 // by variable, the last known dual steepest-edge weight
	factor    *lu.Factor
	factored  bool // the factor and the slots fit the statuses
	priced    bool // d fits the basis and the costs
	confirmed bool // x and d have been recomputed since the last iteration
	cold      bool // the basis is still the first, of logicals only

	column, inverseRow, pivotRow, edge, flipped, dense *lu.Vector

	infeasibleSlots ranking
	ratios          ratioTest
	certificate     []float64
	random          *rand.Rand
	run
}

type data struct{ cost, lower, upper []float64 }

// slot is the state of a basic variable.
type slot struct{ value, lower, upper, weight float64 }

// run is the state of one call of Solve.
type run struct {
	ctx        context.Context
	limits     Limits
	start      int     // Iterations when it began
	tolerance  float64 // Tolerance, or more if rounding error proves larger
	setbacks   int     // conclusions that recomputing has overturned
	degenerate int     // iterations in a row without progress
	forcePivot bool    // the next pivot is taken however small it is
}

// New returns an engine for p, with the basis of logicals. It does not keep p.
func New(p *modeling.Problem, scaling Scaling) *Engine {
	cols := columnsOf(p)
	return newEngine(p, cols, chooseUnits(p, cols, scaling))
}

// WithRows is New for a problem that differs from the engine's only in its rows.
// It keeps the tolerance and the units, of which rows such as cuts are no guide.
func (e *Engine) WithRows(p *modeling.Problem) *Engine {
	next := newEngine(p, columnsOf(p), e.units.forRows(p))
	next.Tolerance = e.Tolerance
	return next
}

func newEngine(p *modeling.Problem, cols modeling.Sparse, u units) *Engine {
	m, n := p.Rows(), p.Cols()
	e := &Engine{
		Tolerance: defaultTolerance, Polish: 1, m: m, n: n, cold: true,
		cols: u.scaledMatrix(cols), given: u.scaledData(p), units: u,
		status: make([]Status, n+m), x: make([]float64, n+m), d: make([]float64, n+m),
		basic: make([]int32, m), slots: make([]slot, m), weight: slices.Repeat([]float64{1}, n+m),
		column: lu.NewVector(m), inverseRow: lu.NewVector(m), pivotRow: lu.NewVector(n + m),
		edge: lu.NewVector(m), flipped: lu.NewVector(m), dense: lu.NewVector(m),
		infeasibleSlots: newRanking(m), random: rand.New(rand.NewPCG(1, 1)),
	}
	e.data = data{slices.Clone(e.given.cost), slices.Clone(e.given.lower), slices.Clone(e.given.upper)}
	for i := range m {
		e.status[n+i] = Basic
	}
	e.rows = newNonbasicRows(e.cols, e.status, m)
	e.factor = lu.New(e.cols, m)
	return e
}

// Solve optimises from the present basis.
//
// The dual method does the work, on costs that it is free to move. Once they are
// put back, the primal method removes what dual infeasibility that leaves, and it
// in turn may move bounds. The two alternate until neither has anything to do.
func (e *Engine) Solve(ctx context.Context, limits Limits) Outcome {
	e.run = run{ctx: ctx, limits: limits, start: e.Iterations, tolerance: e.Tolerance}
	e.certificate = nil
	defer e.restoreCosts()
	defer e.restoreBounds()
	if e.boundsCross() {
		return Infeasible
	}
	e.recompute()
	if e.cold {
		e.cold = false
		e.perturbCosts()
		if e.dualPhaseOne() == Stopped {
			return Stopped
		}
	}
	for range mostRounds {
		if outcome := e.dual(); outcome != Optimal {
			return outcome
		}
		if e.restoreCosts() {
			e.computeDuals()
		}
		if e.dualFeasible() {
			return Optimal
		}
		outcome := e.primal()
		if e.restoreBounds() {
			e.recompute()
		}
		if outcome == Stopped || outcome == Failed || e.primalFeasible() {
			return outcome
		}
	}
	return Failed
}

func (e *Engine) boundsCross() bool {
	for j, lower := range e.lower {
		if lower > e.upper[j] {
			return true
		}
	}
	return false
}

func (e *Engine) mustStop() bool {
	return e.Iterations-e.start >= e.limits.Iterations || e.ctx.Err() != nil
}

// patience is the number of steps after which a method is taken to be cycling.
func (e *Engine) patience() int { return 100_000 + 200*(e.m+e.n) }

// confirm recomputes the values that the iterations have been updating, so that
// no conclusion rests on accumulated error.
func (e *Engine) confirm() {
	if e.Iterations-e.start > shortRun && e.factor.Updates() > 0 {
		e.refactor()
	}
	e.priced = false
	e.recompute()
}
