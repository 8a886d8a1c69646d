package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/report"
	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/solvers"
)

// changeJSON is a new value for a setting, whose key is as --set takes it.
type changeJSON struct {
	Key  string  `json:"key"`
	From float64 `json:"from"`
	// To is null for a limit that must be removed.
	To report.Number `json:"to"`
}

type noPlanJSON struct {
	outcome
	// Explanation is what the terminal would show.
	Explanation string         `json:"explanation"`
	Conflict    []string       `json:"conflict,omitempty"`
	Remedies    [][]changeJSON `json:"remedies,omitempty"`
}

// reportNoPlan says why a solve gave no plan, and for an infeasible model what would mend it.
func (s *Study) reportNoPlan(ctx context.Context, model *portfolio.Model, solution *solvers.Solution) (*Result, error) {
	var value noPlanJSON
	var remedies []string
	verdict := "The time limit passed before any plan was found. Allow more time, or use a smaller tree."
	switch solution.Status {
	case solvers.Unbounded:
		verdict = "The model is unbounded: some plan gains without limit. Check the tree's prices and cash flows."
	case solvers.Infeasible:
		s.progress("Finding the limits that conflict")
		conflict, err := model.Explain(s.solveFunc(ctx))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			s.warnf("The limits that conflict could not be found: %v.", err)
		}
		for _, l := range conflict.Limits {
			value.Conflict = append(value.Conflict, limitName(l))
		}
		verdict = "The case is infeasible: no plan meets every limit." + describeConflict(value.Conflict)
		for _, remedy := range conflict.Remedies {
			text, changes := s.describeRemedy(remedy)
			remedies, value.Remedies = append(remedies, text), append(value.Remedies, changes)
		}
	}
	value.outcome = s.outcome(model.Problem, solution)
	value.Explanation = strings.Join(append([]string{verdict}, remedies...), " ")
	var summary []report.Block
	if len(remedies) > 0 {
		summary = append(summary, report.Text{Heading: "What would make it feasible (any one of these)", Paragraphs: remedies})
	}
	result, err := newResult(solution.Status, s.newReport(planTitles[s.Case.Model.Block()], verdict, summary...), value)
	result.Empty = true
	return result, err
}

// solveFunc solves the side problems of a formulation, each to the end.
func (o Options) solveFunc(ctx context.Context) portfolio.SolveFunc {
	o.Progress, o.Log = nil, nil
	return func(p *modeling.Problem) (x, rowDual []float64, err error) {
		solution, err := o.solve(ctx, p)
		switch {
		case err != nil:
			return nil, nil, err
		case solution.Status == solvers.Limit:
			return nil, nil, errStopped
		case solution.Status == solvers.Unbounded:
			return nil, nil, errors.New("a model is unbounded")
		case solution.Status == solvers.Infeasible:
			return nil, nil, nil
		}
		return solution.X, solution.RowDual, nil
	}
}

func describeConflict(names []string) string {
	switch len(names) {
	case 0:
		return ""
	case 1:
		return " The " + names[0] + " cannot be met, even on its own."
	}
	return " These conflict: the " + strings.Replace(sentenceList(names), " and ", " and the ", 1) + "."
}

func (s *Study) describeRemedy(remedy []portfolio.Change) (string, []changeJSON) {
	var clauses, flags []string
	var changes []changeJSON
	for _, c := range remedy {
		l, key := c.Limit, s.Case.Model.Block()+"."+c.Limit.Key
		changes = append(changes, changeJSON{key, l.Bound, report.Number(c.To)})
		if math.IsInf(c.To, 1) {
			clauses = append(clauses, "the "+limitName(l)+" must be removed, since in some scenario no wealth is left")
			continue
		}
		verb := "can be met at"
		if c.Least {
			verb = "cannot be below"
		}
		clauses = append(clauses, fmt.Sprintf("the %s %s %s; it is %s", limitName(l), verb, exactly(l.Unit, c.To), exactly(l.Unit, l.Bound)))
		flags = append(flags, fmt.Sprintf("--set %s=%s", key, exactly(l.Unit, c.To)))
	}
	text := capitalised(clauses[0])
	if len(clauses) > 1 {
		text = "No single change is enough, but these together are: " + strings.Join(clauses, "; and ")
	}
	if len(flags) < len(clauses) {
		return text + ".", changes
	}
	return text + ". Try " + strings.Join(flags, " "), changes
}
