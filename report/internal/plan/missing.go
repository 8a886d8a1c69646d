package plan

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/cases"
	"github.com/recourse-alm/recourse/formulations/portfolio"
	"github.com/recourse-alm/recourse/formulations/risk"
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
		if model, ok := o.Case.Model.(*cases.ALM); ok && model.Contributions != nil && math.IsInf(model.Contributions.Max, 1) {
			verdict = "The model is unbounded: a contribution is expected to earn more than it costs, and there is no limit on it. " +
				"Give contributions a max or a higher cost, or use the objective min_contributions."
		}
	case solvers.Infeasible:
		verdict = "The case is infeasible: no plan meets every limit." + describeConflict(o)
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
	explanation := strings.Join(slices.Concat([]string{m.verdict}, m.causes(), texts), " ")
	return view.Marshal(noPlanJSON{view.OutcomeOf(m.outcome), explanation, conflicting(m.outcome), changes})
}

func (m missing) Document(context.Context, view.Options) (*document.Report, error) {
	var summary []document.Block
	if causes := m.causes(); len(causes) > 0 {
		summary = append(summary, document.Text{Heading: "What may be the cause", Paragraphs: causes})
	}
	if texts, _ := m.remedies(); len(texts) > 0 {
		summary = append(summary, document.Text{Heading: "What would make it feasible (any one of these)", Paragraphs: texts})
	}
	return view.Start(m.outcome, m.title, m.verdict, summary...), nil
}

// causes names the settings that may have made a limit harder than was meant.
func (m missing) causes() []string {
	model, ok := m.outcome.Case.Model.(*cases.ALM)
	if !ok || model.Benchmark == nil || model.Benchmark.GrowsPayments || model.Liabilities == nil || !model.Liabilities.Paid ||
		!slices.ContainsFunc(m.outcome.Conflict.Limits, func(l portfolio.Limit) bool { return l.Key == "benchmark.cvar_limit" }) {
		return nil
	}
	t, cash := m.outcome.Tree, 1.0
	for stage := 1; stage <= t.Horizon(); stage++ {
		cash *= risk.AtStage(t, stage, t.CashGrowth).Mean().Value
	}
	if cash >= math.Pow(1+model.Benchmark.Return, t.Times()[t.Horizon()]) {
		return nil
	}
	return []string{"Payments count towards the benchmark as if they had earned the cash rate, so even a fund that earns the benchmark's return trails it. " +
		"To grow them at that return, try --set alm.benchmark.payments_grow_at=benchmark"}
}

func (m missing) remedies() (texts []string, changes [][]changeJSON) {
	for _, remedy := range m.outcome.Conflict.Remedies {
		text, settings := describeRemedy(m.outcome.Case.Model.Block(), remedy)
		texts, changes = append(texts, text), append(changes, settings)
	}
	return texts, changes
}

func conflicting(o *analysis.Outcome) (names []string) {
	for _, line := range gather(o.Conflict.Limits) {
		names = append(names, lineLabel(line))
	}
	return names
}

func describeConflict(o *analysis.Outcome) string {
	names := conflicting(o)
	switch {
	case len(names) == 0:
		return ""
	case len(o.Conflict.Limits) == 1:
		return " The " + names[0] + " cannot be met, even on its own."
	case len(names) < len(o.Conflict.Limits): // the names then have commas of their own
		return " These conflict: the " + strings.Join(names, "; the ") + "."
	}
	for k := range names {
		names[k] = "the " + names[k]
	}
	return " These conflict: " + wording.List(names) + "."
}

func describeRemedy(block string, remedy []portfolio.Change) (string, []changeJSON) {
	const mostSpelt = 6
	var clauses, flags []string
	var changes []changeJSON
	for _, c := range remedy {
		key := block + "." + c.Limit.Key
		changes, clauses = append(changes, changeJSON{key, c.Limit.Bound, document.Number(c.To)}), append(clauses, describeChange(c))
		switch {
		case c.Limit.Key == "cash":
			flags = append(flags, "--set "+key+"="+strconv.FormatFloat(c.To, 'f', -1, 64))
		case !math.IsInf(c.To, 1):
			flags = append(flags, "--set "+key+"="+c.Limit.Unit.Exact(c.To))
		}
	}
	text := wording.Capitalised(clauses[0])
	switch {
	case len(clauses) > mostSpelt:
		return fmt.Sprintf("These changes together are enough: %s; and %s more, which --json lists.", clauses[0], wording.Count(len(clauses)-1)), changes
	case len(clauses) > 1:
		text = "These changes together are enough: " + strings.Join(clauses, "; and ")
	}
	if slices.ContainsFunc(remedy, func(c portfolio.Change) bool { return c.Limit.Key == "liabilities.cvar_limit" && c.To > 0 }) {
		text += ". That only accepts a lack of cash for the liabilities"
	}
	if len(flags) < len(clauses) {
		return text + ".", changes
	}
	return text + ". Try " + strings.Join(flags, " "), changes
}

func describeChange(c portfolio.Change) string {
	l, verb := c.Limit, "can be met at"
	switch {
	case l.Key == "cash":
		return "add " + wording.Money(l.Value-l.Bound, l.Value) + " of cash"
	case math.IsInf(c.To, 1):
		return "the " + l.Label() + " must be removed, since in some scenario no wealth is left"
	case c.Least:
		verb = "cannot be below"
	}
	return fmt.Sprintf("the %s %s %s; it is %s", l.Label(), verb, l.Unit.Exact(c.To), l.Unit.Exact(l.Bound))
}
