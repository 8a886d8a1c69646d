package run

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/recourse-alm/recourse/analysis/internal/job"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/internal/numeric/order"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/simplex"
	"github.com/recourse-alm/recourse/tree"
)

// thinTail is the number of scenarios below which a tail says little of the risk.
const thinTail = 20

// Allocation is the answer to an allocation block.
type Allocation struct {
	allocation.Settings
	Scenarios allocation.Scenarios
	// Program can judge or follow any other portfolio on the same scenarios.
	Program *allocation.Program
	// Verdicts are on the listed portfolios, and then on the optimised weights, if any.
	Verdicts []allocation.Verdict
	// Chosen is the answer, or nil if there is none. Subject is the same or, without
	// an answer, the portfolio that comes nearest; it is nil if Verdicts is empty.
	Chosen, Subject *allocation.Verdict
	// Outcomes are those of the Subject.
	Outcomes *allocation.Outcomes
	// Method is empty unless the weights were optimised.
	Method allocation.Method
	// Proven says that no better weights exist on these scenarios or, without an answer, that none pass.
	Proven bool

	model *allocation.Model
	// stopped says that the time limit cut the search for weights short.
	stopped bool
}

// Describe names some tests, as in "limit 1 at 2y and 3y, and limit 3 at 2y".
func (v *Allocation) Describe(tests []allocation.Test) string {
	var parts []string
	for limit := range v.Limits {
		var times []float64
		for _, t := range (allocation.Verdict{Tests: tests}).OfLimit(limit) {
			times = append(times, v.Scenarios.Normal.Times()[t.Stage])
		}
		if len(times) > 0 {
			parts = append(parts, fmt.Sprintf("limit %d at %s", limit+1, wording.Dates(times)))
		}
	}
	return strings.Join(parts, ", and ")
}

func buildAllocation(ctx context.Context, j *job.Job, t *tree.Tree) (v *Allocation, err error) {
	block := j.Case.Model.(*cases.Allocation)
	v = &Allocation{Settings: block.Settings}
	stop := job.Clock(&j.Seconds.Scenarios)
	v.Scenarios, err = block.WithGenerator(j.Case.Generator).Scenarios(ctx, t)
	if stop(); err != nil {
		return nil, err
	}
	defer job.Clock(&j.Seconds.Build)()
	j.Progressf("Building the model")
	if v.Program, err = allocation.New(v.Scenarios, v.Settings); err == nil {
		v.model, err = v.Program.Build(ctx, solveCuts(ctx, j, v))
	}
	if v.stopped {
		j.Warnf("The time limit passed before the search for weights had ended.")
	}
	return v, inAllocation(j, err)
}

// solveCuts always uses the native simplex, so that a case states the same model whichever solver is to solve it.
func solveCuts(ctx context.Context, j *job.Job, v *Allocation) allocation.SolveFunc {
	start := time.Now()
	return func(p *modeling.Problem) ([]float64, error) {
		if v.stopped = j.TimeLimit > 0 && time.Since(start) > j.TimeLimit; v.stopped {
			return nil, nil
		}
		j.Progressf("Searching for weights: %d cuts", p.Rows()-1)
		solution, err := solvers.Solve(ctx, simplex.Solver{}, p, solvers.Options{})
		if err != nil || !job.HasPoint(solution) {
			return nil, err
		}
		return solution.X, nil
	}
}

// inAllocation places a fault that only the full scenarios reveal.
func inAllocation(j *job.Job, err error) error {
	if fault.Is(err) {
		return j.Faultf("allocation.%v", err)
	}
	return err
}

func allocationProblem(ctx context.Context, j *job.Job, t *tree.Tree) (*modeling.Problem, error) {
	v, err := buildAllocation(ctx, j, t)
	if err != nil {
		return nil, err
	}
	if v.model.Method == allocation.Cuts {
		j.Notes = append(j.Notes, "The model holds the limits as tangent planes about the optimum. For rows by scenario, set allocation.optimise.method to exact.")
	}
	return v.model.Problem, nil
}

