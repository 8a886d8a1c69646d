package study

import (
	"context"
	"slices"
	"time"

	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/allocation"
	"github.com/recourse-alm/recourse/internal/input/fault"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
	"github.com/recourse-alm/recourse/solvers/simplex"
	"github.com/recourse-alm/recourse/tree"
)

// thinTail is the number of scenarios below which a tail says little of the risk.
const thinTail = 20

// allocationView is an allocation case with all that is known of its answer.
type allocationView struct {
	allocation.Settings
	sets    allocation.Scenarios
	program *allocation.Program
	model   *allocation.Model
	// stopped says that the time limit cut the search for weights short.
	stopped bool
	// verdicts are on the candidates, and then on the optimised weights, if any.
	verdicts []allocation.Verdict
	// chosen is the answer. The report is about subject, which without an answer
	// is the portfolio that comes nearest. Either may be nil.
	chosen, subject *allocation.Verdict
	outcomes        *allocation.Outcomes // of the subject
}

func (s *Study) buildAllocation(ctx context.Context, t *tree.Tree) (v *allocationView, err error) {
	block := s.Case.Model.(*cases.Allocation)
	v = &allocationView{Settings: block.Settings}
	stop := clock(&s.seconds.Scenarios)
	v.sets, err = block.Scenarios(ctx, t)
	if stop(); err != nil {
		return nil, err
	}
	defer clock(&s.seconds.Build)()
	s.progress("Building the model")
	if v.program, err = allocation.New(v.sets, v.Settings); err == nil {
		v.model, err = v.program.Build(ctx, s.solveCuts(ctx, v))
	}
	if v.stopped {
		s.warnf("The time limit passed before the search for weights had ended.")
	}
	return v, s.inAllocation(err)
}

// solveCuts always uses the native simplex, so that a case states the same model whichever solver is to solve it.
func (s *Study) solveCuts(ctx context.Context, v *allocationView) allocation.SolveFunc {
	start := time.Now()
	return func(p *modeling.Problem) ([]float64, error) {
		if v.stopped = s.TimeLimit > 0 && time.Since(start) > s.TimeLimit; v.stopped {
			return nil, nil
		}
		s.progress("Searching for weights: %d cuts", p.Rows()-1)
		solution, err := solvers.Solve(ctx, simplex.Solver{}, p, solvers.Options{})
		if err != nil || !hasPoint(solution) {
			return nil, err
		}
		return solution.X, nil
	}
}

// inAllocation places a fault that only the full scenarios reveal.
func (s *Study) inAllocation(err error) error {
	if fault.Is(err) {
		return s.faultf("allocation.%v", err)
	}
	return err
}

func (s *Study) allocationProblem(ctx context.Context, t *tree.Tree) (*modeling.Problem, error) {
	v, err := s.buildAllocation(ctx, t)
	if err != nil {
		return nil, err
	}
	if v.model.Method == allocation.Cuts {
		s.notes = append(s.notes, "The model holds the limits as tangent planes about the optimum. For rows by scenario, set allocation.optimise.method to exact.")
	}
	return v.model.Problem, nil
}

func (s *Study) runAllocation(ctx context.Context, t *tree.Tree) (*Result, error) {
	v, err := s.buildAllocation(ctx, t)
	if err != nil {
		return nil, err
	}
	solution, err := s.solveMain(ctx, v.model.Problem)
	if err != nil {
		return nil, err
	}
	s.progress("Reporting")
	if err := v.decide(ctx, solution); err != nil {
		return nil, s.inAllocation(err)
	}
	s.doubtAllocation(v, solution)
	o := s.outcome(v.model.Problem, solution)
	value, err := v.json(o)
	if err != nil {
		return nil, s.inAllocation(err)
	}
	r, err := s.allocationReport(ctx, v, o)
	if err != nil {
		return nil, err
	}
	s.addInputs(r, t, &o)
	result, err := newResult(solution.Status, r, value)
	result.Empty = v.subject == nil
	return result, err
}

