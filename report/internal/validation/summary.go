// Package validation reports how a plan fared on fresh scenarios, and whether it can be relied on.
package validation

import (
	"context"
	"fmt"
	"math"

	"github.com/recourse-alm/recourse/analysis"
	"github.com/recourse-alm/recourse/analysis/validate"
	"github.com/recourse-alm/recourse/internal/wording"
	"github.com/recourse-alm/recourse/report/internal/document"
	"github.com/recourse-alm/recourse/report/internal/plan"
	"github.com/recourse-alm/recourse/report/internal/unseen"
	"github.com/recourse-alm/recourse/report/internal/view"
)

// View shows a validation that has a plan.
type View struct {
	*validate.Result
	plan *plan.View
}

// New returns the view of a validation.
func New(r *validate.Result) View { return View{r, plan.New(&r.Outcome, r.Plan, r.Trust)} }

// Document implements [view.View].
func (v View) Document(_ context.Context, options view.Options) (*document.Report, error) {
	var summary []document.Block
	if fresh := v.OutOfSample; fresh != nil {
		summary = append(summary, v.record().PromiseTable(method(fresh)))
		if len(fresh.Risks) > 0 {
			summary = append(summary, v.record().CVaRTable().Top(view.SummaryRows))
		}
	}
	r := view.Start(&v.Outcome, "Validation", v.verdict(), append(summary, v.findings())...)
	r.Summary = append(r.Summary, conclusion(v.record(), v.Stability, forPlan))
	if options.Workbook {
		v.addSheets(r)
	}
	view.AddInputs(r, &v.Outcome, options)
	return r, nil
}

func (v View) record() unseen.Record {
	return unseen.Record{OutOfSample: v.OutOfSample, Program: v.Plan.Program}
}

// show writes a value of the objective.
func (v View) show(objective float64) string {
	return unseen.Show(v.Plan.Program, v.Plan.Program.Objective.Unit, objective)
}

// through ends a sentence on the scenarios of a second tree file.
func through(fresh *analysis.OutOfSample) string {
	if math.IsNaN(fresh.Objective.StandardError) {
		return fmt.Sprintf(" through the %s of %s. They are not separate paths, so there is no standard error.", wording.Plural(fresh.Paths, "scenario"), fresh.Against)
	}
	return fmt.Sprintf(" through the %s of %s, taken as independent draws.", wording.Plural(fresh.Paths, "path"), fresh.Against)
}

// method says how the fresh figures came about.
func method(fresh *analysis.OutOfSample) string {
	if fresh.Against != "" {
		return "Today's portfolio was held" + through(fresh)
	}
	paths := fmt.Sprintf("%s fresh paths, picked and weighted from %s so that rare losses are seen", wording.Count(fresh.Paths), wording.Count(fresh.PathsDrawn))
	if fresh.Resolves == 0 {
		return "Today's portfolio was held along " + paths + "."
	}
	text := "The plan was made again at each trading date of " + paths + ". "
	if fresh.Carried {
		text += "Each re-solve carried on today's multipliers in place of the CVaR limits, except those on cash. "
	}
	if fresh.Infeasible == 0 {
		return text + "Every re-solve could meet the limits."
	}
	return text + fmt.Sprintf("In %s of %s re-solves (on %s of paths, by probability) no plan met the limits, and the one that came nearest was followed.",
		wording.Count(fresh.Infeasible), wording.Count(fresh.Resolves), document.Percent.Show(fresh.InfeasibleProbability))
}

func (v View) findings() document.Facts {
	const unknown = "Unknown: the smaller tree used for this is infeasible"
	p, values := v.Plan.Program, v.Values
	facts := document.Facts{Heading: "On the tree: what each step in planning is worth, and how steady the answer is"}
	add := func(label string, value float64, meaning, otherwise string) {
		if math.IsNaN(value) {
			meaning = otherwise
		}
		facts.Add(label, view.FormatOf(p.Objective.Unit).Of(value), meaning)
	}
	if len(p.RebalanceStages()) > 0 {
		meaning := "Gained by rebalancing, over buying and holding"
		if values.Recourse < 0 {
			meaning = "Below 0, as limits on borrowing and weights apply only where the plan trades"
		}
		add("Value of recourse", values.Recourse, meaning, "Buying and holding cannot meet the limits")
	}
	add("Value of the stochastic solution", values.StochasticSolution, "Gained over planning today on averages", "Planning today on averages breaks the limits")
	add("Value of perfect information", values.PerfectInformation, "What knowing the future would add", unknown)
	if len(p.RebalanceStages()) > 0 {
		add("Two-stage approximation", values.TwoStage, "The promise if all were known after the first date", unknown)
	}
	if values.Foresight.Smaller {
		facts.Add("Smaller tree", document.Cell{}, v.describeSmallerTree(values))
	}
	addStability(&facts, p, v.Stability)
	return facts
}

func (v View) describeSmallerTree(values validate.Values) string {
	return fmt.Sprintf("Foresight is measured on a smaller tree, of %s, where the case promises %s",
		wording.Plural(values.Foresight.Scenarios, "scenario"), v.show(values.Foresight.Objective))
}
