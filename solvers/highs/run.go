package highs

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/internal/duality"
)

// HiGHS's model statuses.
const (
	modelEmpty            = 6
	optimal               = 7
	infeasible            = 8
	unboundedOrInfeasible = 9
	unbounded             = 10
	objectiveBound        = 11
	objectiveTarget       = 12
	timeLimit             = 13
	iterationLimit        = 14
	solutionLimit         = 16
	interrupted           = 17
)

const feasiblePoint = 2 // a primal solution's status

// noDeadline is the time limit without a deadline. With none at all, HiGHS would not
// read its clock, by which the WebAssembly build is stopped.
const noDeadline = 1e6 * time.Hour

// run is one problem in one session.
type run struct {
	*session
	scaling
	p        *modeling.Problem
	deadline time.Time
	users    []Option // the user's own options
}

func (r *run) configure(threads int, ours []Option) error {
	r.setAll(ours)
	if _, native := r.machine.(*nativeMachine); native {
		r.set("threads", strconv.Itoa(threads))
	}
	if !r.p.IsMIP() && r.p.Rows() >= interiorPointRows && !r.set("solver", "ipx") {
		r.set("solver", "ipm") // its name before there were two
	}
	for _, option := range r.users {
		if !r.set(option.Name, option.Value) {
			return fault.Errorf("HiGHS has no option %q, or it cannot be %q; see the list of options in its manual", option.Name, option.Value)
		}
	}
	return nil
}

func (r *run) userSets(names ...string) bool {
	return slices.ContainsFunc(r.users, func(o Option) bool { return slices.Contains(names, o.Name) })
}

// load passes the scaled problem, as a minimisation without its constant.
func (r *run) load() {
	p, a := r.p, r.p.Matrix
	inUnits := func(values []float64) uint64 {
		return r.doubles(len(values), func(j int) float64 { return values[j] / r.col[j] })
	}
	costs := r.doubles(p.Cols(), func(j int) float64 { return p.Cost[j] * r.col[j] * r.cost })
	lower, upper := slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	for j, integer := range p.Integer {
		if integer { // With fractional bounds, the presolve of HiGHS 1.15 can cut off the optimum.
			lower[j], upper[j] = math.Ceil(lower[j]-1e-9), math.Floor(upper[j]+1e-9)
		}
	}
	r.must("Highs_addCols", uint64(p.Cols()), costs, inUnits(lower), inUnits(upper), 0, 0, 0, 0)

	weighted := func(values []float64) uint64 {
		return r.doubles(len(values), func(i int) float64 { return values[i] * r.row[i] })
	}
	row := 0
	entries := r.doubles(p.Nonzeros(), func(k int) float64 {
		for a.Start[row+1] <= k {
			row++
		}
		return a.Value[k] * r.row[row] * r.col[a.Index[k]]
	})
	starts := r.ints(p.Rows(), func(i int) int { return a.Start[i] })
	indices := r.ints(p.Nonzeros(), func(k int) int { return int(a.Index[k]) })
	r.must("Highs_addRows", uint64(p.Rows()), weighted(p.RowLower), weighted(p.RowUpper), uint64(p.Nonzeros()), starts, indices, entries)

	if p.IsMIP() {
		r.must("Highs_changeColsIntegralityByRange", 0, uint64(p.Cols()-1), r.ints(p.Cols(), func(j int) int {
			if p.Integer[j] {
				return 1
			}
			return 0
		}))
	}
}

// optimise runs HiGHS and returns the model's status.
func (r *run) optimise() int32 {
	if !r.userSets("time_limit") {
		left := noDeadline
		if !r.deadline.IsZero() {
			left = max(time.Until(r.deadline), 0)
		}
		r.set("time_limit", strconv.FormatFloat(left.Seconds(), 'f', -1, 64))
	}
	r.call("Highs_run")
	return r.call("Highs_getModelStatus")
}

func (r *run) solve() (*solvers.Solution, error) {
	status := r.optimise()
	s := &solvers.Solution{
		Bound:      duality.NoBound(r.p),
		Iterations: r.count("simplex_iteration_count") + r.count("ipm_iteration_count"),
	}
	if r.p.IsMIP() {
		s.Nodes = max(r.readInt(r.info("Highs_getInt64InfoValue", "mip_node_count")), 0)
	}
	switch {
	case status == optimal || status == modelEmpty:
		r.readOptimum(s)
	case isLimit(status):
		r.readBest(s)
	case status == infeasible:
		r.proveInfeasible(s)
	case status == unbounded || status == unboundedOrInfeasible:
		return s, r.tellUnboundedFromInfeasible(s)
	default:
		return nil, noAnswer(status)
	}
	return s, nil
}

func isLimit(status int32) bool {
	return slices.Contains([]int32{objectiveBound, objectiveTarget, timeLimit, iterationLimit, solutionLimit, interrupted}, status)
}

func noAnswer(status int32) error { return fmt.Errorf("%w (model status %d)", errNoAnswer, status) }

// point returns the current point, with integers made whole.
func (r *run) point() []float64 {
	address := r.output(r.p.Cols())
	r.call("Highs_getSolution", address, 0, 0, 0)
	x := times(r.readDoubles(address, r.p.Cols()), r.col)
	for j, integer := range r.p.Integer {
		if integer {
			x[j] = math.Round(x[j])
		}
	}
	return x
}

func (r *run) readOptimum(s *solvers.Solution) {
	p := r.p
	s.Status, s.X = solvers.Optimal, r.point()
	s.Objective = p.Objective(s.X)
	if p.IsMIP() {
		s.Bound = r.mipBound(s)
		if r.userSets("mip_rel_gap", "mip_abs_gap") && solvers.Check(p, s) != nil { // a wider gap than counts as optimal
			s.Status = solvers.Limit
		}
		return
	}
	colDual, rowDual := r.output(p.Cols()), r.output(p.Rows())
	r.call("Highs_getSolution", 0, colDual, 0, rowDual)
	s.Bound, s.RowDual, s.ReducedCost = s.Objective, r.readDoubles(rowDual, p.Rows()), r.readDoubles(colDual, p.Cols())
	for i := range s.RowDual {
		s.RowDual[i] *= r.row[i] / r.cost
	}
	for j := range s.ReducedCost {
		s.ReducedCost[j] /= r.col[j] * r.cost
	}
}

// readBest keeps the point that HiGHS stopped at, if it is feasible.
func (r *run) readBest(s *solvers.Solution) {
	s.Status = solvers.Limit
	if r.count("primal_solution_status") == feasiblePoint {
		s.X = r.point()
		if s.Objective = r.p.Objective(s.X); solvers.Check(r.p, s) != nil {
			s.X, s.Objective = nil, 0
		}
	}
	if r.p.IsMIP() && (s.Nodes > 0 || s.X != nil) {
		s.Bound = r.mipBound(s)
	}
}

// mipBound returns HiGHS's bound, which rounding must not take past the objective.
func (r *run) mipBound(s *solvers.Solution) float64 {
	bound := r.readDoubles(r.info("Highs_getDoubleInfoValue", "mip_dual_bound"), 1)[0]/r.cost + r.p.Offset
	if s.X != nil && (bound-s.Objective)*r.cost > 0 {
		return s.Objective
	}
	return bound
}

func times(values, factors []float64) []float64 {
	for i := range values {
		values[i] *= factors[i]
	}
	return values
}