func runAllocation(ctx context.Context, j *job.Job, t *tree.Tree) (*Result, error) {
	v, err := buildAllocation(ctx, j, t)
	if err != nil {
		return nil, err
	}
	solution, err := j.SolveMain(ctx, v.model.Problem)
	if err != nil {
		return nil, err
	}
	j.Progressf("Checking the weights")
	if err := v.decide(ctx, solution); err != nil {
		return nil, inAllocation(j, err)
	}
	doubtAllocation(j, v, solution)
	v.Method, v.Proven = v.model.Method, v.model.Proven && !v.stopped
	o := j.OutcomeOf(v.model.Problem, solution)
	o.Empty = v.Subject == nil
	return &Result{Outcome: o, Allocation: v}, nil
}

// decide finds the chosen portfolio and the subject. Weights that break a limit,
// as those of a search cut short do, are no answer: the solution then loses its point.
func (v *Allocation) decide(ctx context.Context, solution *solvers.Solution) (err error) {
	v.Verdicts = slices.Clone(v.model.Candidates)
	if job.HasPoint(solution) {
		choice, err := v.model.Choice(ctx, solution.X)
		if err != nil {
			return err
		}
		if v.Optimise != nil {
			v.Verdicts = append(v.Verdicts, choice)
		}
		if choice.Passes {
			v.Chosen, v.Subject = &choice, &choice
		} else {
			solution.X = nil
		}
		if v.stopped || !choice.Passes {
			solution.Status = solvers.Limit
		}
	}
	if v.Subject == nil && len(v.Verdicts) > 0 {
		nearest := slices.Clone(v.Verdicts)
		order.Descending(nearest, func(c allocation.Verdict) float64 { return c.Objective })
		order.Descending(nearest, func(c allocation.Verdict) float64 { return -float64(len(c.Failures())) })
		v.Subject = &nearest[0]
	}
	if v.Subject != nil {
		v.Outcomes, err = v.Program.Follow(v.Subject.Portfolio)
	}
	return err
}

// doubtAllocation warns of each reason why the answer may not hold.
func doubtAllocation(j *job.Job, v *Allocation, solution *solvers.Solution) {
	if v.Chosen != nil && solution.Status == solvers.Limit && !v.stopped {
		j.Warnf("The solver stopped before it had proved these weights the best. %s", job.DescribeBound(solution))
	}
	for _, c := range v.Verdicts {
		isChosen := v.Chosen != nil && c.Name == v.Chosen.Name
		rival := v.Chosen == nil || c.Objective > v.Chosen.Objective+job.Agreement
		switch tests := c.Doubtful(); {
		case isChosen && len(tests) > 0 && v.Optimise != nil:
			j.Warnf("The optimised weights meet %s only within sampling error, so fresh scenarios could fail them. Raise optimise.safety, to 2 or 3 standard errors, for a margin.", v.Describe(tests))
		case isChosen && len(tests) > 0:
			j.Warnf("%s meets %s only within sampling error, so another seed could fail it. More paths would settle it.", c.Name, v.Describe(tests))
		case rival && c.Passes && v.Chosen != nil:
			j.Warnf("%s also passes, and is expected to earn more than the optimised weights, which are bought and held within their own limits and safety margin.", c.Name)
		case rival && !c.Passes && len(tests) > 0:
			j.Warnf("%s misses %s only within sampling error, so another seed could pass it. More paths would settle it.", c.Name, v.Describe(tests))
		}
	}
	if j.Case.Generator != nil && v.Scenarios.Paths == 0 && len(v.Limits) > 0 {
		j.Warnf("The sampling error of a branching tree is not known, so a narrow pass may be luck. Use paths, or compare seeds.")
	}
	for i, l := range v.Limits {
		if scenarios, ok := v.tailScenarios(l); ok && scenarios < thinTail {
			j.Warnf("Limit %d rests on a tail of only %.3g scenarios. Use enough for %d or more.", i+1, scenarios, thinTail)
		}
	}
}

// tailScenarios returns how many scenarios lie in a limit's tail at its first date, if it has a tail.
func (v *Allocation) tailScenarios(l allocation.Limit) (float64, bool) {
	stage := 1
	if len(l.Dates) > 0 {
		stage, _ = v.Scenarios.Normal.StageAt(slices.Min(l.Dates))
	}
	scenarios := float64(len(v.Scenarios.Normal.Probabilities(stage)))
	if l.Measure == allocation.ShortfallProbability {
		return scenarios * l.Bound, l.Bound > 0
	}
	return scenarios * (1 - l.Confidence), l.Confidence > 0
}
