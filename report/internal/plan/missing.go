package plan

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/view"
	"github.com/recourse-alm/recourse/solvers"
)

// changeJSON is a new value for a setting, whose key is as --set takes it.
type changeJSON struct {
	Key  string  `json:"key"`
	From float64 `json:"from"`
	// To is null for a limit that must be removed.
	To document.Number `json:"to"`
}

type noPlanJSON struct {
	view.OutcomeJSON
	// Explanation is what the terminal would show.
	Explanation string         `json:"explanation"`
	Conflict    []string       `json:"conflict,omitempty"`
	Remedies    [][]changeJSON `json:"remedies,omitempty"`
}

// missing says why there is no plan.
type missing struct {
	outcome        *analysis.Outcome
	title, verdict string
}

// Missing returns the view of a run that gave no plan, which for an infeasible model says what would mend it.
func Missing(o *analysis.Outcome) view.View {
	verdict := "The time limit passed before any plan was found. Allow more time, or use a smaller tree."
	switch o.Status {
	case solvers.Unbounded:
		verdict = "The model is unbounded: some plan gains without limit. Check the tree's prices and cash flows."
	case solvers.Infeasible:
		verdict = "The case is infeasible: no plan meets every limit." + describeConflict(conflicting(o))
	}
	return missing{o, titles[o.Case.Model.Block()], verdict}
}

// Unsolved returns the view of a study that could not go on, for want of a plan or of time.
func Unsolved(o *analysis.Outcome) view.View {
	if o.Status != solvers.Limit {
		return Missing(o)
	}
	return missing{o, "Study stopped", "A solve reached the time limit, and a study needs each one finished. Allow more time, or use a smaller tree."}
}

func (m missing) JSON() ([]byte, error) {
	texts, changes := m.remedies()
	explanation := strings.Join(append([]string{m.verdict}, texts...), " ")
	return view.Marshal(noPlanJSON{view.OutcomeOf(m.outcome), explanation, conflicting(m.outcome), changes})
}

func (m missing) Document(context.Context, view.Options) (*document.Report, error) {
	var summary []document.Block
	if texts, _ := m.remedies(); len(texts) > 0 {
		summary = append(summary, document.Text{Heading: "What would make it feasible (any one of these)", Paragraphs: texts})
	}
	return view.Start(m.outcome, m.title, m.verdict, summary...), nil
}

func (m missing) remedies() (texts []string, changes [][]changeJSON) {
	for _, remedy := range m.outcome.Conflict.Remedies {
		text, settings := describeRemedy(m.outcome.Case.Model.Block(), remedy)
		texts, changes = append(texts, text), append(changes, settings)
	}
	return texts, changes
}

func conflicting(o *analysis.Outcome) (names []string) {
	for _, l := range o.Conflict.Limits {
		names = append(names, l.Label())
	}
	return names
}

func describeConflict(names []string) string {
	switch len(names) {
	case 0:
		return ""
	case 1:
		return " The " + names[0] + " cannot be met, even on its own."
	}
	return " These conflict: the " + strings.Replace(wording.List(names), " and ", " and the ", 1) + "."
}

func describeRemedy(block string, remedy []portfolio.Change) (string, []changeJSON) {
	var clauses, flags []string
	var changes []changeJSON
	for _, c := range remedy {
		l, key := c.Limit, block+"."+c.Limit.Key
		changes = append(changes, changeJSON{key, l.Bound, document.Number(c.To)})
		if math.IsInf(c.To, 1) {
			clauses = append(clauses, "the "+l.Label()+" must be removed, since in some scenario no wealth is left")
			continue
		}
		verb := "can be met at"
		if c.Least {
			verb = "cannot be below"
		}
		clauses = append(clauses, fmt.Sprintf("the %s %s %s; it is %s", l.Label(), verb, l.Unit.Exact(c.To), l.Unit.Exact(l.Bound)))
		flags = append(flags, fmt.Sprintf("--set %s=%s", key, l.Unit.Exact(c.To)))
	}
	text := wording.Capitalised(clauses[0])
	if len(clauses) > 1 {
		text = "No single change is enough, but these together are: " + strings.Join(clauses, "; and ")
	}
	if len(flags) < len(clauses) {
		return text + ".", changes
	}
	return text + ". Try " + strings.Join(flags, " "), changes
}