// decide finds the chosen portfolio and the subject. Weights that break a limit,
// as those of a search cut short do, are no answer: the solution then loses its point.
func (v *allocationView) decide(ctx context.Context, solution *solvers.Solution) (err error) {
	v.verdicts = slices.Clone(v.model.Candidates)
	if hasPoint(solution) {
		choice, err := v.model.Choice(ctx, solution.X)
		if err != nil {
			return err
		}
		if v.Optimise != nil {
			v.verdicts = append(v.verdicts, choice)
		}
		if choice.Passes {
			v.chosen, v.subject = &choice, &choice
		} else {
			solution.X = nil
		}
		if v.stopped || !choice.Passes {
			solution.Status = solvers.Limit
		}
	}
	if v.subject == nil && len(v.verdicts) > 0 {
		nearest := slices.Clone(v.verdicts)
		sortByDescending(nearest, func(c allocation.Verdict) float64 { return c.Objective })
		sortByDescending(nearest, func(c allocation.Verdict) float64 { return -float64(len(failures(c))) })
		v.subject = &nearest[0]
	}
	if v.subject != nil {
		v.outcomes, err = v.program.Follow(v.subject.Portfolio)
	}
	return err
}

func testsWhere(tests []allocation.Test, keep func(allocation.Test) bool) []allocation.Test {
	return slices.DeleteFunc(slices.Clone(tests), func(t allocation.Test) bool { return !keep(t) })
}

func failures(c allocation.Verdict) []allocation.Test {
	return testsWhere(c.Tests, func(t allocation.Test) bool { return !t.Passes })
}

// doubtful returns the tests on which another sample could reverse a verdict.
func doubtful(c allocation.Verdict) []allocation.Test {
	if slices.ContainsFunc(c.Tests, func(t allocation.Test) bool { return !t.Passes && !t.Marginal }) {
		return nil
	}
	return testsWhere(c.Tests, func(t allocation.Test) bool { return t.Marginal && t.Passes == c.Passes })
}

// doubtAllocation warns of each reason why the answer may not hold.
func (s *Study) doubtAllocation(v *allocationView, solution *solvers.Solution) {
	if v.chosen != nil && solution.Status == solvers.Limit && !v.stopped {
		s.warnf("The solver stopped before it had proved these weights the best. %s", describeBound(solution))
	}
	for _, c := range v.verdicts {
		isChosen := v.chosen != nil && c.Name == v.chosen.Name
		rival := v.chosen == nil || c.Objective > v.chosen.Objective+agreement
		switch tests := doubtful(c); {
		case isChosen && len(tests) > 0 && v.Optimise != nil:
			s.warnf("The optimised weights meet %s only within sampling error, so fresh scenarios could fail them. Raise optimise.safety, to 2 or 3 standard errors, for a margin.", v.nameTests(tests))
		case isChosen && len(tests) > 0:
			s.warnf("%s meets %s only within sampling error, so another seed could fail it. More paths would settle it.", c.Name, v.nameTests(tests))
		case rival && c.Passes && v.chosen != nil:
			s.warnf("%s also passes, and is expected to earn more than the optimised weights, which are bought and held within their own limits and safety margin.", c.Name)
		case rival && !c.Passes && len(tests) > 0:
			s.warnf("%s misses %s only within sampling error, so another seed could pass it. More paths would settle it.", c.Name, v.nameTests(tests))
		}
	}
	if s.Case.Generator != nil && v.sets.Paths == 0 && len(v.Limits) > 0 {
		s.warnf("The sampling error of a branching tree is not known, so a narrow pass may be luck. Use paths, or compare seeds.")
	}
	for i, l := range v.Limits {
		if scenarios, ok := v.tailScenarios(l); ok && scenarios < thinTail {
			s.warnf("Limit %d rests on a tail of only %.3g scenarios. Use enough for %d or more.", i+1, scenarios, thinTail)
		}
	}
}

// tailScenarios returns how many scenarios lie in a limit's tail at its first date, if it has a tail.
func (v *allocationView) tailScenarios(l allocation.Limit) (float64, bool) {
	stage := 1
	if len(l.Dates) > 0 {
		stage, _ = v.sets.Normal.StageAt(slices.Min(l.Dates))
	}
	scenarios := float64(len(v.sets.Normal.Probabilities(stage)))
	if l.Measure == allocation.ShortfallProbability {
		return scenarios * l.Bound, l.Bound > 0
	}
	return scenarios * (1 - l.Confidence), l.Confidence > 0
}
